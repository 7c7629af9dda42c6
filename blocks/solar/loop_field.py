"""What troughs and linear Fresnel collectors share: loops of receiver tube."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, NamedTuple

import numpy as np

from ...core import (
    Angle,
    Area,
    CostPerArea,
    Drift,
    Efficiency,
    Energy,
    EnergyIn,
    EnergyOut,
    HeatFlux,
    HeatTransferCoefficient,
    Length,
    MassFlow,
    Mode,
    Number,
    Outcome,
    Output,
    Power,
    Range,
    Run,
    SimulationError,
    Size,
    SourceRole,
    Speed,
    State,
    Step,
    StoredEnergy,
    Temperature,
    si,
)
from ...materials.properties import Floats
from ...materials.tube_flow import LAMINAR
from ...solvers.troughs.optics import tracking
from .flat_plate_parts import HeatCapacityPerArea
from .loop_control import LoopControl
from .stand import Stand, by_row, weather_at
from .trough_parts import TroughReceiver

_GLASS_ABSORPTANCE = 0.02
_OFTEN = 0.05  # The share of the heat that may come from laminar flow, with no warning.


class Mirrors(NamedTuple):
    """A collector's optics, as a field of loops needs them.

    `width` is of mirror and `pitch` of land. `efficiency` is the share of the light that reaches
    the glass at normal incidence, and `modifier` multiplies it in each row of the weather.
    """

    width: float
    pitch: float
    efficiency: float
    modifier: Floats
    offset: float = 0.0  # Of the light's centroid on the absorber, if its bowing is followed.


class LoopField(LoopControl):
    """Identical loops in parallel, with their headers and pump, under mirrors of any kind."""

    sized_by = ("loops",)

    loops: Annotated[int, Range(at_least=1, at_most=1_000_000)]
    """The number of loops."""
    loop_length: Annotated[Length, Range(at_least=1, at_most=1e4)]
    """The length of receiver in each loop."""
    receiver: TroughReceiver = "LS-2"  # type: ignore[assignment]
    """The receiver's make, `LS-2` or `PTR70`, or keys that change one of them."""
    axis_azimuth: Angle = 0.0
    """The direction of the rows, clockwise from north: 90 deg is east to west."""
    stow_wind_speed: Speed = si("25 m/s")
    """The wind speed above which the collectors stow."""
    piping_heat_capacity: HeatCapacityPerArea = si("4 kJ/m^2/K")
    """The heat capacity of the headers, the fittings and their fluid, for each m² of mirror."""
    piping_loss_coefficient: HeatTransferCoefficient = si("0.01 W/m^2/K")
    """The conductance from the headers to the air, for each m² of mirror."""
    piping_friction: Annotated[Number, Range(at_least=0)] = 1.0
    """The pressure drop of headers, hoses and valves, as a multiple of the receivers'."""
    pump_efficiency: Efficiency = 0.85
    """The efficiency of the pump with its motor."""
    tracking_power: HeatFlux = si("0.2 W/m^2")
    """The electricity that the drives take, for each m² of mirror."""
    test_stand: Stand | None = None
    """A steady sun and air, in the place of the weather."""
    cost_per_area: CostPerArea = si("235 USD/m^2")
    """The cost for each unit of mirror area, with the site's works and the fluid's system."""

    mode = Mode("stowed", "recirculating", "delivering", "defocused")
    """What the field is doing."""
    mirror_area = Size(Area, total="mirror_area")
    """The mirror area of the whole field."""
    land_area = Size(Area, total="land_area")
    """The land that the rows and the lanes between them take."""
    sunlight = EnergyIn()
    """The direct normal irradiance times the mirror area."""
    optical_loss = EnergyOut()
    """The sunlight that the absorbers would miss even at full focus."""
    discarded = EnergyOut(total="discarded_heat")
    """The sunlight that is given up by defocusing."""
    heat_loss = EnergyOut()
    """The heat that the absorbers and the headers lose."""
    trace_heat = EnergyIn()
    """The electric heating that keeps the fluid from freezing."""
    heat = Output(Power, total="solar_heat")
    """The heat that is delivered with the fluid."""
    delivered_flow = Output(MassFlow)
    """The flow that the whole field delivers."""
    available = Output(Power)
    """The heat that a warm field could give, with a typical loss. It is published as a forecast."""
    power = Output(Power)
    """All the electricity that the field draws: pump, drives and trace heating."""
    cold_temperature = State(Temperature)
    """The temperature at the start of the loops, after any recirculated fluid has joined."""
    hot_temperature = State(Temperature)
    """The temperature at the end of the loops."""
    circulation = State(MassFlow)
    """The flow in each loop."""
    focus = State(initial=1.0)
    """The share of the collectors that are aimed at the sun."""
    energy = StoredEnergy()
    """The heat that is held in the loops and headers."""
    _all_heat = State(Energy)
    """The heat that a loop has delivered so far."""
    _laminar_heat = State(Energy)
    """The part of `_all_heat` that came while the flow at the cold end was laminar."""
    drift = Drift()
    """How far the outlet's temperature moved in this step."""

    role = SourceRole(available=available, flow=delivered_flow, defocus="defocus", demand="demand")

    def _mirrors(self, incidence: Floats, rotation: Floats) -> Mirrors:
        """Return the collector's optics for the sun's angles in each row of the weather.

        `incidence` is from the plane across the rows, and `rotation` from the vertical within it.
        """
        raise NotImplementedError

    def start(self, run: Run) -> None:
        from ...solvers.troughs.loop import LoopModel

        self._check()
        if self.is_wired("demand") and not self.is_wired("defocus"):
            self.defocus = 1.0
        receiver, weather = self.receiver, weather_at(run, self.test_stand, self.axis_azimuth)
        dni, air, wind = (weather.column(name) for name in ("dni", "temperature", "wind_speed"))
        width, pitch, efficiency, modifier, offset = self._mirrors(
            *tracking(weather.sun_elevation, weather.sun_azimuth, self.axis_azimuth)
        )
        self.mirror_area = self.loops * self.loop_length * width
        self.land_area = self.loops * self.loop_length * pitch
        on_glass = width * efficiency * receiver.exposed
        absorbing = on_glass * receiver.transmittance * receiver.absorptance
        absorbed = absorbing * dni * modifier
        if not self.test_stand:
            absorbed *= wind <= self.stow_wind_speed
        self._rows = np.column_stack([dni * self.mirror_area, absorbed, air, wind]).tolist()

        fluid, flows = self.outlet.fluid, self._flows(receiver.absorber_inner_diameter)
        self._model = LoopModel(
            fluid,
            receiver.tube(),
            length=self.loop_length,
            absorbing=absorbing,
            glass_absorbing=on_glass * _GLASS_ABSORPTANCE,
            piping_heat_capacity=self.piping_heat_capacity * width,
            piping_conductance=self.piping_loss_coefficient * width,
            flows=flows,
            temperatures=self._temperatures(),
            offset=offset,
        )
        self.peak_wall_difference = 0.0
        self._laminar_flow_per_viscosity = LAMINAR * np.pi / 4 * receiver.absorber_inner_diameter
        gains = np.maximum(absorbed * self.loop_length - self._model.typical_loss, 0.0)
        self.publish(available=by_row(weather, self.loops * gains))
        first = self.initial_temperature or max(float(air[0]), self._temperatures()[0])
        self.cold_temperature = self.hot_temperature = first
        self.circulation = flows[0]
        self.energy = self.loops * self._model.held(*[fluid.enthalpy(first)] * 2)
        self.outlet.temperature = self.outlet_temperature or first

    def step(self, now: Step) -> None:
        inlet, outlet, loops = self.inlet, self.outlet, self.loops
        fluid, before = outlet.fluid, self.hot_temperature
        self.sunlight, absorbed, ambient, wind_speed = self._rows[now.row]
        if passive := self._passive:
            if inlet.flow < 0:
                raise SimulationError("its flow runs backwards; a trough field takes it one way")
            self._model.fix_flow(inlet.flow / loops)
        limit = max(self.demand, 0.0) / loops if self.defocus else math.inf

        cold, hot = fluid.enthalpy(self.cold_temperature), fluid.enthalpy(before)
        (cold, hot, self.circulation, self.focus), means = self._model.advance(
            (absorbed, ambient, wind_speed, inlet.enthalpy, limit),
            (cold, hot, self.circulation, self.focus),
            now.duration,
            self.peak_wall_difference,
        )
        flow, heat, lost, defocused, traced, friction, switch, self.peak_wall_difference = means
        now.stop_at(now.time + switch)
        self.cold_temperature, self.hot_temperature = (
            fluid.temperature(cold),
            fluid.temperature(hot),
        )
        self.energy = loops * self._model.held(cold, hot)
        self.delivered_flow = loops * flow
        if not passive:
            outlet.flow = self.delivered_flow
        outlet.enthalpy = inlet.enthalpy + heat / flow if flow > 0 else self._idle_enthalpy(hot)

        self.heat, self.heat_loss, self.trace_heat = loops * heat, loops * lost, loops * traced
        self.discarded = loops * defocused if defocused > 1e-6 else 0.0
        self.optical_loss = self.sunlight - loops * self.loop_length * absorbed
        self.power = loops * (friction * (1 + self.piping_friction) / self.pump_efficiency + traced)
        if absorbed > 0:
            self.power += self.tracking_power * self.mirror_area
        if flow > 0:
            self.mode = "defocused" if self.discarded else "delivering"
        else:
            self.mode = "recirculating" if absorbed > 0 else "stowed"
        if heat > 0:
            self._all_heat += heat * now.duration
            viscosity = fluid.viscosity(self.cold_temperature)
            if self.circulation < self._laminar_flow_per_viscosity * viscosity:
                self._laminar_heat += heat * now.duration
        varies = flow > 0 and self.hot_temperature > (self.outlet_temperature or 0.0) + 0.01
        self.drift = abs(self.hot_temperature - before) if varies else 0.0
        if violation := fluid.violation(self.hot_temperature):
            now.warn(self, violation)

    def _idle_enthalpy(self, hot: float) -> float:
        """Return the enthalpy of an outlet without flow: that which it will next deliver."""
        return max(hot, self._model.target)

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        if self._laminar_heat > _OFTEN * self._all_heat:
            outcome.warn(
                self,
                f"it gave {self._laminar_heat / self._all_heat:.0%} of its heat while the flow at "
                "its cold end was laminar. The absorber is far hotter there than the model takes "
                "it to be, so the heat is overstated; raise the flow in each loop, or the inlet's "
                "temperature",
            )
        return {}

    def capital_cost(self) -> float:
        return self.cost_per_area * self.mirror_area

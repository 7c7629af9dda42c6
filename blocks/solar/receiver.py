"""The receiver on top of a power tower."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated

import numpy as np

from ...common.units import DAY
from ...core import (
    Area,
    Cost,
    Duration,
    Efficiency,
    Energy,
    EnergyOut,
    Fluid,
    Fraction,
    HeatFlux,
    HeatIn,
    Inlet,
    InputError,
    MassFlow,
    Outcome,
    Outlet,
    Output,
    Power,
    Range,
    Rate,
    Run,
    Series,
    SignalIn,
    SimulationError,
    SourceRole,
    State,
    Step,
    Temperature,
    si,
)
from ...solvers.heliostats.layout import RECEIVER_COST, receiver_cost
from .._boiling import BoilingOutlet
from .receiver_surface import Surface, SurfaceLoss

_WARM = 1 - 1e-4
_LEAST_RISE = 2.0  # K. It bounds the flow; the field defocuses while the inlet is any hotter.
_USUAL_FLUX = 525e3  # W/m² into the fluid (Flueckiger 2013, §5.3.3).
_MAX_FLUX = 700e3  # W/m², as a field is sized by default.
_MOST_CLIPPED = 0.1


class Receiver(BoilingOutlet):
    """Heats a fluid to a set temperature with the field's beam, and draws the flow to suit.

    The model is SOLERGY's, as Flueckiger 2013 uses it (§5.3.3 and app. G.3).

    Examples
    --------
    >>> from flowsheet.blocks import Receiver
    >>> receiver = Receiver(rating="600 MW", outlet_temperature="565 degC", fluid="solar_salt")
    """

    sized_by = ("rating",)

    rating: Annotated[Power, Range(above=0)]
    """The most heat that the receiver can put into the fluid."""
    outlet_temperature: Temperature | None = None
    """The outlet's temperature, which is held by varying the flow (Flueckiger 2013, eq. 5.19)."""
    fluid: Fluid | None = None
    """The fluid, unless the wires bring one."""
    absorptance: Efficiency = 0.948
    """The share of the beam that is absorbed."""
    heat_loss: Power = 0.0
    """The heat that is lost by radiation and convection, while the receiver is hot."""
    loss_flux: HeatFlux = 0.0
    """A further heat loss for each unit of the receiver's area."""
    surface: Surface | None = None
    """The receiver's tubes. If they are given, their radiation and convection follow their
    temperature, the air and the wind, and are recorded as `surface_loss`."""
    min_load: Fraction = 0.16
    """The share of the rating below which the flow is too small to run."""
    start_time: Duration = si("0.75 h")
    """The time for which a cold receiver must absorb more than it loses, before it runs."""
    start_heat: Energy = 0.0
    """The net heat that a cold receiver must also absorb before it runs."""
    cooling_rate: Rate = si("0.2 1/h")
    """The rate at which the receiver's `warmth` decays while it is off."""
    max_flux: Annotated[HeatFlux, Range(above=0)] | None = None
    """The limit on the mean incident flux at the rating: by default the field's, or else 700
    kW/m²."""
    reference_cost: Cost = RECEIVER_COST
    """The cost of a receiver of 1,571 m², in dollars of 2012 (Flueckiger 2013, eq. 6.3)."""

    beam = HeatIn()
    """The concentrated sunlight from the field."""
    inlet = Inlet()
    """The cold fluid that enters the receiver."""
    outlet = Outlet(flow_of=inlet, sets_flow=True)
    """The hot fluid that leaves the receiver."""
    area = SignalIn(Area, default=0.0)
    """The receiver's area, from the field's `receiver_area`. By default it is a m² for each 525 kW
    of the rating."""
    defocus = SignalIn(Fraction, default=0.0, many=max)
    """A signal that holds the flow down to `demand` while it is on."""
    demand = SignalIn(MassFlow, default=0.0, many=True, met_by="delivered_flow")
    """The flow that the plant can use when its store is full."""
    heat = Output(Power, total="solar_heat")
    """The heat that is put into the fluid."""
    delivered_flow = Output(MassFlow)
    """The flow of hot fluid that is delivered."""
    available = Output(Power)
    """The heat expected without defocusing, known ahead as a forecast."""
    discarded = EnergyOut(total="discarded_heat")
    """The heat that is given up by defocusing."""
    clipped = EnergyOut(total="clipped_heat")
    """The heat that is given up because it is above the rating."""
    loss = EnergyOut()
    """The part of the beam that is reflected, lost, spent on starting, or below the least load."""
    warmth = State(Fraction)
    """How far the receiver's start has gone, from zero when cold. It runs at one."""

    role = SourceRole(available=available, flow=delivered_flow, defocus=defocus, demand=demand)

    def configure(self) -> None:
        if not self.outlet_temperature and self.outlet_quality is None:
            raise InputError(
                "outlet_temperature: this is required, unless the fluid boils to an outlet_quality"
            )
        if self.surface:
            self.declare(surface_loss=Output(Power), inlet_temperature=State(Temperature))

    def start(self, run: Run) -> None:
        self._find_outlet_temperature(self.outlet.fluid)
        assert self.outlet_temperature
        self._hot = self.outlet.enthalpy = self.outlet.fluid.enthalpy(self.outlet_temperature)
        self._least_rise = _LEAST_RISE * self.outlet.fluid.specific_heat(self.outlet_temperature)
        self._area = self.area or self.rating / _USUAL_FLUX
        self._loss = self.heat_loss + self.loss_flux * self._area
        self._tubes: SurfaceLoss | None = None
        if self.surface:
            fields, sizes = run.neighbours(self, "beam"), (self._area, self.rating)
            self._tubes = SurfaceLoss(self.surface, run, fields, *sizes, self.outlet_temperature)
            self.inlet_temperature = self._tubes.usual_inlet
            if self._loss:
                run.warn(
                    self,
                    "heat_loss and loss_flux are added to the loss of its surface; set them to "
                    "zero, and give only the pipes' loss as surface.piping_loss",
                )
        if beam := self.forecast("beam"):
            self.publish(available=self._heat_forecast(beam, run.duration))
        self._check_flux(run)

    def _check_flux(self, run: Run) -> None:
        sizings = [end.read("sizing") for end in run.neighbours(self, "area")]
        limit = self.max_flux or getattr(next(iter(sizings), None), "max_flux", _MAX_FLUX)
        flux = (self.rating + self._loss) / self.absorptance / self._area
        self._priced_area = self._area
        if flux > 1.01 * limit and (self.area or self.max_flux):
            self._priced_area *= flux / limit
            run.warn(
                self,
                f"its rating takes a mean flux of {flux / 1e3:.0f} kW/m², past the max_flux of "
                f"{limit / 1e3:g}, so it is priced as a receiver of {self._priced_area:.4g} m² and "
                f"not {self._area:.4g}; enlarge it, lower the rating, or raise max_flux",
            )

    def step(self, now: Step) -> None:
        absorbed, available = self.absorptance * self.beam - self._loss, 0.0
        if self._tubes and absorbed > 0:
            lost = self._tubes.at(now.row, absorbed, self.inlet_temperature)
            self.surface_loss = min(lost, absorbed)  # A weaker beam does not keep it hot.
            absorbed -= lost
        if absorbed > 0:
            if delay := self._warm_up_delay(self.warmth, absorbed):
                now.stop_at(now.time + delay)
            else:
                available = self._usable_heat(absorbed)
                self.clipped = max(absorbed - self.rating, 0.0)
        self.warmth = self._warmth_after(self.warmth, absorbed, now.duration)

        flow, rise = 0.0, self._hot - self.inlet.enthalpy
        held_back = self.defocus or rise < self._least_rise
        if available and held_back:
            if rise <= 0 and not self.is_wired("defocus"):
                raise SimulationError(
                    "the fluid arrives as hot as it should leave; join it to a controller that "
                    "defocuses it"
                )
            flow = available / max(rise, self._least_rise)
            flow = min(flow, max(self.demand, 0.0)) if self.defocus else flow
        elif available:
            flow = available / rise
        self.outlet.flow = self.delivered_flow = flow
        self.outlet.enthalpy = self._hot if rise > 0 or not flow else self.inlet.enthalpy
        self.heat = flow * rise if rise > 0 else 0.0
        is_cut = held_back and flow * rise < available * (1 - 1e-12)
        self.discarded = available - self.heat if is_cut else 0.0
        self.loss = self.beam - available - self.clipped
        if self._tubes and flow:
            # The next step's loss goes by this, so that no live value decides whether it runs.
            self.inlet_temperature = self.inlet.temperature

    def _usable_heat(self, absorbed: float) -> float:
        return min(absorbed, self.rating) if absorbed >= self.min_load * self.rating else 0.0

    def _warm_up_delay(self, warmth: float, absorbed: float) -> float:
        """Return the seconds until the receiver is warm, if it goes on absorbing this heat."""
        if warmth >= _WARM:
            return 0.0
        return (1 - warmth) * max(self.start_time, self.start_heat / absorbed)

    def _warmth_after(self, warmth: float, absorbed: float, duration: float) -> float:
        if absorbed <= 0:
            return warmth * math.exp(-self.cooling_rate * duration)
        delay = self._warm_up_delay(warmth, absorbed)
        return warmth + (1 - warmth) * duration / delay if duration < delay else 1.0

    def _heat_forecast(self, beam: Series, end: float) -> Series:
        """Return the forecast of available heat, by following the step's rules through the run."""
        heat, warmth = {}, 0.0
        if tubes := self._tubes:
            beam = Series.total([beam, Series(tubes.row_times, 0 * tubes.row_times)])
        durations = np.diff(beam.times, append=max(end, beam.times[-1])).tolist()
        absorbing = (self.absorptance * beam.values - self._loss).tolist()
        for time, duration, absorbed in zip(beam.times.tolist(), durations, absorbing, strict=True):
            if tubes and absorbed > 0:
                row = int(np.searchsorted(tubes.row_times[1:], time, "right"))
                absorbed -= tubes.at(row, absorbed, tubes.usual_inlet)
            delay = self._warm_up_delay(warmth, absorbed) if absorbed > 0 else math.inf
            heat[time] = 0.0
            if delay < duration:
                heat[time + delay] = self._usable_heat(absorbed)
            warmth = self._warmth_after(warmth, absorbed, duration)
        return Series(list(heat), list(heat.values()))

    def capital_cost(self) -> float:
        return receiver_cost(self._priced_area, self.reference_cost)

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        totals = outcome.totals[self.name]
        clipped, rest = totals["clipped_MWh"], totals["heat_MWh"] + totals["discarded_MWh"]
        if clipped > _MOST_CLIPPED * (clipped + rest) and outcome.duration >= 30 * DAY:
            outcome.warn(
                self,
                f"{clipped / (clipped + rest):.0%} of the heat was clipped at its rating of "
                f"{self.rating / 1e6:.4g} MW; enlarge the receiver, or make the field smaller",
            )
        return {}

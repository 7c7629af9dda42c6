"""A length of pipe."""

from __future__ import annotations

import math
from typing import Annotated

import numpy as np

from ...core import (
    ArrayState,
    CostPerArea,
    Distance,
    Drift,
    Duration,
    Efficiency,
    EnergyOut,
    Fluid,
    Inlet,
    InputError,
    Length,
    Number,
    Outlet,
    Output,
    Power,
    PressureDrop,
    Quantity,
    Range,
    Run,
    State,
    Step,
    StoredEnergy,
    Temperature,
    si,
)
from ...materials.isobar import in_its_phase
from ...materials.phases import hottest_liquid, most_pressure_drop
from ...materials.properties import celsius
from ...materials.tube_flow import nusselt
from ...solvers import plug_flow, walled_pipe
from ._surroundings import Surrounded

_PerLength = Annotated[float, Quantity("a conductance per length", "W/m/K", Range(at_least=0))]
_Inertia = Annotated[float, Quantity("a heat capacity per length", "kJ/m/K", Range(at_least=0))]

# The enthalpy that leaves in a step. Then the blur that a mean makes of it (J/kg, times a share of
# the step), the share at which a cut would mend that, and the enthalpies at the inlet, at the
# outlet, the least and the greatest.
_Passage = tuple[float, float, float, list[float]]

_ROOM = 293.15  # K
_LEAST_FRONT, _MOST_BLUR = 2.0, 1.0  # K
_FASTEST_LIQUID = 10.0  # m/s, some three times what any main is built for.


class Pipe(Surrounded):
    """Plug flow, either way: it delays the fluid, loses heat from it, and resists its flow.

    It holds the mass that fills it at its initial temperature. A wire carries only a step's mean,
    so a step ends as a front reaches the outlet, unless the blur would be slight.
    """

    length: Length
    """The length along the flow."""
    diameter: Length
    """The inner diameter."""
    fluid: Fluid | None = None
    """The fluid, unless the wires bring one."""
    loss_per_length: _PerLength = 0.0
    """The heat lost from each metre, per kelvin above the surroundings."""
    initial_temperature: Temperature | None = None
    """The temperature of the fluid and the wall at the start; by default, 20 °C, or that of
    the steam or water that it is meant to carry."""
    wall_heat_capacity: _Inertia = 0.0
    """The heat capacity of each metre of wall. It lies behind a film, so it slows and spreads a
    front."""
    roughness: Distance = si("0.045 mm")
    """The roughness of the wall; by default, that of new steel."""
    fittings: Annotated[Number, Range(at_least=0)] = 0.0
    """The velocity heads that bends and valves lose, in all."""
    pump_efficiency: Efficiency = 0.75
    """The efficiency that is taken for the pumping power."""
    cost_per_area: CostPerArea = si("1000 USD/m^2")
    """The cost for each area of inner wall, insulated and laid. The default is an assumption."""

    inlet = Inlet()
    """The end at which a positive flow enters."""
    outlet = Outlet(flow_of=inlet)
    """The end at which a positive flow leaves."""
    heat_loss = EnergyOut()
    """The heat lost to the surroundings."""
    pressure_drop = Output(PressureDrop)
    """The pressure lost by friction, in the direction of the flow."""
    pumping_power = Output(Power)
    """The power that overcomes the friction. Wire it to the plant's loads to have it counted."""
    inlet_temperature = State(Temperature)
    """The temperature of the fluid just inside the inlet."""
    outlet_temperature = State(Temperature)
    """The temperature of the fluid just inside the outlet."""
    energy = StoredEnergy()
    """The energy in the fluid and the wall."""
    drift = Drift()
    """How far the temperature of the fluid that leaves moved in this step."""
    parcels = ArrayState()
    """The solver's table of the fluid along the pipe, and of any wall."""

    _longest_step = State(Duration)
    _filled = State(initial=0.5)
    _pipes_in_circuit = 0

    def start(self, run: Run) -> None:
        from fluids.friction import Churchill_1977

        fluid, temperature = self.inlet.fluid, self._first_temperature()
        if violation := fluid.out_of_range(temperature):
            raise InputError(f"initial_temperature: {violation}; give one within that range")
        self._find_air(run, loses_heat=self.loss_per_length > 0)
        if self.roughness > self.diameter / 10:
            raise InputError("roughness: this is over a tenth of the diameter; check the units")
        self._friction_factor = Churchill_1977
        self._section = math.pi * self.diameter**2 / 4
        self._hottest_liquid = hottest_liquid(fluid)
        self._most_drop = most_pressure_drop(fluid, temperature)
        self._mass = fluid.density(temperature) * self._section * self.length
        self._kelvin = fluid.specific_heat(temperature)
        # The wall counts as this share of more fluid.
        self._wall = self.wall_heat_capacity * self.length / (self._mass * self._kelvin)
        self.inlet_temperature = self.outlet_temperature = self.outlet.temperature = temperature
        if self._wall:
            self.parcels = walled_pipe.filled_with(
                self.outlet.enthalpy, self.length / self.diameter
            )
        else:
            self.parcels = np.zeros((2, plug_flow.PARCELS))
            self.parcels[:, 0] = self._mass, self.outlet.enthalpy
        self.energy = (1 + self._wall) * self._mass * self.outlet.enthalpy
        if not self._pipes_in_circuit:
            for pipe in (pipes := _pipes_joined_to(self, run)):
                pipe._pipes_in_circuit = len(pipes)

    def _first_temperature(self) -> float:
        """Return the fluid's temperature (K) at the start. A pipe keeps the mass that it starts
        with, so one for steam must start with steam."""
        fluid, usual = self.inlet.fluid, self.inlet.usual_enthalpy
        if not fluid.boiling:
            return self.initial_temperature or _ROOM
        first = self.initial_temperature or (_ROOM if usual is None else fluid.temperature(usual))
        if self.initial_temperature:
            first = in_its_phase(fluid, first)
        boiling = hottest_liquid(fluid)
        if usual is None and not self.initial_temperature and boiling > _ROOM:
            raise InputError(
                f"initial_temperature: {fluid.name} boils at {celsius(boiling)}; give the "
                "temperature that it usually has here, to say whether it is liquid or vapour"
            )
        if self.wall_heat_capacity and boiling > _ROOM and first > boiling:
            raise InputError(
                f"wall_heat_capacity: {fluid.name} would condense on a cold wall, which a pipe "
                "does not model; leave this out"
            )
        return first

    def step(self, now: Step) -> None:
        fluid, flow, before = self.inlet.fluid, self.inlet.flow, self.energy
        source, end = (self.inlet, self.outlet) if flow >= 0 else (self.outlet, self.inlet)
        moved, entering = flow * now.duration, source.enthalpy
        renewed = abs(moved) / (abs(moved) + self._mass)
        typical = renewed * entering + (1 - renewed) * before / ((1 + self._wall) * self._mass)
        temperature = fluid.temperature(typical)
        outside, rate = self._cooling(now, typical, temperature)
        passage = moved, entering, outside, rate * now.duration
        if flow:
            self._longest_step = max(self._longest_step, now.duration)
        most_blur = _MOST_BLUR * self._kelvin * self._longest_step
        most_blur /= self._pipes_in_circuit * now.duration
        if self._wall:
            film = self._film_rate(abs(flow), temperature) * now.duration
            end.enthalpy, blur, share, enthalpies = self._pass_the_wall(*passage, film)
        else:
            end.enthalpy, blur, share, enthalpies = self._pass_as_a_plug(*passage, most_blur)
        first, last, lowest, highest = enthalpies
        if blur > most_blur:
            now.stop_at(now.time + share * now.duration)
        if not flow:
            source.enthalpy = first  # What it would give.
        if rate:
            carried = abs(moved) * (entering - end.enthalpy)
            self.heat_loss = (carried + before - self.energy) / now.duration

        ends = fluid.temperature(first), fluid.temperature(last)
        change = ends[1] - self.outlet_temperature if flow > 0 else ends[0] - self.inlet_temperature
        self.drift = abs(change) if flow else 0.0
        self.inlet_temperature, self.outlet_temperature = ends
        self._set_friction(now, abs(flow), temperature)
        for enthalpy in lowest, highest:
            if violation := fluid.violation(fluid.temperature(enthalpy)):
                now.warn(self, violation)

    def _pass_as_a_plug(
        self, moved: float, entering: float, outside: float, decay: float, most_blur: float
    ) -> _Passage:
        """Advance a pipe whose wall holds no heat."""
        step = self.parcels, moved, entering, outside, decay
        share, blur = plug_flow.first_front(*step, _LEAST_FRONT * self._kelvin, most_blur)
        leaving, self.energy, *enthalpies = plug_flow.advance(*step)
        return leaving, blur, share, enthalpies

    def _pass_the_wall(
        self, moved: float, entering: float, outside: float, decay: float, film: float
    ) -> _Passage:
        """Advance a pipe whose wall holds heat."""
        step = moved / self._mass, entering, outside, decay, film, self._wall
        leaving, self._filled, held, blur, share = walled_pipe.advance(
            self.parcels, self._filled, *step
        )
        self.energy, slugs = self._mass * held, self.parcels[0].tolist()
        return leaving, blur if moved else 0.0, share, [slugs[0], slugs[-1], min(slugs), max(slugs)]

    def _film_rate(self, flow: float, temperature: float) -> float:
        """Return the rate (1/s) at which the film brings the fluid to the wall's temperature."""
        fluid = self.inlet.fluid
        viscosity, conductivity = fluid.viscosity(temperature), fluid.conductivity(temperature)
        reynolds = flow * self.diameter / (self._section * viscosity)
        specific_heat = fluid.specific_heat(temperature)
        per_length = (
            math.pi * conductivity * nusselt(reynolds, viscosity * specific_heat / conductivity)
        )
        return per_length * self.length / (self._mass * specific_heat)

    def _cooling(self, now: Step, enthalpy: float, temperature: float) -> tuple[float, float]:
        """Return the enthalpy that the fluid tends to, and how fast (1/s), near a typical state.

        The loss is straight in enthalpy, and right both there and at the ambient temperature.
        """
        if not self.loss_per_length:
            return 0.0, 0.0
        fluid = self.inlet.fluid
        air = self._air_now(now)
        outside, lead = fluid.enthalpy(air), temperature - air
        specific_heat = (
            (enthalpy - outside) / lead if abs(lead) > 1e-3 else fluid.specific_heat(air)
        )
        return outside, self.loss_per_length * self.length / (self._mass * specific_heat)

    def _set_friction(self, now: Step, flow: float, temperature: float) -> None:
        """Set the friction by Darcy and Weisbach's law, with Churchill's (1977) factor.

        Warn of a gas that loses too much of its pressure, or of a liquid that runs too fast.
        """
        fluid = self.inlet.fluid
        density, flux = fluid.density(temperature), flow / self._section
        reynolds = flux * self.diameter / fluid.viscosity(temperature)
        self.pressure_drop = self.pumping_power = 0.0
        if reynolds > 1e-9:
            friction = self._friction_factor(reynolds, self.roughness / self.diameter)
            heads = friction * self.length / self.diameter + self.fittings
            self.pressure_drop = heads * flux**2 / (2 * density)
            self.pumping_power = self.pressure_drop * flow / density / self.pump_efficiency
        if temperature > self._hottest_liquid:
            if self.pressure_drop > self._most_drop:
                now.warn(
                    self,
                    f"it takes {self.pressure_drop / 1e5:.3g} bar from a gas, whose expansion is "
                    "left out, so that figure and its pumping_power are wrong; enlarge the "
                    "diameter",
                )
        elif flux > _FASTEST_LIQUID * density:
            now.warn(
                self,
                f"{flow:.3g} kg/s runs through it at over {_FASTEST_LIQUID:g} m/s and loses "
                f"{self.pressure_drop / 1e5:.3g} bar, which no real line would bear; enlarge the "
                "diameter, or limit the flow",
            )

    def capital_cost(self) -> float:
        return self.cost_per_area * math.pi * self.diameter * self.length


def _pipes_joined_to(first: Pipe, run: Run) -> list[Pipe]:
    """Return the pipes that fluid wires lead to from this one, and it too. Their blurs add up."""
    blocks, seen = [first], {first}
    for block in blocks:
        for end in run.neighbours(block):
            if end.stream and end.block not in seen:
                seen.add(end.block)
                blocks.append(end.block)
    return [block for block in blocks if isinstance(block, Pipe)]

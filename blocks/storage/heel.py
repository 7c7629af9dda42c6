"""The pool of fluid above a packed bed."""

from __future__ import annotations

import math

from ...core import (
    Area,
    Distance,
    HeatTransferCoefficient,
    Inlet,
    InputError,
    Length,
    Outlet,
    Outlets,
    Run,
    SignalIn,
    SimulationError,
    State,
    Step,
    Temperature,
)
from ...solvers.mixed_volume import mix
from .store import Vessel


class LiquidHeel(Vessel):
    """A well-mixed pool whose level moves as the fluid expands (Flueckiger 2013, §5.2.2).

    It takes up whatever its flows leave over, so it serves any closed loop as an expansion vessel.
    """

    depth: Length
    """At the start. The pool runs dry if the fluid in the loop shrinks by more than it holds."""
    diameter: Length | None = None
    """Unless `area` is wired from the store."""
    roof_coefficient: HeatTransferCoefficient = 0.0
    """The heat lost through the roof, per area and per kelvin above the air."""

    inlet = Inlet()
    """From the source of heat."""
    outlet = Outlet()
    """To the load."""
    bed = Outlets()
    """To the top of each store."""
    area = SignalIn(Area, default=0.0, many=True)
    """The cross-section of the stores below."""

    temperature = State(Temperature)
    """Of the pool."""
    level = State(Distance)
    """Its present depth."""

    def start(self, run: Run) -> None:
        if bool(self.diameter) == self.is_wired("area"):
            raise InputError(
                'diameter: give either this, or a wire such as "tank.area -> heel.area"'
            )
        self._area = math.pi * self.diameter**2 / 4 if self.diameter else self.area
        self._find_air(run, loses_heat=self.roof_coefficient > 0)
        fluid, temperature = self.inlet.fluid, self.initial_temperature or self.cold_temperature
        self._cold = fluid.enthalpy(self.cold_temperature)
        self._ports = [(self.inlet, 1.0), *((each, -1.0) for each in (self.outlet, *self.bed))]
        self.mass = fluid.density(temperature) * self._area * self.depth
        self.energy = self.mass * fluid.enthalpy(temperature)
        self._measure()
        for stream in self.outlet, *self.bed:
            stream.temperature = temperature

    def step(self, now: Step) -> None:
        inflow = outflow = heat_in = 0.0
        for stream, inwards in self._ports:
            mass = inwards * stream.flow * now.duration
            if mass > 0:
                inflow, heat_in = inflow + mass, heat_in + mass * stream.enthalpy
            else:
                outflow -= mass
        if inflow - outflow <= -0.999 * self.mass:
            raise SimulationError(
                f"it has run dry; its depth of {self.depth:g} m cannot make up for the fluid's "
                "shrinking, or for flows that do not balance. Give it a greater depth"
            )

        fluid, roof = self.inlet.fluid, self.roof_coefficient * self._area * now.duration
        crossing, air = (inflow, heat_in, outflow), self._air_now(now)
        enthalpy, mean, lost = mix(fluid, self.mass, self.energy / self.mass, crossing, roof, air)
        for stream, inwards in self._ports:
            if inwards * stream.flow < 0 or (inwards < 0 and not stream.flow):
                stream.enthalpy = mean

        self.heat_loss = lost / now.duration
        self.mass += inflow - outflow
        self.energy = self.mass * enthalpy
        temperature = self.temperature
        self._measure()
        self.drift = abs(self.temperature - temperature) if self.outlet.flow > 0 else 0.0
        if violation := fluid.violation(self.temperature):
            now.warn(self, violation)

    def _measure(self) -> None:
        fluid = self.inlet.fluid
        self.temperature = fluid.temperature(self.energy / self.mass)
        self.level = self.mass / (fluid.density(self.temperature) * self._area)
        self.usable_heat = self._usable_share(self.temperature) * max(
            self.energy - self.mass * self._cold, 0.0
        )

"""Turbines, pumps and the generator."""

from __future__ import annotations

import math

from ...core import (
    Conditions,
    CostPerPower,
    Efficiency,
    EnergyIn,
    EnergyOut,
    Equations,
    Inlet,
    MassFlow,
    Outlet,
    Power,
    PowerIn,
    PowerOut,
    Pressure,
    Size,
    SteadyBlock,
    Stream,
    Temperature,
    si,
)


def _isentropic_rise(inlet: Stream, outlet: Stream) -> float:
    return inlet.working_fluid.enthalpy_at_entropy(outlet.pressure, inlet.entropy) - inlet.enthalpy


class Turbine(SteadyBlock):
    """One stage at constant speed, with sliding pressure (Flueckiger 2013, eqs. 5.13 and 5.14)."""

    efficiency: Efficiency
    """Isentropic, at design."""
    inlet_temperature: Temperature | None = None
    """At design."""
    inlet_pressure: Pressure | None = None
    """At design."""
    outlet_pressure: Pressure | None = None
    """At design."""
    flow: MassFlow | None = None
    """At design."""

    inlet = Inlet()
    """Vapour."""
    outlet = Outlet(flow_of=inlet)
    """Exhaust."""
    shaft = PowerOut()
    """The work."""

    def design(self, now: Conditions) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        if self.flow:
            yield "flow", inlet.flow - self.flow
        if self.inlet_pressure:
            yield "inlet_pressure", inlet.pressure - self.inlet_pressure
        if self.outlet_pressure:
            yield "outlet_pressure", outlet.pressure - self.outlet_pressure
        if self.inlet_temperature:
            yield "inlet_temperature", inlet.enthalpy - inlet.enthalpy_at(self.inlet_temperature)
        yield self._expansion(self.efficiency, -_isentropic_rise(inlet, outlet))

    def size(self) -> None:
        self._design_drop = -_isentropic_rise(self.inlet, self.outlet)
        self._cone = (self.inlet.pressure**2 - self.outlet.pressure**2) / self.inlet.flow**2

    def off_design(self, now: Conditions) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        swallowed = math.sqrt((inlet.pressure**2 - outlet.pressure**2) / self._cone)
        yield "Stodola's law", inlet.flow - swallowed
        drop = -_isentropic_rise(inlet, outlet)
        penalty = 2 * (math.sqrt(self._design_drop / drop) - 1) ** 2
        yield self._expansion(self.efficiency - penalty, drop)

    def _expansion(self, efficiency: float, drop: float) -> tuple[str, float]:
        work = self.inlet.enthalpy - self.outlet.enthalpy
        self.shaft = self.inlet.flow * work
        return "efficiency", work - efficiency * drop

    def verify(self) -> None:
        if self.shaft <= 0:
            raise ValueError("it would give no work; its outlet pressure must be below its inlet's")


class Pump(SteadyBlock):
    """Raises a liquid's pressure. Its efficiency falls off design (Flueckiger 2013, eq. 5.15)."""

    efficiency: Efficiency
    """Isentropic, at design."""
    outlet_pressure: Pressure | None = None
    """At design."""

    inlet = Inlet()
    """Suction."""
    outlet = Outlet(flow_of=inlet)
    """Delivery."""
    power = EnergyIn()
    """Electric; wire it to the grid's `loads`."""

    def design(self, now: Conditions) -> Equations:
        if self.outlet_pressure:
            yield "outlet_pressure", self.outlet.pressure - self.outlet_pressure
        yield self._compression(self.efficiency)

    def off_design(self, now: Conditions) -> Equations:
        share = self.inlet.flow / self.inlet.design.flow
        yield self._compression(self.efficiency * share * (2 - share))

    def _compression(self, efficiency: float) -> tuple[str, float]:
        work = self.outlet.enthalpy - self.inlet.enthalpy
        self.power = self.inlet.flow * work
        return "efficiency", work - _isentropic_rise(self.inlet, self.outlet) / efficiency


class Generator(SteadyBlock):
    """Turns the work of one or more shafts into electricity."""

    rating: Power | None = None
    """The gross output at design."""
    efficiency: Efficiency = 1.0
    """At every load."""
    specific_cost: CostPerPower = si("1200 USD/kW")
    """The whole power block and balance of plant, per gross output (Flueckiger 2013, table 6.1)."""

    shaft = PowerIn()
    """From the turbines."""
    power = PowerOut()
    """Gross."""
    loss = EnergyOut()
    """As heat."""
    gross_rating = Size(Power)
    """The output at design."""

    def design(self, now: Conditions) -> Equations:
        yield from self.off_design(now)
        if self.rating:
            yield "rating", self.power - self.rating

    def size(self) -> None:
        self.gross_rating = self.power

    def off_design(self, now: Conditions) -> Equations:
        self.power = self.efficiency * self.shaft
        self.loss = self.shaft - self.power
        yield from ()

    def capital_cost(self) -> float:
        return self.specific_cost * self.gross_rating

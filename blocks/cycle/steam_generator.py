"""The three exchangers that raise steam (Flueckiger 2013, §5.3.2).

Off design the superheater sets the load. The evaporator and the preheater then have surface to
spare, which is bypassed or shut off, so that each still delivers what it did at design.
"""

from __future__ import annotations

import math
from typing import Annotated

from ...core import (
    Chart,
    Conditions,
    Conductance,
    Equations,
    Fluid,
    Fraction,
    Inlet,
    MassFlow,
    Outlet,
    Output,
    Power,
    Range,
    SignalIn,
    Size,
    SteadyBlock,
    Stream,
    Temperature,
)
from ...solvers.exchanger import Profile, Side


class _Exchanger(SteadyBlock):
    hot_fluid: Fluid | None = None
    """The heat-transfer fluid, unless the wires bring one."""
    hot_inlet_temperature: Temperature | None = None
    """At design."""
    cold_inlet_temperature: Temperature | None = None
    """At design."""
    sections: Annotated[int, Range(at_least=1, at_most=200)] = 1
    """Of equal heat; one gives the plain log mean."""

    hot_inlet = Inlet(side="hot")
    """Heat-transfer fluid."""
    hot_outlet = Outlet(flow_of=hot_inlet, side="hot")
    """Heat-transfer fluid."""
    cold_inlet = Inlet(side="cold")
    """Working fluid."""
    cold_outlet = Outlet(flow_of=cold_inlet, side="cold")
    """Working fluid."""
    heat = Output(Power, total="used_heat")
    """Passed to the working fluid."""
    hot_flow = Output(MassFlow)
    """The flow of heat-transfer fluid."""
    conductance = Size(Conductance)
    """UA, at design."""

    def design(self, now: Conditions) -> Equations:
        for name, stream in (("hot", self.hot_inlet), ("cold", self.cold_inlet)):
            if temperature := getattr(self, f"{name}_inlet_temperature"):
                yield f"{name}_inlet_temperature", stream.enthalpy - stream.enthalpy_at(temperature)
        yield from self._always()

    def off_design(self, now: Conditions) -> Equations:
        return self._always()

    def _always(self) -> Equations:
        self.hot_flow = self.hot_inlet.flow
        self.heat = self.cold_inlet.flow * (self.cold_outlet.enthalpy - self.cold_inlet.enthalpy)
        yield "pressure drop", self.cold_outlet.pressure - self.cold_inlet.pressure
        given = self.hot_flow * (self.hot_inlet.enthalpy - self.hot_outlet.enthalpy)
        yield "energy", given - self.heat

    def _profile(self) -> Profile:
        def side(cold_end: Stream, hot_end: Stream) -> Side:
            rise = hot_end.enthalpy - cold_end.enthalpy
            return Side(lambda share: cold_end.temperature_at(cold_end.enthalpy + share * rise))

        hot, cold = side(self.hot_outlet, self.hot_inlet), side(self.cold_inlet, self.cold_outlet)
        return Profile(hot, cold, self.sections)

    def _boiled(self, quality: float) -> tuple[str, float]:
        outlet = self.cold_outlet
        saturated = outlet.working_fluid.saturated_enthalpy(outlet.pressure, quality)
        return "saturation", outlet.enthalpy - saturated

    def size(self) -> None:
        self.conductance = self.heat / self._profile().mean_difference()

    def verify(self) -> None:
        if (least := min(self._profile().differences)) <= 0:
            raise ValueError(f"its temperatures cross by {-least:.3g} K")

    def charts(self) -> list[Chart]:
        profile = self._profile()
        heat = [share * self.heat / 1e6 for share in profile.shares]
        sides = {"hot side": profile.hot, "cold side": profile.cold}
        lines = {name: (heat, [each - 273.15 for each in side]) for name, side in sides.items()}
        return [Chart(f"T–Q diagram of {self.name}", "Heat [MW]", "Temperature [°C]", lines)]


class Preheater(_Exchanger):
    """Brings the feed to the boil."""

    hot_outlet_temperature: Temperature | None = None
    """Held at every load, by the flow of heat-transfer fluid."""

    def _always(self) -> Equations:
        if self.hot_outlet_temperature:
            wanted = self.hot_outlet.enthalpy_at(self.hot_outlet_temperature)
            yield "hot_outlet_temperature", self.hot_outlet.enthalpy - wanted
        yield self._boiled(0)
        yield from super()._always()


class Evaporator(_Exchanger):
    """Boils the working fluid to saturated vapour."""

    def _always(self) -> Equations:
        yield self._boiled(1)
        yield from super()._always()


class Superheater(_Exchanger):
    """Holds the design's superheat, at the greatest flow that its surface and `load` allow.

    If `load` is not wired, the flow of heat-transfer fluid must be decided outside the cycle.
    """

    load = SignalIn(Fraction, default=1.0, throttle=True)
    """The most vapour that is wanted, as a share of the design flow."""

    def size(self) -> None:
        super().size()
        self._superheat = self.cold_outlet.temperature - self._boiling_point()

    def _boiling_point(self) -> float:
        return self.cold_outlet.working_fluid.saturation_temperature(self.cold_outlet.pressure)

    def off_design(self, now: Conditions) -> Equations:
        yield from self._always()
        hot, cold = self.hot_inlet, self.cold_outlet
        yield "superheat", cold.enthalpy - cold.enthalpy_at(self._boiling_point() + self._superheat)
        if self.is_wired("load"):
            # Eq. 5.16: each side's film coefficient goes with its flow to the power 0.8.
            at_design = sum(math.pow(each.design.flow, -0.8) for each in (hot, cold))
            share = at_design / sum(math.pow(each.flow, -0.8) for each in (hot, cold))
            surplus = self._profile().surplus(self.heat / (share * self.conductance))
            yield "load", min(surplus / 100, self.load - cold.flow / cold.design.flow)

"""A user of heat."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ...core import (
    Block,
    CashFlow,
    DemandRole,
    EnergyOut,
    Fraction,
    Inlet,
    InputError,
    LinearModel,
    MassFlow,
    Outcome,
    Outlet,
    Output,
    Power,
    Price,
    Run,
    SignalIn,
    Step,
    Temperature,
)
from ...materials.isobar import in_its_phase
from ...materials.properties import celsius
from ._demands import at_least_zero, refuse_negative_demand
from ._shares import within_its_range
from ._supply_line import SupplyLine

_USUAL_DROP = 10.0  # K
_USE_COOLING = "it only takes heat, so for cooling use a CoolingLoad with a positive demand"


class HeatLoad(Block):
    """Draws the flow that gives the heat it wants, and returns it at a set temperature."""

    return_temperature: Temperature | None = None
    """The temperature of the fluid that it sends back."""
    min_supply_temperature: Temperature | None = None
    """A colder supply gets no more flow, and so gives less heat. By default, the return + 10 K;
    but a small load may then draw as much as keeps the pipes that lead to it warm."""

    inlet = Inlet()
    """The hot fluid."""
    outlet = Outlet(flow_of=inlet, sets_flow=True)
    """The cooled fluid."""
    demand = SignalIn(Power)
    """The heat that it wants."""
    load = SignalIn(Fraction, default=1.0)
    """The share of `wanted_flow` that the plant lets it have."""
    set_return_temperature = SignalIn(Temperature, default=0.0)
    """The return's temperature as a signal, in the place of `return_temperature`."""
    set_min_supply_temperature = SignalIn(Temperature, default=0.0)
    """The least supply as a signal, in the place of `min_supply_temperature`."""
    price = SignalIn(Price, default=0.0)
    """The price of the heat that it gets."""
    wanted_flow = Output(MassFlow)
    """The flow that would meet the demand."""
    heat = EnergyOut(total="delivered_heat")
    """The heat that it gets."""
    used_heat = Output(Power, total="used_heat")
    """The heat that it gets, counted as the plant's use of its fluid's heat."""
    unmet = Output(Power, total="unmet")
    """The heat that it wants but does not get."""
    revenue = Output(CashFlow, total="revenue")
    """The value of the heat at its price."""

    role = DemandRole(heat=demand, wanted_flow=wanted_flow, share=load)

    def start(self, run: Run) -> None:
        fluid, cold = self.outlet.fluid, self.return_temperature
        if (cold is None) != self.is_wired("set_return_temperature"):
            raise InputError(
                "return_temperature: give it or wire a signal to set_return_temperature, not both"
            )
        if self.min_supply_temperature and self.is_wired("set_min_supply_temperature"):
            raise InputError(
                "min_supply_temperature: set_min_supply_temperature is wired too; keep one of them"
            )
        if cold and (self.min_supply_temperature or math.inf) <= cold:
            raise InputError(
                f"min_supply_temperature: this must be above the return's {celsius(cold)}"
            )
        if cold and (violation := fluid.out_of_range(cold)):
            raise InputError(f"return_temperature: {violation}; change it, or use another fluid")
        self._varies = not cold or self.is_wired("set_min_supply_temperature")
        self.set_return_temperature = cold or self.set_return_temperature
        self._set_limits()
        if self.set_return_temperature:
            self.outlet.enthalpy = self._cold
        if not self.is_wired("price"):
            self.declare(revenue=Output(CashFlow))
        refuse_negative_demand(self, run, _USE_COOLING)
        is_limited = self.min_supply_temperature or self.is_wired("set_min_supply_temperature")
        self._line = SupplyLine(self, run, _USUAL_DROP, "min_supply_temperature", bool(is_limited))

    def _set_limits(self) -> str | None:
        """Set the limits from its present temperatures, and return any fault in those."""
        fluid = self.outlet.fluid
        cold = in_its_phase(fluid, self.set_return_temperature)
        coolest = self.min_supply_temperature or self.set_min_supply_temperature
        coolest = in_its_phase(fluid, coolest or cold + _USUAL_DROP)
        self._cold = fluid.enthalpy(cold)
        if coolest > cold:
            self._least_drop = fluid.enthalpy(coolest) - self._cold
            return fluid.violation(cold)
        self._least_drop = fluid.enthalpy(cold + _USUAL_DROP) - self._cold
        return (
            f"its least supply, {celsius(coolest)}, is not above its return, {celsius(cold)}, so "
            "the return + 10 K is taken; raise the one, or lower the other"
        )

    def step(self, now: Step) -> None:
        if self._varies and (complaint := self._set_limits()) and self.demand > 0:
            now.warn(self, complaint)
        drop = max(self.inlet.enthalpy - self._cold, 0.0)
        demand = at_least_zero(self, self.demand, now, _USE_COOLING)
        least_drop = self._least_drop * self._line.share_of_least_drop(demand)
        self.wanted_flow = demand / max(drop, least_drop)
        self.outlet.flow = flow = within_its_range(self, "load", now) * self.wanted_flow
        self.outlet.enthalpy = self.inlet.enthalpy - drop if flow else self._cold
        self.heat = self.used_heat = flow * drop
        self.unmet = max(self.demand - self.heat, 0.0)
        self.revenue = self.heat * self.price

    def linear_model(self, run: Run) -> LinearModel | None:
        demand = self.forecast("demand")
        return LinearModel.following(heat=demand) if demand else None

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        self._line.warn_if_starved(outcome, "heat", self._least_drop)
        sold = outcome.totals[self.name]["heat_MWh"]
        return {"priced_heat_MWh": sold} if self.is_wired("price") else {}

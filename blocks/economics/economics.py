"""The plant's accounts: capital, yearly costs and the levelised cost of what it makes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Literal

from ...core import (
    Block,
    Cost,
    CostPerArea,
    CostPerEnergy,
    CostPerMass,
    Efficiency,
    Fraction,
    InputError,
    Number,
    Outcome,
    Quantity,
    Range,
)

_YEAR, _DAY, _MWH = 365 * 86400.0, 86400.0, 3.6e9
_Share = Annotated[Number, Range(at_least=0, at_most=3)]
_Lifetime = Annotated[float, Quantity("a duration", "year", Range(at_least=_YEAR))]
_YearlyCostPerPower = Annotated[
    float, Quantity("a yearly cost per power", "USD/kW/year", Range(at_least=0), financial=True)
]


def capital_recovery_factor(discount_rate: float, years: float) -> float:
    """The payment at the end of each year that repays a capital of 1, spent at year zero."""
    if not discount_rate:
        return 1 / years
    return discount_rate / -math.expm1(-years * math.log1p(discount_rate))


class Economics(Block):
    """Adds up the blocks' costs, and levelises them over the electricity or the heat sold.

    Money is of constant value. All capital is spent at year zero, every year is like the simulated
    one, and its costs and output count at its end (Flueckiger 2013, eq. 6.1).
    """

    fixed_charge_rate: Fraction | None = None
    """The share of the capital that is charged each year: by default, 7.5 %."""
    discount_rate: Fraction | None = None
    """The real rate. With `lifetime`, it gives a capital recovery factor in place of that."""
    lifetime: _Lifetime | None = None
    """Over which the capital is recovered at the discount rate: by default, 30 years."""
    availability: Efficiency = 1.0
    """The share of the simulated output, fuel and revenue that outages leave."""
    other_capital: dict[str, Cost] | None = None
    """Direct costs that belong to no block, by name."""
    contingency: _Share = 0.0
    """A share of the direct costs."""
    indirect_costs: _Share = 0.0
    """Engineering and taxes, as a share of the direct costs with their contingency."""
    land_price: CostPerArea = 0.0
    """Of the land that the blocks take."""
    fixed_operating_cost: _YearlyCostPerPower = 0.0
    """For each unit of the net electric rating."""
    maintenance: Fraction = 0.0
    """A yearly cost, as a share of the direct costs."""
    variable_operating_cost: CostPerEnergy = 0.0
    """For each unit of electricity sold, or of heat if the plant sells only that."""
    electricity_price: CostPerEnergy = 0.0
    """Of the electricity that a plant buys, if it uses more than it makes."""
    carbon_price: CostPerMass = 0.0
    """Of the carbon dioxide emitted."""
    part_year: Literal["withhold", "scale"] = "withhold"
    """A run that is not whole years gives no levelised cost, or is scaled to a year by its time."""

    def configure(self) -> None:
        if self.discount_rate is not None and self.fixed_charge_rate is not None:
            raise InputError(
                "discount_rate: give either this or fixed_charge_rate; set the other to null"
            )
        if self.lifetime and self.discount_rate is None:
            raise InputError("lifetime: it counts only with a discount_rate; give that too")

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        direct = _sum(outcome.costs, self.other_capital or {})
        capital = self._capital(direct, outcome.summary.get("land_area_m2") or 0.0)
        rate, convention = self._charge_rate()
        years, basis = self._years(outcome.duration)
        outcome.summary["capital_cost"] = sum(capital.values())
        accounts = {"capital": capital, "charge_rate": rate, "convention": convention}
        if self.electricity_price and outcome.summary.get("net_electricity_MWh") is None:
            outcome.warn(self, "electricity_price has no effect: wire what draws power to a Grid")
        if years is None:
            return accounts | {"basis": basis}

        share = self.availability / years
        electricity = share * (outcome.summary.get("net_electricity_MWh") or 0.0) * _MWH
        heat = share * (outcome.summary.get("delivered_heat_MWh") or 0.0) * _MWH
        yearly = _sum(
            {name: rate * cost for name, cost in capital.items()},
            {"maintenance": self.maintenance * sum(direct.values())},
            self._running_costs(outcome, share, electricity, heat),
        )
        accounts |= {"basis": basis, "yearly_cost": yearly}
        for key, sold in (("lcoe_per_kWh", electricity), ("lcoh_per_kWh", heat)):
            if sold > 0:
                accounts[key] = {name: cost / sold * 3.6e6 for name, cost in yearly.items()}
                outcome.summary[key] = sum(yearly.values()) / sold * 3.6e6
        if electricity <= 0 and heat <= 0:
            outcome.warn(self, "the plant sold no electricity or heat, so it has no levelised cost")
        if (revenue := outcome.summary.get("revenue")) is not None:
            outcome.summary["yearly_profit"] = share * revenue - sum(yearly.values())
        return accounts

    def _capital(self, direct: dict[str, float], land_area: float) -> dict[str, float]:
        total = sum(direct.values())
        added = {
            "contingency": self.contingency * total,
            "indirect_costs": self.indirect_costs * (1 + self.contingency) * total,
            "land": self.land_price * land_area,
        }
        return _sum(direct, added)

    def _charge_rate(self) -> tuple[float, str]:
        if self.discount_rate is None:
            rate = 0.075 if self.fixed_charge_rate is None else self.fixed_charge_rate
            return rate, "fixed charge rate on the capital, in money of constant value"
        years = (self.lifetime or 30 * _YEAR) / _YEAR
        return capital_recovery_factor(self.discount_rate, years), (
            f"capital spent at year zero and recovered at the ends of {years:g} years, "
            f"at a real discount rate of {100 * self.discount_rate:g} %"
        )

    def _years(self, duration: float) -> tuple[float | None, str]:
        """How many years the run stands for, and how that was decided."""
        whole, days = round(duration / _YEAR), f"{duration / _DAY:.4g} days"
        if whole and -_DAY <= duration - whole * _YEAR <= math.ceil(whole / 4) * _DAY:
            return whole, "one simulated year" if whole == 1 else f"the mean of {whole} years"
        if self.part_year == "scale":
            return duration / _YEAR, f"{days}, scaled by {_YEAR / duration:.4g} to a year"
        return None, f"withheld: {days} are not whole years; part_year: scale would scale them"

    def _running_costs(
        self, outcome: Outcome, share: float, electricity: float, heat: float
    ) -> dict[str, float]:
        """For a year. `share` turns the run's totals into a year's."""
        rating = (outcome.summary.get("net_rating_MW") or 0.0) * 1e6
        if self.fixed_operating_cost and not rating:
            raise InputError(
                "fixed_operating_cost: the plant has no net electric rating to charge it on; "
                "use maintenance, a share of the direct costs"
            )
        return {
            "fixed_operation": self.fixed_operating_cost * rating * _YEAR,
            "variable_operation": self.variable_operating_cost
            * (electricity if electricity > 0 else heat),
            "fuel": share * (outcome.summary.get("fuel_cost") or 0.0),
            "operation": share * (outcome.summary.get("operating_cost") or 0.0),
            "carbon": share * self.carbon_price * (outcome.summary.get("co2_kg") or 0.0),
            "electricity": self.electricity_price * max(-electricity, 0.0),
        }


def _sum(*accounts: Mapping[str, float]) -> dict[str, float]:
    """The items of several accounts in one, without those that are zero."""
    items: dict[str, float] = {}
    for account in accounts:
        for name, cost in account.items():
            if cost:
                items[name] = items.get(name, 0.0) + cost
    return items

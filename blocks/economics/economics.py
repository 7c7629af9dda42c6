"""The plant's accounts: capital, yearly costs and the levelised cost of what it makes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np

from ...common.units import DAY, KWH, MWH, YEAR
from ...core import (
    Block,
    Cost,
    CostPerArea,
    CostPerEnergy,
    CostPerMass,
    Efficiency,
    InputError,
    Number,
    Outcome,
    Price,
    Quantity,
    Range,
    si,
)
from .bridge import MoneyEntry, cash_entries, payments, yearly_entries
from .finance import Finance, FirstYear, Project, YearlyShare, Years, internal_rate, payback_time
from .trade import Trade

_Share = Annotated[Number, Range(at_least=0, at_most=3)]
_YearlyCostPerPower = Annotated[
    float, Quantity("a yearly cost per power", "USD/kW/year", Range(at_least=0), financial=True)
]


class _Rates(NamedTuple):
    """The rates of the accounts that a preset can fill, in SI."""

    availability: float = 1.0
    contingency: float = 0.0
    indirect_costs: float = 0.0
    land_price: float = 0.0
    fixed_operating_cost: float = 0.0
    maintenance: float = 0.0
    variable_operating_cost: float = 0.0


# Flueckiger 2013, table 6.1, from SAM of 2012.
_SAM_2012 = _Rates(0.9, 0.07, 0.15, si("10000 USD/acre"))
_POWER_UPKEEP = {
    "fixed_operating_cost": si("65 USD/kW/year"),
    "variable_operating_cost": si("0.003 USD/kWh"),
}
# For a plant with no electric rating: what those two come to in the dissertation's tower.
_MAINTENANCE = 0.015
_ELECTRICITY_PRICE = si("0.1 USD/kWh")  # Assumed.
_MOST_DEGRADATION = 0.1  # More in a year is probably a percentage without its sign.


def capital_recovery_factor(discount_rate: float, years: float) -> float:
    """Return the payment at the end of each year that repays a capital of 1, spent at year zero."""
    if not discount_rate:
        return 1 / years
    return discount_rate / -math.expm1(-years * math.log1p(discount_rate))


class Economics(Block):
    """Adds up the blocks' costs, and levelises them over the electricity or the heat sold.

    Money is of constant value. All capital is spent at year zero, every year is like the simulated
    one, and its costs and output count at its end (Flueckiger 2013, eq. 6.1). With `finance` it
    also follows the cash flows through the plant's life.

    Examples
    --------
    >>> from flowsheet.blocks import Economics
    >>> economics = Economics(discount_rate="6 %", lifetime="25 year", heat_price="40 USD/MWh")
    """

    preset: Literal["sam_2012"] | None = None
    """A set of rates that fills what is not given, so that plants compare like with like: those of
    Flueckiger 2013, table 6.1. Without it there are no outages, and a rate that is not given is
    zero."""
    fixed_charge_rate: YearlyShare | None = None
    """The share of the capital that is charged each year: by default, 7.5 %."""
    discount_rate: YearlyShare | None = None
    """The real discount rate. With `lifetime`, it gives a capital recovery factor in the place of
    `fixed_charge_rate`."""
    lifetime: Years | None = None
    """The time over which the capital is recovered at the discount rate: by default, 30 years."""
    availability: Efficiency | None = None
    """The share of the simulated output, fuel and revenue that outages leave."""
    other_capital: dict[str, Cost] | None = None
    """Direct costs that belong to no block, by name."""
    contingency: _Share | None = None
    """The allowance for contingency, as a share of the direct costs."""
    indirect_costs: _Share | None = None
    """The cost of engineering and taxes, as a share of the direct costs with their contingency."""
    land_price: CostPerArea | None = None
    """The price of the land that the blocks take."""
    fixed_operating_cost: _YearlyCostPerPower | None = None
    """The yearly cost of operation for each unit of the net electric rating."""
    maintenance: YearlyShare | None = None
    """The yearly cost of maintenance, as a share of the direct costs."""
    variable_operating_cost: CostPerEnergy | None = None
    """The cost of operation for each unit of electricity sold, or of heat if that is over twenty
    times as much."""
    electricity_price: CostPerEnergy | None = None
    """The price of the electricity that is bought with no price wired, or drawn with no `Grid`."""
    sale_price: Price | None = None
    """The price of the electricity that is sold with no price wired."""
    heat_price: Price | None = None
    """The price of the heat that is sold with no price wired."""
    carbon_price: CostPerMass = 0.0
    """The price of the carbon dioxide that is emitted."""
    part_year: Literal["withhold", "scale"] = "withhold"
    """Whether a run that is not whole years gives no levelised cost, or is scaled to a year by its
    time."""
    finance: Finance | None = None
    """The terms of the cash flows over the `lifetime`, whose value is taken at the
    `discount_rate`."""

    def configure(self) -> None:
        if self.discount_rate is not None and self.fixed_charge_rate is not None:
            raise InputError(
                "discount_rate: give either this or fixed_charge_rate; set the other to null"
            )
        if self.lifetime and self.discount_rate is None:
            raise InputError("lifetime: it counts only with a discount_rate; give that too")
        if self.finance:
            if self.discount_rate is None:
                raise InputError(
                    "finance: it needs a discount_rate; give that, and set any fixed_charge_rate "
                    "to null"
                )
            self.finance.check(self._life())

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        summary, trade = outcome.summary, Trade.of(outcome)
        self._price_unmetered_energy(outcome, trade)
        rates = self._rates(outcome)
        direct = _sum_accounts(outcome.costs, self.other_capital or {})
        land = rates.land_price * (summary.get("land_area_m2") or 0.0)
        total = sum(direct.values())
        added = {
            "contingency": rates.contingency * total,
            "indirect_costs": rates.indirect_costs * (1 + rates.contingency) * total,
            "land": land,
        }
        capital = _sum_accounts(direct, added)
        rate, convention = self._charge_rate()
        years, basis = self._years_represented(outcome.duration)
        summary["capital_cost"] = sum(capital.values())
        if self.finance:
            summary |= dict.fromkeys(("npv", "irr", "least_debt_cover", "break_even_price_per_kWh"))
        accounts: dict[str, Any] = {"capital": capital, "charge_rate": rate}
        accounts |= {"convention": convention, "basis": basis, "availability": rates.availability}
        bridge = payments(summary, trade)
        if years is None:
            return accounts | {"bridge": [each._asdict() for each in bridge]}

        share = rates.availability / years
        fixed, variable, energy = self._running_costs(outcome, rates, trade, share, total)
        yearly = _sum_accounts(
            {name: rate * cost for name, cost in capital.items()}, fixed, variable, energy
        )
        sales = {"electricity": share * trade.electricity_sales, "heat": share * trade.heat_sales}
        accounts["yearly_cost"] = yearly
        for key, sold, other in (
            ("lcoe_per_kWh", trade.electricity * (trade.main == "electricity"), "heat"),
            ("lcoh_per_kWh", trade.heat * bool(summary.get("delivered_heat_MWh")), "electricity"),
            (
                "lcoc_per_kWh",
                trade.heat * bool(summary.get("delivered_cooling_MWh")),
                "electricity",
            ),
        ):
            if sold > 0:
                costs = _sum_accounts(yearly, {f"{other}_sales": -sales[other]})
                accounts[key] = {name: cost / (share * sold) * KWH for name, cost in costs.items()}
                summary[key] = sum(accounts[key].values())
        if trade.electricity <= 0 and trade.heat <= 0:
            words = "the plant sold no electricity or heat, so it has no levelised cost"
            if summary.get("planned_revenue") == 0:
                words += "; its plan found nothing that pays at these prices"
            outcome.warn(self, words)
        profit, charge = sum(sales.values()) - sum(yearly.values()), rate * summary["capital_cost"]
        upkeep = {
            "Carbon price": energy["carbon"],
            "Variable operation": variable["variable_operation"],
            "Fixed operation and maintenance": fixed["maintenance"] + fixed["fixed_operation"],
            f"Capital charge, at {100 * rate:.4g} % a year": charge,
        }
        bridge += yearly_entries(bridge[-1].amount, years, rates.availability, upkeep)
        result = "Yearly profit" if any(sales.values()) else "Yearly cost"
        bridge.append(MoneyEntry(result, profit, is_subtotal=True))
        if trade.has_price:
            accounts["yearly_sales"] = _sum_accounts(sales)
            summary["yearly_profit"] = profit
            invested, earned = summary["capital_cost"], profit + charge
            summary["payback_years"] = invested / earned if min(invested, earned) > 0 else None
        if self.finance:
            main = sales.pop(trade.main)
            sums = (sum(each.values()) for each in (sales, fixed, variable, energy))
            first = FirstYear(share * getattr(trade, trade.main), main, *sums)
            accounts |= self._cash_flows(outcome, self.finance, first, land, trade)
        if "cash_flows" in accounts:
            bridge += cash_entries(charge, accounts["cash_flows"])
        return accounts | {"bridge": [each._asdict() for each in bridge]}

    def _from_dollars(self, outcome: Outcome, name: str, value: float) -> float:
        """Convert one of the preset's figures from US dollars to the flowsheet's currency."""
        dollar: float | None = outcome.summary.get("us_dollar")
        if dollar is None and self.currency not in (None, "USD"):
            outcome.warn(
                self,
                f"the preset's {name} is in US dollars, but counts as {self.currency}; give your "
                f'own, or the rate, as in "us_dollar: 0.9 {self.currency}"',
            )
        return value * (dollar or 1.0)

    def _rates(self, outcome: Outcome) -> _Rates:
        """Return the rates that are given, and the preset's for the rest.

        If any cost of upkeep is given, none of the preset's is used.
        """
        given = {k: value for k in _Rates._fields if (value := getattr(self, k)) is not None}
        if not self.preset:
            return _Rates(**given)
        in_dollars = {}
        if outcome.summary.get("land_area_m2") and "land_price" not in given:
            in_dollars["land_price"] = _SAM_2012.land_price
        if not given.keys() & {"maintenance", *_POWER_UPKEEP}:
            if outcome.summary.get("net_rating_MW"):
                in_dollars |= _POWER_UPKEEP
            else:
                given["maintenance"] = _MAINTENANCE
        filled = {
            name: self._from_dollars(outcome, name, each) for name, each in in_dollars.items()
        }
        return _SAM_2012._replace(**given, **filled)

    def _price_unmetered_energy(self, outcome: Outcome, trade: Trade) -> None:
        """Price what no meter priced, and say what stays free."""
        summary = outcome.summary
        unmetered = (summary.get("unmetered_MWh") or 0.0) * MWH
        for name, amount, wire in (
            ("electricity_price", trade.unpriced_purchases + unmetered, "a Grid's purchase_price"),
            ("sale_price", trade.unpriced_electricity, "a Grid's price"),
            ("heat_price", trade.unpriced_heat, "a HeatLoad's price"),
        ):
            if getattr(self, name) and amount < 1.0 and outcome.duration >= 7 * DAY:
                outcome.warn(
                    self,
                    f"{name} has no effect, since nothing was traded without a price of its own; "
                    f"set it to null, and wire any price to {wire}",
                )
        trade.sell(self.sale_price, self.heat_price)
        price = self.sale_price if self.electricity_price is None else self.electricity_price
        if price is None:
            trade.net()
            if self.preset and trade.unpriced_purchases + unmetered > 1.0:
                price = self._from_dollars(outcome, "electricity_price", _ELECTRICITY_PRICE)
        if price is not None:
            trade.unpriced_purchases += unmetered
            trade.bought += unmetered
            trade.buy(price)
            if unmetered:
                summary["own_use_MWh"] = summary.get("own_use_MWh", 0.0) + unmetered / MWH
        elif trade.matters(trade.unpriced_purchases):
            outcome.warn(
                self,
                f"{trade.unpriced_purchases / MWH:.4g} MWh of electricity were bought at no price, "
                "and count as free; give electricity_price, or wire a Grid's purchase_price",
            )
        if trade.matters(trade.unpriced_electricity) and trade.matters(trade.unpriced_heat):
            outcome.warn(
                self,
                "neither the electricity nor the heat has a price, so each bears the whole cost; "
                "give sale_price or heat_price, to have that product credited against the other",
            )
        if trade.electricity_sales and trade.matters(trade.unpriced_electricity):
            outcome.warn(
                self,
                f"{trade.unpriced_electricity / MWH:.4g} MWh of the electricity were sold at no "
                "price, and earn nothing; give sale_price, or wire a price to every Grid",
            )
        if summary.get("fuel_MWh") and summary.get("fuel_cost") is None:
            outcome.warn(
                self,
                f"{summary['fuel_MWh']:.4g} MWh of fuel count as free; wire it to a Purchase",
            )

    def _cash_flows(
        self, outcome: Outcome, terms: Finance, first: FirstYear, land: float, trade: Trade
    ) -> dict[str, object]:
        summary = outcome.summary
        project = Project(
            terms, summary["capital_cost"], land, self._life(), self.discount_rate or 0
        )
        if terms.degradation > _MOST_DEGRADATION:
            outcome.warn(
                self,
                f"finance.degradation takes {terms.degradation:.0%} of the output every year; for "
                f'a percentage write "{terms.degradation:g} %"',
            )
        if (price := project.break_even_price(first)) is not None:
            summary["break_even_price_per_kWh"] = price * KWH
        accounts = {
            "investment": project.investment,
            "nominal_discount_rate": project.discount_rate,
        }
        unpriced = {"sale_price": trade.unpriced_electricity, "heat_price": trade.unpriced_heat}
        if lacking := " and ".join(key for key, each in unpriced.items() if trade.matters(each)):
            if not (first.sales or first.other_sales):
                outcome.warn(
                    self, f"nothing was sold at a price, so there is no NPV; give {lacking}"
                )
                return dict(accounts)
            outcome.warn(self, f"the NPV leaves out what was sold at no price; give {lacking}")
        flows = project.cash_flows(first)
        summary["npv"] = npv = float(flows["present_value"].sum())
        summary["payback_years"] = payback_time(flows["cash_flow"])
        summary["irr"] = irr = internal_rate(flows["cash_flow"])
        if irr is not None and (irr - project.discount_rate) * npv < -1e-9 * project.investment:
            outcome.warn(
                self,
                "the cash flows change sign more than once, so the IRR misleads; go by the NPV",
            )
        if not np.isnan(covers := flows["debt_cover"]).all():
            summary["least_debt_cover"] = least = float(np.nanmin(covers))
            if least < 1 - 1e-9:
                outcome.warn(
                    self,
                    f"in year {np.nanargmin(covers)} the earnings cover only {least:.3g} of the "
                    "loan's payment; borrow less or for longer, or give finance.debt_cover",
                )
        return accounts | {"cash_flows": {name: each.tolist() for name, each in flows.items()}}

    def _life(self) -> float:
        return self.lifetime or 30 * YEAR

    def _charge_rate(self) -> tuple[float, str]:
        if self.discount_rate is None:
            rate = 0.075 if self.fixed_charge_rate is None else self.fixed_charge_rate
            return rate, "fixed charge rate on the capital, in money of constant value"
        years = self._life() / YEAR
        return capital_recovery_factor(self.discount_rate, years), (
            f"capital spent at year zero and recovered at the ends of {years:g} years, "
            f"at a real discount rate of {100 * self.discount_rate:g} %"
        )

    def _years_represented(self, duration: float) -> tuple[float | None, str]:
        """Return how many years the run stands for, and how that was decided."""
        whole, days = round(duration / YEAR), f"{duration / DAY:.4g} days"
        if whole and -DAY <= duration - whole * YEAR <= math.ceil(whole / 4) * DAY:
            return whole, "one simulated year" if whole == 1 else f"the mean of {whole} years"
        if self.part_year == "scale":
            return duration / YEAR, f"{days}, scaled by {YEAR / duration:.4g} to a year"
        return None, f"withheld: {days} are not whole years; part_year: scale would scale them"

    def _running_costs(
        self, outcome: Outcome, rates: _Rates, trade: Trade, share: float, direct: float
    ) -> tuple[dict[str, float], ...]:
        """Return a year's fixed, variable and energy costs.

        `share` is the factor that turns the run's totals into a year's.
        """
        rating = (outcome.summary.get("net_rating_MW") or 0.0) * 1e6
        if rates.fixed_operating_cost and not rating:
            raise InputError(
                "fixed_operating_cost: the plant has no net electric rating to charge it on; "
                "use maintenance, a share of the direct costs"
            )
        fixed = {
            "maintenance": rates.maintenance * direct,
            "fixed_operation": rates.fixed_operating_cost * rating * YEAR,
            "operation": share * (outcome.summary.get("operating_cost") or 0.0),
        }
        sold = share * getattr(trade, trade.main)
        energy = {
            "fuel": share * (outcome.summary.get("fuel_cost") or 0.0),
            "carbon": share * self.carbon_price * (outcome.summary.get("co2_kg") or 0.0),
            "electricity": share * trade.purchases,
        }
        return fixed, {"variable_operation": rates.variable_operating_cost * sold}, energy


def _sum_accounts(*accounts: Mapping[str, float]) -> dict[str, float]:
    """Add up several accounts item by item, and leave out the items that are zero."""
    items: dict[str, float] = {}
    for account in accounts:
        for name, cost in account.items():
            if cost:
                items[name] = items.get(name, 0.0) + cost
    return items

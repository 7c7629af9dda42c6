"""The way from what a run earned and paid to a year's profit, and to the first year's cash flow."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...common.units import MWH
from .trade import Trade


class MoneyEntry(NamedTuple):
    """A sum of money that is received or, if negative, paid; with the energy that it is for.

    A subtotal is the sum of all the entries above it that are not subtotals.
    """

    item: str
    amount: float
    energy_MWh: float | None = None
    is_subtotal: bool = False


def payments(summary: Mapping[str, Any], trade: Trade) -> list[MoneyEntry]:
    """Return what the run itself earned and paid. The last entry is their sum, its margin."""
    fuel, operation = (summary.get(key) or 0.0 for key in ("fuel_cost", "operating_cost"))
    heat = (
        " and ".join(n for n in ("heat", "cooling") if summary.get(f"delivered_{n}_MWh")) or "heat"
    )
    entries = [
        MoneyEntry("Electricity sold", trade.electricity_sales, trade.electricity / MWH),
        MoneyEntry(f"{heat.capitalize()} sold", trade.heat_sales, trade.heat / MWH),
        MoneyEntry("Electricity bought", 0.0 - trade.purchases, trade.bought / MWH),
        MoneyEntry("Fuel and heat bought", 0.0 - fuel, summary.get("fuel_MWh") or None),
        MoneyEntry("Starts and other operation", 0.0 - operation),
    ]
    margin = MoneyEntry("Margin of the run", sum(each.amount for each in entries), is_subtotal=True)
    return [*(each for each in entries if each.amount or each.energy_MWh), margin]


def yearly_entries(
    margin: float, years: float, availability: float, costs: Mapping[str, float]
) -> list[MoneyEntry]:
    """Return the entries from the margin of a run that stands for so many years to a year's profit.

    `costs` are the yearly ones that the run itself does not pay.
    """
    yearly = margin / years
    corrections = {
        f"Scaling by {1 / years:.4g} to one year": margin - yearly,
        f"Outages, at {100 * availability:g} % availability": yearly * (1 - availability),
    }
    return _cost_entries({**corrections, **costs})


def cash_entries(capital_charge: float, flows: Mapping[str, Sequence[float]]) -> list[MoneyEntry]:
    """Return the entries from the yearly profit to the owner's cash flow in the first year."""
    keys = "replacements", "salvage", "interest", "repayment", "tax", "credits"
    return [
        *_cost_entries({"Capital charge, which is no payment": -capital_charge}),
        *_cost_entries({key.capitalize(): -flows[key][1] for key in keys}),
        MoneyEntry("Cash flow of the first year", flows["cash_flow"][1], is_subtotal=True),
    ]


def _cost_entries(costs: Mapping[str, float]) -> list[MoneyEntry]:
    return [MoneyEntry(item, -cost) for item, cost in costs.items() if cost]

"""The figures with which a run's page and the terminal open: those that suit its plant."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import Any

from .page import Headline, Table
from .record import Record
from .wording import HEADLINES, fitted, is_number, labelled, measure

_FEWEST, _MOST_OF_BLOCKS = 4, 15
_DELIVERED = ("delivered_heat_MWh", "delivered_cooling_MWh")
_TRIFLE = 1e-4  # Of the largest total. A loss or a purchase that is smaller is not a headline.
_IF_ANY = (
    *("clipped_heat_MWh", "curtailed_MWh", "unmet_MWh"),
    *("bought_electricity_MWh", "sold_electricity_MWh"),
)
# These follow from the others, and a small change in those can be a large one in these.
_DERIVED = ("sold_electricity_MWh", "unmet_MWh", "electricity_cost", "payback_years")
_YEARLY = ("lcoe_per_kWh", "lcoh_per_kWh", "lcoc_per_kWh", "yearly_profit", "npv")


def plant_figures(summary: Mapping[str, Any]) -> dict[str, float]:
    """Return those of the plant's figures that say something about it, by key and in order."""
    given = {**summary, "availability": accounts_of(summary).get("availability")}
    figures = {key: given[key] for key in HEADLINES if given.get(key) is not None}
    largest = max((abs(each) for key, each in figures.items() if key.endswith("_MWh")), default=0)
    for key in (*_IF_ANY, "discarded_heat_MWh"):
        if figures.get(key, 0) <= _TRIFLE * largest:
            figures.pop(key, None)
    buys, trades = "bought_electricity_MWh" in figures, "round_trip_efficiency" in figures
    makes = figures.get("net_electricity_MWh", 0) >= 0
    paid = summary.get("electricity_cost") or 0
    sells = abs(figures.get("revenue", 0) + paid) > 1e-9 * abs(paid)
    # `revenue` is at wired prices, and would mislead if the accounts price other sales too.
    bridge = accounts_of(summary).get("bridge", [])
    sales = sum(each["amount"] for each in bridge if each["item"].endswith(" sold"))
    is_whole = not sales or math.isclose(sales, figures.get("revenue", 0) + paid, rel_tol=1e-3)
    applies = {
        "net_electricity_MWh": (makes or not buys) and not trades,
        "sold_electricity_MWh": buys,
        "capacity_factor": figures.get("capacity_factor", 0) >= 0,
        "solar_to_electric_efficiency": makes,
        "revenue": sells and is_whole,
        "electricity_cost": paid,
        "yearly_profit": accounts_of(summary).get("yearly_sales", True),
        "availability": figures.get("availability", 1) < 1 and figures.keys() & _YEARLY,
        "dni_kWh_m2": summary.get("mirror_area_m2"),
        "starts": makes or "sold_electricity_MWh" in figures,
    }
    return {key: value for key, value in figures.items() if applies.get(key, True)}


def headline_figures(summary: Mapping[str, Any]) -> dict[str, float]:
    """Return the figures by which runs are compared. A rig gives its blocks' energies instead."""
    figures = {k: summary[k] for k in HEADLINES if summary.get(k) is not None and k not in _DERIVED}
    return {key: value for key, value in figures.items() if value or key not in _IF_ANY} or {
        f"{block}.{key}": value
        for block, totals in summary["blocks"].items()
        for key, value in totals.items()
        if key.endswith("_MWh") and value
    }


def headlines(record: Record) -> list[Headline]:
    """Return the plant's figures. A cycle or a tank alone has few, and shows its own too."""
    figures = {("", key): value for key, value in plant_figures(record.summary).items()}
    if len(figures) < _FEWEST and not any(key in _DELIVERED for _, key in figures):
        own = _design_figures(record) or _block_figures(record)
        figures |= dict(itertools.islice(own.items(), _MOST_OF_BLOCKS))
    shown = {
        each: headline(each[1], value, record.currency, each[0]) for each, value in figures.items()
    }
    if ("", "sold_electricity_MWh") in shown:  # The sales and the purchases are read together.
        unit, factor = fitted("MWh", figures["", "sold_electricity_MWh"])
        for key in (("", f"{way}_electricity_MWh") for way in ("sold", "bought")):
            shown[key] = shown[key]._replace(value=figures[key] * factor, unit=unit)
    if ("", "npv") in shown and (key := ("", "payback_years")) in shown:
        shown[key] = shown[key]._replace(name="Payback time of the owner's money")
    return list(shown.values())


def headline(key: str, value: float, currency: str, block: str = "") -> Headline:
    """Return a figure of a summary in words, and in the unit that suits it."""
    name, unit, factor = measure(key, value, currency)
    return Headline(f"{name} ({block})" if block else name, float(value * factor), unit)


def years_table(summary: Mapping[str, Any]) -> Table:
    """Return a table of each year's own figures, which has no rows for a single year."""
    years = summary.get("years", [])
    keys = [key for key in ("hours", *plant_figures(summary)) if any(key in each for each in years)]
    columns: dict[str, list[Any]] = {"Year": list(range(1, len(years) + 1))}
    for key in keys:
        values = [each.get(key) or 0.0 for each in years]
        name, unit, factor = measure(key, values, summary["currency"])
        columns[labelled(name, unit)] = [float(each * factor) for each in values]
    return Table("Each year", list(columns), list(zip(*columns.values(), strict=True)))


def accounts_of(summary: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the totals of the block that keeps the plant's accounts, if there is one."""
    return next((each for each in summary["blocks"].values() if "charge_rate" in each), {})


def block_totals(record: Record) -> dict[tuple[str, str], Any]:
    """Return every block's totals, by block and key."""
    blocks = record.summary["blocks"].items()
    return {(block, key): value for block, totals in blocks for key, value in totals.items()}


def _design_figures(record: Record) -> dict[tuple[str, str], Any]:
    return {
        (f"{cycle['name']}, at design", key): value
        for cycle in record.plant["design"]["cycles"]
        for key, value in cycle.items()
        if value and is_number(value)
    }


def _block_figures(record: Record) -> dict[tuple[str, str], Any]:
    """Return what the blocks add in `summarise`, which says most, then their sizes and sums."""
    sizes = record.plant["design"]["sizes"]
    sized = {(block, key): value for block, own in sizes.items() for key, value in own.items()}
    totals = {
        (block, key): value
        for (block, key), value in block_totals(record).items()
        if value and is_number(value) and (block, key) not in sized
        if key not in ("exergy_destroyed_MWh", "charge_rate", "availability")
    }
    added = {
        (block, key): value
        for (block, key), value in totals.items()
        if f"{block}.{key.rpartition('_')[0]}" not in record.declared
    }
    return added | sized | totals

"""The report of one run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from ..common.units import MWH
from ..core.results.balance import is_wrong
from . import operation
from .cash_flows import bridge, cash_flows
from .drawing import draw
from .energy import energy, exergy
from .fields import fields
from .headlines import block_totals, headlines, years_table
from .measurements import measurements
from .page import Drawing, Item, Listing, Page, Plot, Table
from .plotting import block_chart, ranked_bars
from .profiles import profiles
from .record import Record
from .wording import fitted, is_number, labelled, measure, number, written

_ACCOUNTS = ("capital", "lcoe_per_kWh", "lcoh_per_kWh", "lcoc_per_kWh", "yearly_cost")
_STREAM_COLUMNS = (
    *("flow_kg_s", "temperature_degC", "pressure_bar"),
    *("enthalpy_kJ_kg", "entropy_kJ_kg_K", "quality"),
)
_MOST_CHARTS_IN_VIEW = 8


def overview(record: Record) -> Page:
    """Return the headlines, the warnings and the diagram."""
    summary = record.summary
    stopped = f"Partial results: the run stopped after {number(summary['hours'])} hours."
    alerts = [summary["warnings"][0] + "."] if is_wrong(summary) else []
    return Page(
        record.name,
        facts(record),
        {"Plant": [Drawing(draw(record.plant))]},
        headlines(record),
        record.plant["description"] or "",
        " ".join(alerts + [stopped] * summary["partial"]),
        summary["warnings"],
    )


def run_page(record: Record) -> Page:
    page = overview(record)
    compared = record.summary.get("measurements", {}), record.plant.get("measurements", {})
    years = years_table(record.summary)
    page.sections = {
        **page.sections,
        "Measurements": list(measurements(*compared, record)),
        "Energy": list(energy(record)),
        "Exergy": list(exergy(record)),
        "Output": [*([years] if years.rows else []), *operation.output(record)],
        "Time series": list(operation.time_series(record)),
        "Profiles": [*fields(record), *profiles(record)],
        **_cycles_and_charts(record),
        "Costs": [*bridge(record), *costs({"": record})],
        "Cash flows": list(cash_flows(record)),
        "Ledger": list(_ledger(record)),
        "Inputs": list(_inputs(record)),
    }
    return page


def facts(record: Record) -> list[str]:
    hours, weather = record.summary["hours"], record.plant["weather"]
    length = f"{number(hours / 24)} days" if hours > 72 else f"{number(hours)} hours"
    place = "no weather"
    if weather:
        site = weather["site"]
        north, east = site["latitude"], site["longitude"]
        place = f"{abs(north):.2f}° {'NS'[north < 0]}, {abs(east):.2f}° {'EW'[east < 0]}"
        place = f"{site['name']}, {place}" if site["name"] else place
    count = len(record.summary["warnings"])
    warnings = f"{count or 'no'} warning{'s' * (count != 1)}"
    return [length, place, warnings, f"flowsheet {record.plant['versions']['flowsheet']}"]


def _cycles_and_charts(record: Record) -> dict[str, list[Item]]:
    """Return a section for each steady cycle, and one for the other blocks' charts."""
    cycles = record.plant["design"]["cycles"]
    homes = {name: cycle["name"] for cycle in cycles for name in (cycle["name"], *cycle["blocks"])}
    charts = defaultdict(list)
    for chart in record.plant["charts"]:
        charts[homes.get(chart["block"])].append(chart)
    sections = {
        "Cycle" if len(cycles) == 1 else f"Cycle: {cycle['name']}": [
            *_charts(charts[cycle["name"]]),
            *_design_point(cycle),
        ]
        for cycle in cycles
    }
    return sections | {"Equipment": _charts(charts[None])}


def _charts(charts: list[dict[str, Any]]) -> list[Item]:
    titles = [
        each["title"] if each["block"] in each["title"] else f"{each['title']} ({each['block']})"
        for each in charts
    ]
    figures = list(zip(titles, map(block_chart, charts), strict=True))
    plots: list[Item] = [
        Plot(title, {"": each}, narrow=True) for title, each in figures[:_MOST_CHARTS_IN_VIEW]
    ]
    if more := dict(figures[_MOST_CHARTS_IN_VIEW:]):
        plots.append(Plot(next(iter(more)) if len(more) == 1 else "More", more, narrow=True))
    return plots


def _design_point(cycle: Mapping[str, Any]) -> Iterator[Item]:
    name = cycle["name"]
    destroyed = {
        block.removeprefix(f"{name}."): outputs["exergy_destruction_MW"]
        for block, outputs in cycle["blocks"].items()
    }
    unit, factor = fitted("MW", list(destroyed.values()))
    least = 1e-6 * sum(map(abs, destroyed.values()))
    if shown := {block: each * factor for block, each in destroyed.items() if abs(each) > least}:
        bars = ranked_bars({"": shown}, labelled("Exergy destroyed", unit))
        yield Plot(f"Exergy destroyed at design ({name})", {"": bars}, narrow=True)
    rows = [_row(key, value, "") for key, value in cycle.items() if is_number(value)]
    yield Table("Design point", (), rows, narrow=True)
    header = ["From", "To", "Fluid", *(labelled(*measure(k, 1, "")[:2]) for k in _STREAM_COLUMNS)]
    streams = [
        [each["source"].removeprefix(f"{name}."), each["target"].removeprefix(f"{name}.")]
        + [each[key] for key in ("fluid", *_STREAM_COLUMNS)]
        for each in cycle["streams"]
    ]
    yield Table("Streams at design", header, streams)


def _row(key: str, value: object, currency: str) -> tuple[str, object, str]:
    """Return a figure of a summary as words, value and unit."""
    if not isinstance(value, int | float) or isinstance(value, bool):
        return measure(key, 0, currency)[0], value, ""
    name, unit, factor = measure(key, value, currency)
    return name, value * factor, unit


def costs(records: Mapping[str, Record]) -> Iterator[Item]:
    """Yield the breakdowns that the blocks give, with the runs side by side."""
    accounts: dict[tuple[str, str], dict[str, dict[str, float]]] = defaultdict(dict)
    notes: dict[str, None] = {}
    for label, record in records.items():
        for (block, key), value in block_totals(record).items():
            if key in _ACCOUNTS and isinstance(value, dict) and value:
                accounts[block, key][label] = value
            elif key in ("convention", "basis"):
                notes[f"{key.capitalize()}: {value}."] = None
    currency = " or ".join(dict.fromkeys(record.currency for record in records.values()))
    several = len({block for block, _ in accounts}) > 1
    for block, key in sorted(accounts, key=lambda each: _ACCOUNTS.index(each[1])):
        groups = accounts[block, key]
        if key == "yearly_cost" and any((block, k) in accounts for k in _ACCOUNTS[1:-1]):
            continue  # A levelised cost has the same shape.
        sums = [sum(items.values()) for items in groups.values()]
        name, unit, factor = measure(key, sums, currency)
        scaled = {label: {k: v * factor for k, v in each.items()} for label, each in groups.items()}
        total = " and ".join(number(each * factor) for each in sums)
        explained = key != "capital" or len(accounts) == 1
        note = " ".join([f"In all {total} {unit}.", *(notes if explained else ())])
        bars = ranked_bars(scaled, labelled(name, unit))
        yield Plot(f"{name} ({block})" if several else name, {"": bars}, note, narrow=True)


def _ledger(record: Record) -> Iterator[Item]:
    joules, mass = (record.plant["ledger"][name] for name in ("energy", "mass"))
    unit, factor = fitted("MWh", joules["throughput"] / MWH)
    rows = [
        ("Energy", joules["throughput"] / MWH * factor, unit, *_residuals(joules)),
        ("Mass", mass["throughput"] / 1e3, "t", *_residuals(mass)),
    ]
    note = (
        "The engine sums each block's balance over its ports, and corrects nothing. A residual is "
        "the sum of the blocks' absolute imbalances, over the throughput."
    )
    if (error := record.summary.get("plant_balance_error")) is not None:
        note = (
            f"The plant's balance error is {number(error)}: what entered it, less what left it and "
            f"what its stores gained, over the throughput. {note}"
        )
    header = "Balance", "Throughput", "", "Residual", "In the worst step", "Largest in"
    yield Table("Balances", header, rows, note)
    names = [name for name in record.plant["blocks"] if name in joules["blocks"] | mass["blocks"]]
    shares = [(name, joules["blocks"].get(name), mass["blocks"].get(name)) for name in names]
    yield Table("Residual of each block", ("Block", "Energy", "Mass"), shares, folded=True)
    totals = []
    for (block, key), value in block_totals(record).items():
        if isinstance(value, dict) and key not in (*_ACCOUNTS, "cash_flows"):
            parts = [(part, *_row(key, each, record.currency)) for part, each in value.items()]
            totals += [(block, f"{name}: {part}", *rest) for part, name, *rest in parts]
        elif not isinstance(value, dict) and key != "bridge":
            name, shown, unit = _row(key, value, record.currency)
            totals.append(
                (block, name, shown, unit)
                if is_number(shown)
                else (block, f"{name}: {shown}", "", "")
            )
    yield Table("Totals of each block", ("Block", "Total", "Value", "Unit"), totals, folded=True)


def _residuals(balance: Mapping[str, Any]) -> tuple[object, ...]:
    worst = max(balance["blocks"], key=balance["blocks"].get, default="")
    return balance["residual"], balance["worst_step"], worst if balance["residual"] else ""


def _inputs(record: Record) -> Iterator[Item]:
    rows = [
        (
            name,
            block["type"],
            "; ".join(f"{k} = {written(v)}" for k, v in block["parameters"].items()),
        )
        for name, block in record.plant["blocks"].items()
    ]
    note = "Other parameters have their defaults."
    yield Table("Blocks", ("Block", "Type", "Parameters"), rows, note)
    if weather := record.plant["weather"]:
        about = [
            ("Source", f"{weather['source']} ({weather['format']})"),
            ("Period", f"{weather['start']} to {weather['end']}".replace("T", " ")),
            ("Step", f"{number(weather['step_s'] / 60)} min"),
            ("Elevation", f"{number(weather['site']['elevation'])} m"),
            ("Time zone", f"UTC{weather['site']['utc_offset']:+g}"),
            *(("Note", note) for note in weather["notes"]),
        ]
        yield Table("Weather", (), about, narrow=True)
    yield Table("Versions", (), list(record.plant["versions"].items()), narrow=True)
    yield Listing("The whole flowsheet, which runs again to the same result", record.flowsheet)

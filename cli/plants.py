"""The commands that work on one plant."""

from __future__ import annotations

import importlib.util
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..common.errors import FlowsheetError, InputError, SimulationError
from . import terminal
from .options import Changes, Days, File, Json, Start, WeatherPath, open_flowsheet
from .reports import add_report
from .terminal import say

if TYPE_CHECKING:
    from ..core.flowsheet import Flowsheet
    from ..core.results.results import Results

_YEARS_ACROSS = 5


def run(
    file: File,
    weather: WeatherPath = None,
    changes: Changes = None,
    days: Days = None,
    start: Start = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Solve the cycles in every step, with no table.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the results [default: NAME_results].")
    ] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write no report.html.")] = False,
) -> None:
    """Simulate a plant, and write its results."""
    from ..core.results.balance import is_wrong
    from ..core.results.files import check_destination
    from ..report.wording import difference_unit

    flowsheet = open_flowsheet(file, weather, changes)
    folder = out or Path(f"{Path(file).stem}_results")
    check_destination(folder)
    try:
        with terminal.progress_bar("Simulating") as progress:
            results = flowsheet.run(days=days, start=start, exact=exact, progress=progress)
    except (FlowsheetError, KeyboardInterrupt) as error:
        if partial := getattr(error, "partial", None):
            _keep_partial(partial, folder, with_report=not no_report)
        raise
    results.save(folder)
    if not no_report:
        add_report(folder, results)
    for warning in results.warnings:
        say(f"Warning: {warning}")
    _show_summary(results)
    if compared := results.summary.get("measurements"):
        terminal.heading("The model less the measurements")
        keys = "points", "compared", "bias", "rms"
        rows = [
            (name, *(each[key] for key in keys), difference_unit(each["unit"]))
            for name, each in compared.items()
        ]
        terminal.table(rows, ("measurement", "points", "as", "bias", "RMS", "unit"))
    print(f"Results are in {folder}")
    if is_wrong(results.summary):
        raise SimulationError("its energy balance does not close, so those results are wrong")


def _keep_partial(results: Results, folder: Path, *, with_report: bool) -> None:
    """Save the results of a run that was cut short, without replacing a finished run's."""
    from ..core.results.files import holds_whole_results

    if holds_whole_results(folder):  # An earlier run that did finish is worth more.
        folder = folder / "partial"
    results.save(folder)
    say(f"The first {results.summary['hours']:g} hours are in {folder}, marked as partial.")
    if with_report:
        add_report(folder, results)


def _show_summary(results: Results) -> None:
    """Print the page's headlines with the balances, and each year of a longer run."""
    from ..report.headlines import headline, headlines, years_table
    from ..report.record import Record
    from ..report.wording import BALANCES

    summary = results.summary
    length, *balances = (
        headline(key, summary[key], "") for key in ("hours", *BALANCES) if summary[key] is not None
    )
    terminal.heading(summary["name"])
    terminal.table([length, *headlines(Record(results)), *balances])
    if (years := years_table(summary)).rows:
        terminal.heading(years.title)
        # A terminal is narrow, so the years run across it, a few at a time.
        for first in range(0, len(years.rows), _YEARS_ACROSS):
            rows = years.rows[first : first + _YEARS_ACROSS]
            numbers, *figures = zip(years.header, *rows, strict=True)
            terminal.table(figures, list(map(str, numbers)))


def check(
    file: File,
    weather: WeatherPath = None,
    changes: Changes = None,
    blocks: Annotated[
        bool, typer.Option("--blocks", help="Also run two days, and put each block to the test.")
    ] = False,
    accuracy: Annotated[
        bool, typer.Option("--accuracy", help="Also compare a run with one at finer settings.")
    ] = False,
    days: Days = None,
    start: Start = None,
) -> None:
    """Report every fault that can be found without running."""
    if not accuracy and (days is not None or start is not None):
        raise InputError("--days and --start go with --accuracy; add that, or leave them out")
    flowsheet = open_flowsheet(file, weather, changes)
    for warning in flowsheet.check():
        say(f"Warning: {warning}")
    if blocks and (faults := flowsheet.check_blocks()):
        raise InputError(*faults)
    if not (accuracy and _check_accuracy(flowsheet, days, start)):
        print(f"{file} has no faults.")


def _check_accuracy(flowsheet: Flowsheet, days: float | None, start: str | None) -> list[str]:
    """Show how each headline figure changes at finer settings, and return the findings."""
    from ..report.headlines import headline_figures
    from ..report.wording import measure
    from ..studies.accuracy import LEAST_ENERGY, compare_with_finer

    def run_as(title: str, plant: Flowsheet) -> Results:
        with terminal.progress_bar(title) as progress:
            return plant.run(days=days, start=start, progress=progress)

    found = compare_with_finer(flowsheet, run_as, headline_figures)
    terminal.heading("The finer settings")
    terminal.table(list(found.settings.items()))
    rows = []
    for key, (usual, fine, change) in found.figures.items():
        words, unit, factor = measure(key, [usual, fine], found.currency)
        rows.append((words, float(usual * factor), float(fine * factor), unit, f"{change:+.2%}"))
    terminal.heading("The figures")
    terminal.table(rows, ("figure", "as it stands", "finer", "unit", "change"))
    say(f"An energy under {LEAST_ENERGY:.0%} of the greatest is judged as if it were that large.")
    for finding in found.findings:
        say(f"Warning: {finding}")
    return found.findings


def design(
    file: File, weather: WeatherPath = None, changes: Changes = None, as_json: Json = False
) -> None:
    """Show the design point: what fixes it and what follows, streams, sizes and exergy."""
    point = open_flowsheet(file, weather, changes).design()
    for cycle in point["cycles"]:
        for warning in cycle["warnings"]:
            say(f"Warning: {warning}")
    if as_json:
        terminal.print_json(point)
        return
    for cycle in point["cycles"]:
        _show_cycle(cycle)
    terminal.heading("Sizes")
    sizes = point["sizes"].items()
    terminal.table(
        [(f"{block}.{key}", value) for block, own in sizes for key, value in own.items()]
    )


def _show_cycle(cycle: dict[str, Any]) -> None:
    terminal.heading(f"Design point of {cycle['name']}")
    terminal.table([row for row in cycle.items() if isinstance(row[1], float)])
    prefix = f"{cycle['name']}."
    for title, fixed in (("Fixed by the flowsheet", True), ("What follows", False)):
        terminal.heading(title)
        chosen = [each for each in cycle["specifications"] if each["fixed"] == fixed]
        terminal.table([(each["name"].removeprefix(prefix), each["value"]) for each in chosen])
    terminal.heading("Streams")
    streams = [
        [cell.removeprefix(prefix) if isinstance(cell, str) else cell for cell in stream.values()]
        for stream in cycle["streams"]
    ]
    terminal.table(
        streams, ("from", "to", "fluid", "kg/s", "degC", "bar", "kJ/kg", "kJ/kg/K", "quality")
    )
    terminal.heading("Blocks")
    rows = [
        (
            name.removeprefix(prefix),
            round(outputs.pop("exergy_destruction_MW"), 9),
            ", ".join(f"{key} {terminal.figure(value)}" for key, value in outputs.items()),
        )
        for name, outputs in cycle["blocks"].items()
    ]
    terminal.table(rows, ("block", "exergy destroyed [MW]", "outputs"))


def export(
    file: File,
    weather: WeatherPath = None,
    changes: Changes = None,
    days: Days = None,
    start: Start = None,
    outputs: Annotated[
        list[str] | None,
        typer.Option(
            "--output",
            metavar="SERIES",
            help="An output, such as grid.net; repeat it for more [default: those behind the "
            "summary's totals].",
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For the unit [default: NAME.fmu].")
    ] = None,
) -> None:
    """Write a plant as an FMU, for co-simulation in another tool."""
    if not importlib.util.find_spec("pythonfmu"):
        raise InputError(
            'an FMU needs pythonfmu; install flowsheet with its extra "fmu", or run: pip install '
            "pythonfmu"
        )
    from .._fmu_export import write_fmu

    flowsheet = open_flowsheet(file, weather, changes)
    if days is not None:
        flowsheet.set("simulation.duration", f"{days} day")
    if start is not None:
        flowsheet.set("simulation.start", start)
    for warning in flowsheet.check():
        say(f"Warning: {warning}")
    path = out or Path(f"{Path(file).stem}.fmu")
    interface = write_fmu(flowsheet, path, outputs or ())
    for title, signals in ("Inputs", interface.inputs), ("Outputs", interface.outputs):
        terminal.heading(title)
        rows = [(name, signal.unit) for name, signal in signals.items()]
        terminal.table(rows or [("none; an Input block makes one",)])
    print(f"The unit is in {path}, and runs from 0 to {interface.duration:.10g} s")

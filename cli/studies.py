"""The commands that run a plant many times."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..common.errors import InputError, SimulationError
from . import terminal
from .options import Changes, Days, File, Start, WeatherPath, key_and_value, open_flowsheet
from .reports import add_report
from .terminal import say

if TYPE_CHECKING:
    from ..studies import Study

_SCREEN, _MOST_FAILURES, _MOST_COLUMNS = 40, 5, 4
_HEADLINES = (
    *("npv", "irr"),
    *("net_electricity_MWh", "delivered_heat_MWh", "lcoe_per_kWh", "lcoh_per_kWh"),
    *("delivered_cooling_MWh", "lcoc_per_kWh"),
    *("co2_kg_per_kWh", "revenue", "capacity_factor", "solar_heat_MWh"),
)


def _keys_argument(metavar: str, example: str) -> Any:
    return typer.Argument(metavar=f"{metavar}...", help=f"As in {example}.", show_default=False)


def _results_option(words: str) -> Any:
    return typer.Option(metavar="RESULT", help=f"{words} May be repeated.")


Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Keeps the cases, and resumes [default: NAME_COMMAND]."),
]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Processes to use [default: one for each core].")
]
Cluster = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this dask scheduler's workers instead.")
]
RepresentativeDays = Annotated[
    int | None,
    typer.Option(metavar="N", help="Simulate N weighted days, and scale to the year."),
]
Timeout = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Give up a case after this [default: 600].")
]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same study.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write no report.html.")]


def sweep(
    context: typer.Context,
    file: File,
    keys: Annotated[
        list[str],
        _keys_argument("KEY=A,B,C", '"tank.diameter=28 m,32 m" or "solar_multiple=1..4 step 0.5"'),
    ],
    out: Out = None,
    weather: WeatherPath = None,
    changes: Changes = None,
    days: Days = None,
    start: Start = None,
    representative_days: RepresentativeDays = None,
    workers: Workers = None,
    cluster: Cluster = None,
    timeout: Timeout = None,
    no_report: NoReport = False,
) -> None:
    """Run every combination of some values, and write sweep.csv."""
    study = _run_study(context)
    _show_cases(study, range(len(study.cases)), ())
    _report_study(context, study)


def optimize(
    context: typer.Context,
    file: File,
    keys: Annotated[
        list[str],
        _keys_argument("KEY=LOW..HIGH", '"tank.diameter=28 m..36 m" or "rows=4..9 step 1"'),
    ],
    minimize: Annotated[list[str] | None, _results_option("As in lcoe_per_kWh.")] = None,
    maximize: Annotated[
        list[str] | None, _results_option("Two objectives give a Pareto front.")
    ] = None,
    subject_to: Annotated[
        list[str] | None,
        typer.Option(metavar="LIMIT", help='As in "capacity_factor>=0.5". May be repeated.'),
    ] = None,
    evaluations: Annotated[
        int | None,
        typer.Option(metavar="N", help="The most designs [default: 50 a variable and objective]."),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="model or evolution [default: model, for one objective]."
        ),
    ] = None,
    seed: Seed = 0,
    out: Out = None,
    weather: WeatherPath = None,
    changes: Changes = None,
    days: Days = None,
    start: Start = None,
    representative_days: RepresentativeDays = None,
    workers: Workers = None,
    cluster: Cluster = None,
    timeout: Timeout = None,
    no_report: NoReport = False,
) -> None:
    """Search for the best design, or for a Pareto front."""
    from ..studies.goals import Goal

    goal = {"minimize": minimize or (), "maximize": maximize or (), "subject_to": subject_to or ()}
    study = _run_study(context, **goal, evaluations=evaluations, seed=seed, method=method)
    if best := study.findings["best"]:
        terminal.heading(f"The best of {len(study.cases)} cases")
        _show_cases(study, best, Goal(**goal).keys)
    if optimum := study.findings.get("optimum"):
        _show_optimum(optimum)
    _report_study(context, study)
    if not best:
        raise typer.Exit(1)


def uncertainty(
    context: typer.Context,
    file: File,
    keys: Annotated[
        list[str],
        _keys_argument(
            "KEY=DISTRIBUTION", '"hot=normal(600 degC, 5 K)" or "weather=2019.csv,2020.csv"'
        ),
    ],
    samples: Annotated[int, typer.Option(metavar="N", help="Cases to run.")] = 100,
    seed: Seed = 0,
    out: Out = None,
    weather: WeatherPath = None,
    changes: Changes = None,
    days: Days = None,
    start: Start = None,
    representative_days: RepresentativeDays = None,
    workers: Workers = None,
    cluster: Cluster = None,
    timeout: Timeout = None,
    no_report: NoReport = False,
) -> None:
    """Sample uncertain inputs; give P50 and P90, and rank the inputs."""
    study = _run_study(context, samples=samples, seed=seed)
    statistics, ranking = study.findings["statistics"], study.findings["ranking"]
    varying = [name for name in statistics if statistics[name]["deviation"]]
    shown = [name for name in _HEADLINES if name in statistics][:_MOST_COLUMNS] or varying
    if shown:
        terminal.heading("P90 is exceeded in 90% of the cases, and P10 in 10%")
        rows = [[name, *statistics[name].values()] for name in shown]
        terminal.table(rows, ("", *statistics[shown[0]]))
    else:
        _say_why_nothing_is_shown(study)
    if ranked := [name for name in shown if name in ranking]:
        terminal.heading("Share of the variance that each input explains [%]")
        rows = [
            [key, *(round(100 * ranking[name][key], 1) for name in ranked)]
            for key in ranking[ranked[0]]
        ]
        terminal.table(rows, ("", *ranked))
    _report_study(context, study)


def sensitivity(
    context: typer.Context,
    file: File,
    keys: Annotated[
        list[str], _keys_argument("KEY=DISTRIBUTION", '"tank.porosity=uniform(0.2, 0.3)"')
    ],
    screen: Annotated[
        bool, typer.Option("--screen", help="Only screen the inputs, in far fewer runs.")
    ] = False,
    samples: Annotated[
        int | None,
        typer.Option(metavar="N", help="Base designs: a power of two [default: 128; 8 to screen]."),
    ] = None,
    seed: Seed = 0,
    out: Out = None,
    weather: WeatherPath = None,
    changes: Changes = None,
    days: Days = None,
    start: Start = None,
    representative_days: RepresentativeDays = None,
    workers: Workers = None,
    cluster: Cluster = None,
    timeout: Timeout = None,
    no_report: NoReport = False,
) -> None:
    """Find which inputs move the results, by Sobol's indices or by a screening."""
    study = _run_study(context, screen=screen, samples=samples, seed=seed)
    indices, factor = study.findings["indices"], 1 if screen else 100
    titles = ["effect"] if screen else ["total [%]", "alone [%]"]
    header = ["", *(word for title in titles for word in (title, "from", "to"))]
    for name in ([each for each in _HEADLINES if each in indices] or list(indices))[:_MOST_COLUMNS]:
        terminal.heading(f"What moves {name}, with 95% intervals")
        rows = [
            [key, *(factor * number for each in measures.values() for number in each.values())]
            for key, measures in indices[name].items()
        ]
        terminal.table(rows, header)
    if not indices:
        _say_why_nothing_is_shown(study)
    _report_study(context, study)


def fit(
    context: typer.Context,
    file: File,
    keys: Annotated[
        list[str],
        _keys_argument(
            "[FILE]... KEY=LOW..HIGH", '"tank.porosity=0.2..0.4", after any more experiments'
        ),
    ],
    out: Out = None,
    weather: WeatherPath = None,
    changes: Changes = None,
    days: Days = None,
    start: Start = None,
    workers: Workers = None,
    cluster: Cluster = None,
    timeout: Timeout = None,
    no_report: NoReport = False,
) -> None:
    """Fit keys to the measurements, and write best.yaml."""
    from ..report.wording import difference_unit, remarks

    study = _run_study(context, list(itertools.takewhile(lambda word: "=" not in word, keys)))
    found = study.findings
    terminal.heading("Fitted values, with 95% intervals")
    rows = [
        (key, *(each[k] for k in ("value", "low", "high", "unit")), remarks(each))
        for key, each in found["parameters"].items()
    ]
    terminal.table(rows, ("key", "value", "from", "to", "unit", ""))
    if pairs := list(itertools.combinations(found["correlation"], 2)):
        terminal.heading("Correlations")
        correlations = [(a, b, round(found["correlation"][a][b], 3)) for a, b in pairs]
        terminal.table(sorted(correlations, key=lambda row: -abs(row[2]))[:_SCREEN])
    terminal.heading("The model less the measurements")
    rows = [
        (
            name,
            "held out" if each["held_out"] else "fitted",
            *(each[key] for key in ("points", "bias", "rms", "rms_before")),
            difference_unit(each["unit"]),
        )
        for name, each in found["measurements"].items()
    ]
    terminal.table(rows, ("measurement", "", "points", "bias", "RMS", "RMS before", "unit"))
    print(f"The fitted flowsheet is {_folder(context) / 'best.yaml'}")
    _report_study(context, study)
    if not found["converged"]:
        raise typer.Exit(1)


def _run_study(context: typer.Context, more_files: Sequence[str] = (), **own: object) -> Study:
    """Call the library's function of the command's name, with the options that they all have."""
    from .. import studies

    given = context.params
    inputs = _inputs(given["keys"][len(more_files) :], given["changes"] or (), given["weather"])
    plants = {}
    for file in given["file"], *more_files:
        if (name := Path(file).stem) in plants:
            raise InputError(f"two experiments are named {name}; rename one's file")
        plants[name] = open_flowsheet(file, given["weather"], given["changes"])
        if given["start"]:
            plants[name].set("simulation.start", given["start"])
    flowsheet = plants if context.info_name == "fit" else plants[name]
    names = ("days", "representative_days", "workers", "cluster", "timeout")
    options = {name: given.get(name) for name in names} | {"out": _folder(context)}
    options["notes"] = _changes_made(given)
    with _resumable(_folder(context)), terminal.progress_bar("Running the cases") as progress:
        run = getattr(studies, str(context.info_name))
        study: Study = run(flowsheet, inputs, **own, **options, progress=progress)
    return study


def _changes_made(given: Mapping[str, Any]) -> dict[str, str]:
    """Return the values that `--weather`, `--set` and `--start` give, by key."""
    changes = map(key_and_value, given["changes"] or ())
    pairs = ("weather", given["weather"]), *changes, ("simulation.start", given["start"])
    return {key: value for key, value in pairs if value}


def _folder(context: typer.Context) -> Path:
    given = context.params
    return Path(given["out"] or f"{Path(given['file']).stem}_{context.info_name}")


def _inputs(keys: Sequence[str], changes: Sequence[str], weather: str | None) -> dict[str, str]:
    taken = [key_and_value(change)[0] for change in changes] + ["weather"] * bool(weather)
    inputs: dict[str, str] = {}
    for text in keys:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError(
                f'"{text}" is not KEY=VALUES; quote what holds spaces: "tank.diameter=28 m,32 m"'
            )
        if key in inputs or key in taken:
            raise InputError(f"{key} is given twice; keep one")
        inputs[key] = values
    return inputs


@contextlib.contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        if folder.is_dir():
            say(f"The finished cases are in {folder}; the same command resumes the study.")
        raise


def _show_cases(study: Study, numbers: Sequence[int], results: Sequence[str]) -> None:
    from ..studies.study import columns_of

    columns = columns_of(study)
    inputs = list(columns)[: len(study.about["inputs"])]
    known = [name for name in _HEADLINES if any(columns.get(name, ()))]
    varying = [name for name in columns if name.startswith("blocks.") and _varies(columns[name])]
    figures = list(dict.fromkeys([*results, *(known or varying)]))
    names = [*inputs, "status", *figures[: max(_MOST_COLUMNS, len(results))]]
    terminal.table([[columns[name][n] for name in names] for n in numbers[:_SCREEN]], names)
    if len(numbers) > _SCREEN:
        print(f"  … and {len(numbers) - _SCREEN} more")


def _show_optimum(optimum: Mapping[str, Any]) -> None:
    """Print where the winner lies, and how far the nearly best designs reach around it."""
    from ..studies.optimum import NEARLY_BEST

    remarks = {"lower": "on its lower bound", "upper": "on its upper bound", "zero": "at zero"}
    rows = [
        (key, each["value"], ", ".join(each["nearly_best"]), remarks.get(each["bound"], ""))
        for key, each in optimum["variables"].items()
    ]
    terminal.heading("How flat the optimum is")
    terminal.table(rows, ("key", "best", f"designs tried within {NEARLY_BEST:.0%} reach", ""))
    for limit in optimum["binding"]:
        print(f"  The limit {limit} holds it back.")


def _show_error_of_days(study: Study) -> None:
    if found := study.findings.get("representative_days"):
        values = _case_label(study.cases[found["case"]])
        terminal.heading(f"The representative days against every day, with {values} [%]")
        terminal.table([(key, round(100 * error, 2)) for key, error in found["errors"].items()])


def _case_label(case: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={value}" for key, value in case["values"].items())


def _varies(column: list[Any]) -> bool:
    return len({cell for cell in column if isinstance(cell, float)}) > 1


def _say_why_nothing_is_shown(study: Study) -> None:
    """Explain a study with no figures to show, unless its failed cases do."""
    if all(case["status"] == "ok" for case in study.cases):
        say("None of the plant's figures changed with these inputs.")


def _report_study(context: typer.Context, study: Study) -> None:
    """Print what went wrong and where the results are, and write the report."""
    _show_error_of_days(study)
    bad = [case for case in study.cases if case["status"] != "ok"]
    for case in bad[:_MOST_FAILURES]:
        say(f"{case['status']}: {_case_label(case)}: {case['message']}")
    warned = [case for case in study.cases if case["summary"].get("warnings")]
    if warned and not study.findings.get("best"):  # A winner's own warnings have been given.
        first = warned[0]["summary"]["warnings"][0]
        say(f"Warning: {len(warned)} of the cases have warnings, such as: {first}")
    print(f"All {len(study.cases)} cases are in {_folder(context) / f'{context.info_name}.csv'}")
    if not context.params["no_report"]:
        add_report(_folder(context))
    if len(bad) == len(study.cases):
        raise SimulationError("no case gave results")

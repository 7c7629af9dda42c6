"""The report of a sweep, an optimisation or a study of uncertainty."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from ..studies.goals import Goal
from ..studies.study import Study
from .cases import Cases, Column, scatter
from .page import Headline, Item, Page, Plot, Table
from .plotting import BLUE, GREY, RED, SKY, Figure, axis, colour_bar, figure, pen, ranked_bars, text
from .run_report import written
from .wording import number, shortened, words

_KINDS = {"sweep": "Sweep", "optimize": "Optimisation", "uncertainty": "Uncertainty"}
_IN_VIEW = 3  # Results with plots of their own. The others share one.
_MOST_SLICES, _MOST_MESSAGES, _MOST_WRITTEN_CELLS = 40, 20, 120
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down")


def study_page(study: Study) -> Page:
    about, cases = study.about, Cases(study)
    statuses = Counter(case["status"] for case in study.cases)
    days, representative = (about["options"].get(k) for k in ("days", "representative_days"))
    page = Page(
        about["name"],
        [
            f"{_KINDS[about['kind']]} of {', '.join(about['inputs'])}",
            f"{len(study.cases)} cases: " + ", ".join(f"{n} {k}" for k, n in statuses.items()),
            f"{days:g} days each" if days else "",
            f"{representative} representative days" if representative else "",
            f"flowsheet {about['versions']['flowsheet']}",
        ],
        {},
        alert="" if about["complete"] else "This study is unfinished; the same command resumes it.",
        warnings=_messages(cases),
    )
    findings = {"sweep": _sweep, "optimize": _optimisation, "uncertainty": _uncertainty}
    settings = [
        *((key, written(values)) for key, values in about["inputs"].items()),
        *((words(key), written(value)) for key, value in about["options"].items() if value),
    ]
    page.sections = {
        "Findings": list(findings[about["kind"]](cases, page)) if cases.results else [],
        "Cases": [cases.table("All cases", range(len(study.cases)))],
        "Inputs": [
            Table("What was asked", (), settings, narrow=True),
            Table("Versions", (), list(about["versions"].items()), narrow=True),
        ],
    }
    return page


def _messages(cases: Cases) -> list[str]:
    """Each failure and warning once, with the first case that had it."""
    had = defaultdict(list)
    for count, case in enumerate(cases.study.cases):
        failure = [f"{case['status']}: {case['message']}"] if case["message"] else []
        for message in (*failure, *case["summary"].get("warnings", ())):
            had[message].append(count)
    messages = [
        f"{cases.described(first)}{f' and {len(more)} more' if more else ''}: {message}"
        for message, (first, *more) in had.items()
    ]
    rest = len(messages) - _MOST_MESSAGES
    return messages[:_MOST_MESSAGES] + [f"… and {rest} more, in the CSV file."] * (rest > 0)


def _sweep(cases: Cases, page: Page) -> Iterator[Item]:
    """The key with the most values runs along x, and the next gives the lines. Others slice."""
    order = sorted(
        cases.inputs, key=lambda k: (cases.inputs[k].unit is None, -len(set(cases.labels[k])))
    )
    along, *others = [key for key in order if len(set(cases.labels[key])) > 1] or order[:1]
    slices = dict(itertools.islice(_grouped(cases, others[1:], cases.good).items(), _MOST_SLICES))
    results = list(cases.results.values())
    rows = [
        (results[:_IN_VIEW][count : count + 1], each.name)
        for count, each in enumerate(results[:_IN_VIEW])
    ]
    for shown, title in [*rows, (results[_IN_VIEW:], "Other results")]:
        choices = {
            ", ".join(filter(None, [result.name * (title != result.name), name])): (result, members)
            for name, members in slices.items()
            for result in shown
        }
        choices = dict(itertools.islice(choices.items(), _MOST_SLICES))
        if choices:
            curves = {k: _curves(cases, along, others[:1], *each) for k, each in choices.items()}
            yield Plot(title, curves, narrow=True)
        if choices and others:
            maps = {k: _map(cases, along, others[0], *each) for k, each in choices.items()}
            yield Plot(f"{title}, as a map", maps, narrow=True)
    key, result = next(iter(cases.results.items()))
    if key.startswith(("lcoe", "lcoh")):
        best = int(np.nanargmin(result.values))
        page.description = "The case with the least levelised cost:"
        page.headlines = _design(cases, best, [])


def _design(cases: Cases, case: int, first: list[Column]) -> list[Headline]:
    results = {each.name: each for each in (*first, *list(cases.results.values())[:_IN_VIEW])}
    return [column.headline(case) for column in (*cases.inputs.values(), *results.values())]


def _grouped(cases: Cases, keys: list[str], members: object) -> dict[str, list[int]]:
    groups = defaultdict(list)
    for case in np.asarray(members).tolist():
        groups[", ".join(f"{key} = {cases.labels[key][case]}" for key in keys)].append(case)
    return groups


def _curves(cases: Cases, along: str, by: list[str], result: Column, members: list[int]) -> Figure:
    x, traces = cases.inputs[along], []
    for count, group in enumerate(_grouped(cases, by, members).values()):
        name = "".join(shortened(cases.labels[key][group[0]], 24) for key in by)
        marker = {
            "symbol": _SYMBOLS[count % len(_SYMBOLS)],
            "size": 8,
            "color": pen(count)["color"],
        }
        if x.unit is None:
            traces.append(cases.points(name, x, result, group, marker=marker))
        else:
            style = {"mode": "lines+markers", "marker": marker, "line": pen(count)}
            traces.append(cases.points(name, x, result, sorted(group, key=x.values.item), **style))
    legend = {"title": {"text": text(shortened("".join(by), 24))}, "x": 1.01, "y": 1}
    return scatter(traces, x, result, showlegend=bool(by), legend=legend)


def _map(cases: Cases, along: str, by: str, result: Column, members: list[int]) -> Figure:
    """A cell for each case. One that failed is blank."""
    x, y = cases.inputs[along], cases.inputs[by]
    (columns, at_column), (rows, at_row) = (
        np.unique(c.values, return_inverse=True) for c in (x, y)
    )
    cells = np.full((len(rows), len(columns)), np.nan)
    cells[at_row[members], at_column[members]] = result.values[members]
    ticks = [[text(shortened(number(v), 40)) for v in each.tolist()] for each in (columns, rows)]
    trace = {"type": "heatmap", "z": cells, "colorscale": "Cividis", "hoverinfo": "x+y+z"}
    trace |= {"colorbar": colour_bar(result.title), "xgap": 1, "ygap": 1, "zhoverformat": ",.4~r"}
    if cells.size <= _MOST_WRITTEN_CELLS and len(columns) <= 10:
        written_in = [["" if np.isnan(v) else number(v) for v in row] for row in cells.tolist()]
        trace |= {"text": written_in, "texttemplate": "%{text}", "textfont": {"size": 10}}
    x_axis, y_axis = (
        axis(
            column.title,
            showgrid=False,
            zeroline=False,
            ticktext=names[::every],
            tickvals=list(range(0, len(names), every)),
        )
        for column, names in zip((x, y), ticks, strict=True)
        for every in [len(names) // 13 + 1]
    )
    return figure([trace], xaxis=x_axis, yaxis=y_axis)


def _optimisation(cases: Cases, page: Page) -> Iterator[Item]:
    options = cases.study.about["options"]
    goal = Goal(options["minimize"], options["maximize"], options["subject_to"])
    excesses = [goal.excess(goal.figures(case)) for case in cases.study.cases]
    best = cases.study.findings.get("best", [])
    objectives = [cases.result(key) for key in goal.objectives]
    kept = [case for case in cases.good if not excesses[case] and case not in best]
    broken = [case for case in cases.good if excesses[case]]
    name = "Best" if len(objectives) == 1 else "Pareto front"

    def plot(x: Column, y: Column, *, joined: bool = False) -> Figure:
        front = {"marker": {"color": RED, "size": 10, "symbol": "diamond"}}
        front |= {"mode": "lines+markers", "line": {"color": RED, "width": 1}} if joined else {}
        traces = [
            cases.points("Breaks a limit", x, y, broken, marker={"color": GREY, "symbol": "x"}),
            cases.points("Tried", x, y, kept, marker={"color": SKY, "size": 7}),
            cases.points(name, x, y, best, **front),
        ]
        return scatter([each for each in traces if len(each["x"])], x, y, showlegend=True)

    aims = [f"{'most' if key in goal.maximize else 'least'} {key}" for key in goal.objectives]
    limits = "".join(f", with {each}" for each in goal.constraints)
    page.description = f"The search was for the {' and the '.join(aims)}{limits}."
    if options.get("representative_days"):
        page.description += " It used representative days; its best were then run for the year."
    if cases.study.about["complete"] and not best:
        page.alert = "No case met the goal's limits."
    if len(objectives) == 1:
        order = Column("Case", "", np.arange(len(excesses)))
        yield Plot("The search", {"": plot(order, objectives[0])})
        page.headlines = _design(cases, best[0], objectives) if best else []
    else:
        pairs = itertools.combinations(objectives, 2)
        two = len(objectives) == 2
        yield Plot(name, {f"{y.name} against {x.name}": plot(x, y, joined=two) for x, y in pairs})
    for column in cases.inputs.values():
        yield Plot(
            f"Against {column.name}", {y.name: plot(column, y) for y in objectives}, narrow=True
        )
    if best:
        yield cases.table(name, best, goal.keys)


def _uncertainty(cases: Cases, page: Page) -> Iterator[Item]:
    statistics, ranking = (cases.study.findings.get(k, {}) for k in ("statistics", "ranking"))
    results = {key: column for key, column in cases.results.items() if key in statistics}
    if not results:
        return
    levels = {
        key: {name: value * column.factor for name, value in statistics[key].items()}
        for key, column in results.items()
    }
    main = list(results)[:_IN_VIEW]
    page.description = (
        "P90 is the value that 90% of the cases exceed; for a cost it is the low one."
    )
    page.headlines = [
        Headline(f"{results[key].name}, {level}", levels[key][level], results[key].unit or "")
        for key in main
        for level in ("P50", "P90")
    ]
    for key in main:
        column = results[key]
        yield Plot(column.name, {"": _exceedance(cases, column, levels[key])}, narrow=True)
        if key in ranking:
            shares = {name: round(100 * share, 1) for name, share in ranking[key].items()}
            bars = ranked_bars({"": shares}, "Share of the variance [%]")
            yield Plot(f"{column.name}: what explains its spread", {"": bars}, narrow=True)
    header = "", "Unit", *(name if name[0] == "P" else words(name) for name in levels[main[0]])
    rows = [(each.name, each.unit, *levels[key].values()) for key, each in results.items()]
    yield Table("Statistics", header, rows)
    for x in cases.inputs.values():
        figures = {
            y.name: scatter([cases.points("", x, y, cases.good, marker={"color": BLUE})], x, y)
            for y in map(results.__getitem__, main)
        }
        yield Plot(f"Against {x.name}", figures, narrow=True)


def _exceedance(cases: Cases, result: Column, levels: dict[str, float]) -> Figure:
    order = cases.good[np.argsort(result.values[cases.good])]
    shares = np.zeros(len(result.values))
    shares[order] = np.linspace(100, 0, len(order))  # As the percentiles are interpolated.
    exceeding = Column("Cases that exceed it", "%", shares)
    marked = ("P90", "P50", "P10")
    marks = {
        **{"type": "scatter", "mode": "markers+text", "hoverinfo": "text", "cliponaxis": False},
        **{"x": [levels[name] for name in marked], "y": [int(name[1:]) for name in marked]},
        "text": [f"{name}: {number(levels[name])}" for name in marked],
        "textposition": "top right",
        "marker": {"color": RED, "size": 10, "symbol": "diamond"},
    }
    curve = cases.points("", result, exceeding, order, mode="lines", line=pen(0))
    return scatter([curve, marks], result, exceeding, showlegend=False, margin={"t": 16, "r": 70})

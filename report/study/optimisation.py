"""An optimisation's best design or Pareto front, among all that it tried."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from ...studies.goals import Goal
from ..page import Item, Page, Plot
from ..plotting import (
    GREY,
    RED,
    SKY,
    Figure,
)
from .cases import Cases, Column, scatter


def findings(cases: Cases, page: Page) -> Iterator[Item]:
    options = cases.study.about["options"]
    goal = Goal(options["minimize"], options["maximize"], options["subject_to"])
    excesses = [goal.excess(goal.figures(case)) for case in cases.study.cases]
    best = cases.study.findings.get("best", [])
    objectives = [cases.result(key) for key in goal.objectives]
    kept = [case for case in cases.good if not excesses[case] and case not in best]
    broken = [case for case in cases.good if excesses[case]]
    name = "Best" if len(objectives) == 1 else "Pareto front"

    def plot(x: Column, y: Column, *, joined: bool = False) -> Figure:
        front: Figure = {"marker": {"color": RED, "size": 10, "symbol": "diamond"}}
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
        page.headlines = cases.design(best[0], objectives) if best else []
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

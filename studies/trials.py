"""The designs that an optimisation has tried, and what each gave."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..common.errors import InputError
from .goals import Constraint, Goal, SearchVariable
from .processes import Reply
from .runner import Case, Runner
from .values import label

# How far along its range each variable is, from 0 to 1.
Point = list[float]
Figures = dict[str, float]


class Trials:
    """The record of a search, which runs each design once and keeps to the budget.

    A search depends on its seed and on this record alone. So a resumed study retraces its steps
    from the stored cases, and ends as an unbroken one would.

    Parameters
    ----------
    runner : Runner
        It runs the cases.
    goal : Goal
        The objectives and constraints.
    space : dict of str to SearchVariable
        What may be changed, by key.
    budget : int
        The most designs to try.

    Attributes
    ----------
    points : list
        The design of each case, as a share of each variable's range.
    figures : list
        The results that the goal names for each case, or None if the case lacks any.
    """

    def __init__(
        self, runner: Runner, goal: Goal, space: dict[str, SearchVariable], budget: int
    ) -> None:
        self.runner, self.goal, self.space, self.budget = runner, goal, space, budget
        self.points: list[Point] = []
        self.figures: list[Figures | None] = []
        self._numbers: dict[tuple[str, ...], int] = {}
        self._summaries: list[dict[str, Any]] = []
        self._names_checked = False

    def values(self, point: Point) -> dict[str, object]:
        """Return the variables' values at a point, by key, as a flowsheet would hold them."""
        return {key: self.space[key].at(at) for key, at in zip(self.space, point, strict=True)}

    def number(self, point: Point) -> int | None:
        """Return the number of the case that has a point's design, or None if it is untried."""
        return self._numbers.get(self._design(point))

    def untried(self, points: Sequence[Point], budget: int | None = None) -> list[Point]:
        """Return one point for each design that is new, as far as the budget allows."""
        new = {name: p for p in points if (name := self._design(p)) not in self._numbers}
        left = (self.budget if budget is None else budget) - len(self.points)
        return list(new.values())[: max(left, 0)]

    def cases(self, points: Sequence[Point], *, every_day: bool = False) -> list[Case]:
        """Return the case of each point, ready to run."""
        return [self.runner.case(self.values(point), every_day=every_day) for point in points]

    def evaluate(self, points: Sequence[Point], budget: int | None = None) -> int:
        """Run the designs that are new, side by side, and return how many there were."""
        new = self.untried(points, budget)
        self._run(new, self.cases(new))
        return len(new)

    def require_figures(self) -> None:
        """Refuse a goal for which none of the designs that have run has a value."""
        if self._summaries and not any(self.figures):
            summary = self._summaries[0]
            empty = next((k for k in self.goal.keys if summary.get(k, 0) is None), "the goal")
            self.runner.forget()
            raise InputError(
                f"none of the first {len(self._summaries)} designs has a value for {empty}; choose "
                "a result that this plant gives (a levelised cost needs an Economics block and a "
                "whole year, or representative days)"
            )

    def repeat_on_every_day(self, numbers: Sequence[int]) -> list[Figures | None]:
        """Run some cases again without representative days, beyond the budget."""
        first, points = len(self.figures), [self.points[number] for number in numbers]
        self._run(points, self.cases(points, every_day=True))
        return self.figures[first:]

    def standing(self, number: int) -> tuple[float, float]:
        """Return by how much a case breaks the constraints, and its cost. Less is better."""
        figures = self.figures[number]
        return self.goal.excess(figures), self.goal.costs(figures)[0] if figures else math.inf

    def leader(self) -> int:
        """Return the best case or, while none is feasible, the one nearest to being so."""
        return min(range(len(self.points)), key=self.standing)

    def ruled_out(self, limit: Constraint, number: int) -> list[int]:
        """Return the cases that would beat this one, but break a limit."""
        return [
            other
            for other, figures in enumerate(self.figures)
            if figures and limit.excess(figures[limit.key]) > 0
            if self.standing(other)[1] < self.standing(number)[1]
        ]

    def neighbours(self, point: Point) -> list[Point]:
        """Return the points that differ from one by a single step of a discrete variable."""
        found = []
        for axis, variable in enumerate(self.space.values()):
            for side in (-1, 1) if variable.choices else ():
                share = min(max(point[axis] + side / len(variable.choices), 0.0), 1.0)
                found.append([*point[:axis], share, *point[axis + 1 :]])
        return found

    def _design(self, point: Point) -> tuple[str, ...]:
        return tuple(map(label, self.values(point).values()))

    def _run(self, points: Sequence[Point], cases: Sequence[Case]) -> None:
        records = self.runner.run(cases, self._check_names) if cases else []
        for point, record in zip(points, records, strict=True):
            self._numbers[self._design(point)] = len(self.points)
            self.points.append(point)
            self.figures.append(self.goal.figures(record))
        self._summaries += [record["summary"] for record in records if record["status"] == "ok"]

    def _check_names(self, reply: Reply) -> None:
        """Refuse a misspelt result. Which results a plant has shows only when it has run."""
        if reply["status"] == "ok" and not self._names_checked:
            self.goal.check_names(reply["summary"])
            self._names_checked = True

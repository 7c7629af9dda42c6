"""The stages of an optimisation: evolve, refine, and confirm on every day."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..common.errors import InputError
from .evolution import Evolution
from .goals import RESOLUTION, Goal, Variable
from .processes import Reply
from .runner import Case, Runner
from .values import label

_IDLE_GENERATIONS = 20  # With no new design, after which the search has converged.
_REFINING = 15  # Cases for each variable, but at most a third of all.
_FIRST_REFINEMENT = 0.05  # As a share of each range.
_CONFIRMED = 12  # Designs along a front that are run again on every day.
_ATTEMPTS = 3
_WORST = 1e30  # Stands for the figures of a case that has none.

# How far along its range each variable is, from 0 to 1.
Point = list[float]
Figures = dict[str, float]


class _BudgetSpentError(Exception):
    pass


class Search:
    """Its steps depend on the seed alone, so a resumed search retraces them from stored cases."""

    def __init__(
        self, runner: Runner, goal: Goal, space: dict[str, Variable], budget: int, seed: int
    ) -> None:
        self._runner, self._goal, self._space, self._budget = runner, goal, space, budget
        self._points: list[Point] = []
        self._figures: list[Figures | None] = []
        self._numbers: dict[tuple[str, ...], int] = {}
        self._names_checked = False
        self._continuous = [axis for axis, each in enumerate(space.values()) if each.span]
        self._evolution: Evolution | None = None
        counts = [len(variable.choices) for variable in space.values()]
        if 0 < math.prod(counts) <= budget:
            middles = [[(place + 0.5) / count for place in range(count)] for count in counts]
            self._generation = [list(point) for point in itertools.product(*middles)]
        else:
            self._evolution = Evolution(len(space), len(goal.objectives), seed)
            self._generation = self._evolution.ask()
        self._first_points = self._new(self._generation, budget)
        self.first_cases = [runner.case(self._values(point)) for point in self._first_points]

    def design(self, number: int) -> dict[str, object]:
        """The variables' values in a case."""
        return self._values(self._points[number])

    def run(self) -> None:
        self._require_figures(self._record(self._first_points, self.first_cases))
        single = len(self._goal.objectives) == 1
        reserve = single * min(_REFINING * len(self._space), self._budget // 3)
        if self._evolution:
            self._evolve(self._evolution, self._budget - reserve)
            if reserve and any(self._figures):
                self._refine()

    def front(self) -> list[int]:
        return self._goal.front(dict(enumerate(self._figures)))

    def confirm(self) -> list[int]:
        """Run the winners on every day. If the errors seen there favour others, run those too."""
        estimates = {number: each for number, each in enumerate(self._figures) if each}
        factors, searched = dict.fromkeys(self._goal.keys, 1.0), len(self._figures)
        tried: set[int] = set()
        for _ in range(_ATTEMPTS):
            corrected = {n: {k: f[k] * factors[k] for k in f} for n, f in estimates.items()}
            front = self._goal.front(corrected)
            places = np.linspace(0, len(front) - 1, min(len(front), _CONFIRMED)).round()
            winners = [n for n in (front[int(place)] for place in places) if n not in tried]
            tried.update(winners)
            for winner, figures in zip(winners, self._run_every_day(winners), strict=True):
                estimate = estimates[winner]
                if figures is None or self._goal.excess(figures):
                    del estimates[winner]
                if figures:
                    alike = [key for key in factors if figures[key] * estimate[key] > 0]
                    factors |= {key: figures[key] / estimate[key] for key in alike}
            best = self._goal.front(dict(enumerate(self._figures[searched:], searched)))
            if best and len(self._goal.objectives) > 1:
                break
        return best

    def _run_every_day(self, numbers: list[int]) -> list[Figures | None]:
        first, points = len(self._figures), [self._points[number] for number in numbers]
        self._record(points, [self._runner.case(self._values(p), every_day=True) for p in points])
        return self._figures[first:]

    def _evolve(self, evolution: Evolution, budget: int) -> None:
        idle = 0
        while len(self._points) < budget and idle < _IDLE_GENERATIONS:
            figures = [self._figures[self._numbers[self._name(p)]] for p in self._generation]
            nothing = [_WORST] * len(self._goal.objectives)
            evolution.tell(
                [self._goal.costs(each) if each else nothing for each in figures],
                [min(self._goal.excess(each), _WORST) for each in figures],
            )
            self._generation = evolution.ask()
            idle = 0 if self._evaluate(self._generation, budget) else idle + 1

    def _refine(self) -> None:
        """Improve the leader, by its choices and its continuous variables in turn."""
        settled = None
        while (leader := self._step_choices()) != settled:
            if self._continuous:
                self._slide(leader)
            settled = self._leader()

    def _leader(self) -> int:
        """The best case or, while none is feasible, the one nearest to being so."""
        goal = self._goal
        return min((goal.excess(f), goal.costs(f), n) for n, f in enumerate(self._figures) if f)[2]

    def _step_choices(self) -> int:
        """Try the choices next to the leader's, for as long as that gives a new leader."""
        leader = None
        while leader != (leader := self._leader()):
            point, neighbours = self._points[leader], []
            for axis, variable in enumerate(self._space.values()):
                for side in (-1, 1) if variable.choices else ():
                    share = min(max(point[axis] + side / len(variable.choices), 0.0), 1.0)
                    neighbours.append([*point[:axis], share, *point[axis + 1 :]])
            self._evaluate(neighbours, self._budget)
        return leader

    def _slide(self, start: int) -> None:
        """Powell's COBYLA, which follows a constraint's edge far better than evolution does."""
        from scipy import optimize

        goal, axes, point = self._goal, self._continuous, np.array(self._points[start])
        scale = abs(goal.costs(self._figures[start] or {})[0]) or 1.0

        def judged(shares: Any) -> list[float]:
            """The cost, and the margin to each constraint."""
            point[axes] = np.clip(shares, 0, 1)
            self._evaluate([point.tolist()], self._budget)
            if (number := self._numbers.get(self._name(point.tolist()))) is None:
                raise _BudgetSpentError
            if (figures := self._figures[number]) is None:
                return [10.0] + [-1.0] * len(goal.constraints)
            margins = [-each.excess(figures[each.key]) for each in goal.constraints]
            return [goal.costs(figures)[0] / scale, *margins]

        def margins(shares: Any) -> list[float]:
            """With a little to spare, or rounding the variables would break the constraints."""
            return [*(each - RESOLUTION for each in judged(shares)[1:]), *shares, *(1 - shares)]

        with contextlib.suppress(_BudgetSpentError):
            optimize.minimize(
                lambda shares: judged(shares)[0],
                point[axes],
                method="COBYLA",
                constraints={"type": "ineq", "fun": margins},
                options={"rhobeg": _FIRST_REFINEMENT, "tol": RESOLUTION},
            )

    def _values(self, point: Point) -> dict[str, object]:
        return {key: self._space[key].at(at) for key, at in zip(self._space, point, strict=True)}

    def _name(self, point: Point) -> tuple[str, ...]:
        return tuple(map(label, self._values(point).values()))

    def _new(self, points: Sequence[Point], budget: int) -> list[Point]:
        """Those that give designs not yet tried, as far as the budget allows."""
        new = {name: p for p in points if (name := self._name(p)) not in self._numbers}
        return list(new.values())[: max(budget - len(self._points), 0)]

    def _evaluate(self, points: Sequence[Point], budget: int) -> list[dict[str, Any]]:
        new = self._new(points, budget)
        return self._record(new, [self._runner.case(self._values(point)) for point in new])

    def _record(self, points: Sequence[Point], cases: Sequence[Case]) -> list[dict[str, Any]]:
        records = self._runner.run(cases, self._check_names) if cases else []
        for point, record in zip(points, records, strict=True):
            self._numbers[self._name(point)] = len(self._points)
            self._points.append(point)
            self._figures.append(self._goal.figures(record))
        return records

    def _check_names(self, reply: Reply) -> None:
        """Which results a plant has shows only when it has run."""
        if reply["status"] == "ok" and not self._names_checked:
            self._goal.check_names(reply["summary"])
            self._names_checked = True

    def _require_figures(self, records: list[dict[str, Any]]) -> None:
        good = [record for record in records if record["status"] == "ok"]
        if good and not any(self._figures):
            summary = good[0]["summary"]
            empty = next((k for k in self._goal.keys if summary.get(k, 0) is None), "the goal")
            self._runner.forget()
            raise InputError(
                f"none of the first {len(good)} designs has a value for {empty}; choose a result "
                "that this plant gives (a levelised cost needs an Economics block and a whole "
                "year, or representative days)"
            )

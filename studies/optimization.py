"""Search for the best design, or for the Pareto front of several objectives."""

from __future__ import annotations

import itertools
import logging
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from ..common.errors import InputError
from ..core.flowsheet import Flowsheet
from .goals import Goal, Variable
from .processes import Reply
from .runner import Case, Options, Runner, check_count
from .study import Study
from .values import label

_EVALUATIONS = 50  # For each variable and objective.
_IDLE_GENERATIONS = 20  # With no new design, after which the search has converged.
_CONFIRMED = 12  # Designs along a front that are run again on every day.
_ATTEMPTS = 3
_WORST = 1e30  # Stands for the figures of a case that has none.

Design = dict[str, object]


def optimize(
    flowsheet: Flowsheet | str | Path,
    variables: Mapping[str, object],
    *,
    minimize: str | Iterable[str] = (),
    maximize: str | Iterable[str] = (),
    subject_to: str | Iterable[str] = (),
    evaluations: int | None = None,
    seed: int = 0,
    **options: Unpack[Options],
) -> Study:
    """Search by differential evolution, or by NSGA-II if there are several objectives.

    A variable is a range, `"28 m..36 m"`; a range with a step, `"1..6 step 1"`; or a list. A
    constraint is written as `"capacity_factor>=0.5"`. `findings["best"]` has the numbers of the
    best cases. The options are those of `sweep`.
    """
    goal = Goal(minimize, maximize, subject_to)
    if not variables:
        raise InputError('there is nothing to vary; give a key, as in "tank.diameter=28 m..36 m"')
    if evaluations is None:
        evaluations = _EVALUATIONS * len(variables) * len(goal.objectives)
    check_count("evaluations", evaluations)
    check_count("seed", seed, least=0)
    runner = Runner(flowsheet, options)
    space = _space(runner, variables)
    search = _Search(runner, goal, space, evaluations, seed)
    inputs = {key: variable.described() for key, variable in space.items()}
    chosen = goal.described() | {"evaluations": int(evaluations), "seed": int(seed)}
    with runner.working("optimize", inputs, chosen, search.first_cases, evaluations) as study:
        search.run()
        best = search.confirm() if options.get("representative_days") else search.front()
        study.findings["best"] = best
        if len(goal.objectives) == 1 and best:
            runner.save_flowsheet("best.yaml", search.designs[best[0]])
    if not best:
        logging.getLogger("flowsheet").warning(
            "no design was found that meets the constraints; widen the ranges, or ease the limits"
        )
    return study


def _space(runner: Runner, variables: Mapping[str, object]) -> dict[str, Variable]:
    """A parameter that takes only whole numbers is searched in steps of one."""
    space = {key: Variable.read(key, given) for key, given in variables.items()}
    lowest = {key: variable.at(0.0) for key, variable in space.items()}
    for key, variable in space.items():
        if variable.span and variable.span.is_whole:
            faults = runner.case(lowest | {key: variable.span.low + 0.5}).faults
            if any(fault.endswith("a whole number") for fault in faults) and not any(
                fault.endswith("a whole number") for fault in runner.case(lowest).faults
            ):
                space[key] = Variable(None, variable.span.listed(key))
    return space


class _Search:
    """Generations depend on the seed alone, so a resumed search retraces its steps for nothing."""

    def __init__(
        self, runner: Runner, goal: Goal, space: dict[str, Variable], budget: int, seed: int
    ) -> None:
        self._runner, self._goal, self._space, self._budget = runner, goal, space, budget
        self.designs: list[Design] = []
        self._figures: list[dict[str, float] | None] = []
        self._numbers: dict[tuple[str, ...], int] = {}
        self._names_checked = False
        choices = [variable.choices for variable in space.values()]
        self._evolution: _Evolution | None = None
        if 0 < math.prod(map(len, choices)) <= budget:
            designs = [dict(zip(space, each, strict=True)) for each in itertools.product(*choices)]
        else:
            self._evolution = _Evolution(len(space), len(goal.objectives), seed)
            designs = self._asked(self._evolution)
        self._generation = designs
        self.first_cases = self._new(designs)

    def run(self) -> None:
        self._require_figures(self._evaluate(self.first_cases))
        idle = 0
        while self._evolution and len(self.designs) < self._budget and idle < _IDLE_GENERATIONS:
            figures = [self._figures[self._numbers[_name(each)]] for each in self._generation]
            nothing = [_WORST] * len(self._goal.objectives)
            self._evolution.tell(
                [self._goal.costs(each) if each else nothing for each in figures],
                [min(self._goal.excess(each), _WORST) for each in figures],
            )
            self._generation = self._asked(self._evolution)
            cases = self._new(self._generation)
            idle = 0 if cases else idle + 1
            self._evaluate(cases)

    def front(self) -> list[int]:
        return self._goal.front(dict(enumerate(self._figures)))

    def confirm(self) -> list[int]:
        """Run the winners on every day. If none keeps the constraints, allow for the error seen."""
        estimates = {number: each for number, each in enumerate(self._figures) if each}
        error = dict.fromkeys(self._goal.keys, 0.0)
        for _ in range(_ATTEMPTS):
            corrected = {n: {k: f[k] + error[k] for k in f} for n, f in estimates.items()}
            front, first = self._goal.front(corrected), len(self.designs)
            places = np.linspace(0, len(front) - 1, min(len(front), _CONFIRMED)).round()
            winners = [front[int(place)] for place in places]
            self._evaluate([self._runner.case(self.designs[n], every_day=True) for n in winners])
            confirmed = dict(enumerate(self._figures[first:], first))
            if best := self._goal.front(confirmed):
                return best
            for winner, figures in zip(winners, confirmed.values(), strict=True):
                estimate = estimates.pop(winner)
                error = {key: figures[key] - estimate[key] for key in error} if figures else error
        return []

    def _asked(self, evolution: _Evolution) -> list[Design]:
        return [
            {key: self._space[key].at(share) for key, share in zip(self._space, row, strict=True)}
            for row in evolution.ask()
        ]

    def _new(self, designs: Sequence[Design]) -> list[Case]:
        new = {_name(design): design for design in designs if _name(design) not in self._numbers}
        allowed = list(new.values())[: self._budget - len(self.designs)]
        return [self._runner.case(design) for design in allowed]

    def _evaluate(self, cases: Sequence[Case]) -> list[dict[str, Any]]:
        records = self._runner.run(cases, self._check_names) if cases else []
        for case, record in zip(cases, records, strict=True):
            self._numbers[_name(case.values)] = len(self.designs)
            self.designs.append(dict(case.values))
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


def _name(design: Mapping[str, object]) -> tuple[str, ...]:
    return tuple(map(label, design.values()))


class _Evolution:
    """pymoo's algorithms on the unit cube, a generation at a time."""

    def __init__(self, variables: int, objectives: int, seed: int) -> None:
        from pymoo.algorithms.moo.nsga2 import NSGA2
        from pymoo.algorithms.soo.nonconvex.de import DE
        from pymoo.core.problem import Problem
        from pymoo.core.termination import NoTermination
        from pymoo.operators.sampling.lhs import LHS

        size = (8 + 2 * variables) * min(objectives, 2)
        if objectives == 1:
            self._algorithm = DE(size, sampling=LHS(), variant="DE/best/1/bin", CR=0.9, F=0.6)
        else:
            self._algorithm = NSGA2(size, sampling=LHS())
        # The margin lies beyond the bounds and counts as them, so that a bound can be reached.
        self._problem = Problem(variables, objectives, n_ieq_constr=1, xl=-0.03, xu=1.03)
        self._algorithm.setup(self._problem, seed=int(seed), termination=NoTermination())

    def ask(self) -> list[list[float]]:
        self._asked = self._algorithm.ask()
        return list(np.clip(self._asked.get("X"), 0, 1).tolist())

    def tell(self, costs: list[list[float]], excesses: list[float]) -> None:
        from pymoo.core.evaluator import Evaluator
        from pymoo.problems.static import StaticProblem

        judged = StaticProblem(self._problem, F=np.array(costs), G=np.array(excesses)[:, None])
        Evaluator().eval(judged, self._asked)
        self._algorithm.tell(infills=self._asked)

"""The evolutionary search: pymoo's differential evolution, or its NSGA-II for a Pareto front."""

from __future__ import annotations

import contextlib
from typing import Any

import numpy as np

from .goals import RESOLUTION, Constraint
from .trials import Point, Trials

_IDLE_GENERATIONS = 20  # With no new design, after which the search has converged.
_REFINING = 15  # Cases for each variable, but at most a third of all.
_FIRST_REFINEMENT = 0.05  # As a share of each range.
_WORST = 1e30  # Stands for the figures of a case that has none.


class _BudgetSpentError(Exception):
    """The refinement asked for a design that the budget does not allow."""


class Evolution:
    """A search that breeds generations of designs, and then refines a single objective's leader.

    Parameters
    ----------
    trials : Trials
        The record in which the designs are run.
    seed : int
        It fixes every random choice.

    Attributes
    ----------
    first_points : list
        The first generation.
    """

    def __init__(self, trials: Trials, seed: int) -> None:
        from pymoo.algorithms.moo.nsga2 import NSGA2
        from pymoo.algorithms.soo.nonconvex.de import DE
        from pymoo.core.problem import Problem
        from pymoo.core.termination import NoTermination
        from pymoo.operators.sampling.lhs import LHS

        self._trials = trials
        variables, objectives = len(trials.space), len(trials.goal.objectives)
        size = (8 + 2 * variables) * min(objectives, 2)
        if objectives == 1:
            self._algorithm = DE(size, sampling=LHS(), variant="DE/best/1/bin", CR=0.9, F=0.6)
        else:
            self._algorithm = NSGA2(size, sampling=LHS())
        # The margin lies beyond the bounds and counts as them, so that a bound can be reached.
        self._problem = Problem(variables, objectives, n_ieq_constr=1, xl=-0.03, xu=1.03)
        self._algorithm.setup(self._problem, seed=int(seed), termination=NoTermination())
        self.first_points = self._next_generation()

    def run(self) -> None:
        """Search until the budget is spent, or no new design turns up."""
        trials, generation, idle = self._trials, self.first_points, 0
        trials.evaluate(generation)
        trials.require_figures()
        is_single = len(trials.goal.objectives) == 1
        reserve = min(_REFINING * len(trials.space), trials.budget // 3) if is_single else 0
        budget = trials.budget - reserve
        while len(trials.points) < budget and idle < _IDLE_GENERATIONS:
            self._report_generation(generation)
            generation = self._next_generation()
            idle = 0 if trials.evaluate(generation, budget) else idle + 1
        if reserve and any(trials.figures):
            self._refine_leader()

    def _next_generation(self) -> list[Point]:
        self._offspring = self._algorithm.ask()
        return list(np.clip(self._offspring.get("X"), 0, 1).tolist())

    def _report_generation(self, generation: list[Point]) -> None:
        """Tell the algorithm how the generation that it proposed has done."""
        from pymoo.core.evaluator import Evaluator
        from pymoo.problems.static import StaticProblem

        trials, goal = self._trials, self._trials.goal
        figures = [None if n is None else trials.figures[n] for n in map(trials.number, generation)]
        costs = [goal.costs(each) if each else [_WORST] * len(goal.objectives) for each in figures]
        excesses = [[min(goal.excess(each), _WORST)] for each in figures]
        judged = StaticProblem(self._problem, F=np.array(costs), G=np.array(excesses))
        Evaluator().eval(judged, self._offspring)
        self._algorithm.tell(infills=self._offspring)

    def _refine_leader(self) -> None:
        """Improve the leader, by its discrete and its continuous variables in turn."""
        settled = None
        while (leader := self._refine_discrete()) != settled:
            self._refine_continuous(leader)
            settled = self._halve_towards_a_limit(self._trials.leader())

    def _refine_discrete(self) -> int:
        """Try the choices next to the leader's, for as long as that gives a new leader."""
        trials, leader = self._trials, None
        while leader != (leader := trials.leader()):
            trials.evaluate(trials.neighbours(trials.points[leader]))
        return leader

    def _halve_towards_a_limit(self, leader: int) -> int:
        """Return the leader, after bisecting towards a limit that it keeps by a zero result."""
        trials = self._trials
        kept = trials.figures[leader] or {}
        floored = [c for c in trials.goal.constraints if c.is_kept_by_zero(kept[c.key])]
        beyond = np.array([trials.points[n] for c in floored for n in trials.ruled_out(c, leader)])
        if len(beyond):
            near = np.array(trials.points[leader])
            far = beyond[np.linalg.norm(beyond - near, axis=1).argmin()]
            while np.abs(far - near).max() > RESOLUTION:
                trials.evaluate([middle := ((near + far) / 2).tolist()])
                is_better = trials.number(middle) == trials.leader()
                near, far = (np.array(middle), far) if is_better else (near, np.array(middle))
        return trials.leader()

    def _refine_continuous(self, start: int) -> None:
        """Run Powell's COBYLA, which follows a constraint's edge far better than evolution does."""
        from scipy import optimize

        trials, goal = self._trials, self._trials.goal
        axes = [axis for axis, each in enumerate(trials.space.values()) if each.span]
        if not axes:
            return
        point = np.array(trials.points[start])
        scale = abs(goal.costs(trials.figures[start] or {})[0]) or 1.0

        def cost_and_margins(shares: Any) -> list[float]:
            point[axes] = np.clip(shares, 0, 1)
            trials.evaluate([point.tolist()])
            if (number := trials.number(point.tolist())) is None:
                raise _BudgetSpentError
            if (figures := trials.figures[number]) is None:
                return [10.0] + [-1.0] * len(goal.constraints)
            margins = [_margin(each, figures[each.key]) for each in goal.constraints]
            return [goal.costs(figures)[0] / scale, *margins]

        def margins(shares: Any) -> list[float]:
            return [*cost_and_margins(shares)[1:], *shares, *(1 - shares)]

        with contextlib.suppress(_BudgetSpentError):
            optimize.minimize(
                lambda shares: cost_and_margins(shares)[0],
                point[axes],
                method="COBYLA",
                constraints={"type": "ineq", "fun": margins},
                options={"rhobeg": _FIRST_REFINEMENT, "tol": RESOLUTION},
            )


def _margin(limit: Constraint, result: float) -> float:
    """Return the share by which a result keeps its limit, less a little that rounding may cost.

    Nothing is taken from a result that is exactly on its limit, since even the safest design has
    an unmet demand of zero.
    """
    excess = limit.excess(result)
    return -excess - RESOLUTION if excess else 0.0

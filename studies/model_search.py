"""The search for one objective: fit a model to the designs so far, and run what it favours.

It works in a trust region around the leading design, as TuRBO does (Eriksson et al. 2019). The
region follows each gain and shrinks when there is none. Once it has shrunk to nothing, it opens to
the whole of the ranges for another pass, in case there is a better optimum elsewhere.
"""

from __future__ import annotations

import numpy as np

from .trials import Point, Trials
from .trust_region import TrustRegion

# A region reaches so far to each side of the leader, as a share of each range.
_FIRST_RADIUS, _LEAST_RADIUS, _WHOLE = 0.35, 0.01, 1.0
_FIRST_WIDTH = 0.6  # The middle share of each range, over which the first designs are spread.
_SHRINKING = 0.5  # Of the radius, for as many runs with no gain as there are variables, and one.
_GAIN = 1e-4  # The share of the objective that is worth a run.
_PATIENCE = 12  # Runs for each variable with no such gain, after which no new pass begins.
# An objective is rough if it scatters by this share of itself, within this radius of the leader.
_ROUGH, _NEARBY = 5e-4, 0.1


class ModelSearch:
    """A search that spends each run where a model of the plant expects the most of it.

    Parameters
    ----------
    trials : Trials
        The record in which the designs are run.
    seed : int
        It fixes every random choice.

    Attributes
    ----------
    first_points : list
        A small Latin hypercube around the middle of the ranges, and more if none of it is valid.
    """

    def __init__(self, trials: Trials, seed: int) -> None:
        from scipy.stats import qmc

        self._trials, self._count = trials, len(trials.space)
        self._random = np.random.default_rng(seed)
        spread = qmc.LatinHypercube(self._count, optimization="random-cd", rng=self._random)
        self._scattered = qmc.Halton(self._count, rng=self._random)
        around_the_middle = 0.5 + _FIRST_WIDTH * (spread.random(self._count + 2) - 0.5)
        self.first_points = [*around_the_middle.tolist(), [0.5] * self._count]
        if all(case.faults for case in trials.cases(self.first_points)):
            self.first_points += self._scattered_points(self._count + 5)
        self._last_gain = 0

    def run(self) -> None:
        """Search until the budget is spent, or until more runs promise nothing."""
        trials = self._trials
        self._find_a_start()
        radius = _FIRST_RADIUS
        while any(trials.figures) and len(trials.points) < trials.budget:
            before = len(trials.points)
            self._narrow_down(radius)
            leader = trials.points[trials.leader()]
            self._try_designs(trials.neighbours(leader) + self._extremes(leader))
            is_fruitless = len(trials.points) - self._last_gain >= _PATIENCE * self._count
            if (is_fruitless and not self._is_rough()) or len(trials.points) == before:
                break
            radius = _WHOLE

    def _find_a_start(self) -> None:
        """Run the first points, and go on scattering designs until one has results."""
        trials, batch = self._trials, self._trials.runner.batch
        trials.evaluate(
            [*self.first_points, *self._scattered_points(-len(self.first_points) % batch)]
        )
        for _ in range(trials.budget):
            if any(trials.figures):
                break
            if len(trials.points) >= 8 + 2 * self._count:
                trials.require_figures()
            trials.evaluate(self._scattered_points(batch))
        trials.require_figures()
        self._last_gain = len(trials.points)

    def _narrow_down(self, radius: float) -> None:
        """Make one pass, from a region of this radius down to the least."""
        trials, batch = self._trials, self._trials.runner.batch
        shrinking = _SHRINKING ** min(batch / (self._count + 1), 1.0)
        while radius >= _LEAST_RADIUS and len(trials.points) < trials.budget:
            centre = trials.points[trials.leader()]
            points, promise = TrustRegion(trials, radius).propose(batch, self._random)
            if promise < self._least_gain():
                radius *= _SHRINKING
            elif self._try_designs(points):
                step = np.abs(np.subtract(trials.points[trials.leader()], centre)).max()
                radius = min(max(2 * step, radius * shrinking), _WHOLE / 2)
            else:
                radius *= shrinking

    def _try_designs(self, points: list[Point]) -> bool:
        """Run some designs, and return whether one is a worthwhile gain on the leader."""
        trials = self._trials
        excess, cost = trials.standing(trials.leader())
        trials.evaluate(points)
        new_excess, new_cost = trials.standing(trials.leader())
        is_gain = new_excess < excess * (1 - _GAIN) or new_cost < cost - self._least_gain()
        if is_gain:
            self._last_gain = len(trials.points)
        return is_gain

    def _least_gain(self) -> float:
        """Return the least gain that counts, in the objective's unit.

        An objective may lie near zero, or far from it and hardly vary, so its spread counts too.
        """
        trials = self._trials
        spread = np.ptp([trials.standing(n)[1] for n, each in enumerate(trials.figures) if each])
        size = abs(trials.standing(trials.leader())[1])
        return _GAIN * float(np.clip(size, 0.01 * spread, spread))

    def _is_rough(self) -> bool:
        """Return whether the objective has ripples, which may yet hide a better design."""
        trials = self._trials
        cost = trials.standing(trials.leader())[1]
        return TrustRegion(trials, _NEARBY).roughness > _ROUGH * abs(cost)

    def _extremes(self, point: Point) -> list[Point]:
        """Return a point with each variable in turn at its extremes.

        No smooth model foresees the jump where a device is left out, or a limit ceases to act.
        """
        return [
            [*point[:axis], share, *point[axis + 1 :]]
            for axis, variable in enumerate(self._trials.space.values())
            for share in variable.extremes
        ]

    def _scattered_points(self, count: int) -> list[Point]:
        return list(self._scattered.random(count).tolist())

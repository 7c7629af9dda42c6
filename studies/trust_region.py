"""Models of the objective and the constraints around the leading design, and what they favour."""

from __future__ import annotations

import contextlib
import math
import warnings
from collections.abc import Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from ..materials.properties import Floats
from .goals import Constraint
from .surrogate import Surrogate
from .trials import Point, Trials

_APART = 0.1  # Of the radius. Of designs closer than this, the model sees only the best.
_NEAREST, _MOST_DESIGNS = 8, 100  # The model sees at least so many for each variable, and at most.
_TAMED = 5.0  # Results beyond so many times their usual size count by their logarithm.
_CAUTION = 0.3  # The share of the model's doubt that tempts the first design of a batch.
_CANDIDATES, _POPULATION, _GENERATIONS = 600, 60, 20
_MARGIN = 0.03  # It lies beyond the bounds and counts as them, so that a bound can be reached.


class TrustRegion:
    """A box around the leader, in which models of the results choose the next designs.

    A design is worth its expected improvement (Jones, Schonlau and Welch 1998), times its chance
    of keeping each constraint and of running at all. The models see the designs near the box, and
    no closer together than its size calls for. So a wide region takes small ripples for noise, and
    a narrow one resolves them.

    Parameters
    ----------
    trials : Trials
        The designs so far, of which at least one has results.
    radius : float
        How far the box reaches to each side, as a share of each range.
    """

    def __init__(self, trials: Trials, radius: float) -> None:
        self._trials, self._radius = trials, radius
        leader = trials.leader()
        self._centre = np.array(trials.points[leader])
        self._is_feasible = not trials.standing(leader)[0]
        self._scale = 1.0
        seen = self._designs_in_view()
        self._scale = max(np.ptp(self._places_of(seen), axis=0).max(), 2 * radius)
        good = {n: figures for n in seen if (figures := trials.figures[n])}
        places = self._places_of(list(good))
        losses = np.array([trials.standing(n)[1] for n in good]) - trials.standing(leader)[1]
        self._loss_scale = _TAMED * _usual_size(losses)
        with _single_threaded():
            # The arcsinh keeps one very poor design from bending the whole model.
            self._objective = Surrogate(places, np.arcsinh(losses / self._loss_scale))
            self._limits = []
            for limit in trials.goal.constraints:
                excesses = _excesses(limit, [each[limit.key] for each in good.values()], places)
                tamed = np.arcsinh(excesses / (_TAMED * _usual_size(excesses)))
                self._limits.append(Surrogate(places, tamed))
            if len(good) < len(seen):
                failures = np.array([-1.0 if n in good else 1.0 for n in seen])
                self._limits.append(Surrogate(self._places_of(seen), failures))
            self._to_beat = self._objective.predict(self._places_of([leader]))[0].item()

    @property
    def roughness(self) -> float:
        """The scatter of the objective that no smooth model explains, in the objective's unit."""
        return self._objective.scatter * self._loss_scale

    def propose(self, count: int, random: np.random.Generator) -> tuple[list[Point], float]:
        """Choose untried designs to run side by side.

        Parameters
        ----------
        count : int
            How many are wanted. There are fewer if the box or the budget has no more.
        random : numpy.random.Generator
            It draws the candidates.

        Returns
        -------
        points : list
            The designs. The first goes for the model's optimum, and the others also explore.
        promise : float
            The greatest gain that is expected of one, in the objective's unit. It is infinite
            while no design is feasible.
        """
        chosen: list[Point] = []
        promise = 0.0
        with _single_threaded():
            for member in range(count):
                daring = _CAUTION if member == 0 and self._radius < 1 else 1.0
                for point in self._candidates(daring, random):
                    if len(self._trials.untried([*chosen, point])) > len(chosen):
                        chosen.append(point)
                        worth = math.exp(self._log_worth(np.array([point]), daring).item())
                        promise = max(promise, worth * self._loss_scale)
                        self._assume_run(point)
                        break
        return chosen, promise if self._is_feasible else math.inf

    def _designs_in_view(self) -> list[int]:
        """Return the numbers of the cases that the models are fitted to, the leader's first."""
        trials = self._trials
        numbers = sorted(range(len(trials.points)), key=trials.standing)
        places = self._places_of(numbers)
        kept = [0]
        for row in range(1, len(places)):
            if np.linalg.norm(places[kept] - places[row], axis=1).min() > _APART * self._radius:
                kept.append(row)
        kept.sort(key=lambda row: float(np.linalg.norm(places[row] - places[0])))
        offsets = np.array(trials.points)[numbers][kept] - self._centre
        inside = int((np.abs(offsets).max(axis=1) <= self._radius).sum())
        count = min(max(inside, _NEAREST * len(trials.space) + 6), _MOST_DESIGNS)
        return [numbers[row] for row in kept[:count]]

    def _model_coordinates(self, points: Floats) -> Floats:
        """Return the models' coordinates for each row of shares."""
        columns = zip(self._trials.space.values(), np.clip(points, 0, 1).T, strict=True)
        return np.hstack([each.coordinates(shares) for each, shares in columns]) / self._scale

    def _places_of(self, numbers: list[int]) -> Floats:
        return self._model_coordinates(np.array(self._trials.points)[numbers])

    def _log_worth(self, points: Floats, daring: float) -> Floats:
        """Return the logarithm of each point's worth, which has a slope even where that is tiny."""
        from scipy.special import erfcx, log_ndtr

        places, total = self._model_coordinates(points), np.zeros(len(points))
        for limit in self._limits:
            excess, deviation = limit.predict(places)
            total += log_ndtr(-excess / deviation)
        if not self._is_feasible:
            return total
        mean, deviation = self._objective.predict(places)
        gain = self._to_beat - mean
        deviation = np.maximum(daring * deviation, gain / 25)  # Beyond that, erfcx overflows.
        z = np.maximum(gain / deviation, -1e4)
        # The improvement is σ·(φ(z) + z·Φ(z)), from which φ(z) is factored out.
        rest = 1 + z * math.sqrt(math.pi / 2) * erfcx(-z / math.sqrt(2))
        return np.asarray(total + np.log(deviation * rest / math.sqrt(math.tau)) - z**2 / 2)

    def _candidates(self, daring: float, random: np.random.Generator) -> list[Point]:
        """Return points of the box, the worthiest first, found by evolution on the models."""
        from scipy.optimize import differential_evolution

        centre = self._centre
        reach = np.array([each.reach(self._radius) for each in self._trials.space.values()])
        low, high = np.maximum(centre - reach, -_MARGIN), np.minimum(centre + reach, 1 + _MARGIN)
        steps = random.uniform(-reach, reach, (_CANDIDATES, len(centre)))
        drawn = np.clip(centre + steps * np.geomspace(0.15, 1, _CANDIDATES)[:, None], low, high)
        drawn = drawn[np.argsort(-self._log_worth(drawn, daring), kind="stable")]
        found = differential_evolution(
            lambda columns: -self._log_worth(columns.T, daring),
            np.column_stack([low, high]),
            init=drawn[: 2 * _POPULATION : 2],
            maxiter=_GENERATIONS,
            tol=0,
            atol=0.01,
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=random,
        )
        bred = found.population[np.argsort(found.population_energies, kind="stable")]
        return list(np.clip(np.vstack([bred, drawn]), 0, 1).tolist())

    def _assume_run(self, point: Point) -> None:
        """Let the models take a chosen design as run, with the results that they expect."""
        place = self._model_coordinates(np.array([point]))
        if all(limit.predict(place)[0].item() <= 0 for limit in self._limits):
            self._to_beat = min(self._to_beat, self._objective.predict(place)[0].item())
        for model in self._objective, *self._limits:
            model.assume(place[0])


def _excesses(limit: Constraint, results: list[float], places: Floats) -> Floats:
    """Return designs' excesses over a limit, with a guess for those that keep it by a result of 0.

    Such a result, as of unmet demand, does not tell how much there is to spare. So the trend of the
    designs that break the limit is continued. Where that fails, the limit is taken to lie halfway
    to the nearest of them.
    """
    excesses = np.array([limit.excess(each) for each in results])
    broken, floored = excesses > 0, np.array([limit.is_kept_by_zero(each) for each in results])
    if not floored.any():
        return excesses
    guesses = np.full(len(places), -1.0)
    if broken.any():
        distances = np.linalg.norm(places[:, None] - places[broken], axis=2)
        guesses = -excesses[broken][distances.argmin(axis=1)]
    if broken.sum() > places.shape[1]:
        trend = Surrogate(places[broken], excesses[broken]).predict(places)[0]
        guesses = np.where(trend < 0, trend, guesses)
    return np.where(floored, np.minimum(excesses, guesses), excesses)


def _usual_size(values: Floats) -> float:
    return float(np.median(np.abs(values)) or np.abs(values).max() or 1.0)


@contextlib.contextmanager
def _single_threaded() -> Iterator[None]:
    """Compute on one thread, for the same digits everywhere, and without scikit-learn's remarks.

    It remarks on a kernel's parameter at its bound, which is usual for a result with no noise.
    """
    with threadpool_limits(1, user_api="blas"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="sklearn")
        yield

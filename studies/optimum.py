"""What an optimisation knows of its winners, once the search has ended."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .trials import Trials
from .values import label

NEARLY_BEST = 0.01  # The share of the objective within which a design counts as about as good.
_CONFIRMED = 12  # Designs along a front that are run again on every day.
_ATTEMPTS = 3
_AT_A_LIMIT = 0.005  # The share of a constraint's limit within which it holds the winner.


def confirm_on_every_day(trials: Trials) -> list[int]:
    """Run the winners of representative days on every day, and return the best of those runs.

    If the errors that are seen there favour other designs, those are run too.
    """
    goal, searched = trials.goal, len(trials.figures)
    estimates = {number: each for number, each in enumerate(trials.figures) if each}
    factors = dict.fromkeys(goal.keys, 1.0)
    tried: set[int] = set()
    for _ in range(_ATTEMPTS):
        corrected = {n: {k: f[k] * factors[k] for k in f} for n, f in estimates.items()}
        front = goal.front(corrected)
        places = np.linspace(0, len(front) - 1, min(len(front), _CONFIRMED)).round()
        winners = [n for n in (front[int(place)] for place in places) if n not in tried]
        tried.update(winners)
        for winner, figures in zip(winners, trials.repeat_on_every_day(winners), strict=True):
            estimate = estimates[winner]
            if figures is None or goal.excess(figures):
                del estimates[winner]
            if figures:
                alike = [key for key in factors if figures[key] * estimate[key] > 0]
                factors |= {key: figures[key] / estimate[key] for key in alike}
        best = goal.front(dict(enumerate(trials.figures[searched:], searched)))
        if best and len(goal.objectives) > 1:
            break
    return best or _retreat(trials, searched, tried)


def _retreat(trials: Trials, searched: int, tried: set[int]) -> list[int]:
    """Run ever poorer designs on every day, and return the first that keeps the constraints.

    A few days miss the year's extremes, so all the designs near their optimum may break a limit.
    """
    feasible = [n for n in range(searched) if n not in tried and not trials.standing(n)[0]]
    feasible.sort(key=trials.standing)
    for place in sorted({len(feasible) * quarter // 4 for quarter in range(1, 5)} - {0}):
        if not trials.goal.excess(*trials.repeat_on_every_day([feasible[place - 1]])):
            return [len(trials.figures) - 1]
    return []


def describe_optimum(trials: Trials, best: int, searched: int) -> dict[str, Any]:
    """Say where the winner of a single objective lies, and how flat the objective is around it.

    Parameters
    ----------
    trials : Trials
        The finished search.
    best : int
        The number of the winning case.
    searched : int
        How many cases the search itself ran. Any later ones are not comparable with them.

    Returns
    -------
    dict
        `variables` has each key's `value`, the `bound` that it lies on, and the least and
        greatest of its values among the designs that are `nearly_best`; or all of those values, if
        they are not amounts. `binding` lists the constraints that the winner only just keeps;
        one that it keeps by a result of zero, only if a better design broke it.
    """
    winner, figures = trials.points[best], trials.figures[best] or {}
    as_searched = trials.points.index(winner)
    least = trials.standing(as_searched)[1]
    # A design may have broken a limit on the representative days, or later on every day.
    broken = [point for number, point in enumerate(trials.points) if trials.standing(number)[0]]
    near = [
        point
        for number, point in enumerate(trials.points[:searched])
        if abs(trials.standing(number)[1] - least) <= NEARLY_BEST * abs(least)
        and point not in broken
    ]
    variables = {}
    for axis, (key, variable) in enumerate(trials.space.items()):
        shares = [point[axis] for point in (winner, *near)]
        if variable.is_ordered:
            shares.sort(key=lambda share: variable.coordinates(np.array([share]))[0, 0])
            shares = [shares[0], shares[-1]]
        variables[key] = {
            "value": label(variable.at(winner[axis])),
            "bound": variable.bound_at(winner[axis]),
            "nearly_best": list(dict.fromkeys(label(variable.at(share)) for share in shares)),
        }
    binding = [
        str(each)
        for each in trials.goal.constraints
        if each.excess(figures[each.key]) > -_AT_A_LIMIT
        and (not each.is_kept_by_zero(figures[each.key]) or trials.ruled_out(each, as_searched))
    ]
    return {"variables": variables, "binding": binding}


def nearest_miss(trials: Trials, searched: int) -> str:
    """Return a clause that names the design nearest to feasible, and the limits that it breaks.

    Cases after the first `searched` were run on every day, and so count before the others.
    """
    numbers = range(searched, len(trials.points)) or range(searched)
    nearest = min(numbers, key=trials.standing)
    if not (figures := trials.figures[nearest]):
        return ""
    values = trials.values(trials.points[nearest])
    design = ", ".join(f"{key}={label(value)}" for key, value in values.items())
    broken = [each.key for each in trials.goal.constraints if each.excess(figures[each.key]) > 0]
    results = " and ".join(f"{key} of {figures[key]:.6g}" for key in broken)
    return f": the nearest, {design}, has {results}"


def retreat_warnings(trials: Trials, best: Sequence[int], searched: int) -> Iterator[str]:
    """Yield a warning if the representative days' favourites all broke a limit on every day."""
    repeated = range(searched, len(trials.points))
    broken = [n for n in repeated if trials.figures[n] and trials.standing(n)[0]]
    if len(best) < 2 and len(broken) >= (_ATTEMPTS if best else 1):
        yield (
            f"{len(broken)} of the designs kept the constraints on the representative days but "
            "broke them on every day, so the best may not have been tried; leave those days out"
        )


def winners_warnings(cases: Sequence[Mapping[str, Any]], best: Sequence[int]) -> list[str]:
    """Return the warnings of the best cases, each once, and none of the designs that lost."""
    return list(dict.fromkeys(each for n in best for each in cases[n]["summary"]["warnings"]))


def bound_warnings(optimum: Mapping[str, Any]) -> Iterator[str]:
    """Yield a warning for each variable whose range may have cut off a better design."""
    for key, each in optimum["variables"].items():
        if each["bound"] in ("lower", "upper"):
            yield (
                f"{key}: the best design lies on its {each['bound']} bound, {each['value']}; widen "
                "the range, unless that is a true limit"
            )

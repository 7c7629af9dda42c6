"""Anderson's acceleration of the iteration x ← g(x), for a handful of unknowns.

At this size plain lists are faster than arrays.
"""

from __future__ import annotations

import math
from operator import mul

# A new direction is kept only if this share of it is unexplained by the older ones.
_INDEPENDENT = 0.02
# No step is longer than this many plain steps, so that a jump in g cannot throw it far.
_BOLDEST = 1000.0


class Anderson:
    """Anderson 1965, as in Walker and Ni 2011. `weights` make the unknowns comparable."""

    def __init__(self, weights: list[float]) -> None:
        self._weights = weights
        self._last: tuple[list[float], list[float]] | None = None
        self._history: list[tuple[list[float], list[float]]] = []

    def improve(self, tried: list[float], found: list[float]) -> list[float]:
        """The next x to try, given that g(tried) = found."""
        error = [(g - x) * w for x, g, w in zip(tried, found, self._weights, strict=True)]
        if self._last:
            self._learn(_less(error, 1.0, self._last[0]), _less(found, 1.0, self._last[1]))
        self._last = error, found
        better = found
        for direction, response in self._history:
            better = _less(better, sum(map(mul, direction, error)), response)
        if better is not found:
            leap = math.hypot(*map(mul, _less(better, 1.0, found), self._weights))
            if leap > _BOLDEST * math.hypot(*error):
                self._history.clear()
                return found
        return better

    def _learn(self, change: list[float], response: list[float]) -> None:
        """Keep the changes of the error orthonormal, each with its change of g."""
        size = math.hypot(*change)
        if not size:
            return
        direction, effect = change, response
        for older, its_effect in self._history:
            share = sum(map(mul, older, direction))
            direction, effect = _less(direction, share, older), _less(effect, share, its_effect)
        rest = math.hypot(*direction)
        if rest < _INDEPENDENT * size:
            self._history.clear()
            direction, effect, rest = change, response, size
        self._history.append(([v / rest for v in direction], [v / rest for v in effect]))


def _less(left: list[float], factor: float, right: list[float]) -> list[float]:
    return [a - factor * b for a, b in zip(left, right, strict=True)]

"""What an optimisation may change, and how it judges the result."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.errors import InputError, suggest
from ..materials.properties import Floats
from .study import figures_of
from .values import Span, as_numbers, label, listed_values, number_in, rounded, split, written

RESOLUTION = 1e-3  # Of a continuous variable, as a share of its range.
_AT_A_BOUND = 5e-3  # The share of its range within which a continuous variable is on its bound.
_ROUNDING = 1e-9  # A result that is so near its limit is on it, as 1e-15 MWh unmet is none.
_CONSTRAINT = re.compile(r"\s*([^<>=≤≥]+?)\s*(<=?|>=?|≤|≥)\s*(.+)")


@dataclass(frozen=True)
class SearchVariable:
    """A key that a search may give any value in its `span`, or else one of its `choices`.

    A search sees it as a share of its range, from 0 to 1.
    """

    span: Span | None
    choices: Sequence[object] = ()

    @classmethod
    def read(cls, key: str, given: object) -> SearchVariable:
        """Read a key's range, with or without a step, or its list of choices."""
        span = Span.read(key, given)
        if span and span.step is None and span.low < span.high:
            return cls(span)
        if not span and isinstance(given, tuple) and len(given) == 2:
            raise InputError(
                f'{key}: a pair is ambiguous; write "{given[0]}..{given[1]}", or a list of choices'
            )
        choices = [] if span and span.low == span.high else listed_values(key, given)
        if len(choices) < 2:
            raise InputError(f'{key}: "{given}" leaves no choice; give a range, as in "28 m..36 m"')
        return cls(None, choices)

    def at(self, share: float) -> object:
        """Return the value at a share of the range, as a flowsheet would hold it."""
        if not (span := self.span):
            return self.choices[min(int(share * len(self.choices)), len(self.choices) - 1)]
        width = span.high - span.low
        number = rounded(span.low + share * width, width * RESOLUTION)
        return written(min(max(number, span.low), span.high), span.unit)

    @functools.cached_property
    def _amounts(self) -> list[float]:
        """The span's ends, or the choices in one unit. It is empty if they are not all amounts."""
        if self.span:
            return [self.span.low, self.span.high]
        found = as_numbers([label(each) for each in self.choices])
        return found[0] if found and len(set(found[0])) > 1 else []

    @property
    def is_ordered(self) -> bool:
        """Whether the values are amounts, and not names such as those of materials."""
        return bool(self._amounts)

    @property
    def extremes(self) -> list[float]:
        """The shares of the least and the greatest value, or of all choices that have no order."""
        if self.span:
            return [0.0, 1.0]
        amounts, count = self._amounts, len(self.choices)
        places = (
            [amounts.index(min(amounts)), amounts.index(max(amounts))] if amounts else range(count)
        )
        return [(place + 0.5) / count for place in places]

    def coordinates(self, shares: Floats) -> Floats:
        """Return a row for each share, which places its value for a model of the results.

        The first column runs from 0 to 1, by ratios if the values are above zero. Zero has a
        column of its own, since a device that is left out makes the results jump, and so has each
        choice that is not an amount.
        """
        if span := self.span:
            width = span.high - span.low
            decimals = -math.floor(math.log10(width * RESOLUTION))
            numbers = np.clip(np.round(span.low + shares * width, decimals), span.low, span.high)
        else:
            places = np.minimum(shares * len(self.choices), len(self.choices) - 1).astype(int)
            if not self.is_ordered:
                return np.asarray(np.eye(len(self.choices))[places] / 2)
            numbers = np.array(self._amounts)[places]
        low, high = min(self._amounts), max(self._amounts)
        if low > 0:
            return np.column_stack([np.log(numbers / low) / math.log(high / low)])
        along = (numbers - low) / (high - low)
        return np.column_stack([along, (numbers == 0) / 4] if low == 0 else [along])

    def reach(self, radius: float) -> float:
        """Return the share by which a search of some radius may move: at least one choice."""
        if self.span:
            return radius
        return max(radius, 1.2 / len(self.choices)) if self.is_ordered else 1.0

    def bound_at(self, share: float) -> str | None:
        """Return "lower" or "upper" at an end of the range, "zero" if that is zero, or else None.

        Of only two choices, neither is a bound.
        """
        if not self.is_ordered or len(self.choices) == 2:
            return None
        along, *is_zero = self.coordinates(np.array([share]))[0]
        near = _AT_A_BOUND if self.span else 1e-9
        if is_zero and along < near:  # A range that starts at zero cannot be widened.
            return "zero" if any(is_zero) else None
        return "lower" if along < near else "upper" if along > 1 - near else None

    def described(self) -> object:
        """Return the range as text, or the choices as a list, for the study's record."""
        if not (span := self.span):
            return [label(each) for each in self.choices]
        return f"{written(span.low, span.unit)}..{written(span.high, span.unit)}"


@dataclass(frozen=True)
class Constraint:
    """A limit on one result. Its `sign` is 1 for an upper limit, and -1 for a lower one."""

    key: str
    sign: int
    limit: float

    @classmethod
    def read(cls, text: str) -> Constraint:
        """Read text such as `capacity_factor>=0.5`."""
        if not (match := _CONSTRAINT.fullmatch(text)):
            raise InputError(f'"{text}" is no constraint; write one as "capacity_factor>=0.5"')
        key, relation, limit = match.groups()
        try:
            return cls(key, 1 if relation[0] in "<≤" else -1, number_in("", key, limit))
        except InputError:
            raise InputError(
                f'{text}: give the limit as a plain number, in the unit that "{key}" has'
            ) from None

    def excess(self, value: float) -> float:
        """Return the share by which a value breaks the limit, which is not above zero if kept."""
        share = self.sign * (value - self.limit) / (abs(self.limit) or 1.0)
        return share if abs(share) > _ROUNDING else 0.0

    def is_kept_by_zero(self, value: float) -> bool:
        """Return whether a value keeps the limit by being zero, as unmet demand may.

        Such a result is the same however much there is to spare, so it has no slope to follow.
        """
        return abs(value) < _ROUNDING and self.excess(value) <= 0

    def __str__(self) -> str:
        return f"{self.key}{'<=' if self.sign > 0 else '>='}{self.limit:.12g}"


class Goal:
    """The objectives and constraints of a search, which name columns of the study's table."""

    def __init__(
        self,
        minimize: str | Iterable[str],
        maximize: str | Iterable[str],
        subject_to: str | Iterable[str],
    ) -> None:
        self.minimize, self.maximize = _items(minimize), _items(maximize)
        self.constraints = [Constraint.read(each) for each in _items(subject_to)]
        self.objectives = [*self.minimize, *self.maximize]
        if not self.objectives:
            raise InputError("there is no objective; name a result to minimize or to maximize")
        if len(set(self.objectives)) < len(self.objectives):
            raise InputError("an objective is named twice; keep one")
        self.keys = [*self.objectives, *(each.key for each in self.constraints)]

    def described(self) -> dict[str, object]:
        """Return the goal as plain data, for the study's record."""
        subject_to = list(map(str, self.constraints))
        return {"minimize": self.minimize, "maximize": self.maximize, "subject_to": subject_to}

    def check_names(self, summary: Mapping[str, Any]) -> None:
        """Raise InputError if the goal names a result that a run's summary does not have."""
        known = [name for name, value in figures_of(summary) if not isinstance(value, str)]
        if unknown := [key for key in self.keys if key not in known]:
            raise InputError(*(f'the results have no "{k}"; {suggest(k, known)}' for k in unknown))

    def figures(self, case: Mapping[str, Any]) -> dict[str, float] | None:
        """Return a case's results that the goal names, or None if it lacks any of them."""
        known = dict(figures_of(case["summary"]))
        if all(isinstance(known.get(key), int | float) for key in self.keys):
            return {key: known[key] for key in self.keys}
        return None

    def costs(self, figures: Mapping[str, float]) -> list[float]:
        """Return the objectives, with the sign of each turned so that less is better."""
        return [-figures[key] if key in self.maximize else figures[key] for key in self.objectives]

    def excess(self, figures: Mapping[str, float] | None) -> float:
        """Return the sum of the shares by which limits are broken: infinite with no figures."""
        if figures is None:
            return math.inf
        return sum(max(each.excess(figures[each.key]), 0.0) for each in self.constraints)

    def front(self, candidates: Mapping[int, Mapping[str, float] | None]) -> list[int]:
        """Return the feasible cases that no other beats, in order of the first objective."""
        feasible = {n: self.costs(f) for n, f in candidates.items() if f and not self.excess(f)}
        front: list[int] = []
        for number in sorted(feasible, key=feasible.__getitem__):
            pairs = (zip(feasible[each], feasible[number], strict=True) for each in front)
            if not any(all(kept <= cost for kept, cost in pair) for pair in pairs):
                front.append(number)
        return front


def _items(given: str | Iterable[str]) -> list[str]:
    return [item for text in ([given] if isinstance(given, str) else given) for item in split(text)]

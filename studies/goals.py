"""What an optimisation may change, and how it judges the result."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..common.errors import InputError, suggest
from .study import figures_of
from .values import Span, label, listed_values, number_in, rounded, split, written

RESOLUTION = 1e-3  # Of a continuous variable, as a share of its range.
_CONSTRAINT = re.compile(r"\s*([^<>=≤≥]+?)\s*(<=?|>=?|≤|≥)\s*(.+)")


@dataclass(frozen=True)
class Variable:
    """A key that takes any value in its `span`, or else one of its `choices`."""

    span: Span | None
    choices: Sequence[object] = ()

    @classmethod
    def read(cls, key: str, given: object) -> Variable:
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
        """The value so far, from 0 to 1, along the range."""
        if not (span := self.span):
            return self.choices[min(int(share * len(self.choices)), len(self.choices) - 1)]
        width = span.high - span.low
        number = rounded(span.low + share * width, width * RESOLUTION)
        return written(min(max(number, span.low), span.high), span.unit)

    def described(self) -> object:
        if not (span := self.span):
            return [label(each) for each in self.choices]
        return f"{written(span.low, span.unit)}..{written(span.high, span.unit)}"


@dataclass(frozen=True)
class Constraint:
    """`sign` is 1 for an upper limit, and -1 for a lower one."""

    key: str
    sign: int
    limit: float

    @classmethod
    def read(cls, text: str) -> Constraint:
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
        """By what share the limit is broken; not above zero if it is kept."""
        return self.sign * (value - self.limit) / (abs(self.limit) or 1.0)

    def __str__(self) -> str:
        return f"{self.key}{'<=' if self.sign > 0 else '>='}{self.limit:.12g}"


class Goal:
    """Objectives and constraints, on the names of a study's columns."""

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
        subject_to = list(map(str, self.constraints))
        return {"minimize": self.minimize, "maximize": self.maximize, "subject_to": subject_to}

    def check_names(self, summary: Mapping[str, Any]) -> None:
        known = [name for name, value in figures_of(summary) if not isinstance(value, str)]
        if unknown := [key for key in self.keys if key not in known]:
            raise InputError(*(f'the results have no "{k}"; {suggest(k, known)}' for k in unknown))

    def figures(self, case: Mapping[str, Any]) -> dict[str, float] | None:
        """Those that the goal names, or None if the case lacks any."""
        known = dict(figures_of(case["summary"]))
        if all(isinstance(known.get(key), int | float) for key in self.keys):
            return {key: known[key] for key in self.keys}
        return None

    def costs(self, figures: Mapping[str, float]) -> list[float]:
        """The objectives, each to be made least."""
        return [-figures[key] if key in self.maximize else figures[key] for key in self.objectives]

    def excess(self, figures: Mapping[str, float] | None) -> float:
        """Zero if all the constraints are kept."""
        if figures is None:
            return math.inf
        return sum(max(each.excess(figures[each.key]), 0.0) for each in self.constraints)

    def front(self, candidates: Mapping[int, Mapping[str, float] | None]) -> list[int]:
        """The feasible cases that no other beats, in order of the first objective."""
        feasible = {n: self.costs(f) for n, f in candidates.items() if f and not self.excess(f)}
        front: list[int] = []
        for number in sorted(feasible, key=feasible.__getitem__):
            pairs = (zip(feasible[each], feasible[number], strict=True) for each in front)
            if not any(all(kept <= cost for kept, cost in pair) for pair in pairs):
                front.append(number)
        return front


def _items(given: str | Iterable[str]) -> list[str]:
    return [item for text in ([given] if isinstance(given, str) else given) for item in split(text)]

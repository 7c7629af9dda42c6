"""Find the moments at which values cross the thresholds that blocks have asked to stop at."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, cast

from ...common.errors import InputError, suggest
from ...common.state import Remembering, State
from ...solvers.crossing import Sample, crossing_time
from ..model.binding import Bound, Requests, binding
from ..model.blame import located
from ..model.block import Block
from ..model.run import SHORTEST_STEP, Step

USUAL_TOLERANCE = 20.0  # s
# A value may pass its threshold by this share of its own range. That always errs the same way, and
# a backup's fuel, being a remainder, feels it several times over.
_OVERRUN = 0.001
# One that moves fast may pass by five times as much, if that takes under half of the tolerance.
_LENIENCE, _MOMENT = 5.0, 0.5
_FINE_TOLERANCE = 5.0  # s. Below this tolerance, both shares shrink in proportion.
_LONGEST_OVERRUN, _SHORTEST_OVERRUN = 300.0, 5 * SHORTEST_STEP  # s
_DOUBT = 0.01  # Of the time to a crossing. A step aims so far past it, if that is allowed.
_REACH = 2.0  # A crossing is foreseen if it would come within this many times the last step.
_REGULAR = 3600.0  # s. Crossings that follow each other sooner than this are expected to recur.

Watched = Mapping[tuple[Bound, str], Callable[[], tuple[float, float]]]


@dataclass(eq=False, slots=True)
class _Crossing:
    """What is known of one value's approach to its threshold, from one side."""

    block: Bound
    read: Callable[[], tuple[float, float]]
    lowest: float = math.inf
    highest: float = -math.inf
    """The range of the value so far."""
    samples: list[Sample] = field(default_factory=list)
    """The samples taken since the plant last switched, other than by the attempt at hand."""
    interval: float = math.inf
    """How long after this crossing its block last met another."""


class ThresholdSearch(Remembering):
    """Aims steps to end just after the first threshold is crossed.

    A value may pass its threshold by a small share of its own range: so a small vessel's limit is
    found in a fraction of a second, and a large store's in minutes. A `tolerance` that is given
    also limits the time.
    """

    def __init__(
        self, now: Step, asked: Requests, watched: Watched, tolerance: float | None
    ) -> None:
        self._now, self._asked, self._watched = now, asked, watched
        self._usual = tolerance or USUAL_TOLERANCE
        self._longest = tolerance or _LONGEST_OVERRUN
        self._overrun = _OVERRUN * min(self._usual / _FINE_TOLERANCE, 1.0)
        self._crossings: dict[tuple[Bound, str, int], _Crossing] = {}
        self._near: list[tuple[_Crossing, float, float]] = []
        """The crossings that the last attempt passed or came towards, with its two excesses."""
        self._sampled: list[_Crossing] = []
        self._last_crossed: dict[Bound, tuple[_Crossing, float]] = {}
        self._recurring: dict[Bound, float] = {}
        """When each block that switches regularly is expected to do so again."""
        self._next = math.inf

    def remember(self) -> State:
        keys = {each: (block.name, *rest) for (block, *rest), each in self._crossings.items()}
        return {
            "crossings": {
                k: (c.lowest, c.highest, tuple(c.samples), c.interval) for c, k in keys.items()
            },
            "last": {
                block.name: (keys[c], time) for block, (c, time) in self._last_crossed.items()
            },
            "recurring": {block.name: time for block, time in self._recurring.items()},
            "next": self._next,
        }

    def recall(self, state: Mapping[str, Any]) -> None:
        blocks = {block.name: block for block, _ in self._watched}
        self._crossings.clear()
        found = {}
        for (owner, name, direction), (lowest, highest, samples, gap) in state["crossings"].items():
            block = blocks[owner]
            crossing = _Crossing(
                block, self._watched[block, name], lowest, highest, [*samples], gap
            )
            found[owner, name, direction] = self._crossings[block, name, direction] = crossing
        self._sampled = [each for each in found.values() if each.samples]
        self._last_crossed = {blocks[b]: (found[key], t) for b, (key, t) in state["last"].items()}
        self._recurring = {blocks[owner]: time for owner, time in state["recurring"].items()}
        self._next = state["next"]

    def first_end(self, end: float) -> float:
        """Return the end of a step's first attempt: the next crossing, if that is before `end`."""
        first = self._next
        return first if end - first > _DOUBT * (first - self._now.time) else end

    def earlier_end(self) -> float | None:
        """Return the end to try next, if the attempt just made ran too far past a crossing."""
        self._find_crossings()
        if not (reached := [each for each in self._near if each[2] >= 0]):
            return None
        now, aims, is_late = self._now, [], False
        start, end = now.time, now.time + now.duration
        passed = {crossing.block for crossing, _, after in reached if after}
        for crossing, before, after in reached:
            # A value that stops dead at its limit says less than one that passes.
            if after or crossing.block not in passed:
                time, tolerance = self._estimate_crossing(crossing, (start, before), (end, after))
                is_late |= time + tolerance < end
                aims.append(self._aim_step_end(time, tolerance, start))
        if not is_late:
            return None
        for crossing, _, after in self._near:
            self._keep_sample(crossing, (end, after))
        return min(aims)

    def accept(self) -> None:
        """Learn from the attempt just judged, which stands, and aim at the next crossing."""
        start, recurring = self._now.time, self._recurring
        end, self._next = start + self._now.duration, math.inf
        if crossed := [crossing for crossing, _, after in self._near if after >= 0]:
            self._note_switching(crossed, end)
        for crossing, before, after in () if crossed else self._near:
            self._keep_sample(crossing, (start, before))
            time, tolerance = self._estimate_crossing(crossing, (end, after))
            # A long attempt that overran took a slightly other course, and misleads from close by.
            # The next step goes as far as it did, in case the value jumped there.
            soon = end + tolerance + _DOUBT * self._now.duration
            time = max([time, *(t for t, x in crossing.samples if end <= t < soon and x > 0)])
            crossing.samples = [each for each in crossing.samples if not end <= each[0] < soon]
            self._next = min(self._next, self._aim_step_end(time, tolerance, end))
            recurring.pop(crossing.block, None)
        for time in recurring.values():
            if end + SHORTEST_STEP < time < self._next:
                self._next = time

    def _note_switching(self, crossed: list[_Crossing], time: float) -> None:
        """Note that thresholds were crossed: the plant may now switch, and its values take other
        courses."""
        for crossing in self._sampled:
            crossing.samples.clear()
        self._sampled.clear()
        for crossing in crossed:
            last, last_time = self._last_crossed.get(crossing.block, (crossing, time))
            if last_time < time:
                last.interval = time - last_time
            self._last_crossed[crossing.block] = crossing, time
            self._recurring.pop(crossing.block, None)
            if crossing.interval < _REGULAR:
                self._recurring[crossing.block] = time + crossing.interval

    def _find_crossings(self) -> None:
        """Find the thresholds that this attempt passed, or would reach soon at the same rate."""
        self._near = near = []
        now = self._now.time + self._now.duration
        for block, name, limit, direction in self._asked.thresholds:
            key = block, name, direction
            if not (crossing := self._crossings.get(key) or self._add(*key)):
                continue
            start, end = crossing.read()
            if start < crossing.lowest:
                crossing.lowest = start
            if start > crossing.highest:
                crossing.highest = start
            before, after = direction * (start - limit), direction * (end - limit)
            is_bracketed = crossing.samples and any(t > now and x >= 0 for t, x in crossing.samples)
            if before < 0 and (is_bracketed or -before < _REACH * (after - before)):
                near.append((crossing, before, after))

    def _add(self, block: Bound, name: str, direction: int) -> _Crossing | None:
        if read := self._watched.get((block, name)):
            return self._crossings.setdefault((block, name, direction), _Crossing(block, read))
        if name not in (names := binding(block).declarations):
            problem = f"a threshold needs the name of a state or input, not {name!r}"
            raise InputError(located(cast(Block, block), f"{problem}; {suggest(name, names)}"))
        return None

    def _keep_sample(self, crossing: _Crossing, sample: Sample) -> None:
        if not crossing.samples:
            self._sampled.append(crossing)
        samples, present = [*crossing.samples, sample], self._now.time
        ahead = sorted(each for each in samples if each[0] > present)
        crossing.samples = [each for each in samples if each[0] <= present][-2:] + ahead[:3]

    def _estimate_crossing(self, crossing: _Crossing, *newest: Sample) -> tuple[float, float]:
        """Return when a threshold is crossed, and how long after that a step may end."""
        time, rate = crossing_time(newest, crossing.samples)
        whole = max(crossing.highest - crossing.lowest, -newest[0][1])
        seconds = self._overrun * whole / rate
        seconds = max(seconds, min(_LENIENCE * seconds, _MOMENT * self._usual), _SHORTEST_OVERRUN)
        return time, min(seconds, self._longest)

    def _aim_step_end(self, time: float, tolerance: float, start: float) -> float:
        """Return where to end a step, so that it falls within the tolerance after a crossing."""
        return time + min(_DOUBT * (time - start) + self._usual / 10, tolerance / 2)

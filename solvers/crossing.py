"""Estimate when a rising value passes zero, from a few samples of it."""

from __future__ import annotations

import math
from collections.abc import Sequence

Sample = tuple[float, float]
"""A time, and the value then. One of exactly zero may have stopped there at any earlier time."""

# A value that stands at zero at a step's end may have stopped at any time in it. The next try is
# cut to this share of the step at most: a large one if the value's course led to zero about then.
_ON_COURSE, _OFF_COURSE = 0.95, 0.6
# Times the mean rate. Samples from two attempts took slightly other courses, so if they lie close
# in time they show a steepness that is not there, and would excuse a step that ran far too long.
_STEEPEST = 10.0


def crossing_time(newest: Sequence[Sample], older: Sequence[Sample]) -> tuple[float, float]:
    """Return the time at which the value reaches zero, and its rate of rise about then.

    The first of the `newest` samples is the present, and is below zero. `older` samples may lie
    before or after the present, and are trusted only where they agree on a steady rise.
    """
    present, ahead = newest[0], [*newest[1:], *older]
    passed = sorted(each for each in ahead if each[0] > present[0] and each[1] >= 0)
    earlier = [each for each in older if each[0] < present[0] and each[1] < present[1]][-2:]
    if not passed:
        later = [each for each in older if each[0] > present[0] and each[1] > present[1]]
        samples = [*earlier, present, *sorted(later)[:1]][-3:]
        return _extrapolated_zero(samples) if samples[1:] else (math.inf, math.inf)
    end, excess = passed[0]
    width = end - present[0]
    rate = (excess - present[1]) / width
    if not excess:
        return _stopping_time(present, earlier, end, is_first_try=not passed[1:])
    if earlier and not newest[1:]:  # Steps that stand say more than a longer try that did not.
        time, own_rate = _extrapolated_zero([*earlier, present])
        return (time, own_rate) if time < end else (end, rate)
    thirds = [each for each in passed[1:2] if each[0] > end and each[1] > excess] + earlier[-1:]
    time = _hyperbola_zero(present, passed[0], thirds[0]) if thirds else math.nan
    if not present[0] < time < end:
        # With a second sample past zero that is no higher, the value has jumped or levelled off.
        time = end - (max(excess / rate, width / 2) if passed[1:] else excess / rate)
    return min(time, end - excess / (_STEEPEST * rate)), rate


def _stopping_time(
    present: Sample, earlier: list[Sample], end: float, *, is_first_try: bool
) -> tuple[float, float]:
    """Place a value's dead stop at zero, which may have come at any time before `end`."""
    width = end - present[0]
    time, rate = _extrapolated_zero([*earlier, present]) if earlier else (end, -present[1] / width)
    is_on_course = earlier and is_first_try and time - present[0] < width / _ON_COURSE
    furthest = _ON_COURSE if is_on_course else _OFF_COURSE
    return min(time, present[0] + furthest * width), rate


def _extrapolated_zero(samples: Sequence[Sample]) -> tuple[float, float]:
    """Follow two or three rising samples on to zero."""
    (before, lower), (last, value) = samples[-2:]
    rate = (value - lower) / (last - before)
    straight = -value / rate
    curved = _hyperbola_zero(*samples) - last if len(samples) > 2 else math.nan
    return last + (curved if straight / 3 < curved < 3 * straight else straight), rate


def _hyperbola_zero(one: Sample, other: Sample, third: Sample) -> float:
    """Return where the hyperbola through three samples is zero (Jarratt and Nudds 1965).

    Unlike a parabola it can level off, as a temperature does on its way to a steady value.
    """
    (t0, x0), (t1, x1), (t2, x2) = one, other, third
    if t0 in (t1, t2) or x0 in (x1, x2):
        return math.nan
    first, second = (x1 - x0) / (t1 - t0), (x2 - x0) / (t2 - t0)
    divisor = x1 * second - x2 * first
    return t0 - x0 * (x1 - x2) / divisor if divisor else math.nan

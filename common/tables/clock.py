"""Place a file's stamps on a steady clock, and put them in order."""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..units import DAY
from .cells import Floats, RowLocator
from .dates import from_seconds
from .years import Marks, Stamps
from .zones import Zone, find_clock

_EPOCH = datetime.datetime(1970, 1, 1)
_QUARTER = 900  # Clocks change on a quarter of an hour.
SUMMER_TIME_HINT = "if the clock keeps summer time, give its zone, as in time_zone: Europe/Madrid"

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


def zone_offsets(seconds: Floats, time_zone: str) -> Floats:
    """Return the seconds by which each stamp is ahead of UTC, in a zone such as `Asia/Amman`."""
    return _wall_clock_offsets(seconds, time_zone)[0]


def standard_offset(instant: float, time_zone: str) -> float:
    """Return the seconds by which a zone's standard time is ahead of UTC, around an instant."""
    return float(_offsets_by_fold(instant + np.array([-122, 0, 122]) * DAY, time_zone).min())


def clock_changes(start: float, end: float, time_zone: str) -> Iterator[tuple[float, float, float]]:
    """Yield the start, end and size of each of a zone's offsets from UTC, between two instants."""
    clock = find_clock(time_zone)

    def offset(instant: float) -> float:
        utc = (_EPOCH + datetime.timedelta(seconds=instant)).replace(tzinfo=datetime.UTC)
        return (utc.astimezone(clock).utcoffset() or datetime.timedelta()).total_seconds()

    for day in np.arange(start // _QUARTER * _QUARTER, end, DAY):
        if offset(day + DAY) != (before := offset(day)):
            quarters = np.arange(day, day + DAY + 1, _QUARTER)
            change = float(next(each for each in quarters if offset(each) != before))
            if change < end:
                yield start, change, before
                start = change
    yield start, end, offset(start)


def in_zone(
    stamps: Stamps, time_zone: str | None, name: str, values: Floats | None = None
) -> Stamps:
    """Return the stamps with their offsets from UTC, by the zone that the user or the file names.

    Files differ in how they write the two days on which the clocks change, and in what they mean
    by a name such as CET, so the reading that spaces the rows most evenly is taken. Rows for a time
    that never was are marked as `spare`, if their `values` are fillers.
    """
    if stamps.utc_offsets is not None:
        return stamps if time_zone is None else _with_own_offsets(stamps, time_zone, name)
    zone = Zone(time_zone, (time_zone,)) if time_zone else stamps.zone
    if zone is None:
        if stamps.long_day:
            raise InputError(f"{stamps.long_day}: this day has 25 hours; {SUMMER_TIME_HINT}")
        return stamps
    has_values = values is not None
    values = np.ones(len(stamps.seconds)) if values is None else values
    missing, void = np.isnan(values), ~(np.abs(values) > 0)
    # Only a clock that is beyond doubt can show that a row with a plausible value is a filler.
    droppable = is_filler(values) if has_values and len(zone.clocks) == 1 else void
    readings = [
        (clock, offsets, never & droppable)
        for clock in zone.clocks
        for offsets, never in _candidate_offsets(stamps, clock)
    ]
    faults = [
        _count_irregular_steps((stamps.seconds - offsets)[~spare])
        + (missing & ~spare).sum()
        + (spare & ~void).any() / 2
        for _, offsets, spare in readings
    ]
    if min(faults) > 4 + len(void) / 10 or _usual_step(stamps.seconds) > 3600:
        faults = [0] * len(faults)  # Such rows say nothing of the clock.
    best = [each for each, count in zip(readings, faults, strict=True) if count == min(faults)]
    clock, offsets, spare = best[0]
    doubt = (
        _contradiction_warning(stamps, zone, offsets)
        if time_zone
        else _open_question(stamps, zone, best)
    )
    return stamps._replace(
        utc_offsets=offsets,
        zone=zone._replace(clocks=(clock,)),
        spare=spare,
        doubt=doubt and f"{name}: {doubt}",
    )


def _with_own_offsets(stamps: Stamps, time_zone: str, name: str) -> Stamps:
    """Return stamps that state their UTC offsets, and refuse a `time_zone` at odds with them."""
    assert stamps.utc_offsets is not None
    if _agrees(stamps, time_zone, stamps.utc_offsets):
        return stamps
    if not stamps.also_local:
        raise InputError(f"{name}: the times have a zone of their own; leave out time_zone")
    standard = np.full(len(stamps.seconds), standard_offset(stamps.seconds[0], time_zone))
    seconds = stamps.seconds - stamps.utc_offsets + standard
    return stamps._replace(seconds=seconds, utc_offsets=standard)


def _agrees(stamps: Stamps, clock: str, offsets: Floats) -> bool:
    """Return whether some reading of the stamps on this clock gives them these UTC offsets."""
    return any((each == offsets).all() for each, _ in _candidate_offsets(stamps, clock))


def _candidate_offsets(stamps: Stamps, clock: str) -> Iterator[tuple[Floats, Mask]]:
    """Yield each way to read the stamps on a clock.

    Each is the rows' offsets from UTC, and a mask of the rows whose time that clock skips.
    """
    seconds = stamps.seconds
    ending = (stamps.marks or evident_marks(seconds, _usual_step(seconds))) == "end"
    if ending:  # As ERCOT has it: 01:00, 02:00, 02:00, 03:00, each on the clock of its hour.
        yield _wall_clock_offsets(seconds - 1, clock)
    yield _wall_clock_offsets(seconds, clock)
    if stamps.midnights is not None:  # As OMIE has it: hours from midnight, to 23 or to 25.
        offsets = _offsets_by_fold(stamps.midnights, clock)[0]
        lengths = DAY + offsets - _offsets_by_fold(stamps.midnights + DAY, clock)[0]
        ends = seconds - stamps.midnights + (0 if ending else _usual_step(seconds))
        changing = np.unique(stamps.midnights[lengths != DAY])
        # Twenty-four rows for the long day lack the hour that comes twice, and are not a count.
        if all((ends == lengths)[stamps.midnights == day].any() for day in changing):
            yield offsets, ends > lengths


def _wall_clock_offsets(seconds: Floats, time_zone: str) -> tuple[Floats, Mask]:
    """Return the UTC offsets of times as a zone's clocks show them, and which times they skip."""
    first, second = _offsets_by_fold(seconds, time_zone)
    twice = np.flatnonzero(first > second)
    newest_first = (np.diff(seconds) < 0).sum() > 0.9 * (np.diff(seconds) != 0).sum()
    offsets = first.copy()
    for _, group in itertools.groupby(twice, key=lambda row: seconds[row] // (100 * DAY)):
        rows = list(group)[:: -1 if newest_first else 1]
        times = seconds[rows]
        for count, (row, time) in enumerate(zip(rows, times, strict=True)):
            # The second pass repeats a time or, where the first lacks that row, goes back to it.
            if time in times[:count] or (time not in times[count + 1 :] and time < times[0]):
                offsets[row] = second[row]
    return offsets, first < second


def _offsets_by_fold(seconds: Floats, time_zone: str) -> Floats:
    """Return two rows of UTC offsets: each time's before, and after, a change of the clock.

    The rows differ only for a time that the clock skips or repeats.
    """
    clock = find_clock(time_zone)

    def offsets(times: Floats, fold: int = 0) -> Floats:
        cases, which = np.unique(times, return_inverse=True)
        moments = ((_EPOCH + datetime.timedelta(seconds=c)).replace(fold=fold) for c in cases)
        found = (clock.utcoffset(moment) or datetime.timedelta() for moment in moments)
        return np.array([each.total_seconds() for each in found])[which]

    days = seconds // DAY * DAY
    folds = np.array([offsets(days - DAY / 2)] * 2)
    near = folds[0] != offsets(days + 1.5 * DAY)
    folds[:, near] = [offsets(seconds[near] // _QUARTER * _QUARTER, fold) for fold in (0, 1)]
    return folds


def _usual_step(seconds: Floats) -> float:
    steps = np.diff(np.unique(seconds))
    return float(np.median(steps)) if steps.size else np.inf


def _count_irregular_steps(seconds: Floats) -> int:
    """Count the times that are repeated, and the places where the step changes."""
    steps = np.diff(np.sort(seconds))
    return int((steps == 0).sum() + (np.abs(np.diff(steps)) > 30).sum())


def _contradiction_warning(stamps: Stamps, given: Zone, offsets: Floats) -> str | None:
    """Return a warning if the user's time zone disagrees with one that the file states."""
    stated = stamps.zone
    if stated is None or stated.reach < np.inf:
        return None
    if any(_agrees(stamps, clock, offsets) for clock in stated.clocks):
        return None
    return (
        f"its times are said to be in {stated.says}, but are read in {given.says}; leave out "
        "time_zone, or correct the heading"
    )


def _open_question(stamps: Stamps, zone: Zone, best: list[tuple[str, Floats, Mask]]) -> str | None:
    """Return a warning if the rows do not settle which of the zone's clocks they keep."""
    taken, offsets, _ = best[0]
    others = [clock for clock, each, _ in best if clock != taken and (each != offsets).any()]
    others = others if zone.open else []
    # Some operators keep summer time, and yet pad or trim every day to 24 hours.
    if taken.startswith("UTC") and taken != zone.clocks[0]:
        others = [zone.clocks[0]] if stamps.midnights is not None or not zone.open else others
    if not others:
        return None
    return (
        f"{zone.says} may or may not follow summer time, and the rows do not show which; it is "
        f"taken as {taken}. Confirm it with time_zone: {taken}, or give time_zone: {others[0]}"
    )


def is_filler(values: Floats) -> Mask:
    """Return which values could only be padding: empty, zero, a neighbour's, or the mean of two."""
    before, after = np.roll(values, 1), np.roll(values, -1)
    made_up = np.isclose(values, (before + after) / 2, rtol=1e-3, atol=0)
    return np.asarray(~(np.abs(values) > 0) | (values == before) | (values == after) | made_up)


def summer_time_matters(starts: Floats, values: Floats, used: Indices, time_zone: str) -> bool:
    """Return whether the `used` rows would be read differently if they kept a zone's summer time.

    They do not keep it if the file has a true value for an hour that the zone's clocks skip.
    """
    offsets, skipped = _wall_clock_offsets(starts, time_zone)
    # Operators put the filler in the skipped hour, or in the one before.
    if skipped.any() and not is_filler(values)[skipped | np.roll(skipped, -1)].any():
        return False
    in_summer = used[offsets[used] > standard_offset(starts[0], time_zone)]
    return len(np.unique(values[in_summer])) > 1


def rising_order(
    seconds: Floats,
    where: RowLocator,
    advice: str = SUMMER_TIME_HINT,
    written: Floats | None = None,
) -> Indices:
    """Return the rows' indices in order of time, and refuse a time that comes twice.

    The message shows that time as it is `written`, if that is given, and ends with the `advice`.
    """
    order = np.argsort(seconds, kind="stable")
    if (repeated := np.diff(seconds[order]) == 0).any():
        first, second = order[repeated.argmax() :][:2]
        time = (seconds if written is None else written)[second]
        raise InputError(
            f"{where(second)}: the time {format_time(time)} is already in line "
            f"{where(first).rpartition(':')[2]}; remove one of the rows or, {advice}"
        )
    return order


def evident_marks(seconds: Floats, step: float) -> Marks | None:
    """Return the point of their intervals that stamps mark, if their times alone show it.

    Whole days of hourly stamps from 00:30 mark the middles, and those from 01:00 mark the ends.
    """
    first, last = seconds.min() % DAY, seconds.max() % DAY
    if step < DAY and abs(first % step - step / 2) <= min(30, step / 10):
        return "middle"
    return "end" if step < DAY and first == step and last == 0 else None


def omits_leap_day(before: Floats, after: Floats, step: float) -> Mask:
    """Return which pairs of neighbouring rows have just a 29 February left out between them."""
    between = from_seconds((before + after) / 2)
    return np.asarray((after - before == DAY + step) & (between.month == 2) & (between.day == 29))


def format_time(seconds: float) -> str:
    """Write seconds since 1970 as a message shows them, as in 2024-01-31 13:00."""
    return str(np.datetime64(round(seconds), "s"))[:16].replace("T", " ")

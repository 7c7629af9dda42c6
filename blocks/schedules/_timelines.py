"""Values over time, and how they meet the run's calendar. Times are seconds since 1970."""

from __future__ import annotations

import calendar
import dataclasses
import datetime
import itertools
import logging
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...common.tables.cells import Floats
from ...common.tables.clock import (
    Indices,
    clock_changes,
    format_time,
    standard_offset,
    summer_time_matters,
)
from ...common.tables.years import NEW_YEAR, TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from ...common.tables.zones import fixed_clock, usual_summer_clock
from ...common.units import DAY
from ...core import InputError, Run

WEEK = 7 * DAY
_MOST_CHANGES = 5_000_000
_EPOCH = datetime.date(1970, 1, 1)
_PRESENT_RULES = 2024  # Summer time has had its present dates in most zones since this year.

# Times into the run, and the values from then on.
TimesAndValues = tuple[Floats, Floats]
# A stretch of the run's calendar, from and to, and the seconds from there to a file's calendar.
CalendarSpan = tuple[float, float, float]


@dataclass(frozen=True)
class PatternTimeline:
    """Values at `times` counted from the run's start, its first midnight or a Monday's.

    They begin again after each `period`, or else they last until `end`. They follow the site's
    standard time, or else a `clock` such as Europe/Madrid.
    """

    times: Floats
    values: Floats
    period: float | None
    since: Literal["run", "midnight", "monday"]
    end: float = np.inf
    source: str = ""
    clock: str | None = None

    @property
    def follows_calendar(self) -> bool:
        """Return whether the values depend on the weekday or the time of day of a run's start."""
        return self.since == "monday" or (self.since == "midnight" and self.period == DAY)

    def between(self, start: float, end: float) -> TimesAndValues:
        """Return the times and values from `start` to `end`, with times counted from the start."""
        if not self.period:
            length = self.end - self.times[0]
            if length in (365 * DAY, 366 * DAY) and (start < self.times[0] or end > self.end):
                return dataclasses.replace(self, period=length).between(start, end)
            if max(start, 0.0) < self.times[0] or end > self.end:
                raise InputError(
                    f"file: {self.source} covers hours {self.times[0] / 3600:g} to "
                    f"{self.end / 3600:g}, but the run needs {start / 3600:g} to {end / 3600:g}; "
                    "add rows or give repeat"
                )
            # The first value also holds through a warm-up.
            return _cut(
                np.append(min(start, self.times[0]), self.times[1:]), self.values, start, end
            )
        first, last = (start - self.times[0]) // self.period, (end - self.times[0]) // self.period
        if (last - first + 1) * len(self.times) > _MOST_CHANGES:
            raise InputError(f"repeat: the run would hold more than {_MOST_CHANGES:,} changes")
        turns = np.arange(first, last + 1) * self.period
        times = np.add.outer(turns, self.times).ravel()
        return _cut(times, np.tile(self.values, len(turns)), start, end)


@dataclass(frozen=True)
class DatedTimeline:
    """Values on a file's own dates, in which `values[i]` holds from `edges[i]` to the next edge.

    The edges are in UTC if the file has a zone, whose `standard` time is so many seconds ahead, and
    otherwise in the site's standard time. A site that is beyond the zone's `reach` takes that
    standard time for its own. The rows have `weekdays` if they are of real days, or parts of days.
    If `clock_is_assumed`, the rows are shorter than a day and nothing says what clock they keep.
    """

    edges: Floats
    values: Floats
    standard: float | None
    source: str
    reach: float = np.inf
    weekdays: bool = False
    clock_is_assumed: bool = False

    def ahead(self, utc_offset: float) -> float:
        """Return the seconds to add to the edges to give the site's standard time."""
        if self.standard is None:
            return 0.0
        return utc_offset if abs(utc_offset - self.standard) <= self.reach else self.standard

    def spans(self, start: float, end: float, utc_offset: float) -> Iterator[CalendarSpan]:
        """Match each day to the file's day of the same date or else of the nearest year."""
        first, last = self.edges[[0, -1]] + self.ahead(utc_offset)
        days, time = [], start
        while time < end:
            shift = next((s for s in _shifts(time, first, last) if first <= time + s < last), None)
            if shift is None:
                clock = "" if self.standard is None else " of the site's standard time"
                raise InputError(
                    f"file: {self.source} runs from {format_time(first)} to {format_time(last)}"
                    f"{clock}, so it has no value for {format_time(time)[5:]}; add rows, give "
                    "repeat, or shorten the run"
                )
            stop = min(end, (time // DAY + 1) * DAY, last - shift)
            days.append((time, stop, shift))
            time = stop
        for shift, group in itertools.groupby(days, key=lambda day: day[2]):
            alike = list(group)
            yield alike[0][0], alike[-1][1], shift


Timeline = PatternTimeline | DatedTimeline


def along_calendar(
    timeline: Timeline, run: Run, leader: DatedTimeline | None = None
) -> TimesAndValues:
    """Return the times and values through a run. A pattern takes its calendar from the `leader`."""
    if run.has_weather and (sample := run.weather._sample):
        return sample.cut(*along_calendar(timeline, Run(sample.whole, sample.duration), leader))
    if isinstance(timeline, PatternTimeline) and timeline.since == "run":
        return timeline.between(-run.warm_up, run.duration - run.warm_up)
    dated = timeline if isinstance(timeline, DatedTimeline) else leader
    clock = timeline.clock if isinstance(timeline, PatternTimeline) else None
    starts, step, utc_offset = _calendar(run, dated, clock)
    if isinstance(timeline, DatedTimeline):
        _mention_unused_years(timeline, starts)
    pieces = []
    for into_run, (start, end, shift) in _spans(run, starts, step, utc_offset, dated):
        if isinstance(timeline, DatedTimeline):
            moved = shift - timeline.ahead(utc_offset)
            found = [(0.0, _cut(timeline.edges, timeline.values, start + moved, end + moved))]
        else:
            origin = NEW_YEAR if timeline.since == "monday" else starts.min() // DAY * DAY
            found = [
                (first - start - shift, timeline.between(first + by - origin, last + by - origin))
                for first, last, by in _on_clock(clock, start + shift, end + shift, utc_offset)
            ]
        pieces += [(times + into_run + later, values) for later, (times, values) in found]
    times, values = map(np.concatenate, zip(*pieces, strict=True))
    return times, values


def assumed_clock_warning(timeline: Timeline, used: Indices, run: Run) -> str | None:
    """Return a warning if a file names no clock, and summer time would move the rows `used`."""
    if not (isinstance(timeline, DatedTimeline) and timeline.clock_is_assumed and run.has_weather):
        return None
    site = run.weather.site
    zone = usual_summer_clock(site.utc_offset, site.latitude)
    if not (zone and summer_time_matters(timeline.edges[:-1], timeline.values, used, zone)):
        return None
    return (
        f"{timeline.source} does not say what clock it keeps, and is taken to keep the site's "
        f"standard time; confirm that with time_zone: {fixed_clock(site.utc_offset * 3600)} or, "
        f"if it keeps summer time, give its zone, as in time_zone: {zone}"
    )


def days_apart(one: DatedTimeline, other: DatedTimeline, run: Run) -> int:
    """Return by how many days of the week two files differ, through most of the run."""
    middles = []
    for dated in (one, other):
        spans = list(_spans(run, *_calendar(run, dated, None), dated))
        into_run, (start, _, shift) = [each for each in spans if each[0] <= run.duration / 2][-1]
        middles.append(start + shift - into_run)
    days = round((middles[0] - middles[1]) / DAY) % 7
    return min(days, 7 - days)


def _calendar(
    run: Run, dated: DatedTimeline | None, clock: str | None
) -> tuple[Floats, float, float]:
    """Return the starts of the run's rows, their step, and the site's offset from UTC, in seconds.

    With no weather, a run begins with the file, or else on a Monday, and the site is in their zone.
    """
    if run.has_weather:
        weather = run.weather
        starts = weather.times.astype("datetime64[s]").astype(float)
        return starts, weather.step, weather.site.utc_offset * 3600
    standard = dated.standard if dated else None
    start = NEW_YEAR if dated is None else dated.edges[0] + (standard or 0.0)
    if standard is None:
        standard = standard_offset(start + _to_present(start), clock) if clock else 0.0
    return np.array([start - run.warm_up]), run.duration, standard


def _spans(
    run: Run, starts: Floats, step: float, utc_offset: float, dated: DatedTimeline | None
) -> Iterator[tuple[float, CalendarSpan]]:
    """Yield each unbroken stretch of the run's calendar, with its time into the run.

    The calendar jumps where rows were left out, and between the years of a file.
    """
    rows = np.flatnonzero(np.append(True, np.diff(starts) != step))
    begins = rows[rows * step < run.duration] * step
    for begin, finish in zip(begins, [*begins[1:], run.duration], strict=True):
        start = starts[round(begin / step)]
        end = start + finish - begin
        for span in dated.spans(start, end, utc_offset) if dated else [(start, end, 0.0)]:
            yield begin + span[0] - start, span


def _on_clock(
    clock: str | None, start: float, end: float, utc_offset: float
) -> Iterator[CalendarSpan]:
    """Yield stretches of the site's standard time, and how far a clock is ahead in each."""
    if clock is None:
        yield start, end, 0.0
        return
    moved = _to_present(start) - utc_offset
    for first, last, offset in clock_changes(start + moved, end + moved, clock):
        yield first - moved, last - moved, offset - utc_offset


def _to_present(time: float) -> float:
    """Return the seconds from a typical year to one with its weekdays and today's summer time."""
    year = (_EPOCH + datetime.timedelta(time // DAY)).year
    typical = next((y for y in (TYPICAL_YEAR, TYPICAL_LEAP_YEAR) if abs(year - y) <= 1), None)
    if typical is None:
        return 0.0
    twin = next(
        each
        for each in itertools.count(_PRESENT_RULES)
        if calendar.monthrange(each, 2) == calendar.monthrange(typical, 2)
    )
    return (datetime.date(twin, 1, 1) - datetime.date(typical, 1, 1)).total_seconds()


def _cut(times: Floats, values: Floats, start: float, end: float) -> TimesAndValues:
    """Return the times and values that hold from `start` to `end`, counted from the start."""
    rows = slice(np.searchsorted(times, start, "right") - 1, np.searchsorted(times, end))
    return np.maximum(times[rows] - start, 0.0), values[rows]


def _shifts(time: float, first: float, last: float) -> Iterator[float]:
    """Yield zero, then the seconds to the same day in each year of the file, nearest first."""
    yield 0.0
    date, low, high = (_EPOCH + datetime.timedelta(each // DAY) for each in (time, first, last))
    for year in sorted(range(low.year, high.year + 1), key=lambda year: abs(year - date.year)):
        try:
            yield (date.replace(year=year) - date).total_seconds()
        except ValueError:  # That year has no 29 February.
            yield (date.replace(year=year, day=28) - date).total_seconds()


def _mention_unused_years(dated: DatedTimeline, starts: Floats) -> None:
    apart = starts.max() < dated.edges[0] or starts.min() > dated.edges[-1]
    if apart and np.ptp(dated.edges) > 367 * DAY:
        logging.getLogger("flowsheet").warning(
            f"{dated.source} holds more than a year, and none is the weather's; only its "
            f"{'first' if starts[0] < dated.edges[0] else 'last'} twelve months are used"
        )

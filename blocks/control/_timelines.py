"""Values over time, and how they meet the run's calendar. Times are seconds since 1970."""

from __future__ import annotations

import datetime
import logging
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...common.tables.cells import Floats
from ...common.tables.clock import show
from ...common.tables.dates import DAY
from ...common.tables.years import NEW_YEAR
from ...core import InputError, Run

_MOST_CHANGES = 5_000_000
_EPOCH = datetime.date(1970, 1, 1)

# Times into the run, and the values from then on.
Piece = tuple[Floats, Floats]


@dataclass(frozen=True)
class Pattern:
    """Values at `times` counted from the run's start, its first midnight or a Monday's.

    They begin again after each `period`, or else they last until `end`.
    """

    times: Floats
    values: Floats
    period: float | None
    since: Literal["run", "midnight", "monday"]
    end: float = np.inf
    source: str = ""

    def between(self, start: float, end: float) -> Piece:
        if not self.period:
            if start < self.times[0] or end > self.end:
                raise InputError(
                    f"file: {self.source} covers hours {self.times[0] / 3600:g} to "
                    f"{self.end / 3600:g}, but the run needs {start / 3600:g} to {end / 3600:g}; "
                    "add rows or give repeat"
                )
            return _cut(self.times, self.values, start, end)
        first, last = start // self.period - 1, end // self.period
        if (last - first) * len(self.times) > _MOST_CHANGES:
            raise InputError(f"repeat: the run would hold more than {_MOST_CHANGES:,} changes")
        turns = np.arange(first, last + 1) * self.period
        times = np.add.outer(turns, self.times).ravel()
        return _cut(times, np.tile(self.values, len(turns)), start, end)


@dataclass(frozen=True)
class Dated:
    """`values[i]` holds from `edges[i]` to the next edge, in UTC or the site's standard time."""

    edges: Floats
    values: Floats
    in_utc: bool
    source: str

    def between(self, start: float, end: float, utc_offset: float) -> Iterator[Piece]:
        """Day by day: from the same date or, failing that, the same day of the nearest year."""
        ahead = utc_offset if self.in_utc else 0.0
        first, last = self.edges[0] + ahead, self.edges[-1] + ahead
        time = start
        while time < end:
            shift = next((s for s in _shifts(time, first, last) if first <= time + s < last), None)
            if shift is None:
                raise InputError(
                    f"file: {self.source} runs from {show(first)} to {show(last)}, so it has no "
                    f"value for {show(time)[5:]}; add rows, give repeat, or shorten the run"
                )
            stop = min(end, (time // DAY + 1) * DAY, last - shift)
            moved = shift - ahead
            times, values = _cut(self.edges, self.values, time + moved, stop + moved)
            yield times + time - start, values
            time = stop


Timeline = Pattern | Dated


def along_calendar(timeline: Timeline, run: Run) -> Piece:
    """The values through the run. With no weather, it begins with the file, or else on a Monday."""
    if isinstance(timeline, Pattern) and timeline.since == "run":
        return timeline.between(0.0, run.duration)
    if run.has_weather:
        weather = run.weather
        starts, step = weather.times.astype(float), weather.step
        utc_offset = weather.site.utc_offset * 3600
    else:
        starts = timeline.edges[:1] if isinstance(timeline, Dated) else np.array([NEW_YEAR])
        step, utc_offset = run.duration, 0.0
    if isinstance(timeline, Dated):
        _mention_unused_years(timeline, starts)

    # The calendar jumps between representative days.
    rows = np.flatnonzero(np.append(True, np.diff(starts) != step))
    begins = rows[rows * step < run.duration] * step
    pieces = []
    for begin, finish in zip(begins, [*begins[1:], run.duration], strict=True):
        start = starts[round(begin / step)]
        if isinstance(timeline, Dated):
            found = list(timeline.between(start, start + finish - begin, utc_offset))
        else:
            start -= NEW_YEAR if timeline.since == "monday" else starts.min() // DAY * DAY
            found = [timeline.between(start, start + finish - begin)]
        pieces += [(times + begin, values) for times, values in found]
    times, values = map(np.concatenate, zip(*pieces, strict=True))
    return times, values


def _cut(times: Floats, values: Floats, start: float, end: float) -> Piece:
    """What holds from `start` to `end`, with times counted from the start."""
    rows = slice(np.searchsorted(times, start, "right") - 1, np.searchsorted(times, end))
    return np.maximum(times[rows] - start, 0.0), values[rows]


def _shifts(time: float, first: float, last: float) -> Iterator[float]:
    """No shift, and then to the same day of each of the file's years, the nearest first."""
    yield 0.0
    date, low, high = (_EPOCH + datetime.timedelta(each // DAY) for each in (time, first, last))
    for year in sorted(range(low.year, high.year + 1), key=lambda year: abs(year - date.year)):
        try:
            yield (date.replace(year=year) - date).total_seconds()
        except ValueError:  # That year has no 29 February.
            yield (date.replace(year=year, day=28) - date).total_seconds()


def _mention_unused_years(dated: Dated, starts: Floats) -> None:
    apart = starts.max() < dated.edges[0] or starts.min() > dated.edges[-1]
    if apart and np.ptp(dated.edges) > 367 * DAY:
        logging.getLogger("flowsheet").warning(
            f"{dated.source} holds more than a year, and none is the weather's; only its "
            f"{'first' if starts[0] < dated.edges[0] else 'last'} twelve months are used"
        )

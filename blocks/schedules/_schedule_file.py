"""Read a column of a file as values over time."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ...common.tables import DataTable
from ...common.tables.cells import Floats
from ...common.tables.clock import (
    SUMMER_TIME_HINT,
    evident_marks,
    format_time,
    in_zone,
    omits_leap_day,
    rising_order,
    standard_offset,
    zone_offsets,
)
from ...common.tables.dates import from_seconds
from ...common.tables.exports import read_export, read_export_stamps
from ...common.tables.years import (
    NEW_YEAR,
    NEW_YEAR_BY_LENGTH,
    Marks,
    Stamps,
    midnights,
    step_of_bare_year,
)
from ...common.tables.zones import fixed_clock
from ...common.units import DAY, Dimensions
from ...core import InputError
from ._schedule_column import (
    FILL_HINT,
    ColumnOptions,
    ScheduleColumn,
    only_column,
    other_series,
    read_column,
)
from ._timelines import WEEK, DatedTimeline, PatternTimeline, Timeline

# A heading has an abbreviation in brackets, but it is not that of a known zone.
_UNKNOWN_CLOCK = re.compile(r"(?<=[(\[])(?!LST)[A-Z]{1,4}T(?=[)\]])")
_STANDARD_TIME = re.compile(r"(?i)standard.?time|local.?standard|(?<![a-z])LST\b")


class FileOptions(ColumnOptions, Protocol):
    """The parameters of a `Schedule` that concern its file."""

    date_order: Literal["day_first", "month_first"] | None
    decimal: Literal["point", "comma"] | None
    interval: float | None
    repeat: float | None
    sheet: str | None
    stamp: Literal["start", "middle", "end"] | None
    time_zone: str | None

    @property
    def where(self) -> Mapping[str, object] | None: ...


class FileContents(NamedTuple):
    """A file's values in SI, their dimensions, and whatever the user should look into."""

    timeline: Timeline
    dimensions: Dimensions
    warnings: list[str]


def read_timeline(path: Path, given: FileOptions, factors: bool) -> FileContents:
    """Read a schedule's file. If `factors`, its values will be scaled by an amount with a unit."""
    table, index = read_export(path, given.sheet, given.decimal, given.column)
    table = table.matching(given.where or {})
    stamps = read_export_stamps(table, given.date_order)
    if stamps and (advice := other_series(table, stamps.seconds, stamps.columns)):
        raise InputError(f"file: {advice}")
    if given.column:
        index = table.position(given.column)
    elif index is None:
        chosen = map(table.position, given.where or ())
        index = only_column(table, (*(stamps.columns if stamps else ()), *chosen))
    if stamps is None:
        interval = _bare_interval(table, given)
        column = read_column(table, index, given, interval, factors)
        edges = np.linspace(0, len(table) * interval, len(table) + 1)
        edges, values = _as_rates(table, edges, column, np.arange(len(table)))
        return FileContents(
            _timeline_from_offsets(edges, values, table.name, given),
            column.dimensions,
            column.warnings,
        )
    if given.interval:
        raise InputError(f"interval: {table.name} has times of its own; leave this out")
    if len(table) < 2:
        raise InputError(f"file: {table.name} has one row; give its value as a constant")
    table, stamps = _on_its_clock(table, stamps, index, given)
    order = _in_order(table, stamps)
    step = float(np.median(np.diff(_instants(stamps)[order])))
    column = read_column(table.take(order), index, given, step, factors)
    warnings = [*filter(None, [stamps.doubt]), *column.warnings]
    return FileContents(
        _timeline_from_stamps(table, stamps, order, column, given), column.dimensions, warnings
    )


def _bare_interval(table: DataTable, given: FileOptions) -> float:
    """Return the seconds in each row of a file with no times, which by default is a whole year."""
    if given.stamp or given.date_order:
        name = "stamp" if given.stamp else "date_order"
        raise InputError(f"{name}: {table.name} has no times; leave this out")
    count = len(table)
    interval = given.interval or (
        given.repeat / count if given.repeat else step_of_bare_year(count)
    )
    if not interval:
        raise InputError(
            f"file: {table.name} has no times, and its {count:,} rows are not a year of hours or "
            "of parts of an hour; check the rows, or give their length, as in interval: 1 h"
        )
    return interval


def _on_its_clock(
    table: DataTable, stamps: Stamps, index: int, given: FileOptions
) -> tuple[DataTable, Stamps]:
    """Give the stamps their offsets from UTC, and drop the rows of any skipped hour."""
    stamps = stamps._replace(marks=given.stamp or stamps.marks)
    if stamps.elapsed:
        return table, stamps
    values = table.numbers(index).values if stamps.zone or given.time_zone else None
    stamps = in_zone(stamps, given.time_zone, table.name, values)
    headings = " ".join(table.headings[each] for each in stamps.columns)
    if stamps.utc_offsets is None and (unknown := _UNKNOWN_CLOCK.search(headings)):
        stamps = stamps._replace(
            doubt=f'{table.name}: "{unknown[0]}" is taken to mean the site\'s standard time; '
            f"confirm that with a time_zone such as UTC+1 or, {SUMMER_TIME_HINT}"
        )
    if stamps.spare is None or stamps.utc_offsets is None or stamps.spare.sum() > len(table) - 2:
        return table, stamps
    kept = np.flatnonzero(~stamps.spare)
    return table.take(kept), stamps._replace(
        seconds=stamps.seconds[kept],
        utc_offsets=stamps.utc_offsets[kept],
        lengths=None if stamps.lengths is None else stamps.lengths[kept],
    )


def _instants(stamps: Stamps) -> Floats:
    """Return the stamps in UTC if their zone is known, and otherwise as they are written."""
    if stamps.elapsed or stamps.utc_offsets is None:
        return stamps.seconds
    return stamps.seconds - stamps.utc_offsets


def _clock_advice(stamps: Stamps) -> str:
    if stamps.zone is None or stamps.elapsed:
        return SUMMER_TIME_HINT
    return (
        f"if the rows do not follow the clock of {stamps.zone.clocks[0]}, give the one that they "
        "do, as in time_zone: UTC+1, and what they mark, as in stamp: end"
    )


def _in_order(table: DataTable, stamps: Stamps) -> NDArray[np.intp]:
    return rising_order(_instants(stamps), table.where, _clock_advice(stamps), stamps.seconds)


def _timeline_from_stamps(
    table: DataTable,
    stamps: Stamps,
    order: NDArray[np.intp],
    column: ScheduleColumn,
    given: FileOptions,
) -> Timeline:
    """Build the timeline of rows that have times, and refuse or mark the gaps among them."""
    seconds = _instants(stamps)[order]
    steps = np.diff(seconds)
    step = float(np.median(steps))
    # Rows at uneven times list changes. Among even ones, a longer step means lost rows.
    even = np.mean(steps[1:] == steps[:-1]) > 0.7 if len(steps) > 8 else np.ptp(steps) == 0
    marks = stamps.marks or (evident_marks(stamps.seconds, step) if even else None)
    leap_day = omits_leap_day(seconds[:-1], seconds[1:], step)
    lengths = None if stamps.lengths is None or marks != "start" else stamps.lengths[order]
    is_log = given.gaps is not None and lengths is None
    strict = is_log or column.readings == "per_interval"  # A gap would thin an amount out.
    lost = _missing_seconds(steps, bool(even) or is_log, lengths, strict) * ~leap_day
    if lost.any() and given.gaps is None:
        row = int((lost > 0).argmax()) + 1
        raise InputError(
            f"{table.where(order[row])}: {lost[row - 1] / 3600:g} h of rows are missing "
            f"before {format_time(stamps.seconds[order[row]])}; add them, {FILL_HINT} or, "
            f"{_clock_advice(stamps)}"
        )
    # An empty row at each end of a gap leaves its neighbours their usual length.
    first, last = (seconds[1:] - lost)[lost > 0], (seconds[:-1] + lost)[lost > 0]
    empty = np.union1d(first, np.maximum(first, last))
    if leap_day.any() and column.readings != "cumulative":  # The day before stands in for it.
        row = int(leap_day.argmax()) + 1
        day = np.flatnonzero(seconds[:row] >= seconds[row] - 2 * DAY)
        seconds = np.insert(seconds, row, seconds[day] + DAY)
        column = column._replace(values=np.insert(column.values, row, column.values[day]))
    if column.readings != "cumulative":
        rows = np.searchsorted(seconds, empty)
        seconds = np.insert(seconds, rows, empty)
        column = column._replace(values=np.insert(column.values, rows, np.nan))

    edges = _edges(seconds, "start" if column.readings == "cumulative" else marks, bool(even))
    if lengths is not None and not even:
        edges[-1] = seconds[-1] + lengths[-1] + np.median(steps - lengths[:-1])
    edges, values = _as_rates(table, edges, column, order)
    if stamps.elapsed:
        if not (even or marks == "end" or column.readings != "level"):
            edges[-1] = (given.repeat or np.inf) + NEW_YEAR
        return _timeline_from_offsets(
            edges - NEW_YEAR, values, table.name, given, _stated_clock(stamps)
        )
    if given.repeat:
        return _repeating_timeline(stamps, edges, values, table.name, given)
    standard = None if stamps.utc_offsets is None else float(stamps.utc_offsets.min())
    if stamps.zone and not stamps.also_local and standard is not None:
        standard = standard_offset(edges[0], stamps.zone.clocks[0])
    reach = stamps.zone.reach if stamps.zone and stamps.spare is not None else np.inf
    weekdays = not stamps.typical and step <= DAY
    said = " ".join([*map(table.full_heading, stamps.columns), *map(" ".join, table.preamble)])
    assumed = standard is None and not (stamps.doubt or _STANDARD_TIME.search(said))
    is_assumed = assumed and weekdays and step < DAY
    return DatedTimeline(edges, values, standard, table.name, reach, weekdays, is_assumed)


def _missing_seconds(steps: Floats, even: bool, lengths: Floats | None, strict: bool) -> Floats:
    """Return the seconds of missing rows after each row. `strict` finds adjacent gaps too."""
    if not even:
        # An end may be the interval's last minute or day, and the clock may change within it.
        slack = np.inf if lengths is None else np.where(lengths % DAY, 3660, DAY + 3600)[:-1]
        excess = steps - (0 if lengths is None else lengths[:-1])
        return np.where(excess > slack, excess, 0.0)
    usual = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
    if strict and len(steps) > 8:
        around = np.lib.stride_tricks.sliding_window_view(np.pad(steps, 4, "reflect"), 9)
        usual = np.minimum(usual, np.median(around, axis=1))
    return np.where(steps > 1.5 * usual, steps - usual, 0.0) if len(steps) > 1 else 0 * steps


def _edges(seconds: Floats, marks: Marks | None, even: bool) -> Floats:
    """Return the times at which the rows' intervals meet. An open end is like its neighbours."""
    steps = np.diff(seconds)
    before, after = steps[0], steps[-1] if even else steps.max()
    if (np.abs(steps / DAY - 29.5) < 1.6).all():  # Months.
        year, month, *_ = from_seconds(seconds[[0, 0, -1, -1]] + DAY)
        firsts = midnights(year, month + np.array([-1, 0, 0, 1]), np.ones(4))
        before, _, after = np.diff(firsts)
    if marks == "end":
        return np.append(seconds[0] - before, seconds)
    half = float(np.median(steps)) / 2 if marks == "middle" else 0.0
    return np.append(seconds, seconds[-1] + after) - half


def _as_rates(
    table: DataTable, edges: Floats, column: ScheduleColumn, order: NDArray[np.intp]
) -> tuple[Floats, Floats]:
    """Return the edges and the values between them, with a meter's amounts turned into rates."""
    if column.readings == "level":
        return edges, column.values
    if column.readings == "per_interval":
        return edges, column.values / np.diff(edges)
    times, read = edges[:-1], ~np.isnan(column.values)  # A register counts on through a gap.
    amounts = np.diff(np.interp(times, times[read], column.values[read], np.nan, np.nan))
    if not amounts.size or (amounts < 0).any():
        raise InputError(
            f"{table.where(order[np.append(False, amounts < 0).argmax()])}: a register needs two "
            "readings, and cannot fall; correct the rows, or give readings: per_interval"
        )
    return times, amounts / np.diff(times)


def _stated_clock(stamps: Stamps) -> str | None:
    """Return the clock that the file states beyond doubt, for rows that are not tied to dates."""
    if stamps.zone and stamps.zone.reach == np.inf:
        return stamps.zone.clocks[0]
    return None if stamps.zone or stamps.utc_offsets is None else fixed_clock(stamps.utc_offsets[0])


def _repeating_timeline(
    stamps: Stamps, edges: Floats, values: Floats, source: str, given: FileOptions
) -> Timeline:
    """Build a timeline that repeats dated rows, keeping their times of day and any whole weeks."""
    if stamps.utc_offsets is not None:
        if np.ptp(stamps.utc_offsets):
            raise InputError(
                f"repeat: the clock changes within {source}; take days on which it does not"
            )
        edges = edges + stamps.utc_offsets[0]
    origin = edges[0] // DAY * DAY
    pattern = _timeline_from_offsets(edges - origin, values, source, given, _stated_clock(stamps))
    if isinstance(pattern, PatternTimeline) and not (
        stamps.typical or (pattern.period or 0) % WEEK
    ):
        times = pattern.times + (origin - NEW_YEAR) % WEEK
        return PatternTimeline(
            times, values, pattern.period, "monday", source=source, clock=pattern.clock
        )
    return pattern


def _timeline_from_offsets(
    edges: Floats, values: Floats, source: str, given: FileOptions, stated: str | None = None
) -> Timeline:
    """Build a timeline from 1 January if the rows fill a year, or else from the first midnight."""
    span, clock = edges[-1] - edges[0], given.time_zone or stated
    if given.repeat:
        if abs(span - given.repeat) > 1:
            raise InputError(f"repeat: the rows of {source} last {span / 3600:g} h; give that")
        return PatternTimeline(edges[:-1], values, given.repeat, "midnight", clock=clock)
    if span in NEW_YEAR_BY_LENGTH:
        edges = edges + NEW_YEAR_BY_LENGTH[span]
        standard = float(zone_offsets(edges, clock).min()) if clock else None
        return DatedTimeline(edges - (standard or 0.0), values, standard, source)
    if given.time_zone:
        raise InputError(f"time_zone: {source} has no dates; leave this out, or give repeat")
    return PatternTimeline(edges[:-1], values, None, "midnight", edges[-1], source)

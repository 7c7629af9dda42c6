"""Read the time of each row of a table, from whichever columns hold it."""

from __future__ import annotations

import contextlib
import re

import numpy as np

from ..errors import InputError
from ..units import DAY
from .cells import Floats
from .dates import DateOrder, DateParts, from_counts, from_seconds, read_dates, split_ranges
from .headings import name_key, read_unit
from .hours import is_hour_range, period_of, periods_by_day, read_count, with_spare_hour_in_place
from .table import DataTable
from .time_columns import (
    DAY_OF_MONTH,
    MONTH,
    YEAR,
    TimeColumns,
    find_time_columns,
    is_dated_in_parts,
    is_period,
    marked_by,
    within_hour,
)
from .years import NEW_YEAR, TYPICAL_LEAP_YEAR, TYPICAL_YEAR, Marks, Stamps, from_fields, midnights
from .zones import LABEL, offsets_of, read_utc_offset, zone_in, zone_named

_DateOrders = tuple[DateOrder | None, DateOrder | None]  # That given, and that usual.

_MINUTE = ("minute", "min")
_ZONE_COLUMN = re.compile(r"(?:timezone|zeitzone|tz|utcoffset)(?:name|von|start)?")
_COMPACT_DATE = re.compile(r"(19|20)\d{6}(\d{4}|\d{6})?")


def read_stamps(
    table: DataTable,
    order: DateOrder | None = None,
    time: str | None = None,
    date: str | None = None,
    usual_order: DateOrder | None = None,
) -> Stamps | None:
    """Return the table's stamps, or None if it has none. `time` and `date` name their columns.

    `usual_order` is that of the file's kind, and is tried if no `order` is given.
    """
    found = find_time_columns(table, time, date)
    orders = order, usual_order
    if found.date is not None:
        stamps = _from_columns(table, found.date, found.clock, orders)
    elif is_dated_in_parts(table):
        stamps = _from_parts(table, found.clock)
    elif found.clock is not None:
        stamps = _from_columns(table, found.clock, None, orders)
    else:
        table.cells(0)  # Dates that are formulas with no results would pass for no dates.
        return None
    stamps = _with_marks(table, _with_zone(table, stamps), found, orders)
    if found.clock is None or (stamps.marks != "end" and table.holds_dates(found.clock)):
        stamps = stamps._replace(midnights=None)  # These stamps cannot be a count of hours.
    return stamps._replace(columns=(*stamps.columns, *found.ends), also_local=found.also_local)


def _with_zone(table: DataTable, stamps: Stamps) -> Stamps:
    """Add to the stamps any zone that stands after each, in a column, or in the heading."""
    if stamps.utc_offsets is not None:
        return stamps
    headings = (zone_in(table.full_heading(index)) for index in stamps.columns)
    zone, labels = next(filter(None, headings), None), [""]
    for index in stamps.columns[:2]:
        if re.search("[A-Z]{3}|[a-z]/[A-Z]", "".join(cells := table.cells(index))):
            found = [match[1] if (match := LABEL.search(cell)) else "" for cell in cells]
            labels = found if any(found) else labels
    keys = map(name_key, table.headings)
    beside = next((i for i, key in enumerate(keys) if _ZONE_COLUMN.fullmatch(key)), None)
    if beside is not None:
        labels = [f"+{cell}" if cell[:1].isdigit() else cell for cell in table.cells(beside)]
        stamps = stamps._replace(columns=(*stamps.columns, beside))
    names = list(filter(None, dict.fromkeys(labels)))
    named = zone_in("/".join(names)) if names else None
    if not np.isnan(offsets := offsets_of(labels)).any():
        if len(names) > 1 or read_utc_offset(names[0]) is not None:
            return stamps._replace(utc_offsets=offsets)
        # A stamp that says CET in July means it, unless the rows show that the clock changed.
        named = zone_named(names)
        assert named
        zone = named.fixed_first()
    zone = zone or named
    if zone and zone.says.startswith("UTC") and len(zone.clocks) == 1:
        offset = read_utc_offset(zone.clocks[0])
        return stamps._replace(utc_offsets=np.full(len(table), offset))
    return stamps._replace(zone=zone)


def _with_marks(
    table: DataTable, stamps: Stamps, found: TimeColumns, orders: _DateOrders
) -> Stamps:
    """Add what point of its interval a stamp marks, if a heading or a column of ends shows it."""
    index = found.date if found.clock is None else found.clock
    if index is None:
        return stamps
    heading, seconds = table.full_heading(index), stamps.seconds
    starts, ends = split_ranges(table.cells(index)) if table.holds_dates(index) else ([], None)
    if found.ends and starts and marked_by(heading) != "end":
        ends = table.cells(found.ends[0])
    if ends:
        with contextlib.suppress(InputError):  # The ends only confirm what the starts say.
            stamps = stamps._replace(lengths=_lengths(table, index, starts, ends, orders))
    if ends or all(map(is_hour_range, table.sample(index))):
        return stamps._replace(marks="start")
    of_dates = None if found.date is None else marked_by(table.headings[found.date])
    marks = marked_by(heading) or stamps.marks or of_dates
    step = np.median(np.abs(np.diff(seconds))) if len(seconds) > 1 else 0
    if marks in (None, "end") and step >= 900 and ((seconds + 60) % min(step, 3600) < 60).all():
        # 00:14 and 00:59:59 are an interval's last minute and second.
        return stamps._replace(seconds=seconds // 60 * 60 + 60, marks="end")
    if marks == "end" and found.clock is None and not (stamps.elapsed or (seconds % DAY).any()):
        # A month that ends on 31 January takes in that day.
        last_days = (from_seconds(seconds + DAY).day == 1).all()
        if last_days or re.search("(?:day|week).?ending", heading, re.I):
            seconds = seconds + DAY
    return stamps._replace(seconds=seconds, marks=marks)


def _lengths(
    table: DataTable, index: int, starts: list[str], ends: list[str], orders: _DateOrders
) -> Floats:
    """Return the seconds from each start to its end, ignoring any change of the clock."""
    first, last = (_read_cells(table, index, cells, orders) for cells in (starts, ends))
    lengths = np.nan_to_num(last.seconds) - np.nan_to_num(first.seconds)
    if np.isnan(last.month).any():
        return np.asarray((lengths - 1) % DAY + 1)
    return lengths + midnights(*last[:3]) - midnights(*first[:3])


def _from_parts(table: DataTable, clock: int | None) -> Stamps:
    """Read stamps from separate columns of the year, the month, the day and the time of day."""
    unknown = np.full(len(table), np.nan)
    year, month, day = (
        table.complete(table.position(*names)).values if table.has(*names) else unknown
        for names in (YEAR, MONTH, DAY_OF_MONTH)
    )
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    return _with_clock(table, DateParts(year, month, day, unknown, unknown), clock, [])


def _from_columns(table: DataTable, first: int, clock: int | None, orders: _DateOrders) -> Stamps:
    """Read stamps from a column of dates, day numbers or elapsed time, and any column of times."""
    if (hours := _labelled_hours(table, first)) is not None and clock is None:
        return _elapsed(table, first, hours, "h")
    if table.holds_dates(first) or any(map(_COMPACT_DATE.fullmatch, table.sample(first)[:1])):
        fields = _read_cells(table, first, split_ranges(table.cells(first))[0], orders)
        if np.isnan(fields.month).all():
            return Stamps(NEW_YEAR + fields.seconds, None, True, True, columns=(first,))
    else:
        counts, unit = table.complete(first, markers=())
        unit = "" if zone_in(unit) else unit  # The brackets of "Time (CET)" hold no unit.
        dated = None if unit and counts.max() < 1e6 else from_counts(counts, table.epoch)
        if not dated and clock is None:
            return _elapsed(table, first, counts, unit)
        fields = dated or _from_days_of_year(table, first, counts)
    return _with_clock(table, fields, clock, [first])


def _read_cells(table: DataTable, index: int, cells: list[str], orders: _DateOrders) -> DateParts:
    """Read dates in the order that the user gives, or else the heading, or else the file's kind."""
    order, usual = orders
    if stated := re.search(r"(DD)\W?MM|MM\W?DD", table.full_heading(index), re.I):
        usual = "day_first" if stated[1] else "month_first"
    if usual and not order:
        with contextlib.suppress(InputError):  # A spreadsheet rewrites dates, but no heading.
            return read_dates(cells, table.where, usual)
    return read_dates(cells, table.where, order)


def _labelled_hours(table: DataTable, index: int) -> Floats | None:
    """Return the numbers in a column of `H1`, `3A` or `00 - 01`, or None for any other column."""
    if any(read_count(cell) is None for cell in table.sample(index)):
        return None
    cells = table.cells(index)
    counts = {cell: read_count(cell) for cell in set(cells)}
    if None in counts.values() or all(map(str.isdigit, counts)):
        return None
    return np.array([counts[cell] for cell in cells], dtype=float)


def _from_days_of_year(table: DataTable, index: int, days: Floats) -> DateParts:
    if (wrong := ~np.isin(days, np.arange(1, 367))).any():
        row = int(wrong.argmax())
        raise InputError(
            f'{table.where(row)}: "{table.cells(index)[row]}" is neither a date nor a day of the '
            "year; write it as 2024-01-31"
        )
    ones = np.ones(len(table))
    year = ones * (TYPICAL_LEAP_YEAR if days.max() == 366 else TYPICAL_YEAR)
    if (stated := table.search(*YEAR)) is not None:
        year = table.complete(stated).values
    fields = from_seconds(midnights(year, ones, ones) + (days - 1) * DAY)
    return fields if stated is not None else fields._replace(year=ones * np.nan)


def _with_clock(table: DataTable, dates: DateParts, clock: int | None, used: list[int]) -> Stamps:
    """Join dates to their times of day, which may be written as 13:30 or as numbered periods."""
    seconds, offsets, part = np.nan_to_num(dates.seconds), dates.utc_offset, None
    counts = None if clock is None else _labelled_hours(table, clock)
    if clock is not None and counts is None and table.holds_dates(clock):
        *_, seconds, offsets = read_dates(split_ranges(table.cells(clock))[0], table.where, None)
    elif clock is not None:
        counts = table.complete(clock).values if counts is None else counts
        seconds, part = _counted_seconds(table, clock, counts, dates)
    stamps = from_fields(dates._replace(seconds=seconds, utc_offset=offsets), table.where)
    if counts is not None and part is None:
        # The day on which summer time begins has hours from 1 to 23.
        if counts.min() in (0.25, 1) and seconds.max() == DAY - 3600:
            stamps = stamps._replace(marks="end")
        ending = stamps.marks == "end" or table.has("hour ending")
        stamps = stamps._replace(seconds=_spread_within_hours(stamps.seconds, ending))
    elif part is not None and part != table.search(*_MINUTE):
        stamps = stamps._replace(marks="end")
    columns = [*used, clock, part, *(table.search(*names) for names in (YEAR, MONTH, DAY_OF_MONTH))]
    return stamps._replace(columns=tuple(index for index in columns if index is not None))


def _counted_seconds(
    table: DataTable, clock: int, counts: Floats, dates: DateParts
) -> tuple[Floats, int | None]:
    """Return the seconds since midnight that periods, hours or fractions of a day stand for.

    The second result is the position of the column that divides the hours, if there is one.
    """
    if is_period(table, clock) and (period := period_of(counts)) and period < 3600:
        days = midnights(np.nan_to_num(dates.year, nan=TYPICAL_LEAP_YEAR), dates.month, dates.day)
        return counts * periods_by_day(counts, days, period), None
    hours = with_spare_hour_in_place(counts, table.headings[clock])
    seconds = np.round(hours * (DAY if hours.max() <= 1 and (hours % 1).any() else 3600))
    if (part := table.search(*_MINUTE)) is not None:
        minutes = table.complete(part).values
        seconds += np.where((minutes >= 0) & (minutes <= 60), np.round(minutes * 60), np.nan)
    elif (part := within_hour(table, clock)) is not None and counts.min() >= 1:
        parts = table.complete(part).values
        seconds += (parts / parts.max() - 1) * 3600
    else:
        part = None
    return seconds, part


def _spread_within_hours(seconds: Floats, ending: bool) -> Floats:
    """Where several rows share each hour and nothing tells them apart, take them in turn."""
    firsts = np.flatnonzero(np.append(True, np.diff(seconds) != 0))
    counts = np.diff(np.append(firsts, len(seconds)))
    each = int(np.median(counts))
    if each == 1 or (counts != each).any():
        return seconds
    turn = np.arange(len(seconds)) % each
    return np.asarray(seconds + (turn + 1 - each if ending else turn) * 3600 / each)


def _elapsed(table: DataTable, index: int, counts: Floats, unit: str) -> Stamps:
    """Return stamps for a column that counts time from the start, in the unit of its heading."""
    heading = table.headings[index]
    scale = table.unit(index, unit or next(iter(re.findall("hour|hr|day", heading.lower())), ""))
    seconds = counts * scale.scale
    if scale.dimensions != read_unit("s").dimensions or np.abs(seconds).max() > 200 * 365 * DAY:
        raise InputError(
            f'{table.name}: the column "{heading}" holds neither dates nor times with a unit; '
            'write dates as 2024-01-31 13:00, or a unit in the heading, as in "time [h]"'
        )
    counted_from_one = len(seconds) > 1 and np.allclose(np.diff(seconds), seconds[0])
    marks: Marks | None = "end" if counted_from_one else None
    return Stamps(NEW_YEAR + np.round(seconds), None, True, True, marks, (index,))

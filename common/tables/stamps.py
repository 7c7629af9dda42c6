"""The time of each row of a table, from whichever columns hold it."""

from __future__ import annotations

import contextlib
import re

import numpy as np

from ..errors import InputError
from .cells import Floats
from .dates import DAY, DateOrder, Fields, from_counts, from_seconds, read_dates, read_utc_offset
from .headings import read_unit
from .table import Table
from .years import NEW_YEAR, TYPICAL_LEAP_YEAR, TYPICAL_YEAR, Marks, Stamps, from_fields, midnights

_YEAR, _MONTH, _DAY, _MINUTE = ("year", "yr"), ("month", "mo"), ("day", "dy"), ("minute", "min")
_STARTS = ("period start", "interval start", "start", "start time", "from", "hour beginning")
_ENDS = ("period end", "interval end", "end", "end time", "hour ending")
_HOURS = ("hour", "hr", "hour of year")
_TIMES = ("timestamp", "date time", "time", "local time", "time utc", "time of day", *_HOURS)
_DATES = ("date", "day of year", "doy", "day")
_PAST_MIDNIGHT = re.compile(r"[1-9]0?:\d\d|:0?[1-9]")
_COMPACT_DATE = re.compile(r"(19|20)\d{6}(\d{4}|\d{6})?")


def read_stamps(
    table: Table, order: DateOrder | None = None, time: str | None = None, date: str | None = None
) -> Stamps | None:
    """The table's stamps, or None if it has none. `time` and `date` name their columns."""
    written = [i for i in range(len(table.headings)) if table.holds_dates(i)]
    clocks = [i for i in written if all(re.match(r"\d\d?:", cell) for cell in table.sample(i))]
    dates = [i for i in written if i not in clocks]
    named = table.position(time) if time else table.search(*_STARTS, *_ENDS, *_TIMES)
    clock = next(iter(clocks), None) if named is None else named
    if clock is not None and clock in dates and not date:
        stamps = _from_columns(table, clock, None, order)
    elif not (date or dates) and table.has(*_MONTH) and table.has(*_DAY):
        stamps = _from_parts(table, clock)
    elif date or dates or table.has(*_DATES):
        day = table.position(date) if date else dates[0] if dates else table.position(*_DATES)
        whole = not time and any(map(_PAST_MIDNIGHT.search, table.sample(day)))
        stamps = _from_columns(table, day, None if whole or clock == day else clock, order)
    elif clock is not None:
        stamps = _from_columns(table, clock, None, order)
    else:
        return None
    return _as_headings_say(table, stamps)


def _as_headings_say(table: Table, stamps: Stamps) -> Stamps:
    """A heading may give the zone, as in `time (UTC)`, or the convention, as in `period end`."""
    headings = " ".join(table.headings[index] for index in stamps.columns)
    zone = re.search(r"(?<![a-z])(UTC|GMT)( ?[-+−][\d:.]*\d)?", headings, re.I)
    if stamps.utc_offsets is None and zone and (offset := read_utc_offset(zone[0])) is not None:
        stamps = stamps._replace(utc_offsets=np.full(len(table), offset))
    if table.search(*_STARTS) in stamps.columns:
        return stamps._replace(marks="start")
    return stamps._replace(marks="end") if table.search(*_ENDS) in stamps.columns else stamps


def _from_parts(table: Table, clock: int | None) -> Stamps:
    """From columns of the year, the month, the day and so on."""
    unknown = np.full(len(table), np.nan)
    year, month, day = (
        table.complete(table.position(*names)).values if table.has(*names) else unknown
        for names in (_YEAR, _MONTH, _DAY)
    )
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    return _with_clock(table, Fields(year, month, day, unknown, unknown), clock, [])


def _from_columns(table: Table, first: int, clock: int | None, order: DateOrder | None) -> Stamps:
    """From a column of dates, day numbers or elapsed time, and perhaps one of times of day."""
    if table.holds_dates(first) or any(map(_COMPACT_DATE.fullmatch, table.sample(first)[:1])):
        fields = _written_dates(table, first, order)
        if np.isnan(fields.month).all():
            return Stamps(NEW_YEAR + fields.seconds, None, True, True, columns=(first,))
    else:
        counts, unit = table.numbers(first)
        counts = table.complete(first).values if np.isnan(counts).any() else counts
        dated = None if unit and counts.max() < 1e6 else from_counts(counts)
        if not dated and clock is None:
            return _elapsed(table, first, counts, unit)
        fields = dated or _from_days_of_year(table, first, counts)
    return _with_clock(table, fields, clock, [first])


def _written_dates(table: Table, index: int, order: DateOrder | None) -> Fields:
    cells = table.cells(index)
    if not order and (stated := re.search(r"(DD)\W?MM|MM\W?DD", table.headings[index], re.I)):
        with contextlib.suppress(InputError):  # A spreadsheet rewrites dates, but no heading.
            return read_dates(cells, table.where, "day_first" if stated[1] else "month_first")
    return read_dates(cells, table.where, order)


def _from_days_of_year(table: Table, index: int, days: Floats) -> Fields:
    if (wrong := ~np.isin(days, np.arange(1, 367))).any():
        row = int(wrong.argmax())
        raise InputError(
            f'{table.where(row)}: "{table.cells(index)[row]}" is neither a date nor a day of the '
            "year; write it as 2024-01-31"
        )
    ones = np.ones(len(table))
    year = ones * (TYPICAL_LEAP_YEAR if days.max() == 366 else TYPICAL_YEAR)
    if (stated := table.search(*_YEAR)) is not None:
        year = table.complete(stated).values
    fields = from_seconds(midnights(year, ones, ones) + (days - 1) * DAY)
    return fields if stated is not None else fields._replace(year=ones * np.nan)


def _with_clock(table: Table, dates: Fields, clock: int | None, used: list[int]) -> Stamps:
    """Add the time of day: 13:30, hours with or without minutes, or a fraction of a day."""
    seconds, offsets, minute = np.nan_to_num(dates.seconds), dates.utc_offset, None
    bare_hours = clock is not None and not table.holds_dates(clock)
    if clock is not None and bare_hours:
        hours, minute = table.complete(clock).values, table.search(*_MINUTE)
        seconds = np.round(hours * (DAY if hours.max() <= 1 and (hours % 1).any() else 3600))
        if minute is not None:
            minutes = table.complete(minute).values
            seconds += np.where((minutes >= 0) & (minutes <= 60), np.round(minutes * 60), np.nan)
    elif clock is not None:
        *_, seconds, offsets = read_dates(table.cells(clock), table.where, None)
    stamps = from_fields(dates._replace(seconds=seconds, utc_offset=offsets), table.where)
    if bare_hours and minute is None:
        ending = stamps.marks == "end" or table.has("hour ending")
        stamps = stamps._replace(seconds=_spread_within_hours(stamps.seconds, ending))
    columns = [*used, clock, minute, *(table.search(*names) for names in (_YEAR, _MONTH, _DAY))]
    return stamps._replace(columns=tuple(index for index in columns if index is not None))


def _spread_within_hours(seconds: Floats, ending: bool) -> Floats:
    """Where several rows share each hour and nothing tells them apart, take them in turn."""
    firsts = np.flatnonzero(np.append(True, np.diff(seconds) != 0))
    counts = np.diff(np.append(firsts, len(seconds)))
    each = int(np.median(counts))
    if each == 1 or (counts != each).any():
        return seconds
    turn = np.arange(len(seconds)) % each
    return np.asarray(seconds + (turn + 1 - each if ending else turn) * 3600 / each)


def _elapsed(table: Table, index: int, counts: Floats, unit: str) -> Stamps:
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

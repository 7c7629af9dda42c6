"""The time of each row of a table, from whichever columns hold it."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

import numpy as np

from ..errors import InputError
from .cells import Floats, Where
from .dates import DAY, DateOrder, Fields, from_counts, from_seconds, read_dates, read_utc_offset
from .headings import read_unit
from .table import Table

Marks = Literal["start", "middle", "end"]

# Rows that belong to no one year are dated in these. Both begin on a Monday, as SAM's year does.
TYPICAL_YEAR, TYPICAL_LEAP_YEAR = 1990, 1996
NEW_YEAR = float(np.datetime64(str(TYPICAL_YEAR), "s").astype(float))
NEW_LEAP_YEAR = float(np.datetime64(str(TYPICAL_LEAP_YEAR), "s").astype(float))

_STARTS = ("period start", "interval start", "start", "start time", "from", "hour beginning")
_ENDS = ("period end", "interval end", "end", "end time", "hour ending")
_TIMES = ("timestamp", "date time", "time", "local time", "time utc", "time of day", "hour", "hr")
_TIMES += ("hour of year",)
_PAST_MIDNIGHT = re.compile(r"[1-9]0?:\d\d|:0?[1-9]")
_DAYS_OF_YEAR = ("day of year", "doy", "day")


class Stamps(NamedTuple):
    """`seconds` since 1970 on the file's clock, which is `utc_offsets` seconds ahead if it says.

    A `typical` year joins months of several years, or names none. Where the file only counts time,
    the stamps are `elapsed` from the start of the typical year. `marks` is the point of its
    interval that a stamp marks, where the file shows that. `columns` are the table's, by position.
    """

    seconds: Floats
    utc_offsets: Floats | None = None
    typical: bool = False
    elapsed: bool = False
    marks: Marks | None = None
    columns: tuple[int, ...] = ()


def read_stamps(
    table: Table, order: DateOrder | None = None, time: str | None = None, date: str | None = None
) -> Stamps | None:
    """The table's stamps, or None if it has none. `time` and `date` name their columns."""
    if not (time or date) and table.has("month", "mo") and table.has("day", "dy"):
        stamps = _from_parts(table)
    elif columns := _stamp_columns(table, time, date):
        stamps = _from_columns(table, columns, order)
    else:
        return None
    headings = " ".join(table.headings[index] for index in stamps.columns)
    zone = re.search(r"(?<![a-z])(UTC|GMT)( ?[-+−][\d:.]*\d)?", headings, re.I)
    if stamps.utc_offsets is None and zone and (offset := read_utc_offset(zone[0])) is not None:
        stamps = stamps._replace(utc_offsets=np.full(len(table), offset))
    if table.search(*_STARTS) in stamps.columns:
        return stamps._replace(marks="start")
    return stamps._replace(marks="end") if table.search(*_ENDS) in stamps.columns else stamps


def _from_fields(fields: Fields, where: Where) -> Stamps:
    """Put the parts together, and date the months of a typical year in one year."""
    year, month, day, seconds, offsets = fields
    undated = not ((year >= 1800) & (year <= 2200)).all()
    calendar = _midnights(np.full(len(day), 2000.0) if undated else year, month, day)
    split = from_seconds(calendar)
    wrong = (split.month != month) | (split.day != day) | ~((seconds >= 0) & (seconds < 25 * 3600))
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{where(row)}: there is no month {month[row]:g}, day {day[row]:g} and hour "
            f"{seconds[row] / 3600:g}; correct the row"
        )
    if np.isnan(offsets).any() and not np.isnan(offsets).all():
        row = int((np.isnan(offsets) != np.isnan(offsets[0])).argmax())
        raise InputError(f"{where(row)}: only some stamps have a time zone; give it in all or none")
    typical = undated or _joins_years(calendar, month, day)
    if typical:
        leap_day = seconds[(month == 2) & (day == 29)]
        leap = leap_day.size and np.ptp(leap_day) > DAY / 2
        passed = np.append(0, np.cumsum(np.diff(month) == -11))
        year = (TYPICAL_LEAP_YEAR if leap else TYPICAL_YEAR) + passed - np.floor(np.median(passed))
        calendar = _midnights(year, month, day)
    # Hours from 1 to 24 end their intervals.
    ends = seconds.max() == DAY and seconds.min() > 0
    return Stamps(
        calendar + seconds,
        None if np.isnan(offsets[0]) else offsets,
        typical,
        marks="end" if ends else None,
    )


def _spread_within_hours(seconds: Floats, ending: bool) -> Floats:
    """Where several rows share each hour and nothing tells them apart, take them in turn."""
    firsts = np.flatnonzero(np.append(True, np.diff(seconds) != 0))
    counts = np.diff(np.append(firsts, len(seconds)))
    each = int(np.median(counts))
    if each == 1 or (counts != each).any():
        return seconds
    turn = np.arange(len(seconds)) % each
    return seconds + (turn + 1 - each if ending else turn) * 3600 / each


def _midnights(year: Floats, month: Floats, day: Floats) -> Floats:
    months = np.clip(np.nan_to_num((year - 1970) * 12 + month - 1), -3000, 3000).astype("int64")
    firsts = months.astype("datetime64[M]").astype("datetime64[s]").astype(float)
    return firsts + (np.clip(np.nan_to_num(day), 0, 32) - 1) * DAY


def _joins_years(calendar: Floats, month: Floats, day: Floats) -> bool:
    """Whether the date leaps by years somewhere, while the days of the year just go on."""
    leaps = np.abs(np.diff(calendar)) > 300 * DAY
    onward = np.diff(_midnights(np.full(len(day), 2000.0), month, day)) / DAY % 366
    return bool(leaps.any() and (onward[leaps] <= 2).all() and onward.sum() <= 367)


def _from_parts(table: Table) -> Stamps:
    used = []

    def part(*names: str, otherwise: float) -> Floats:
        index = table.search(*names)
        if index is None:
            return np.full(len(table), otherwise)
        used.append(index)
        return table.complete(index).values

    year = part("year", "yr", otherwise=np.nan)
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    month, day = part("month", "mo", otherwise=1), part("day", "dy", otherwise=1)
    time = table.search("hour", "hr", "hour ending", "time")
    if time is not None:
        used.append(time)
    seconds = np.zeros(len(table)) if time is None else _time_of_day(table, time).seconds
    seconds += np.round(60 * part("minute", "min", otherwise=0) + part("second", otherwise=0))
    fields = Fields(year, month, day, seconds, np.full(len(table), np.nan))
    stamps = _from_fields(fields, table.where)
    if time is not None and not table.has("minute", "min"):
        ending = stamps.marks == "end" or table.has("hour ending")
        stamps = stamps._replace(seconds=_spread_within_hours(stamps.seconds, ending))
    return stamps._replace(columns=tuple(used))


def _stamp_columns(table: Table, time: str | None, date: str | None) -> list[int]:
    """One column, or one for the date and then one for the time of day."""
    written = [i for i in range(len(table.headings)) if table.holds_dates(i)]
    clocks = [i for i in written if all(re.match(r"\d\d?:", cell) for cell in table.sample(i))]
    dates = [i for i in written if i not in clocks]
    named = table.position(time) if time else table.search(*_STARTS, *_ENDS, *_TIMES)
    if named is not None and named in dates and not date:
        return [named]
    day = table.position(date) if date else next(iter(dates), table.search("date", *_DAYS_OF_YEAR))
    if day is not None and not time and any(map(_PAST_MIDNIGHT.search, table.sample(day))):
        return [day]
    clock = next(iter(clocks), None) if named is None else named
    return [index for index in dict.fromkeys((day, clock)) if index is not None]


def _from_columns(table: Table, columns: list[int], order: DateOrder | None) -> Stamps:
    first, heading = columns[0], table.headings[columns[0]]
    if stated := re.search(r"(DD)\W?MM\W?Y|MM\W?DD\W?Y", heading, re.I):
        order = order or ("day_first" if stated[1] else "month_first")
    sample = table.sample(first)
    if table.holds_dates(first) or (
        sample and re.fullmatch(r"(19|20)\d{6}(\d{4}|\d{6})?", sample[0])
    ):
        fields = read_dates(table.cells(first), table.where, order)
    else:
        counts, unit = table.numbers(first)
        counts = table.complete(first).values if np.isnan(counts).any() else counts
        if dated := from_counts(counts):
            fields = dated
        elif len(columns) == 1:
            return _elapsed(table, first, counts, unit)
        else:
            fields = _from_days_of_year(table, first, counts)
    if np.isnan(fields.month).all():
        return Stamps(NEW_YEAR + fields.seconds, None, True, True, columns=tuple(columns))
    if len(columns) == 2:
        clock = _time_of_day(table, columns[1])
        fields = fields._replace(seconds=clock.seconds, utc_offset=clock.utc_offset)
    fields = fields._replace(seconds=np.nan_to_num(fields.seconds))
    return _from_fields(fields, table.where)._replace(columns=tuple(columns))


def _from_days_of_year(table: Table, index: int, days: Floats) -> Fields:
    if (wrong := ~np.isin(days, np.arange(1, 367))).any():
        row = int(wrong.argmax())
        raise InputError(
            f'{table.where(row)}: "{table.cells(index)[row]}" is neither a date nor a day of the '
            "year; write it as 2024-01-31"
        )
    ones = np.ones(len(table))
    year = ones * (TYPICAL_LEAP_YEAR if days.max() == 366 else TYPICAL_YEAR)
    if (stated := table.search("year", "yr")) is not None:
        year = table.complete(stated).values
    fields = from_seconds(_midnights(year, ones, ones) + (days - 1) * DAY)
    return fields if stated is not None else fields._replace(year=ones * np.nan)


def _time_of_day(table: Table, index: int) -> Fields:
    """From 13:30, from hours, or from a spreadsheet's fraction of a day."""
    if table.holds_dates(index):
        cells = table.cells(index)
        fields = read_dates(cells, table.where, None)
        if np.isnan(fields.seconds).any():
            raise InputError(f'{table.where(0)}: "{cells[0]}" is not a time of day, such as 13:30')
        return fields
    hours = table.complete(index).values
    fractions = hours.max() <= 1 and (hours % 1).any()
    nothing = np.full(len(table), np.nan)
    return Fields(
        nothing, nothing, nothing, np.round(hours * (DAY if fractions else 3600)), nothing
    )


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

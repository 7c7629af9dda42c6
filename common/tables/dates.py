"""Read dates and times of day as people and spreadsheets write them."""

from __future__ import annotations

import datetime
import functools
import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..errors import InputError
from ..units import DAY
from .cells import Floats, RowLocator
from .zones import LABEL, OFFSET, read_utc_offset

DateOrder = Literal["day_first", "month_first"]

_TIME = re.compile(
    r"(?:^|[ T_]+|(?<=\d{4})[:,] ?)(?P<hour>\d\d?):(?P<minute>[0-5]\d)"
    rf"(?::(?P<second>[0-5]\d(?:[.,]\d+)?))? ?(?:(?P<half>[ap])\.?m\.?)? ?{OFFSET}?$",
    re.I | re.ASCII,
)
# These tell apart the two passes of the hour that summer time repeats; so does their order.
_PASS = re.compile(r"(?<=:\d\d) ?(?:\(?DST\)?|[ABX*])$|(?<=\d)[AB](?=:\d\d)")
_BRACKETED_OFFSET = re.compile(r"\((UTC[^()]*|GMT[-+][^()]*)\)$")
_RANGE = re.compile(r" (?:[-–—]|to|bis) |(?<=:\d\d)[–—]|(?<=[\dZ])/(?=\d{4}-\d\d-\d\dT)")
_TIGHT_RANGE = re.compile(r"(.*?(\d\d?):(\d\d)(?::\d\d)?)-((\d\d?):(\d\d)(?::\d\d)?)")
_COMPACT = re.compile(r"^((?:19|20)\d{6})[T:_ ]?(\d\d)(\d\d)(\d\d)?(?!\d)", re.ASCII)
_NAMES = "january february march april may june july august september october november december"
# A month's number, by its name and by each abbreviation of three letters or more.
_MONTHS = {name[:n]: str(i) for i, name in enumerate(_NAMES.split(), 1) for n in range(3, 10)}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(?:st|nd|rd|th)\b", re.I)
_SPREADSHEET_EPOCH = 25569  # The serial number of 1 January 1970.


class DateParts(NamedTuple):
    """The parts of each row's stamp, with NaN where the file does not give one.

    The `seconds` count from midnight, and may reach 24 h.
    """

    year: Floats
    month: Floats
    day: Floats
    seconds: Floats
    utc_offset: Floats  # Seconds.


def read_dates(cells: Sequence[str], where: RowLocator, order: DateOrder | None) -> DateParts:
    """Read stamps that hold a date, a time of day or both."""
    dates = []
    seconds, offsets = np.full((2, len(cells)), np.nan)
    for row, cell in enumerate(cells):
        text = unicodedata.normalize("NFKC", cell[:80])
        if not text[-1:].isdigit() or "A:" in text or "B:" in text:
            text = _PASS.sub("", LABEL.sub("", _BRACKETED_OFFSET.sub(r"\1", text)))
        if not text:
            raise InputError(f"{where(row)}: the row has no date or time; fill it in or remove it")
        text = _COMPACT.sub(lambda m: f"{m[1]} {m[2]}:{m[3]}:{m[4] or '00'}", text)
        if time := _TIME.search(text):
            seconds[row], offsets[row] = _read_time_of_day(time, where, row)
        dates.append(text[: time.start()] if time else text)
    year, month, day = _read_days(dates, where, order).T
    # Spreadsheets leave out the time at midnight.
    seconds = seconds if np.isnan(seconds).all() else np.nan_to_num(seconds)
    return DateParts(year, month, day, seconds, offsets)


def split_ranges(cells: Sequence[str]) -> tuple[list[str], list[str] | None]:
    """Split stamps such as `00:00 - 01:00` into starts and ends. Plain stamps have no ends."""
    cells = [unicodedata.normalize("NFKC", cell[:120]) for cell in cells]
    if any(map(_RANGE.search, cells[:50])):
        pairs = [[*_RANGE.split(cell, maxsplit=1), ""] for cell in cells]
        return [pair[0].strip() for pair in pairs], [pair[1].strip() for pair in pairs]
    if not _TIGHT_RANGE.fullmatch(cells[0]):
        return cells, None
    # In 16:00-08:00 the second part is an offset if it stays, and an end if it moves on.
    tight = [match for cell in cells if (match := _TIGHT_RANGE.fullmatch(cell))]
    lengths = [(60 * (int(m[5]) - int(m[2])) + int(m[6]) - int(m[3])) % 1440 for m in tight]
    moves_on = len({m[4] for m in tight}) > 1 and np.mean(np.less_equal(lengths, 60)) > 0.8
    if len(tight) < len(cells) or not moves_on:
        return cells, None
    return [match[1] for match in tight], [match[4] for match in tight]


def from_counts(counts: Floats, epoch: int = 0) -> DateParts | None:
    """Read numbers as a spreadsheet's serial days or Unix time, or else return None."""
    for low, high, scale in ((15_000, 80_000, 0), (3e8, 5e9, 1), (3e11, 5e12, 1e-3)):
        if low < counts.min() and counts.max() < high:
            days = counts + epoch - _SPREADSHEET_EPOCH
            seconds = np.round(counts * scale if scale else days * DAY)
            return from_seconds(seconds, 0.0 if scale else np.nan)
    return None


def from_seconds(seconds: Floats, utc_offset: float = np.nan) -> DateParts:
    """Split seconds since 1970 into the year, the month, the day and the time of day."""
    days = (seconds // DAY).astype("int64").astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(float), 12)
    day = (days - months).astype(float)
    return DateParts(year + 1970, month + 1, day + 1, seconds % DAY, np.full(len(days), utc_offset))


def _read_time_of_day(time: re.Match[str], where: RowLocator, row: int) -> tuple[float, float]:
    """Return a time of day's seconds since midnight, and its offset from UTC or NaN."""
    hour = int(time["hour"])
    offset = read_utc_offset(time["zone"]) if time["zone"] else np.nan
    if hour > (12 if time["half"] else 25) or offset is None:
        raise InputError(f'{where(row)}: "{time[0].strip()}" is not a time of day; correct it')
    if time["half"]:
        hour = hour % 12 + (12 if time["half"].lower() == "p" else 0)
    second = float((time["second"] or "0").replace(",", "."))
    return hour * 3600 + int(time["minute"]) * 60 + round(second), offset


def _read_days(dates: list[str], where: RowLocator, order: DateOrder | None) -> Floats:
    """Return each date's year, month and day, read in the one order that all of them allow."""
    if not any(dates):
        return np.full((len(dates), 3), np.nan)
    orders: list[DateOrder] = [order] if order else ["day_first", "month_first"]
    readings = [[_read_date(date, each) for date in dates] for each in orders]
    sound = [reading for reading in readings if None not in reading]
    if not sound:
        row = max(reading.index(None) for reading in readings)
        how = f"with the {order.replace('_', ' ')}" if order else "like the others"
        raise InputError(
            f'{where(row)}: "{dates[row]}" is not a date {how}; write it as 2024-01-31'
        )
    differing = [row for row, date in enumerate(sound[0]) if date != sound[-1][row]]
    # Only those who put the day first write dates with points.
    if differing and not re.fullmatch(r"\d\d?\. ?\d\d?\.( ?\d+)?", dates[differing[0]]):
        raise InputError(
            f'{where(differing[0])}: the date "{dates[differing[0]]}" could have its day or its '
            "month first; give date_order: day_first or date_order: month_first"
        )
    return np.array(sound[0], dtype=float)


@functools.lru_cache  # A day's rows share their date.
def _read_date(text: str, order: DateOrder) -> tuple[int | None, int, int] | None:
    """Return a date's year (None if it has none), month and day, or None if it is not a date."""
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", _WEEKDAY.sub("", text))
    words = re.split(r"[-/., ]+", text.strip("-/., ").lower())
    for index, word in enumerate(words):
        if word in _MONTHS:
            words[index], order = _MONTHS[word], "day_first" if index else "month_first"
    if len(words) not in (2, 3) or not all(re.fullmatch(r"[0-9]{1,4}", word) for word in words):
        return None
    first, second, *third = map(int, words)
    if len(words[0]) == 4:
        year, month, day = first, second, (*third, 1)[0]
    else:
        month, day = (second, first) if order == "day_first" else (first, second)
        year = _full_year(third[0]) if third else 0
    try:
        datetime.date(year or 2000, month, day)
    except ValueError:
        return None
    return year or None, month, day


def _full_year(year: int) -> int:
    """Return a year in full, taking two digits for a year from 1950 to 2049."""
    return year if year >= 100 else year + (1900 if year >= 50 else 2000)

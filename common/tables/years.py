"""Put stamps on one calendar, though a typical year's months come from many years, or from none."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..units import DAY
from .cells import Floats, RowLocator
from .dates import DateParts, from_seconds
from .zones import Zone

Marks = Literal["start", "middle", "end"]

# Rows that belong to no one year are dated in these. Both begin on a Monday, as SAM's year does.
TYPICAL_YEAR, TYPICAL_LEAP_YEAR = 1990, 1996
NEW_YEAR = float(np.datetime64(str(TYPICAL_YEAR), "s").astype(float))
NEW_YEAR_BY_LENGTH = {
    365 * DAY: NEW_YEAR,
    366 * DAY: float(np.datetime64(str(TYPICAL_LEAP_YEAR), "s").astype(float)),
}


class Stamps(NamedTuple):
    """The times of a table's rows, and all that the file says of its clock.

    `seconds` count from 1970 on the file's clock, which is `utc_offsets` seconds ahead of UTC if
    that is known. A `typical` year joins months of several years, or names none. Where the file
    only counts time, the stamps are `elapsed` from the start of the typical year. `marks` is the
    point of its interval that a stamp marks, where the file shows that. `columns` are the positions
    of the table's columns of times.

    A `zone` that the file names gives offsets only in `clock.in_zone`, which marks as `spare` the
    rows of an hour that the clock skipped, and may leave a `doubt` for the user. Where the file
    gives the intervals' ends too, they have `lengths`. Where it may count hours, each row has its
    day's `midnights`, and `long_day` is the place of the first 25th hour. If `also_local`, the
    table has stamps in local time as well.
    """

    seconds: Floats
    utc_offsets: Floats | None = None
    typical: bool = False
    elapsed: bool = False
    marks: Marks | None = None
    columns: tuple[int, ...] = ()
    zone: Zone | None = None
    spare: NDArray[np.bool_] | None = None
    doubt: str | None = None
    lengths: Floats | None = None
    midnights: Floats | None = None
    long_day: str | None = None
    also_local: bool = False


def from_fields(fields: DateParts, where: RowLocator) -> Stamps:
    """Join the parts of dates into stamps, and date the months of a typical year in one year."""
    year, month, day, seconds, offsets = fields
    in_leap_year = midnights(np.full(len(day), 2000.0), month, day)
    split = from_seconds(in_leap_year)
    wrong = (split.month != month) | (split.day != day) | ~((seconds >= 0) & (seconds <= 25 * 3600))
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{where(row)}: month {month[row]:g}, day {day[row]:g} and the time of day beside "
            "them are not a moment of any year; correct the row"
        )
    if np.isnan(offsets).any() and not np.isnan(offsets).all():
        row = int((np.isnan(offsets) != np.isnan(offsets[0])).argmax())
        raise InputError(f"{where(row)}: only some stamps have a time zone; give it in all or none")

    calendar = midnights(year, month, day)
    real = (year >= 1800) & (year <= 2200) & (from_seconds(calendar).day == day)
    typical = not real.all() or _joins_years(calendar, in_leap_year)
    if typical:
        # A few hours of 29 February are only the 28th's, on another clock.
        leap_day = seconds[(month == 2) & (day == 29)]
        leap = leap_day.size and np.ptp(leap_day) > DAY / 2
        in_order = (np.diff(month) % 12 <= 1).all()
        passed = np.append(0, np.cumsum(np.diff(month) == -11)) * in_order
        begins_early = month[0] == 12 and passed.mean() > 0.5
        year = (TYPICAL_LEAP_YEAR if leap else TYPICAL_YEAR) + passed - float(begins_early)
        calendar = midnights(year, month, day)
    # Some meters end a day with 00:00 of the same date.
    late = (np.diff(calendar) == 0) & (seconds[:-1] >= DAY - 3600) & (seconds[1:] == 0)
    late &= np.append(False, np.diff(seconds) > 0)[:-1]
    seconds = np.where(np.append(False, late), DAY, seconds)
    # Hours from 1 to 24 end their intervals.
    marks: Marks | None = "end" if seconds.max() >= DAY and seconds.min() > 0 else None
    return Stamps(
        calendar + seconds,
        None if np.isnan(offsets[0]) else offsets,
        typical,
        marks=marks,
        midnights=calendar,
        long_day=where(int(seconds.argmax())) if seconds.max() == 25 * 3600 else None,
    )


def step_of_bare_year(rows: int) -> float | None:
    """Return the step of so many rows with no times if they can be a whole year, or else None."""
    return next((3600 * hours / rows for hours in (8760, 8784) if rows % hours == 0), None)


def midnights(year: Floats, month: Floats, day: Floats) -> Floats:
    """Return the seconds from 1970 to each date's start. An impossible date runs on."""
    months = np.clip(np.nan_to_num((year - 1970) * 12 + month - 1), -3000, 3000).astype("int64")
    firsts = months.astype("datetime64[M]").astype("datetime64[s]").astype(float)
    return np.asarray(firsts + (np.clip(np.nan_to_num(day), 0, 32) - 1) * DAY)


def _joins_years(calendar: Floats, in_leap_year: Floats) -> bool:
    """Return whether the rows' days lie months apart in several years, and no date comes twice.

    A change of zone may leave each month's first or last day in two years.
    """
    dates = np.unique(calendar)
    if len(calendar) < 2 * len(dates) or np.ptp(from_seconds(dates).year) == 0:
        return False
    return bool(np.diff(dates).max() > 27 * DAY and len(dates) - len(np.unique(in_leap_year)) <= 13)

"""Turn a file's stamps into regular intervals of the site's standard time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError
from ..common.tables import DataTable
from ..common.tables.clock import format_time, omits_leap_day, rising_order
from ..common.tables.grid import MOST_ROWS
from ..common.tables.years import NEW_YEAR_BY_LENGTH, Stamps
from ..common.units import DAY
from .sun import Floats

_SHORTEST_STEP, _LONGEST_STEP = 60, 3600


@dataclass(frozen=True)
class RegularSlots:
    """Evenly spaced `stamps`, and the table's row for each, or -1 where the file lacks one."""

    stamps: Floats
    rows: NDArray[np.intp]
    step: float

    def arrange(self, values: Floats) -> Floats:
        """Return a table's column with a value for each slot, and NaN where a row is lacking."""
        return np.where(self.rows >= 0, values[self.rows], np.nan)


def regular_slots(table: DataTable, stamps: Stamps, ahead: Floats, max_gap: float) -> RegularSlots:
    """Put the rows in order, on a clock that the file's is `ahead` of by so many seconds."""
    order = rising_order(stamps.seconds - ahead, table.where)
    written, seconds = stamps.seconds[order], (stamps.seconds - ahead)[order]
    step = _step(table, seconds)
    # A logger's stamps may be a moment late, and a spreadsheet's serial numbers are rounded.
    origin = 30 * round(seconds[0] / 30)
    places = np.round((seconds - origin) / step)
    astray = np.abs(seconds - origin - places * step) > max(step / 20, 15)
    if (astray := astray | np.append(False, np.diff(places) == 0)).any():
        row = int(astray.argmax())
        raise InputError(
            f"{table.where(order[row])}: the time {format_time(written[row])} is off the file's "
            f"step of {step / 60:g} min; correct it, or average the data to one step"
        )
    omitted = omits_leap_day(written[:-1], written[1:], step) * DAY
    lost = (np.diff(places) - 1) * step - omitted
    if (lost > max_gap).any():
        row = int((lost > max_gap).argmax())
        raise InputError(
            f"{table.where(order[row + 1])}: {lost[row] / 3600:g} h of rows are missing between "
            f"{format_time(written[row])} (line {table.lines[order[row]]}) and "
            f"{format_time(written[row + 1])} (line {table.lines[order[row + 1]]}); gaps of up to "
            f"{max_gap / 3600:g} h are filled, so add the rows, or raise the weather's max_gap"
        )
    positions = np.append(0, np.cumsum(lost // step + 1)).astype(np.intp)
    if positions[-1] >= min(MOST_ROWS, 2 * len(order) + 24):
        raise InputError(
            f"{table.name}: {positions[-1] + 1 - len(order):,} rows are missing from a step of "
            f"{step / 60:g} min; average the data to one step"
        )
    rows = np.full(positions[-1] + 1, -1)
    rows[positions] = order
    skipped = np.zeros(len(rows))
    skipped[positions[1:]] = omitted
    return RegularSlots(origin + np.arange(len(rows)) * step + np.cumsum(skipped), rows, step)


def into_one_year(starts: Floats, step: float) -> Floats:
    """Return the seconds that move each interval of a typical year to between its two New Years.

    Such a year has no real beginning, and in UTC it overhangs the local one by some hours.
    """
    length = len(starts) * step
    new_year = NEW_YEAR_BY_LENGTH.get(round(length))
    if new_year is None or abs(starts[0] - new_year) > 2 * DAY:
        return np.zeros(len(starts))
    return -((starts - new_year) // length) * length


def _step(table: DataTable, seconds: Floats) -> float:
    if len(seconds) < 2:
        raise InputError(f"{table.name}: the file has one row of data, so its step is unknown")
    usual = float(np.sort(np.diff(seconds))[(len(seconds) - 2) // 2])
    step = 30 * round(usual / 30)
    if not _SHORTEST_STEP <= step <= _LONGEST_STEP or DAY % step:
        raise InputError(
            f"{table.name}: the rows are {usual / 60:g} min apart; weather needs a step from 1 min "
            "to 1 h that divides a day"
        )
    return float(step)

"""Read the hours and periods of a day, as exchanges and meters number them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from ..units import DAY
from .cells import Floats

# A letter or a star tells apart the two passes of the hour that summer time repeats.
_LABEL = re.compile(
    r"(?:hour ending|hour|hora|stunde|period|he|hr|hh|sp|h|p)?[ _.]*(\d{1,3}) ?[abx*]?"
    r"(?: ?q([1-4]))?",
    re.I | re.ASCII,
)
_RANGE = re.compile(r"(\d\d?)[abh]? ?[-–] ?(\d\d?)[abh]?", re.I | re.ASCII)
_PER_HOUR = (1, 2, 4, 6, 12)


def is_hour_range(cell: str) -> bool:
    """Return whether a cell is an hour that is written as `00 - 01`."""
    match = _RANGE.fullmatch(unicodedata.normalize("NFKC", cell))
    return bool(match and (int(match[2]) - int(match[1])) % 24 in (0, 1, 2) and int(match[1]) < 25)


def read_count(cell: str) -> float | None:
    """Return the number in `7`, `H7`, `HE 07`, `Hour 3B` or `02X`, or the first in `06 - 07`.

    `H7Q1`, the first quarter of the seventh hour, ends at 6.25.
    """
    cell = unicodedata.normalize("NFKC", cell)
    if is_hour_range(cell):
        return float(re.findall(r"\d+", cell)[0])
    match = _LABEL.fullmatch(cell)
    return match and int(match[1]) + (int(match[2]) / 4 - 1 if match[2] else 0)


def counts_periods(cells: Sequence[str]) -> bool:
    """Return whether these cells number the periods of whole days, from 1."""
    counts = [read_count(cell) for cell in set(cells)]
    known = np.array([each for each in counts if each is not None])
    return len(known) == len(counts) and known.min() <= 1 and period_of(known) is not None


def period_of(counts: Floats) -> float | None:
    """Return the seconds in a period if a day of 23 to 25 hours has so many, or else None."""
    per_hour = next((n for n in _PER_HOUR if 23 * n - 1 <= counts.max() <= 25 * n), None)
    return per_hour and DAY / 24 / per_hour


def periods_by_day(counts: Floats, days: Floats, shortest: float) -> Floats:
    """Return the seconds in each row's period, in a file whose market may change its step.

    A day with few periods may only be incomplete. So it has longer ones than the `shortest` only
    if it is the first day, or a neighbouring day has the same.
    """
    distinct, day = np.unique(days, return_inverse=True)
    most = np.zeros(len(distinct))
    np.maximum.at(most, day, counts)
    own = np.array([period_of(each) or shortest for each in most[:, None]])
    same = own[1:] == own[:-1]
    return np.where(np.append(True, same) | np.append(same, False), own, shortest)[day]


def with_spare_hour_in_place(hours: Floats, heading: str) -> Floats:
    """Renumber an hour 25 that stands for the second pass of the repeated hour, as CAISO's does."""
    follows = hours[:-1][(hours[1:] == 25) & (hours[:-1] != 25)]
    if re.match(r"opr[ _]?h", heading, re.I):
        return np.where(hours == 25, 2, hours)
    if follows.size and np.isin(follows, (2, 3)).all():
        return np.where(hours == 25, follows[0], hours)
    return hours

"""Stamps on a steady clock, in order."""

from __future__ import annotations

import datetime
import zoneinfo

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, suggest
from .cells import Floats, Where
from .dates import DAY, from_seconds, read_utc_offset
from .years import Marks, Stamps

_EPOCH = datetime.datetime(1970, 1, 1)
SUMMER_TIME_HINT = "if the clock keeps summer time, give its zone, as in time_zone: Europe/Madrid"


def zone_offsets(seconds: Floats, time_zone: str) -> Floats:
    """Seconds by which each stamp is ahead of UTC, in a zone such as `UTC+5:30` or `Asia/Amman`."""
    if (fixed := read_utc_offset(time_zone)) is not None:
        return np.full(len(seconds), fixed)
    known = {name.lower(): name for name in zoneinfo.available_timezones()}
    if time_zone.lower() not in known:
        hint = suggest(time_zone, known.values())
        raise InputError(
            f'time_zone: "{time_zone}" is not a time zone; '
            + (hint if hint.endswith("?") else "write UTC, UTC+5:30 or a name like Europe/Madrid")
        )
    zone = zoneinfo.ZoneInfo(known[time_zone.lower()])
    onward = slice(None, None, 1 if seconds[0] <= seconds[-1] else -1)
    # When summer time ends, the clock shows an hour for the second time.
    again = np.append(False, seconds[onward][1:] <= np.maximum.accumulate(seconds[onward])[:-1])
    cases, which = np.unique(seconds // 1800 * 2 + again[onward], return_inverse=True)
    moments = [(_EPOCH + datetime.timedelta(seconds=c // 2 * 1800), int(c % 2)) for c in cases]
    offsets = [zone.utcoffset(moment.replace(fold=fold)) for moment, fold in moments]
    return np.array([offset.total_seconds() if offset else 0.0 for offset in offsets])[which]


def in_zone(stamps: Stamps, time_zone: str | None, name: str) -> Stamps:
    """The stamps on the clock that the user names, which must not gainsay the file."""
    if time_zone is None:
        return stamps
    offsets = zone_offsets(stamps.seconds, time_zone)
    if stamps.utc_offsets is not None and (stamps.utc_offsets != offsets).any():
        raise InputError(f"{name}: the times have a zone of their own; leave out time_zone")
    return stamps._replace(utc_offsets=offsets)


def rising_order(seconds: Floats, where: Where) -> NDArray[np.intp]:
    """The rows in order of time. No two may have the same."""
    order = np.argsort(seconds, kind="stable")
    if (repeated := np.diff(seconds[order]) == 0).any():
        first, second = order[repeated.argmax() :][:2]
        raise InputError(
            f"{where(second)}: the time {show(seconds[first])} is already in line "
            f"{where(first).rpartition(':')[2]}; remove one of the rows or, {SUMMER_TIME_HINT}"
        )
    return order


def evident_marks(seconds: Floats, step: float) -> Marks | None:
    """Whole days of stamps from 00:30 are of intervals' middles, and from 01:00 of their ends."""
    first, last = seconds.min() % DAY, seconds.max() % DAY
    if step < DAY and abs(first % step - step / 2) <= min(30, step / 10):
        return "middle"
    return "end" if step < DAY and first == step and last == 0 else None


def omits_leap_day(before: Floats, after: Floats, step: float) -> NDArray[np.bool_]:
    """Which pairs of neighbouring rows have just a 29 February left out between them."""
    between = from_seconds((before + after) / 2)
    return np.asarray((after - before == DAY + step) & (between.month == 2) & (between.day == 29))


def show(seconds: float) -> str:
    """A time as a message gives it."""
    return str(np.datetime64(round(seconds), "s"))[:16].replace("T", " ")

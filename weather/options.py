"""What a user may have to say about a weather file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class WeatherOptions:
    """Whatever is given here overrides what the file says or implies.

    latitude, longitude: degrees north and east.
    elevation: metres above the sea.
    utc_offset: hours that the site's standard time is ahead of UTC.
    time_zone: the clock of the stamps, where that is not the site's standard time: `UTC`,
        `UTC+5:30`, or a zone with summer time such as `Europe/Madrid`.
    stamp: the point of its interval that a stamp marks, or `instant` for spot readings.
    shift: seconds to add to every stamp, to mend a wrong clock.
    columns: the file's heading for each of our columns, such as `{"dni": "Pyrheliometer 1"}`.
        `time` and `date` name the stamps.
    units: the unit of each of our columns, such as `{"temperature": "degF"}`.
    date_order: how to read a date such as 01/02/2024.
    decimal: the decimal mark, for a file where 1,234 could be read both ways.
    sheet: the sheet of a workbook.
    missing: a further number that marks a missing value.
    max_gap: the longest gap that is filled, in seconds.
    """

    latitude: float | None = None
    longitude: float | None = None
    elevation: float | None = None
    utc_offset: float | None = None
    time_zone: str | None = None
    stamp: Literal["start", "middle", "end", "instant"] | None = None
    shift: float = 0.0
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: Literal["day_first", "month_first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    missing: float | None = None
    max_gap: float = 3 * 3600.0

"""Where a plant stands."""

from __future__ import annotations

from dataclasses import dataclass

from ..common.errors import InputError

_RANGES = {
    "latitude": (-90, 90, "degrees, north positive"),
    "longitude": (-180, 180, "degrees, east positive"),
    "elevation": (-500, 9000, "m"),
    "utc_offset": (-12, 14, "hours"),
}


@dataclass(frozen=True)
class Site:
    """Degrees north and east, metres above the sea, and standard time in hours ahead of UTC."""

    name: str
    latitude: float
    longitude: float
    elevation: float
    utc_offset: float

    def __post_init__(self) -> None:
        for name, (low, high, unit) in _RANGES.items():
            value = getattr(self, name)
            if not low <= value <= high:
                raise InputError(
                    f"the site's {name} is {value:g}; it must lie between {low} and {high} {unit}"
                )

"""What is known of a file once its format is."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...common.tables import Table
from ..options import WeatherOptions

# Nearly every format uses these.
USUAL_UNITS = {
    "dni": "W/m2",
    "ghi": "W/m2",
    "dhi": "W/m2",
    "temperature": "degC",
    "dew_point": "degC",
    "wet_bulb": "degC",
    "wind_speed": "m/s",
    "pressure": "mbar",
    "humidity": "%",
}


@dataclass(frozen=True)
class Source:
    """A table, and the options that the file `states` or its format implies.

    Its irradiance belongs to an instant `lag` seconds after the stamp.
    """

    format: str
    table: Table
    states: WeatherOptions
    place: str = ""
    lag: float = 0.0
    notes: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)  # Where the headings are silent.


def header_number(text: str | None) -> float | None:
    """A number in a header, such as `34,85`, `116.78 W` or `561 m a.s.l.`; None if it is none."""
    number = re.fullmatch(
        r"([-+]?\d+(?:[.,]\d*)?(?:e[-+]?\d\d?)?)\s*(?:°|deg\w*)?\s*([NSEW]|ft|h|m(?:\W.*|eters?)?)?",
        (text or "").strip().replace("−", "-"),
        re.I | re.ASCII,
    )
    if not number:
        return None
    value, suffix = float(number[1].replace(",", ".")), (number[2] or "").lower()
    return -abs(value) if suffix in ("s", "w") else value * (0.3048 if suffix == "ft" else 1)

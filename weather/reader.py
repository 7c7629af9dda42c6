"""From a file to checked weather."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..common.text import read_text
from . import air, sun
from .ashrae import TYPICAL_YEAR
from .options import WeatherOptions
from .series import Weather
from .site import Site


def read_weather(source: str | Path, options: WeatherOptions | None = None) -> Weather:
    """Read a SAM CSV file, or the bundled year `daggett`."""
    path = Path(__file__).parent / "data" / "daggett.csv" if source == "daggett" else Path(source)
    lines = read_text(path, 10**8).splitlines()
    about = dict(zip(lines[0].split(","), lines[1].split(","), strict=True))
    keys = "Latitude", "Longitude", "Elevation", "Time Zone"
    site = Site(about["City"], *(float(about[key]) for key in keys))
    file = dict(zip(lines[2].split(","), np.loadtxt(lines[3:], delimiter=",").T, strict=True))
    times = TYPICAL_YEAR + np.arange(len(lines) - 3) * np.timedelta64(3600, "s")
    columns = {name.lower(): file[name] for name in ("DNI", "GHI", "DHI")}
    columns["temperature"] = file["Temperature"] + 273.15
    columns["wind_speed"], columns["pressure"] = file["Wind Speed"], file["Pressure"] * 100
    columns["humidity"] = air.humidity(columns["temperature"], file["Dew Point"] + 273.15)
    columns["wet_bulb"] = air.wet_bulb(
        *(columns[n] for n in ("temperature", "humidity", "pressure"))
    )
    elevation, azimuth = sun.position(site, times.astype(float) + 60 * file["Minute"])
    return Weather(str(source), "SAM CSV", site, 3600.0, times, elevation, azimuth, columns)

"""The ASHRAE clear sky, as Kshirsagar et al. use it (appendix A)."""

from __future__ import annotations

import numpy as np

from ..common.errors import InputError
from ..common.tables.grid import MOST_ROWS
from ..common.tables.years import NEW_YEAR
from ..common.units import DAY
from . import air, sun
from .series import Weather
from .site import Site
from .sun import Floats

# For the 21st of each month (ASHRAE Handbook of Fundamentals, 1985).
_DAYS = (21, 52, 80, 111, 141, 172, 202, 233, 264, 294, 325, 355)
_A = (1230, 1215, 1186, 1136, 1104, 1088, 1085, 1107, 1151, 1192, 1221, 1233)  # W/m²
_B = (0.142, 0.144, 0.156, 0.180, 0.196, 0.205, 0.207, 0.201, 0.177, 0.160, 0.149, 0.142)
_C = (0.058, 0.060, 0.071, 0.097, 0.121, 0.134, 0.136, 0.122, 0.092, 0.073, 0.063, 0.057)


def clear_sky(
    site: Site,
    first_day: int = 1,
    days: int = 365,
    step: float = 3600.0,
    temperature: float = 298.15,
    wind_speed: float = 0.0,
    clearness: float = 1.0,
    humidity: float = 0.5,
) -> Weather:
    """Make cloudless weather by ASHRAE's clear-sky model, in air that never changes.

    DNI = clearness · A · exp(−B / sin β) and DHI = C · DNI, where β is the sun's elevation. The
    constants describe the northern seasons, so south of the equator they are taken half a year
    later, with A corrected for the sun's distance.

    Parameters
    ----------
    site : Site
        The place, and its standard time.
    first_day : int, default 1
        The day of the year on which the weather begins, from 1 to 365.
    days : int, default 365
        The number of days to make.
    step : float, default 3600
        The length of a row in seconds. It must divide an hour, and be at least 60.
    temperature : float, default 298.15
        The air's temperature in K.
    wind_speed : float, default 0
        The wind's speed in m/s.
    clearness : float, default 1
        A factor on all the irradiance, from 0 to 1.2.
    humidity : float, default 0.5
        The relative humidity, as a fraction.

    Returns
    -------
    Weather
        The days, dated in the typical year 1990.

    Examples
    --------
    >>> from flowsheet.weather import Site, clear_sky
    >>> midsummer = clear_sky(Site("Seville", 37.4, -6.0, 10, 1), first_day=172, days=1)
    >>> round(midsummer.column("dni").max())
    881
    """
    if not 60 <= step <= 3600 or 3600 % step:
        raise InputError(
            f"clear sky: a step of {step:g} s must divide an hour, and be 1 min or more"
        )
    for name, value, low, high in (
        ("first_day", first_day, 1, 365),
        ("days", days, 1, MOST_ROWS * step // DAY),
        ("temperature (K)", temperature, 180, 335),
        ("wind_speed (m/s)", wind_speed, 0, 75),
        ("clearness", clearness, 0, 1.2),
        ("humidity", humidity, 0, 1),
    ):
        if not low <= value <= high:
            raise InputError(f"clear sky: {name} is {value:g}; give {low:g} to {high:g}")

    elapsed = (first_day - 1) * DAY + np.arange(0, days * DAY, step)
    times = (NEW_YEAR + elapsed).astype("int64").astype("datetime64[s]")
    instants = sun.sunlit_middle(site, times.astype(float) + step / 2, step)
    elevation, azimuth = sun.position(site, instants)

    columns = _irradiance(site, elapsed // DAY + 1, instants, elevation, clearness)
    constants = {
        "temperature": temperature,
        "wind_speed": wind_speed,
        "humidity": humidity,
        "pressure": air.standard_pressure(site.elevation),
    }
    columns |= {name: np.full(len(times), float(value)) for name, value in constants.items()}
    columns["wet_bulb"] = air.wet_bulb(
        columns["temperature"], columns["humidity"], columns["pressure"]
    )
    return Weather(
        "clear sky", "ASHRAE clear sky", site, float(step), times, elevation, azimuth, columns
    )


def _irradiance(
    site: Site, days: Floats, instants: Floats, elevation: Floats, clearness: float
) -> dict[str, Floats]:
    """Return DNI, DHI and GHI in W/m² on these days, with the sun at these elevations."""
    lag = 182.5 if site.latitude < 0 else 0.0
    a, b, c = (np.interp(days + lag, _DAYS, table, period=365) for table in (_A, _B, _C))
    a *= sun.extraterrestrial(instants) / sun.extraterrestrial(instants + lag * DAY)
    height = np.maximum(np.sin(elevation), 1e-9)
    dni = clearness * a * np.exp(-b / height)
    return {"dni": dni, "dhi": c * dni, "ghi": (height + c) * dni}

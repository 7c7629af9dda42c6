"""The sun's position.

pvlib's solar position algorithm (Reda and Andreas 2004) gives the declination and the equation of
time for each day, once. Spherical geometry does the rest at any instant, within 0.01° of the full
algorithm. Instants are seconds since 1970 on the site's standard clock.
"""

from __future__ import annotations

import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common import cache
from ..common.units import DAY
from .site import Site

Floats = NDArray[np.float64]

_DAYS_PER_ENTRY = 4096
_HORIZON = np.radians(-0.57)  # Refraction lifts the sun's centre into sight from here.


class Position(NamedTuple):
    """The sun's elevation, with refraction, and its azimuth clockwise from north, in radians."""

    elevation: Floats
    azimuth: Floats


def position(site: Site, instants: Floats) -> Position:
    """Return where the sun is seen (Duffie and Beckman 2013, eqs. 1.6.5 and 1.6.6)."""
    declination, hour_angle = angles(site, instants)
    latitude = np.radians(site.latitude)
    meridian = np.cos(declination) * np.cos(hour_angle)
    up = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * meridian
    north = np.cos(latitude) * np.sin(declination) - np.sin(latitude) * meridian
    east = -np.cos(declination) * np.sin(hour_angle)
    elevation = np.arctan2(up, np.hypot(north, east))
    return Position(elevation + _refraction(elevation), np.arctan2(east, north) % (2 * np.pi))


def angles(site: Site, instants: Floats) -> tuple[Floats, Floats]:
    """Return the declination and the hour angle from solar noon (−π to π), in radians."""
    days = (instants - site.utc_offset * 3600) / DAY
    declination, equation_of_time = np.empty_like(days), np.empty_like(days)
    entries = days // _DAYS_PER_ENTRY
    for entry in np.unique(entries):
        rows = entries == entry
        table = _ephemeris(int(entry))
        declination[rows] = np.interp(days[rows], table["day"], table["declination"])
        equation_of_time[rows] = np.interp(days[rows], table["day"], table["equation_of_time"])
    solar_time = (days + site.longitude / 360 + equation_of_time) % 1
    return declination, 2 * np.pi * (solar_time - 0.5)


def sunlit_middle(site: Site, middles: Floats, step: float) -> Floats:
    """Return the middle of each interval's sunlit part, or of the whole interval if it is dark.

    An interval that holds sunrise or sunset gets all of its light in that part.
    """
    declination, hour_angle = angles(site, middles)
    latitude = np.radians(site.latitude)
    cosine = np.sin(_HORIZON) - np.sin(latitude) * np.sin(declination)
    cosine /= np.cos(latitude) * np.cos(declination)
    sunset = np.where(cosine <= -1, np.inf, np.arccos(np.clip(cosine, -1, 1)))
    half = np.pi * step / DAY
    first, last = np.maximum(hour_angle - half, -sunset), np.minimum(hour_angle + half, sunset)
    shift = np.where(last > first, (first + last) / 2 - hour_angle, 0.0)
    return np.asarray(middles + shift * DAY / (2 * np.pi))


def extraterrestrial(instants: Floats) -> Floats:
    """Return the normal irradiance above the air in W/m² (Duffie and Beckman 2013, eq. 1.4.1a)."""
    return 1367 * (1 + 0.033 * np.cos(2 * np.pi * instants / (365.2422 * DAY)))


def without_refraction(seen: Floats) -> Floats:
    """Return the sun's true elevation from that at which it is seen, in radians."""
    true = seen
    for _ in range(6):
        true = seen - _refraction(true)
    return true


def _refraction(elevation: Floats) -> Floats:
    """Return refraction in radians at 1010 mbar and 10 °C (Reda and Andreas 2004, eq. 42)."""
    degrees = np.maximum(np.degrees(elevation), -1.0)
    lift = 1.02 / 60 / np.tan(np.radians(degrees + 10.3 / (degrees + 5.11)))
    return np.where(degrees >= -0.8334, np.radians(lift), 0.0)


@functools.cache
def _ephemeris(entry: int) -> cache.Arrays:
    """Return the declination (radians) and the equation of time (days) at each midnight."""

    def compute() -> cache.Arrays:
        from pvlib import spa

        day = np.arange(entry * _DAYS_PER_ENTRY, (entry + 1) * _DAYS_PER_ENTRY + 1, dtype=float)
        sidereal, ascension, declination = spa.solar_position(
            day * DAY, 0, 0, 0, 0, 0, delta_t=67.0, atmos_refract=0, numthreads=1, sst=True
        )
        return {
            "day": day,
            "declination": np.radians(declination),
            # At midnight the mean sun's hour angle is half a turn.
            "equation_of_time": (sidereal - ascension) / 360 % 1 - 0.5,
        }

    return cache.cached("sun", cache.fingerprint(Path(__file__), entry), compute)

"""Hold the file's clock against the sun, and its irradiance against physics."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..common.errors import InputError
from ..common.units import DAY
from . import air, sun
from .reading_log import ReadingLog
from .repair import WeatherIntervals
from .site import Site
from .sun import Floats

_BLOCK_DAYS = 15
_TOLERANCE = 20 * 60  # Sound files lie within 15 min of the sun.
_SECONDS_PER_RADIAN = DAY / (2 * np.pi)


def clock_error(columns: Mapping[str, Floats], site: Site, instants: Floats) -> float | None:
    """Return the seconds by which the light comes later than the sun, if the data show it."""
    blocks = _errors_by_block(columns, site, instants)
    if np.ptp(instants) < _BLOCK_DAYS * DAY / 2:  # Too few days to see past the clouds.
        closing = _closing_error(columns, site, instants)
        if closing is not None:
            return closing
    return _circular_median(blocks) if blocks.size else None


def check(columns: Mapping[str, Floats], rows: WeatherIntervals, found: ReadingLog) -> float | None:
    """Warn of whatever looks wrong, and return the clock's error."""
    _check_brightness(columns, rows, found)
    error = clock_error(columns, rows.site, rows.instants)
    short = np.ptp(rows.instants) < _BLOCK_DAYS * DAY / 2
    if error is not None and abs(error) > _TOLERANCE:
        hint = "; clouds can also do this to so few days" if short else ""
        found.warn(_describe_shift(error, rows.site) + hint)
    elif not _check_seasons(columns, rows, found):
        _check_geometry(columns, rows, found)
    if "pressure" in columns:
        measured, standard = columns["pressure"].mean(), air.standard_pressure(rows.site.elevation)
        if abs(measured / standard - 1) > 0.08:
            found.warn(
                f"the mean pressure is {measured / 100:.0f} mbar, but {standard / 100:.0f} is "
                f"usual at {rows.site.elevation:g} m; check the elevation, and that the pressure "
                "is not reduced to sea level"
            )
    return error


def _errors_by_block(columns: Mapping[str, Floats], site: Site, instants: Floats) -> Floats:
    """Return the seconds after solar noon at which the light is centred, for each run of days.

    The brightest value at each time of day stands for a clear sky, and its square root stresses
    sunrise and sunset, so that a climate of cloudy afternoons does not pass for a wrong clock.
    """
    parts = ["ghi"] if "ghi" in columns else [name for name in ("dni", "dhi") if name in columns]
    step = float(np.median(np.diff(instants)))
    each = round(DAY / step)
    days = len(instants) // each
    if not parts or not days:
        return np.empty(0)
    light = np.nan_to_num(sum(columns[name] for name in parts)).clip(0)[: days * each]
    phase = np.exp(1j * sun.angles(site, instants[: days * each])[1])
    errors = []
    for block in np.array_split(np.arange(days), max(days // _BLOCK_DAYS, 1)):
        brightest = light.reshape(days, each)[block].max(axis=0)
        weights = np.sqrt(brightest)
        centre = (weights * phase.reshape(days, each)[block].mean(axis=0)).sum()
        if brightest.max() > 50 and abs(centre) > 0.1 * weights.sum():
            errors.append(np.angle(centre) * _SECONDS_PER_RADIAN)
    return np.array(errors)


def _circular_median(errors: Floats) -> float:
    """Return the median of errors in seconds, on a dial that comes round in a day."""
    mean = np.angle(np.exp(1j * errors / _SECONDS_PER_RADIAN).sum()) * _SECONDS_PER_RADIAN
    return float(mean + np.median((errors - mean + DAY / 2) % DAY - DAY / 2))


def _closing_error(columns: Mapping[str, Floats], site: Site, instants: Floats) -> float | None:
    """Return the clock's error that best satisfies GHI = DHI + DNI · sin(elevation), or None."""
    if not {"dni", "ghi", "dhi"} <= columns.keys():
        return None
    beam, dni = columns["ghi"] - columns["dhi"], columns["dni"]
    lit = (dni > 100) & ~np.isnan(beam)
    if lit.sum() < 4:
        return None
    errors = np.arange(-3 * 3600, 3 * 3600 + 1, 120.0)
    elevation = sun.position(site, (instants[lit] - errors[:, None]).ravel()).elevation
    heights = np.sin(elevation).clip(0).reshape(len(errors), -1)
    misfits = np.abs(beam[lit] - dni[lit] * heights).sum(axis=1)
    return float(errors[misfits.argmin()]) if misfits.min() < 0.05 * beam[lit].sum() else None


def _describe_shift(error: float, site: Site) -> str:
    shift = -15 * round(error / 900)
    mirrored = (error - site.longitude * 480 + DAY / 2) % DAY - DAY / 2
    if abs(error) > 5400 and abs(error + site.utc_offset * 3600) < 1800:
        advice = "the stamps seem to be in UTC; if so, give the weather time_zone: UTC"
    elif abs(error) > 5400 and abs(mirrored) < 1800:
        advice = "the longitude or the zone seems to have the wrong sign; west is negative"
    else:
        advice = (
            f"check the time zone and the stamps, or mend it with the weather's shift: {shift} min"
        )
    return (
        f"the clock looks shifted against the sun: the light comes {abs(error) / 60:.0f} min too "
        f"{'late' if error > 0 else 'early'}; {advice}"
    )


def _check_seasons(
    columns: Mapping[str, Floats], rows: WeatherIntervals, found: ReadingLog
) -> bool:
    """Warn if the clock is right for part of the time only."""
    errors = _errors_by_block(columns, rows.site, rows.instants)
    astray = np.abs(errors) > 2 * _TOLERANCE
    if not (astray[1:] & astray[:-1]).any():
        return False
    minutes = abs(_circular_median(errors[astray])) / 60
    found.warn(
        f"the clock looks shifted against the sun by {minutes:.0f} min "
        f"for {astray.mean():.0%} of the time; if it keeps summer time, give the weather its "
        "time_zone, such as Europe/Madrid"
    )
    return True


def _check_geometry(
    columns: Mapping[str, Floats], rows: WeatherIntervals, found: ReadingLog
) -> None:
    """Warn of light at night, and of a GHI that does not match the DNI and the DHI."""
    dark = rows.elevation < np.radians(-5)
    for name in ("dni", "ghi"):
        if name in columns and columns[name][dark].sum() > 0.01 * columns[name].sum():
            found.warn(
                f"{columns[name][dark].sum() / columns[name].sum():.0%} of the {name} comes while "
                "the sun is down; check the site's latitude, and the dates and the clock"
            )
            return
    if {"dni", "ghi", "dhi"} <= columns.keys():
        high = rows.elevation > np.radians(15)
        ghi = columns["ghi"][high]
        misfit = np.abs(ghi - (columns["dhi"] + columns["dni"] * rows.height)[high]).sum()
        if misfit > 0.1 * ghi.sum() > 0:
            found.warn(
                f"ghi differs from dhi + dni × sin(elevation) by {misfit / ghi.sum():.0%}; check "
                "the site, and that dni is normal to the sun and no columns are swapped"
            )


def _check_brightness(
    columns: Mapping[str, Floats], rows: WeatherIntervals, found: ReadingLog
) -> None:
    """Refuse or warn of too little light, which suggests kW/m², or Wh/m² in short steps."""
    name = next((name for name in ("dni", "ghi") if name in columns), None)
    sunny_hours = (rows.elevation > np.radians(30)).sum() * rows.step / 3600
    if name is None or not rows.height.any():
        return
    peak = max(columns[each].max() for each in ("dni", "ghi") if each in columns)
    advice = f"if it is in kW/m2 or Wh/m2, say so, as in units: {{{name}: Wh/m2}}"
    if 0 < peak < 2 and rows.elevation.max() > np.radians(10):
        raise InputError(f"{found.name}: the irradiance never exceeds {peak:g} W/m²; {advice}")
    if sunny_hours > 100 and (peak := columns[name].max()) < 550:
        found.warn(f"{name} never exceeds {peak:g} W/m², which is very dim; {advice}")

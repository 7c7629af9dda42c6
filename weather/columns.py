"""Find the weather in a table, bring it to SI, and take out what cannot be data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError, suggest
from ..common.tables import Table
from ..common.tables.headings import read_unit
from .findings import Findings
from .options import WeatherOptions
from .sun import Floats

IRRADIANCE = ("dni", "ghi", "dhi")

# Case, spacing and units do not matter. "Beam horizontal" and its like are not DNI.
HEADINGS = {
    name: tuple(headings.split(", "))
    for name, headings in {
        "dni": "dni, dn, Gb(n), G_Bn, bni, direct normal, direct normal irradiance, "
        "direct normal radiation, beam normal, beam",
        "ghi": "ghi, gh, G(h), G_Gh, global horizontal, global horizontal irradiance, "
        "global horizontal radiation, globhor, global",
        "dhi": "dhi, df, dif, Gd(h), G_Dh, diffuse horizontal, diffuse horizontal irradiance, "
        "diffuse horizontal radiation, diffhor, diffuse",
        "temperature": "temperature, tdry, dry bulb, dry bulb temperature, T2m, air temperature, "
        "air temp, temp air, ambient temperature, temperature 2m, t amb, t air, temp, ta",
        "dew_point": "dew point, tdew, dew point temperature, dew point temp, temp dew, td",
        "wet_bulb": "wet bulb, twet, wet bulb temperature, wbt",
        "wind_speed": "wind speed, wspd, WS10m, wind speed 10m, ws, wind vel, wind, ff",
        "pressure": "pressure, pres, surface pressure, air pressure, station pressure, "
        "atmospheric pressure, sp, ap",
        "humidity": "relative humidity, rh, rhum, humidity",
    }.items()
}


class _Limits(NamedTuple):
    """What is possible on Earth, in `unit`. The usual markers of missing values lie outside.

    A column with no unit is taken to be in the first of `likely` that fits it.
    """

    low: float
    high: float
    unit: str
    likely: tuple[str, ...]


_TEMPERATURE = _Limits(-90, 60, "degC", ("degC", "K"))
_LIMITS = {
    "dni": _Limits(-50, 1420, "W/m2", ("W/m2",)),
    "ghi": _Limits(-50, 2000, "W/m2", ("W/m2",)),
    "dhi": _Limits(-50, 1300, "W/m2", ("W/m2",)),
    "temperature": _TEMPERATURE,
    "dew_point": _TEMPERATURE,
    "wet_bulb": _TEMPERATURE,
    "wind_speed": _Limits(0, 75, "m/s", ("m/s",)),
    "pressure": _Limits(300, 1100, "mbar", ("mbar", "Pa", "kPa", "bar")),
    "humidity": _Limits(0, 110, "%", ("fraction", "%")),
}
_MARKERS = (
    -99999,
    -9999,
    -9900,
    -999.9,
    -999,
    -99.9,
    -99,
    99,
    99.9,
    999,
    999.9,
    9999,
    99999,
    999999,
)


def check_names(options: WeatherOptions) -> None:
    """Refuse a heading or a unit that is given for none of our columns."""
    for option, names in (("columns", [*HEADINGS, "time", "date"]), ("units", [*HEADINGS])):
        for name in getattr(options, option):
            if name not in names:
                raise InputError(f'weather.{option}: there is no "{name}"; {suggest(name, names)}')


def read_columns(
    table: Table, options: WeatherOptions, implied: Mapping[str, str], step: float, found: Findings
) -> dict[str, Floats]:
    """Each column that the table has, with NaN for every value that is missing or impossible.

    `implied` are the format's units, for headings that give none.
    """
    columns = {}
    for name, headings in HEADINGS.items():
        named = options.columns.get(name)
        try:
            index = table.position(named) if named else table.search(*headings)
            if index is None and name in options.units:
                index = table.position(name)
            if index is not None:
                numbers, written = table.numbers(index)
                numbers[numbers == options.missing] = np.nan
                spelling = options.units.get(name) or written.strip("-") or implied.get(name)
                spelling = spelling or _likely_unit(name, numbers, found)
                values = _to_si(table, index, name, numbers, spelling, step)
                columns[name] = _screen(table, name, numbers, values, spelling, found)
        except InputError as error:
            if named or name in options.units:
                raise
            found.set_aside(name, str(error))
    for name in [name for name, values in columns.items() if np.isnan(values).all()]:
        found.note(f"the column of {name} holds no values")
        del columns[name]
    return columns


def _likely_unit(name: str, numbers: Floats, found: Findings) -> str:
    numbers = numbers[~np.isnan(numbers) & (np.abs(numbers) != 9999)]
    for spelling in _LIMITS[name].likely if numbers.size else ():
        unit = read_unit(spelling)
        if _possible(name, numbers * unit.scale + unit.offset).mean() > 0.8:
            # These two could as well be degF and km/h; the others show themselves by their size.
            say = found.warn if spelling in ("degC", "m/s") else found.note
            say(
                f"{name} has no unit and is taken as {spelling}; state it under the weather's units"
            )
            return spelling
    return _LIMITS[name].unit


def _to_si(
    table: Table, index: int, name: str, numbers: Floats, spelling: str, step: float
) -> Floats:
    unit, expected = table.unit(index, spelling), _LIMITS[name].unit
    if name in IRRADIANCE and unit.dimensions == read_unit("Wh/m2").dimensions:
        return numbers * (unit.scale / step)
    if unit.dimensions != read_unit(expected).dimensions:
        raise InputError(
            f'{table.name}: the column "{table.headings[index]}" is in "{spelling}", which is no '
            f"unit of {name}; give one, as in units: {{{name}: {expected}}}"
        )
    return numbers * unit.scale + unit.offset


def _possible(name: str, values: Floats) -> NDArray[np.bool_]:
    low, high, spelling, _ = _LIMITS[name]
    unit = read_unit(spelling)
    shown = (values - unit.offset) / unit.scale
    return (shown >= low) & (shown <= high)


def _screen(
    table: Table, name: str, numbers: Floats, values: Floats, spelling: str, found: Findings
) -> Floats:
    possible = _possible(name, values)
    wrong = ~possible & ~np.isnan(values) & ~np.isin(numbers, _MARKERS)
    if wrong.any():
        row, (low, high, unit, _) = int(wrong.argmax()), _LIMITS[name]
        fault = (
            f"{table.where(row)}: {name} is {numbers[row]:g} {spelling}, outside the possible "
            f"{low:g} to {high:g} {unit}"
            + (f", as in {wrong.sum() - 1} more rows" if wrong.sum() > 1 else "")
        )
        if wrong.sum() > max(3, 0.02 * len(values)):
            raise InputError(
                f"{fault}; if it is in another unit, give that under the weather's units"
            )
        found.warnings.append(f"{fault}; it is treated as missing")
    values = np.where(possible, values, np.nan)
    return np.minimum(values, 1.0) if name == "humidity" else values

"""Unit spellings and their SI equivalents. pint is asked once per spelling, and then cached."""

from __future__ import annotations

import functools
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import cache

Dimensions = tuple[tuple[str, float], ...]

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−·⋅º˚", "0123456789--**°°")
_FACTOR = r"(?:[^\W\d]|[%°])+(?:\^-?\d(?:\.\d)?)?"
_UNIT = re.compile(rf"(?:1(?=/)|{_FACTOR})(?:[*/]\(?{_FACTOR}\)?)*")
_DEFINITIONS = (
    "money = [money]",
    "MMBtu = 1e6 * Btu",
    "psia = psi",
    "bara = bar",
    "lbm = pound",
    "gpm = gallon / minute",
)
_SPELLINGS = {"C": "degC", "°C": "degC", "℃": "degC", "F": "degF", "°F": "degF", "℉": "degF"}
_SPELLINGS |= {"°": "degree", "%": "percent", "year": "common_year", "yr": "common_year"}
_SPELLINGS |= {"years": "common_year", "a": "common_year"}


class Unit(NamedTuple):
    """A value in this unit is `value * scale + offset` in SI."""

    scale: float
    offset: float
    dimensions: Dimensions


@functools.cache
def parse_unit(text: str) -> Unit:
    """Read a unit such as `kg/s`, `W/m2/K`, `m²` or `°F`; raises ValueError if it is none.

    Only a temperature scale on its own has an offset. A year is 365 days, angles are radians.
    """
    if not text.strip():
        return Unit(1.0, 0.0, ())
    spelling = _tidy(text)
    if len(spelling) > 80 or not _UNIT.fullmatch(spelling):
        raise ValueError(f'"{text}" is not a unit')
    known = _known_units()
    if spelling not in known:
        known[spelling] = _ask_pint(spelling, text)
        cache.store("units", _cache_key(), {"units": cache.pack(known)})
    scale, offset, dimensions = known[spelling]
    return Unit(scale, offset, tuple((name, power) for name, power in dimensions))


def _tidy(text: str) -> str:
    """One spelling for the many that people type: `W/m² K` and `W/(m2*K)` become the same."""
    text = text.strip().translate(_SUPERSCRIPTS).replace("**", "^")
    text = re.sub(r"(?:°|\bdeg)\s*([CF])\b", r"deg\1", text)
    text = re.sub(r"\s*([*/^])\s*", r"\1", text)
    text = re.sub(r"(?<=[^\W\d])(-?\d)(?![\w.])", r"^\1", text)
    # Engineers write W/m2 K and J/kg-K for a product below the line.
    above, line, below = text.partition("/")
    if "(" not in below:
        below = re.sub(r"\s+|-(?=[^\W\d])|\*", "/", below)
    text = re.sub(r"\s+|-(?=[^\W\d])", "*", above + line + below)
    text = "1" + text if text.startswith("/") else text
    return re.sub(r"(?:[^\W\d]|[%°℃℉])+", lambda word: _SPELLINGS.get(word[0], word[0]), text)


def _ask_pint(spelling: str, text: str) -> Unit:
    registry = _registry()
    try:
        unit = registry.parse_units(spelling)
        offset = float(registry.Quantity(0.0, unit).to_base_units().magnitude)
        scale, base = registry.get_base_units(unit)
        powers = dict(unit.dimensionality)
    except Exception:  # pint's parser fails in many ways, and all mean the same here.
        raise ValueError(f'"{text}" is not a unit') from None
    if not np.isfinite(scale) or not scale > 0 or not math.isfinite(offset):
        raise ValueError(f'"{text}" is not a unit')
    if "radian" in str(base):
        powers["[angle]"] = 1
    return Unit(float(scale), offset, tuple(sorted((k, float(v)) for k, v in powers.items())))


@functools.cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


@functools.cache
def _cache_key() -> str:
    return cache.fingerprint(Path(__file__))


@functools.cache
def _known_units() -> dict[str, Any]:
    entry = cache.load("units", _cache_key())
    return dict(cache.unpack(entry["units"])) if entry else {}

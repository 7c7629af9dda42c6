"""Unit spellings and their SI equivalents. pint is asked once per spelling, and then cached."""

from __future__ import annotations

import functools
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import cache

DAY = 86_400  # s. It is a whole number, for the arithmetic of dates.
HOUR, YEAR = 3600.0, 365.0 * DAY  # s
KWH, MWH = 3.6e6, 3.6e9  # J

Dimensions = tuple[tuple[str, float], ...]

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−·⋅∙•º˚₂", "0123456789--****°°2")
_FACTOR = r"(?:[^\W\d]|[%°])+(?:\^-?\d(?:\.\d)?)?"
_UNIT = re.compile(rf"(?:1(?=/)|{_FACTOR})(?:[*/]\(?{_FACTOR}\)?)*")
_WORD = re.compile(r"(?:[^\W\d]|[%°℃℉¢])+")
# Units by pint's name, with a definition if pint has none, and the ways in which they are typed.
# Many of these pint would read as something absurd: a cfm as a hundredth of a fermi, and kmph as a
# thousand miles an hour.
_TYPED_AS = {
    "degC": "C °C ℃ oC",
    "degF": "F °F ℉ oF",
    "K": "°K degK",
    "degR": "°R",
    "degree": "°",
    "percent": "%",
    "common_year": "year years yr yrs a y annum",
    "kph": "kmph kmh KMPH KPH",
    "cubic_foot_per_minute = foot ** 3 / minute": "cfm CFM",
    "gallon_per_hour = gallon / hour": "gph GPH",
    "gpm = gallon / minute": "GPM",
    "litre_per_minute = liter / minute": "lpm LPM",
    "tonne_per_hour = tonne / hour": "tph TPH",
    "tonne_per_day = tonne / day": "tpd TPD",
    "pound_per_hour = pound / hour": "pph",
    "lbm = pound": "",
    "metre_of_water = 9806.65 * pascal": "mWC",
    "millimetre_of_water": "mmWC mmWG",
    "inch_of_water = 0.0254 * metre_of_water": "inWC inWG",
    "refrigeration_ton": "TR RT",
    "MMBtu = 1e6 * Btu": "",
    "dekatherm": "Dth dth",
    "mbar": "mb",
    "cP": "cps",
    "money = [money]": "",
    "centimoney": "¢ ct cent cents",
    "megamoney": "MMmoney",
}
_SPELLINGS = {word: unit.split()[0] for unit, words in _TYPED_AS.items() for word in words.split()}
# No other unit of a plant differs from one of these in its case alone.
_ANY_CASE = "kW MW GW kWh MWh GWh kJ MJ GJ kg kPa MPa bar psi Btu kBtu MMBtu kcal hr"
_BY_LOWER_CASE = {each.lower(): each for each in _ANY_CASE.split()}
# The trade and pint read these differently, and nothing but the writer can say which is meant.
_AMBIGUOUS = {
    r"mt|MT": "the metric ton (t), or a thousandth (kg) or a million (Mt) of them",
    r"(?i:[km]?tons?)": "the metric ton of 1,000 kg (t) or the US ton of 907 kg (short_ton)",
    r"(?i:mbtuh?)": "a thousand Btu (kBtu) or a million (MMBtu)",
    r"Mlbm?s?": "a thousand pounds (klb) or a million (megapound)",
    r"Mgal": "a thousand gallons (kgal) or a million (megagallon)",
    r"[kM]?(?:bbl|barrels?)": "the barrel of 42 US gallons (oil_barrel) or of 31.5 (31.5 gal)",
    r"Mm\^[23]": "a million m^2 or m^3 (1e6 m^3), or a power of the megametre",
    r"km\^3|[kM]ft\^[23]": "so many thousands (1e3 m^3, 1e3 ft^2), or a power of the longer length",
    r"mWh|(?:mW|mJ)(?!/cm|[*/]\(?m(?:\^-1)?[*/])|mPa(?!\*s)": (
        "mega (MW, MWh, MJ, MPa) or milli (1e-3 W, 1e-3 Wh, 1e-3 J, 1e-3 Pa)"
    ),
    r"mmoney": "a million (1e6) or a thousandth (1e-3) of the currency",
    r"[NS]m\^3|scf[mh]?": "a volume at 0 °C or at 15 °C, and not the gas's own (give its mass)",
}
# Words and letters that say what is measured, and leave the unit as it is: MWe, kWh_th, tCO2, bara.
_QUALIFIED = re.compile(
    r"(?i:\b([kmg]?wh?))[ _-]?\(?(?:e|el|elec|t|th|p|ac|dc|AC|DC|cool|LHV|HHV)\)?(?![\w^]|-\d)"
    r"|\b(k?g|k?t|Mt|tonnes?|lb)[ _-]?\(?CO2(?:-?eq?)?\)?(?!\w)"
    r"|(?i:\b(m?bar|psi|[kM]Pa))[ _]?(?:a|A|abs|\((?:a|abs)\))(?!\w)"
)
_GAUGE = re.compile(r"(m?bar|psi|[kM]?Pa)[ _-]?(?:g|ga?uge|\((?:g|ga?uge)\))", re.I)
_ATMOSPHERE = 101325.0
# Factors that are typed with nothing between them, as in W/m2K and kJ/kg°C.
_ATOM = r"(?:[kK]g|g|lbm?|k?mol|[cm]?m|ft|hr?|s)(?:\^?[23])?"
_RUN_TOGETHER = re.compile(
    rf"(?<![\w^])((?:{_ATOM}){{1,3}})((?:deg)?[CFK](?:\^?[24])?|(?<=[23])(?:s|hr?))(?!\w)"
)


class AmbiguousUnit(ValueError):
    """The error for a unit whose spelling has two readings. Its message gives both."""


class Unit(NamedTuple):
    """A unit's conversion to SI: a value in the unit is `value * scale + offset` in SI."""

    scale: float
    offset: float
    dimensions: Dimensions


@functools.cache
def parse_unit(text: str) -> Unit:
    """Read a unit such as `kg/s`, `W/m2/K`, `m²` or `°F`; raises ValueError if it is none.

    Only a temperature scale on its own has an offset, and a gauge pressure, which counts from the
    standard atmosphere. A year is 365 days, angles are radians.
    """
    if not text.strip():
        return Unit(1.0, 0.0, ())
    if gauge := _GAUGE.fullmatch(text.strip()):
        return parse_unit(gauge[1])._replace(offset=_ATMOSPHERE)
    spelling = _standard_spelling(text[:120])
    if max(len(text), len(spelling)) > 120 or not _UNIT.fullmatch(spelling):
        raise ValueError(f'"{text}" is not a unit')
    for pattern, readings in _AMBIGUOUS.items():
        if match := re.search(rf"(?<!\w)(?:{pattern})(?!\w)", spelling):
            typed = match[0].replace("mmoney", "m").replace("^", "")
            raise AmbiguousUnit(f'"{typed}" could be {readings}; write the one that you mean')
    known = _known_units()
    if spelling not in known:
        known[spelling] = _ask_pint(spelling)
        cache.store("units", _cache_key(), {"units": cache.pack(known)})
    if known[spelling] is None:
        raise ValueError(f'"{text}" is not a unit')
    scale, offset, dimensions = known[spelling]
    return Unit(scale, offset, tuple((name, power) for name, power in dimensions))


def _standard_spelling(text: str) -> str:
    """Return one spelling for the many that people type, so that `W/m² K` equals `W/(m2*K)`."""
    text = text.strip().translate(_SUPERSCRIPTS).replace("**", "^")
    text = re.sub(r"(?:°|\bdeg(?:rees?)?)[\s._]*([CFK])\b", r"deg\1", text.replace("℃", "°C"))
    text = re.sub(r"\s+per\s+|^per\s+", "/", text)
    text = re.sub(r"(?<=\w)\.(?=[^\W\d])", " ", text)
    text = re.sub(r"\s*([*/^])\s*", r"\1", text)
    text = _QUALIFIED.sub(lambda match: match[1] or match[2] or match[3], text)
    text = re.sub(r"\b(metric|short|long)[ -]tons?\b", r"\1_ton", text)
    text = re.sub(r"\b(m|mm|in) ?H2O\b", r"\1WC", text)
    text = re.sub(r"\b(sq|cu) ?(k?m|ft|in)\b", lambda m: m[2] + "23"[m[1] == "cu"], text)
    text = _RUN_TOGETHER.sub(_separate_factors, text)
    text = re.sub(r"\b(m?Pa|N)s\b", r"\1 s", text)
    text = re.sub(r"(?<=kg/)(\(?m)s\b", r"\1 s", text)
    text = re.sub(r"(?i)\b((?:k|MM)?Btu)h\b", r"\1/h", text)
    text = re.sub(r"(?<=[^\W\d])(-?\d)(?![\w.])", r"^\1", text)
    # Engineers write W/m2 K and J/kg-K for a product below the line.
    above, line, below = text.partition("/")
    if "(" not in below:
        below = re.sub(r"\s+|-(?=[^\W\d])|\*", "/", below)
    text = re.sub(r"\s+|-(?=[^\W\d])", "*", above + line + below)
    text = "1" + text if text.startswith("/") else text
    return _WORD.sub(lambda word: _pint_name(word[0]), text)


def _separate_factors(match: re.Match[str]) -> str:
    """Put spaces between factors that were typed together, but leave a lone mK a millikelvin."""
    alone = match[0] == match.string
    return match[0] if alone else " ".join([*re.findall(_ATOM, match[1]), match[2]])


def _pint_name(word: str) -> str:
    """Return pint's name for one word of a unit."""
    if word in ("mW", "mWh", "mJ", "mPa"):  # Their case may be meant.
        return word
    return _SPELLINGS.get(word) or _BY_LOWER_CASE.get(word.lower(), word)


def _ask_pint(spelling: str) -> Unit | None:
    """Return the conversion that pint gives for a spelling, or None if it knows no such unit."""
    registry = _registry()
    try:
        unit = registry.parse_units(spelling)
        offset = float(registry.Quantity(0.0, unit).to_base_units().magnitude)
        scale, base = registry.get_base_units(unit)
        powers = dict(unit.dimensionality)
    except Exception:  # pint's parser fails in many ways, and all mean the same here.
        return None
    if not np.isfinite(scale) or not scale > 0 or not math.isfinite(offset):
        return None
    if angles := dict(registry.Quantity(1.0, base).to_tuple()[1]).get("radian"):
        powers["[angle]"] = angles
    return Unit(float(scale), offset, tuple(sorted((k, float(v)) for k, v in powers.items())))


@functools.cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.load_definitions([unit for unit in _TYPED_AS if " = " in unit])
    return registry


@functools.cache
def _cache_key() -> str:
    return cache.fingerprint(Path(__file__))


@functools.cache
def _known_units() -> dict[str, Any]:
    """Return the conversions that earlier runs have cached, by spelling."""
    entry = cache.load("units", _cache_key())
    return dict(cache.unpack(entry["units"])) if entry else {}

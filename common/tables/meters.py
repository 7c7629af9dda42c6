"""Columns that hold what a meter has counted: an energy, a mass or a volume."""

from __future__ import annotations

import re
from typing import Literal

import numpy as np

from ..units import Unit
from .cells import Floats
from .headings import read_unit
from .table import DataTable

Readings = Literal["per_interval", "cumulative", "level"]

# What a meter counts, and the rate that each is the sum of.
_RATES = {"J": "W", "kg": "kg/s", "m3": "m3/s"}
_RISES_PER_FALL = 8  # In a register, at the least. Amounts in each interval fall as they rise.
EACH_INTERVAL = re.compile(r"(?i) ?(?:/|per )(?:interval|period|step|half.?hour|hh|\d+ ?min\w*)$")
_LEVEL = re.compile(r"(?i)stored|level|state.of.charge|\bsoc\b|content|inventory|reserve|target")
_REGISTER = re.compile(
    r"(?i)reading|regist|cumul|counter|totali[sz]|index|z.{1,2}hlerstand|lectura"
)


def rate_of(unit: Unit) -> Unit | None:
    """Return the unit of the rate that an energy, mass or volume is the sum of, or else None."""
    sums = {read_unit(amount).dimensions: rate for amount, rate in _RATES.items()}
    return read_unit(sums[unit.dimensions]) if unit.dimensions in sums else None


def likely_readings(table: DataTable, index: int, values: Floats, warnings: list[str]) -> Readings:
    """Judge from the heading and the values whether amounts are levels, a register or per row."""
    heading, rises = table.headings[index], np.diff(values)
    if _LEVEL.search(heading):
        return "level"
    # A register may be set back or misread, and may stand still for most of the time.
    ups, downs = (rises > 0).sum(), (rises < 0).sum()
    rises_often = ups > len(rises) / 4 and downs <= len(rises) / 200
    if not rises_often and ups < _RISES_PER_FALL * max(downs, 1):
        return "per_interval"
    if _REGISTER.search(heading):
        return "cumulative"
    # Amounts may rise for a few rows by chance, or in the even ramp of a made-up load.
    rises_unevenly = len(rises) > 10 and np.ptp(rises) > 1e-6 * rises.max()
    starts_high = ups > 1 and values[0] > 20 * rises.max()
    if rises_unevenly or starts_high:
        warnings.append(
            f'the column "{heading}" of {table.name} keeps rising, as a meter\'s register does, '
            "but is read as the amount in each interval; say which, with readings: cumulative or "
            "readings: per_interval"
        )
    return "per_interval"

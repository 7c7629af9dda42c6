"""Weather as a simulation uses it: regular intervals, SI units, no gaps."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common.errors import InputError, listed, suggest
from .site import Site
from .sun import Floats

COLUMNS = ("dni", "ghi", "dhi", "temperature", "wind_speed", "pressure", "humidity", "wet_bulb")
_JOULES_PER_KWH = 3.6e6


@dataclass(frozen=True)
class Gap:
    """Rows of one column that the file lacked, and that were filled."""

    column: str
    start: str
    rows: int
    where: str


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """One row for each interval of `step` seconds; a value holds throughout its interval.

    `times` are the intervals' starts in the site's standard time. They skip where rows were left
    out on purpose: after `take`, and at a 29 February that the file omits. The sun's angles are in
    radians, the azimuth clockwise from north.
    """

    source: str
    format: str
    site: Site
    step: float
    times: NDArray[np.datetime64]
    sun_elevation: Floats
    sun_azimuth: Floats
    columns: Mapping[str, Floats]
    _unusable: Mapping[str, str] = field(default_factory=dict)  # Why a column was set aside.
    gaps: tuple[Gap, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # How the file was read, where nothing is in doubt.
    clock_error: float | None = None  # Seconds by which the light comes later than the sun.

    def __post_init__(self) -> None:
        for array in (self.times, self.sun_elevation, self.sun_azimuth, *self.columns.values()):
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"<Weather {self.source}: {len(self)} rows of {self.step:g} s from {self.start}>"

    @property
    def start(self) -> np.datetime64:
        """The start of the first interval."""
        return np.datetime64(self.times[0], "s")

    @property
    def missing_columns(self) -> list[str]:
        """The columns that are not to be had."""
        return [name for name in COLUMNS if name not in self.columns]

    def has(self, name: str) -> bool:
        """Whether `column` can give this column."""
        return name in self.columns

    def column(self, name: str) -> Floats:
        """`dni`, `ghi`, `dhi` (W/m²), `temperature`, `wet_bulb` (K), `wind_speed` (m/s),
        `pressure` (Pa) or `humidity` (relative, as a fraction)."""
        if name in self.columns:
            return self.columns[name]
        if name not in COLUMNS:
            raise InputError(f'the weather has no column "{name}"; {suggest(name, COLUMNS)}')
        if name in self._unusable:
            raise InputError(self._unusable[name])
        raise InputError(
            f'{self.source}: the plant needs the weather column "{name}", but the file lacks '
            f"{listed(self.missing_columns)}; use a file that has it or, if it has another name, "
            f"give that under the weather's columns, as in columns: {{{name}: NAME}}"
        )

    def take(self, rows: slice | ArrayLike) -> Weather:
        """The weather of these rows alone, each keeping its date and its sun."""
        index = rows if isinstance(rows, slice) else np.asarray(rows)
        return dataclasses.replace(
            self,
            times=self.times[index],
            sun_elevation=self.sun_elevation[index],
            sun_azimuth=self.sun_azimuth[index],
            columns={name: values[index] for name, values in self.columns.items()},
        )

    def summary(self) -> dict[str, object]:
        """What was read, and what was done to it, as plain data. Sums cover all the rows."""
        sums = {
            f"{name}_kWh_m2": float(self.columns[name].sum()) * self.step / _JOULES_PER_KWH
            if self.has(name)
            else None
            for name in ("dni", "ghi", "dhi")
        }
        return {
            "source": self.source,
            "format": self.format,
            "site": dataclasses.asdict(self.site),
            "start": str(self.start),
            "end": str(self.times[-1] + np.timedelta64(round(self.step), "s")),
            "step_s": self.step,
            "rows": len(self),
            "hours": len(self) * self.step / 3600,
            **sums,
            "columns": [name for name in COLUMNS if self.has(name)],
            "missing_columns": self.missing_columns,
            "clock_error_min": None if self.clock_error is None else round(self.clock_error / 60),
            "gaps": [dataclasses.asdict(gap) for gap in self.gaps],
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

"""Weather as a simulation uses it: regular intervals, SI units, no gaps."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common.errors import InputError, listed, suggest
from ..common.units import KWH
from .sample import Sample
from .site import Site
from .sun import Floats

COLUMNS = ("dni", "ghi", "dhi", "temperature", "wind_speed", "pressure", "humidity", "wet_bulb")


@dataclass(frozen=True)
class Gap:
    """A run of rows that one column of the file lacked, and that were filled."""

    column: str
    start: str
    rows: int
    where: str


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """A site's weather, with one row for each interval. A value holds throughout its interval.

    `read_weather` and `clear_sky` make it, and `len` gives its number of rows.

    Attributes
    ----------
    source, format : str
        The file's name, and the format that it was found to have.
    site : Site
        The place, and its standard time.
    step : float
        The length of each interval in seconds.
    times : ndarray of datetime64
        The intervals' starts in the site's standard time. They skip where rows were left out on
        purpose: after `take`, and at a 29 February that the file omits.
    sun_elevation, sun_azimuth : ndarray
        The sun's angles in radians. The azimuth runs clockwise from north.
    columns : mapping of str to ndarray
        The values in SI units, as `column` gives them.
    gaps : tuple
        The gaps that were filled, each with `column`, `start`, `rows` and `where`.
    warnings : tuple of str
        Whatever was doubtful in the file, and calls for the user's judgement.
    notes : tuple of str
        How the file was read, where nothing is in doubt.
    clock_error : float or None
        Seconds by which the light comes later than the sun, if the data show that.

    Examples
    --------
    >>> from flowsheet.weather import read_weather
    >>> weather = read_weather("daggett")
    >>> len(weather), weather.step
    (8760, 3600.0)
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
    notes: tuple[str, ...] = ()
    clock_error: float | None = None
    _sample: Sample[Weather] | None = None  # Set where its rows are representative days.

    def __post_init__(self) -> None:
        for array in (self.times, self.sun_elevation, self.sun_azimuth, *self.columns.values()):
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"<Weather {self.source}: {len(self)} rows of {self.step:g} s from {self.start}>"

    @property
    def start(self) -> np.datetime64:
        """The start of the first interval, as a datetime64 in the site's standard time.

        Examples
        --------
        >>> from flowsheet.weather import read_weather
        >>> print(read_weather("daggett").start)
        1990-01-01T00:00:00
        """
        return np.datetime64(self.times[0], "s")

    @property
    def missing_columns(self) -> list[str]:
        """The names of the columns that the file neither holds nor lets be derived, as a list.

        Examples
        --------
        >>> from flowsheet.weather import read_weather
        >>> read_weather("daggett").missing_columns
        []
        """
        return [name for name in COLUMNS if name not in self.columns]

    def has(self, name: str) -> bool:
        """Return whether the weather has a column.

        Parameters
        ----------
        name : str
            The column's name, as `column` takes it.

        Returns
        -------
        bool
            True if the file holds the column, or it was derived from others.

        Examples
        --------
        >>> from flowsheet.weather import read_weather
        >>> read_weather("daggett").has("wet_bulb")
        True
        """
        return name in self.columns

    def column(self, name: str) -> Floats:
        """Return one quantity for every row, in SI units.

        Parameters
        ----------
        name : str
            One of `dni`, `ghi` and `dhi` (W/m²), `temperature` and `wet_bulb` (K), `wind_speed`
            (m/s), `pressure` (Pa) and `humidity` (relative, as a fraction).

        Returns
        -------
        ndarray
            The values, which cannot be changed.

        Raises
        ------
        InputError
            If the weather lacks the column, or it was set aside for a fault.

        Examples
        --------
        >>> from flowsheet.weather import read_weather
        >>> round(read_weather("daggett").column("temperature").mean())
        290
        """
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
        """Return the weather of some rows alone, each keeping its date and its sun.

        Parameters
        ----------
        rows : slice or array_like
            The rows' positions from 0, or a mask with one truth value for each row.

        Returns
        -------
        Weather
            A new weather. This one is unchanged.

        Examples
        --------
        >>> from flowsheet.weather import read_weather
        >>> june = read_weather("daggett").take(slice(151 * 24, 181 * 24))
        >>> print(june.start, len(june))
        1990-06-01T00:00:00 720
        """
        index = rows if isinstance(rows, slice) else np.asarray(rows)
        return dataclasses.replace(
            self,
            times=self.times[index],
            sun_elevation=self.sun_elevation[index],
            sun_azimuth=self.sun_azimuth[index],
            columns={name: values[index] for name, values in self.columns.items()},
        )

    def summary(self) -> dict[str, object]:
        """Describe what was read, and what was done to it, as plain data.

        Returns
        -------
        dict
            The source, site, period, columns, gaps, warnings and notes, and the irradiation summed
            over all the rows in kWh/m². A key ends in its unit, as `dni_kWh_m2` does.

        Examples
        --------
        >>> from flowsheet.weather import read_weather
        >>> read_weather("daggett").summary()["hours"]
        8760.0
        """
        sums = {
            f"{name}_kWh_m2": float(self.columns[name].sum()) * self.step / KWH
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

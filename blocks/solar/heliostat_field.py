"""The mirrors of a power tower."""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import NDArray

from ...core import (
    Angle,
    Area,
    Block,
    CostPerArea,
    EnergyIn,
    EnergyOut,
    Fraction,
    HeatOut,
    InputError,
    Parameters,
    Run,
    Size,
    Speed,
    si,
)


class EfficiencyTable(Parameters):
    """The share of the direct sunlight on the mirrors that reaches the receiver."""

    elevations: list[Angle]
    """Of the sun, rising."""
    azimuths: list[Angle]
    """Of the sun, rising, counted to either side from the direction of the equator."""
    values: list[list[Fraction]]
    """One row for each azimuth, with one value for each elevation."""


class HeliostatField(Block):
    """Mirrors that send the direct sunlight to a receiver, by a table of their efficiency."""

    mirror_area: Area
    """Reflecting."""
    efficiency: EfficiencyTable
    """Linear between the table's values, and held beyond its edges."""
    stow_wind_speed: Speed | None = si("17.9 m/s")
    """Above this the mirrors lie flat."""
    land_area: Area | None = None
    """For the plant's accounts."""
    specific_cost: CostPerArea = si("200 USD/m^2")
    """Heliostats and site work, per mirror area (Flueckiger 2013, table 6.1)."""

    sunlight = EnergyIn()
    """Direct normal irradiance times mirror area."""
    optical_loss = EnergyOut()
    """All that does not reach the receiver."""
    beam = HeatOut()
    """On the receiver."""
    mirrors = Size(Area, total="mirror_area")
    """The mirror area."""
    land = Size(Area, total="land_area")
    """The land area."""

    def start(self, run: Run) -> None:
        weather = run.weather
        from_south = weather.sun_azimuth - (np.pi if weather.site.latitude >= 0 else 0.0)
        efficiency = self._efficiency(weather.sun_elevation, np.arccos(np.cos(from_south)))
        tracking = weather.sun_elevation > 0
        if self.stow_wind_speed is not None:
            tracking &= weather.column("wind_speed") <= self.stow_wind_speed
        sunlight = self.mirror_area * weather.column("dni")
        beam = sunlight * efficiency * tracking
        self.publish(
            sunlight=run.series(sunlight),
            optical_loss=run.series(sunlight - beam),
            beam=run.series(beam),
        )
        self.mirrors, self.land = self.mirror_area, self.land_area or 0.0

    def _efficiency(
        self, elevation: NDArray[np.float64], azimuth: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        table = self.efficiency
        for name, angles in (("elevations", table.elevations), ("azimuths", table.azimuths)):
            if not angles or any(a >= b for a, b in itertools.pairwise(angles)):
                raise InputError(f"efficiency.{name}: give one or more angles that rise")
        if [len(row) for row in table.values] != [len(table.elevations)] * len(table.azimuths):
            raise InputError(
                "efficiency.values: give a row for each azimuth, a value each elevation"
            )
        weights = [np.interp(azimuth, table.azimuths, each) for each in np.eye(len(table.azimuths))]
        rows = [np.interp(elevation, table.elevations, row) for row in table.values]
        return np.asarray(np.sum(np.multiply(weights, rows), axis=0))

    def capital_cost(self) -> float:
        return self.specific_cost * self.mirror_area

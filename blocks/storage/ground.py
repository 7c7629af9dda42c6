"""The ground in which stores and pipes are buried."""

from __future__ import annotations

import math
from typing import Annotated

import numpy as np

from ...common.units import DAY, YEAR
from ...core import (
    ArrayState,
    Block,
    Conductivity,
    Density,
    HeatTransferCoefficient,
    InputError,
    Length,
    Output,
    Parameters,
    Power,
    Range,
    Run,
    Series,
    SignalIn,
    SpecificHeat,
    Step,
    Temperature,
    TemperatureDifference,
    si,
)
from ...solvers.ground.model import HalfSpace, Hole
from .frustum import Frustum

_COLDEST_IN_THE_NORTH, _COLDEST_IN_THE_SOUTH = 20, 202  # Days of the year.


class Soil(Parameters):
    """Uniform ground with no moving water. The defaults are assumptions for a moist soil."""

    mean_temperature: Temperature
    """The yearly mean at the surface, which is near that of the air."""
    amplitude: Annotated[TemperatureDifference, Range(at_most=50)]
    """Half of the difference between the warmest and the coldest month at the surface."""
    coldest_day: Annotated[int, Range(at_least=1, at_most=365)] | None = None
    """The day of the year on which the surface is coldest: by default 20, or in the south 202."""
    conductivity: Conductivity = si("1.8 W/m/K")
    """The soil's thermal conductivity."""
    density: Density = si("1900 kg/m^3")
    """The soil's density, with its moisture."""
    specific_heat: SpecificHeat = si("1200 J/kg/K")
    """The soil's specific heat, with its moisture."""
    surface_coefficient: HeatTransferCoefficient = si("15 W/m^2/K")
    """The coefficient with which a store's heat leaves the surface; zero if that is insulated."""

    def half_space(self) -> HalfSpace:
        """Return the soil as the solver takes it."""
        properties = self.conductivity, self.density * self.specific_heat, self.surface_coefficient
        return HalfSpace(*properties, self.mean_temperature, self.amplitude)

    def seasons(self, run: Run) -> Series:
        """Return the seconds from the coldest moment of the year to the noon of each day of a run.

        A run with no weather begins on 1 January, after any warm-up.
        """
        if run.has_weather:
            dates = run.weather.times.astype("datetime64[D]")
            days = (dates - dates.astype("datetime64[Y]")).astype(float)
            times, is_south = run.series(days).times, run.weather.site.latitude < 0
        else:
            first = math.floor(-run.warm_up / DAY)
            days = np.arange(first, (run.duration - run.warm_up) / DAY, dtype=float)
            times, is_south = np.maximum(days * DAY + run.warm_up, 0.0), False
        coldest = self.coldest_day or (_COLDEST_IN_THE_SOUTH if is_south else _COLDEST_IN_THE_NORTH)
        return Series(times, (days + 1 - coldest) * DAY % YEAR)


class Ground(Block):
    """The temperature of the ground, to wire to the `set_ambient_temperature` of a pipe or a store.

    By itself it gives the undisturbed soil, which follows the year. Given the size of a buried
    store and wired to its `heat_loss`, it gives the soil at the store's surface, which warms.
    """

    soil: Soil
    """The soil's climate and properties."""
    depth: Length
    """The depth of the undisturbed soil that is read, or of the buried store's top."""
    height: Length | None = None
    """The outer height of the buried store, which is an upright cylinder."""
    diameter: Length | None = None
    """The outer diameter of the buried store."""

    heat = SignalIn(Power, default=0.0, many=True)
    """The heat that the buried store loses. It spreads evenly over the store's surface."""
    temperature = Output(Temperature)
    """The temperature of the undisturbed soil, or the mean over the buried store's surface."""

    def start(self, run: Run) -> None:
        soil, self._seasons = self.soil.half_space(), self.soil.seasons(run)
        undisturbed = soil.undisturbed(self.depth + (self.height or 0.0) / 2, self._seasons.values)
        self._hole = None
        if self.height and self.diameter and self.is_wired("heat"):
            outline, _ = Frustum(self.diameter / 2, self.diameter / 2, self.height).outline(1)
            self._hole = Hole(outline + np.array([0.0, self.depth]), soil)
            self._shares = self._hole.areas / self._hole.areas.sum()
            self.declare(_soil_state=ArrayState())
            self._soil_state, self.temperature = (
                self._hole.undisturbed_state(),
                float(undisturbed[0]),
            )
        elif self.height or self.diameter or self.is_wired("heat"):
            raise InputError(
                "height: a buried store needs a height, a diameter and a wire such as "
                f'"tank.heat_loss -> {self.name}.heat"; give all three, or none of them'
            )
        else:
            self.publish(temperature=Series(self._seasons.times, undisturbed))

    def step(self, now: Step) -> None:
        if self._hole:
            season, heats = self._seasons.at(now.time + now.duration / 2), self.heat * self._shares
            behind, resistances = self._hole.response(self._soil_state, now.duration, season)
            self.temperature = float(self._shares @ (behind + resistances * heats))
            self._hole.advance(self._soil_state, now.duration, season, heats)

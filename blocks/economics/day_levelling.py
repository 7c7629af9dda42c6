"""The size and cost of the pebble bed that levels a day."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

import numpy as np

from ...common.units import KWH
from ...core import (
    Block,
    Cost,
    CostPerMass,
    Energy,
    Filler,
    Fluid,
    Fraction,
    InputError,
    Number,
    Outcome,
    Power,
    Range,
    Run,
    SignalIn,
    Size,
    Temperature,
    TemperatureDifference,
    Volume,
    si,
)
from ...materials.properties import Floats, celsius, evaluate
from ...solvers.bed.levelling import bed_volume, level
from ..storage.store import CostPerVolume


class DayLevelling(Block):
    """Sizes and prices the bed that holds a load steady from sunrise to sunset.

    The method is that of Kshirsagar et al., §3.1, on the run's best day. It is advice: the plant's
    own store and its cost are not changed.

    Examples
    --------
    >>> from flowsheet.blocks import DayLevelling
    >>> day_levelling = DayLevelling(
    ...     fluid="glycerol", filler="granite", fluid_cost_per_mass="1.5 USD/kg"
    ... )
    """

    fluid: Fluid
    """The fluid in the bed."""
    filler: Filler
    """The material of the pebbles."""
    porosity: Annotated[Fraction, Range(above=0)] = 0.45
    """The fluid's share of the bed's volume."""
    fluid_cost_per_mass: CostPerMass
    """The price of the fluid. Kshirsagar et al. have 1.5 USD/kg for glycerol, 2 for Therminol VP-1
    and 6 for ethylene glycol."""
    filler_cost_per_mass: CostPerMass = si("0.05 USD/kg")
    """The price of the pebbles."""
    tank_cost_per_volume: CostPerVolume = si("130 USD/m^3")
    """The vessel's cost for each unit of its volume."""
    tank_base_cost: Cost = si("1140 USD")
    """The part of the vessel's cost that does not depend on its size."""

    solar = SignalIn(Power)
    """The heat that the field can give, with its forecast."""
    rated_heat = SignalIn(Power, many=True)
    """The steady heat that the load takes."""
    supply_temperature = SignalIn(Temperature)
    """The temperature of the fluid that goes to the load, at design."""
    return_temperature = SignalIn(Temperature)
    """The temperature of the fluid that returns from the load, at design."""
    field_scale = Size(Number)
    """The field that just feeds the load for the day, as a multiple of the plant's (Kshirsagar et
    al., eq. 10)."""
    capacity = Size(Energy)
    """The heat that the bed must hold (Kshirsagar et al., eq. 12)."""
    span = Size(TemperatureDifference)
    """The difference in temperature between the hot bed and the cold."""
    volume = Size(Volume)
    """The bed's volume (Kshirsagar et al., eq. 16)."""

    def start(self, run: Run) -> None:
        hot, cold = self.supply_temperature, self.return_temperature
        if hot <= cold:
            raise InputError(
                f"its supply, at {celsius(hot)}, must be hotter than its return, at "
                f"{celsius(cold)}; wire it to a cycle's rated temperatures"
            )
        day = level(self._best_day(run), run.weather.step)
        self.field_scale = self.rated_heat / day.load
        self.capacity, self.span = self.field_scale * day.stored, hot - cold

        ends = hot, cold
        self._fluid_density = sum(map(self.fluid.density, ends)) / 2
        self._filler_density = float(evaluate(self.filler.density, ends).mean())
        self.volume = bed_volume(
            self.capacity,
            self.span,
            self.porosity,
            self._fluid_density * sum(map(self.fluid.specific_heat, ends)) / 2,
            self._filler_density * float(evaluate(self.filler.specific_heat, ends).mean()),
        )

    def _best_day(self, run: Run) -> Floats:
        """Return the field's heat in each row of daylight, on the day when it gives most."""
        forecast, weather = self.forecast("solar"), run.weather
        if forecast is None:
            raise InputError('solar needs a forecast; wire it as "field.available -> ….solar"')
        heat = forecast.means(np.arange(len(weather) + 1) * weather.step)
        dates = weather.times.astype("datetime64[D]")
        days = np.cumsum(np.append(False, dates[1:] != dates[:-1]))
        best = days == np.bincount(days, heat).argmax()
        daylight = heat[best & (weather.sun_elevation > 0)]
        if not np.ptp(np.append(daylight, 0.0)) > 0:
            raise InputError("the field gives no heat on any day of the run; run a sunnier one")
        return np.asarray(daylight)

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        fluid = self.porosity * self.volume * self._fluid_density
        filler = (1 - self.porosity) * self.volume * self._filler_density
        cost = self.fluid_cost_per_mass * fluid + self.filler_cost_per_mass * filler
        cost += self.tank_cost_per_volume * self.volume + self.tank_base_cost
        return {
            "fluid_kg": fluid,
            "filler_kg": filler,
            "bed_cost": cost,
            "bed_cost_per_kWh": cost * KWH / self.capacity if self.capacity else None,
        }

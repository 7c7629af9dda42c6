"""A working fluid at one pressure, as a table that any device can use."""

from __future__ import annotations

import functools
import logging
import math
from pathlib import Path

import numpy as np

from ..common import cache
from ..common.errors import InputError
from .fluid import Fluid
from .properties import Floats, Table, celsius
from .working_fluid import WorkingFluid

_HOTTEST = 2000.0  # K
_PROPERTIES = "density", "specific_heat", "conductivity", "viscosity"


class Isobar(Fluid):
    """A working fluid at one pressure. It boils within one row of the table, half a kelvin wide.

    So its temperature always rises with its enthalpy, and devices need no case for boiling. The
    enthalpy and the entropy are those of the equation of state, and so agree with a cycle's.
    `specific_heat` leaves the latent heat out.
    """

    _ROW = 0.5

    def __init__(self, fluid: WorkingFluid, pressure: float, rows: cache.Arrays) -> None:
        self.working_fluid, self._rows = fluid, rows
        grid = rows["temperature"]
        super().__init__(
            f"{fluid.name} at {pressure / 1e5:.6g} bar",
            density=Table.of(grid, rows["density"]),
            specific_heat=Table.of(grid, rows["specific_heat"]),
            conductivity=Table.of(grid, rows["conductivity"]),
            viscosity=Table.of(grid, rows["viscosity"]),
            lowest=float(grid[0]),
            highest=float(grid[-1]),
        )
        self.pressure, self._volumes = pressure, (1 / self.densities).tolist()
        if len(plateau := rows["enthalpy"][rows["boils"] > 0]) > 1:
            self.boiling = float(plateau[0]), float(plateau[-1])

    def _integrals(self) -> tuple[Floats, Floats, Floats]:
        enthalpies = self._rows["enthalpy"]
        return enthalpies, self._rows["entropy"], np.diff(enthalpies) / self.spacing

    def density(self, temperature: float) -> float:
        return 1 / self._interpolate(self._volumes, temperature)  # Those of two phases add up.

    def in_one_phase(self, cold: float, hot: float) -> Fluid:
        if not self.boiling:
            return self
        bubble, dew = map(self.temperature, self.boiling)
        if cold < dew and hot > bubble:
            raise InputError(
                f"{self.name} would boil in it, at {celsius((bubble + dew) / 2)}; keep both its "
                "temperatures on one side of that, or change the pressure"
            )
        enthalpies = self.enthalpies
        kept = enthalpies <= self.boiling[0] if hot <= bubble else enthalpies >= self.boiling[1]
        rows = {name: column[kept] for name, column in self._rows.items()}
        return Isobar(self.working_fluid, self.pressure, rows)


def in_its_phase(fluid: Fluid, temperature: float) -> float:
    """Return the temperature of a fluid's table that has the phase of one which a user states.

    Water at 10 bar and 180 °C is dry steam, though it lies in the row in which the table boils.
    """
    if not fluid.boiling:
        return temperature
    bubble, dew = map(fluid.temperature, fluid.boiling)
    if bubble < temperature < dew and round((dew - bubble) / Isobar._ROW) == 1:
        return dew if temperature > (bubble + dew) / 2 else bubble
    return temperature


@functools.lru_cache(32)
def isobar(fluid: WorkingFluid, pressure: float) -> Isobar:
    """Return a working fluid's table at a pressure (Pa), from the cache if it is there."""
    if pressure > fluid.highest_pressure:
        raise InputError(
            f"CoolProp knows {fluid.name} only up to {fluid.highest_pressure / 1e5:.4g} bar"
        )
    key = cache.fingerprint(fluid.name, pressure, cache.version_of("CoolProp"), Path(__file__))
    return Isobar(fluid, pressure, cache.cached("isobar", key, lambda: _tabulate(fluid, pressure)))


def _tabulate(fluid: WorkingFluid, pressure: float) -> cache.Arrays:
    logging.getLogger("flowsheet").info(f"Tabulating {fluid.name} at {pressure / 1e5:.4g} bar.")
    row, qualities = Isobar._ROW, {}
    anchor = fluid.lowest
    if fluid.boils_at(pressure):
        ends = [fluid.temperature(pressure, fluid.saturated_enthalpy(pressure, x)) for x in (0, 1)]
        count = max(round((ends[1] - ends[0]) / row), 1)  # A blend boils over a range.
        anchor = (sum(ends) - count * row) / 2
        qualities = {number: number / count for number in range(count + 1)}
    first = math.ceil((fluid.lowest - anchor) / row)
    last = math.floor((min(fluid.highest, _HOTTEST) - anchor) / row)
    states = []
    for number in range(first, last + 1):
        temperature = anchor + number * row
        try:
            states.append(
                [temperature, *_state(fluid, pressure, temperature, qualities.get(number))]
            )
        except ValueError:  # It is solid, or beyond the equation of state.
            if len(states) * row > 25:
                break
            states.clear()
    if not states:
        raise InputError(f"CoolProp has no {fluid.name} at {pressure / 1e5:.4g} bar")
    names = "temperature", "boils", "enthalpy", "entropy", *_PROPERTIES
    columns = dict(zip(names, np.array(states).T.copy(), strict=True))
    for name in _PROPERTIES:
        if not (known := columns[name] > 0).any():
            raise InputError(
                f"CoolProp has no {name.replace('_', ' ')} for {fluid.name}, which a device with "
                "a state needs; pass its heat to another fluid through an exchanger"
            )
        grid = columns["temperature"]
        columns[name] = np.interp(grid, grid[known], columns[name][known])
    return columns


def _state(
    fluid: WorkingFluid, pressure: float, temperature: float, quality: float | None
) -> list[float]:
    """Return a row of the table. A property that CoolProp does not have there is zero."""
    if quality is None:
        enthalpy = fluid.enthalpy(pressure, temperature)
    else:
        enthalpy = fluid.saturated_enthalpy(pressure, quality)
    row = [float(quality is not None), enthalpy, fluid.entropy(pressure, enthalpy)]
    for name in _PROPERTIES:
        try:
            row.append(getattr(fluid, name)(pressure, enthalpy))
        except ValueError:
            row.append(0.0)
    return row

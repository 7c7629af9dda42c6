"""A working fluid's saturation curve as a table, for vessels that are solved in every step."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..common import cache
from .working_fluid import WorkingFluid

_ROWS = 800


class Saturated(NamedTuple):
    """The state of liquid and vapour together, in SI.

    Each field is a float, or a column of them.
    """

    pressure: Any
    temperature: Any
    liquid_enthalpy: Any
    vapour_enthalpy: Any
    liquid_volume: Any
    vapour_volume: Any
    liquid_entropy: Any

    def vapour_mass(self, mass: float, volume: float) -> Any:
        """Return the kg of vapour in a vessel that holds this mass in this volume."""
        return (volume - mass * self.liquid_volume) / (self.vapour_volume - self.liquid_volume)

    def _latent_heat(self, mass: float, volume: float) -> Any:
        return self.vapour_mass(mass, volume) * (self.vapour_enthalpy - self.liquid_enthalpy)

    def internal_energy(self, mass: float, volume: float) -> Any:
        """Return the internal energy in J of a vessel that holds this mass in this volume."""
        return (
            mass * self.liquid_enthalpy + self._latent_heat(mass, volume) - self.pressure * volume
        )

    def entropy(self, mass: float, volume: float) -> Any:
        """Return the entropy in J/K of a vessel that holds this mass in this volume."""
        return mass * self.liquid_entropy + self._latent_heat(mass, volume) / self.temperature

    def steam_to_let_off(self, mass: float, energy: float, volume: float, enthalpy: float) -> Any:
        """Return the mass that must leave a vessel, at this enthalpy, to reach this state."""
        per_mass = self.internal_energy(1.0, 0.0)
        return (energy - self.internal_energy(mass, volume)) / (enthalpy - per_mass)


class Saturation:
    """A fluid's saturation curve, from its lowest temperature up to a pressure.

    It is cached, to spare the import of CoolProp.
    """

    def __init__(self, fluid: WorkingFluid, pressure: float) -> None:
        def tabulate() -> cache.Arrays:
            rows = []
            for degrees in np.linspace(
                fluid.lowest + 1, fluid.saturation_temperature(pressure), _ROWS
            ):
                boiling = fluid.saturation_pressure(float(degrees))
                enthalpies = [fluid.saturated_enthalpy(boiling, quality) for quality in (0, 1)]
                volumes = [1 / fluid.density(boiling, each) for each in enthalpies]
                entropy = fluid.entropy(boiling, enthalpies[0])
                rows.append([boiling, degrees, *enthalpies, *volumes, entropy])
            return {"columns": np.array(rows).T.copy()}

        key = cache.fingerprint(fluid.name, pressure, cache.version_of("CoolProp"), Path(__file__))
        self._columns = cache.cached("saturation", key, tabulate)["columns"]
        self.rows = Saturated(*self._columns)
        self.highest = Saturated(*self._columns[:, -1].tolist())

    def at_pressure(self, pressure: float) -> Saturated:
        return self._state_where(self.rows.pressure, pressure)

    def holding(self, mass: float, energy: float, volume: float) -> Saturated:
        """Return the state of a closed vessel of this mass, internal energy and volume."""
        return self._state_where(self.rows.internal_energy(mass, volume), energy)

    def _state_where(self, rising: Any, value: float) -> Saturated:
        """Return the state at which a rising column of the table has this value."""
        row = min(max(int(np.searchsorted(rising, value)), 1), _ROWS - 1)
        share = min(max((value - rising[row - 1]) / (rising[row] - rising[row - 1]), 0.0), 1.0)
        below, above = self._columns[:, row - 1], self._columns[:, row]
        return Saturated(*(below + share * (above - below)).tolist())

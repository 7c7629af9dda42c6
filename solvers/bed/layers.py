"""A layer of a bed, and the tables that the kernels read for it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...materials import packed_beds
from ...materials.filler import Filler
from ...materials.fluid import Fluid
from ...materials.properties import Floats
from .cells import PROPERTIES, SEGMENT, Records

# A filler's curve gets a corner wherever its slope has changed by this share.
_BEND = 0.01


@dataclass(frozen=True)
class Layer:
    """A uniform part of a bed, in SI."""

    height: float
    filler: Filler
    particle_diameter: float
    porosity: float
    film_coefficient: float | None = None
    """The coefficient between fluid and particles, in the place of the correlation."""
    bed_conductivity: float | None = None
    """The bed's effective conductivity, in the place of the correlation."""
    emittance: float = 0.0
    """The particles' emittance, for the radiation between them."""
    disperses: bool = False

    def capacity(self, fluid: Fluid, cold: float, hot: float) -> float:
        """Return the J that the hot layer holds above the cold temperature, for a m² of floor."""
        in_fluid = fluid.density(hot) * (fluid.enthalpy(hot) - fluid.enthalpy(cold))
        return self.height * self.porosity * in_fluid + self.filler_heat(fluid, cold, hot)

    def filler_heat(self, fluid: Fluid, cold: float, hot: float) -> float:
        """Return the J that the filler above a m² of floor takes between two temperatures."""
        curve, enthalpy = self.curve(fluid, cold), fluid.enthalpy(hot)
        part = curve[np.searchsorted(curve["upper"], enthalpy)]
        return self._solids * float(part["intercept"] + part["capacity"] * enthalpy)

    def latent_heat(self, fluid: Fluid, temperature: float) -> float:
        """Return the J of latent heat in the filler above a m² of floor, at a temperature."""
        melted = float(self.filler.melted(np.array(temperature)))
        mass = self._solids * self.filler.mass_per_volume(fluid.temperatures)
        return mass * self.filler.latent_heat * melted

    @property
    def _solids(self) -> float:
        return self.height * (1 - self.porosity)

    def curve(self, fluid: Fluid, cold: float) -> Records:
        """Return the filler's heat against enthalpy as segments, counted from the `cold` K."""
        melting = self.filler.melting_limits or ()
        temperatures = np.union1d(fluid.temperatures, [cold, *melting])
        temperatures = np.concatenate(([temperatures[0] - 1], temperatures, [temperatures[-1] + 1]))
        temperatures = temperatures[np.append(True, np.diff(temperatures) > 1e-6)]
        enthalpies = fluid.enthalpy_array(temperatures)
        mass = self.filler.mass_per_volume(fluid.temperatures)
        middles = (temperatures[:-1] + temperatures[1:]) / 2
        specific_heats = self.filler.specific_heats(np.clip(middles, fluid.lowest, fluid.highest))
        latent = mass * self.filler.latent_heat * self.filler.melted(temperatures)
        heats = latent + mass * np.append(0.0, np.cumsum(specific_heats * np.diff(temperatures)))
        heats -= np.interp(cold, temperatures, heats)

        bent = np.cumsum(np.abs(np.diff(np.log(np.diff(heats) / np.diff(enthalpies))))) // _BEND
        corners = np.diff(bent, prepend=0.0) > 0
        corners |= np.diff(np.diff(latent) > 0) | (np.abs(temperatures[1:-1] - cold) <= 1e-6)
        kept = np.concatenate(([True], corners, [True]))
        enthalpies, heats, latent = enthalpies[kept], heats[kept], latent[kept]

        curve = np.zeros(len(enthalpies) - 1, SEGMENT)
        curve["lower"], curve["upper"] = np.append(-np.inf, enthalpies[1:-1]), enthalpies[1:]
        curve["upper"][-1] = np.inf
        curve["capacity"] = np.diff(heats) / np.diff(enthalpies)
        curve["intercept"] = heats[:-1] - curve["capacity"] * enthalpies[:-1]
        curve["latent_capacity"] = np.diff(latent) / np.diff(enthalpies)
        curve["latent_intercept"] = latent[:-1] - curve["latent_capacity"] * enthalpies[:-1]
        return curve

    def properties(self, fluid: Fluid, temperatures: Floats, area: float, height: float) -> Records:
        """Return the properties of one cell of this area and height, at these temperatures."""
        density, specific_heat, conductivity, viscosity = (
            np.interp(temperatures, fluid.temperatures, values)
            for values in (
                fluid.densities,
                fluid.specific_heats,
                fluid.conductivities,
                fluid.viscosities,
            )
        )
        porosity, diameter, volume = self.porosity, self.particle_diameter, area * height
        solid = self.filler.conductivities(temperatures)
        solids = volume * (1 - porosity) * self.filler.mass_per_volume(fluid.temperatures)
        effective = packed_beds.effective_conductivity(conductivity, solid, porosity)
        effective += packed_beds.radiative_conductivity(
            temperatures, solid, self.emittance, porosity, diameter
        )
        still, forced = packed_beds.interstitial_exchange(
            conductivity, viscosity, specific_heat, porosity, diameter
        )
        if self.bed_conductivity is not None:
            effective[:] = self.bed_conductivity
        if self.film_coefficient is not None:
            still[:], forced[:] = self.film_coefficient * 6 * (1 - porosity) / diameter, 0.0
        viscous, inertial = packed_beds.flow_resistance(density, viscosity, porosity, diameter)

        table = np.zeros(len(temperatures), PROPERTIES)
        table["temperature"], table["entropy"] = temperatures, fluid.entropy_array(temperatures)
        table["density"] = density
        table["expansion"] = np.gradient(density, fluid.enthalpy_array(temperatures))
        table["capacity"] = solids * self.filler.specific_heats(temperatures) / specific_heat
        table["conductance"] = effective * area / height / specific_heat
        table["dispersion"] = self.disperses * packed_beds.ALONG_THE_FLOW * diameter / height
        table["still"], table["forced"] = (
            part * volume / specific_heat for part in (still, forced)
        )
        table["wall_resistance"], table["wall_laminar"], table["wall_turbulent"] = (
            packed_beds.wall_film(conductivity, viscosity, specific_heat, solid, porosity, diameter)
        )
        table["inside"] = solid / specific_heat
        table["viscous"], table["inertial"] = viscous * height, inertial * height
        return table

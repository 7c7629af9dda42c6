"""The step charge of a bed with constant properties and no conduction (Schumann 1929)."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import ncx2

from flowsheet.materials.filler import Filler
from flowsheet.materials.fluid import Fluid
from flowsheet.solvers.bed.layers import Layer
from flowsheet.solvers.bed.model import PackedBed


@dataclass(frozen=True)
class Charge:
    """Salt at 600 °C enters rock at 300 °C. All is SI."""

    height: float
    particle_diameter: float
    mass_flux: float
    duration: float
    diameter: float = 36.3
    porosity: float = 0.22
    film_coefficient: float = 290.0
    density: float = 1800.0
    specific_heat: float = 1520.0
    rock_density: float = 2500.0
    rock_specific_heat: float = 830.0
    cold: float = 573.15
    hot: float = 873.15

    @property
    def exchange(self):
        """W/m³/K."""
        return self.film_coefficient * 6 * (1 - self.porosity) / self.particle_diameter

    @property
    def capacities(self):
        """J/m³/K of the fluid and of the rock."""
        rock = (1 - self.porosity) * self.rock_density * self.rock_specific_heat
        return self.porosity * self.density * self.specific_heat, rock

    def exact(self, depths):
        """The fluid's share of the span at the end."""
        stream, (fluid, rock) = self.mass_flux * self.specific_heat, self.capacities
        time = self.exchange * (self.duration - depths * fluid / stream) / rock
        share = ncx2.sf(2 * self.exchange * depths / stream, 2, 2 * np.maximum(time, 1e-12))
        return np.where(time > 0, share, 0.0)

    def error(self, depths, temperatures):
        """The RMS error over the span, of means over equal cells that are centred at the depths."""
        points, weights = np.polynomial.legendre.leggauss(5)
        exact = self.exact(np.abs(depths[:, None] + points * (depths[1] - depths[0]) / 2))
        shares = (temperatures - self.cold) / (self.hot - self.cold)
        return float(np.sqrt(np.mean((shares - exact @ weights / 2) ** 2)))

    def bed(self, cells):
        properties = {"density": self.density, "specific_heat": self.specific_heat}
        fluid = Fluid(
            "salt", **properties, conductivity=0.5, viscosity=2e-3, lowest=550, highest=900
        )
        rock = Filler("rock", self.rock_density, self.rock_specific_heat, 5.0)
        layer = Layer(
            self.height, rock, self.particle_diameter, self.porosity, self.film_coefficient, 0.0
        )

        def initial(heights):
            return np.full_like(heights, self.cold)

        return PackedBed(
            fluid, [layer], self.diameter, cells, initial, cold=self.cold, hot=self.hot
        )

    def advance(self, bed, steps=1):
        """Returns the depths and the fluid's temperatures."""
        flow, enthalpy = self.mass_flux * bed.area, bed.fluid.enthalpy(self.hot)
        for _ in range(steps):
            bed.advance(self.duration / steps, flow, True, enthalpy, enthalpy, self.cold)
        return self.height - bed.heights, bed.fluid_temperatures

    def solve(self, cells, steps=1):
        return self.advance(self.bed(cells), steps)

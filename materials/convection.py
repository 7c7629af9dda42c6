"""Film coefficients and friction of a stream in an exchanger's tubes or across its bundle."""

from __future__ import annotations

from dataclasses import dataclass

from .fluid import Fluid
from .working_fluid import WorkingFluid


@dataclass(frozen=True)
class Convection:
    """A stream's bulk properties at one place, in SI.

    For a boiling or condensing stream they are the liquid's, but `density` is the homogeneous
    mixture's, and `expansion` is the liquid's density over it. `wall_factor` is set only for heated
    supercritical CO₂, and is the product of the last two terms of Ghajar and Asadi's correlation.
    """

    density: float
    specific_heat: float
    conductivity: float
    viscosity: float
    expansion: float = 1.0
    wall_factor: float | None = None

    @property
    def prandtl(self) -> float:
        return self.viscosity * self.specific_heat / self.conductivity

    def in_tube(self, flux: float, diameter: float) -> tuple[float, float]:
        """The film coefficient (W/m²/K) and pressure gradient (Pa/m) at a mass flux in kg/m²/s.

        One phase: Gnielinski (1976), or 3.66 if laminar. Two phases: the same for the liquid, times
        the root of `expansion` (Boyko and Kruzhilin 1967), which leaves out nucleate boiling and
        so errs towards more area. Supercritical CO₂: Ghajar and Asadi (1986), as Flueckiger 2013
        gives it in eq. B.1. Friction is Churchill's (1977), for smooth tubes.
        """
        from fluids import Churchill_1977
        from ht import turbulent_Gnielinski

        reynolds = flux * diameter / self.viscosity
        friction = Churchill_1977(reynolds, 0.0)
        if self.wall_factor is not None:
            nusselt = 0.025 * reynolds**0.8 * self.prandtl**0.417 * self.wall_factor
        else:
            nusselt = turbulent_Gnielinski(reynolds, self.prandtl, friction) * self.expansion**0.5
        gradient = friction * flux**2 / (2 * self.density * diameter)
        return max(nusselt, 3.66) * self.conductivity / diameter, gradient

    def across_bundle(self, flux: float, diameter: float) -> tuple[float, float]:
        """The film coefficient (W/m²/K), and the pressure lost per metre across the tubes (Pa/m).

        Kern's (1950) method for a baffled shell; `diameter` is the equivalent one. The friction
        factor is the usual fit of his chart (Kakaç and Liu 2002), for 400 < Re < 10⁶.
        """
        reynolds = flux * diameter / self.viscosity
        nusselt = 0.36 * reynolds**0.55 * self.prandtl ** (1 / 3) * self.expansion**0.5
        gradient = 1.779 * reynolds**-0.19 * flux**2 / (2 * self.density * diameter)
        return nusselt * self.conductivity / diameter, gradient


def convection(
    fluid: Fluid | WorkingFluid, pressure: float, enthalpy: float, wall_temperature: float
) -> Convection:
    """A stream's properties. Raises ValueError if CoolProp has no transport model for it."""
    if isinstance(fluid, Fluid):
        temperature = fluid.temperature(enthalpy)
        laws = fluid.density, fluid.specific_heat, fluid.conductivity, fluid.viscosity
        return Convection(*(law(temperature) for law in laws))
    density, wall_factor = fluid.density(pressure, enthalpy), None
    if fluid.boils_at(pressure) and 0 < fluid.quality(pressure, enthalpy) < 1:
        enthalpy = fluid.saturated_enthalpy(pressure, 0)
    specific_heat = fluid.specific_heat(pressure, enthalpy)
    rise = wall_temperature - fluid.temperature(pressure, enthalpy)
    if fluid.name == "CarbonDioxide" and pressure > fluid.critical_pressure and rise > 0:
        at_wall = fluid.enthalpy(pressure, wall_temperature)
        mean_specific_heat = (at_wall - enthalpy) / rise
        thinning = fluid.density(pressure, at_wall) / density
        wall_factor = thinning**0.32 * (mean_specific_heat / specific_heat) ** 0.4
    return Convection(
        density,
        specific_heat,
        fluid.conductivity(pressure, enthalpy),
        fluid.viscosity(pressure, enthalpy),
        fluid.density(pressure, enthalpy) / density,
        wall_factor,
    )

"""Whether a fluid is a gas, and how far a gas may be taken as incompressible."""

from __future__ import annotations

import math

from .fluid import Fluid

# kg/m³. Air at 100 bar is thinner when hot, and no liquid is as thin.
_DENSEST_GAS = 100.0
_MOST_EXPANSION = 0.1  # Of a gas's pressure.


def is_gas(fluid: Fluid) -> bool:
    """Return whether a fluid is too thin, somewhere in its range, to be any liquid."""
    return bool(fluid.densities.min() < _DENSEST_GAS)


def is_liquid_at(fluid: Fluid, temperature: float) -> bool:
    """Return whether a fluid is liquid at a temperature (K). A supercritical one is not."""
    if fluid.boiling:
        return temperature <= fluid.temperature(fluid.boiling[0])
    return not is_gas(fluid)


def most_pressure_drop(fluid: Fluid, temperature: float) -> float:
    """Return the drop (Pa) beyond which a fluid expands too much for one density to serve."""
    if is_liquid_at(fluid, temperature):
        return math.inf
    # A diatomic gas that states no pressure has 2/7 of ρ cp T.
    heat = fluid.density(temperature) * fluid.specific_heat(temperature) * temperature
    return _MOST_EXPANSION * (fluid.pressure or 2 / 7 * heat)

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


def hottest_liquid(fluid: Fluid) -> float:
    """Return the temperature (K) up to which a fluid is liquid. A supercritical one never is."""
    if fluid.boiling:
        return fluid.temperature(fluid.boiling[0])
    return 0.0 if is_gas(fluid) else math.inf


def most_pressure_drop(gas: Fluid, temperature: float) -> float:
    """Return the drop (Pa) beyond which a gas expands too much for one density to serve."""
    # Where none is stated, the pressure is an ideal diatomic gas's: ρ R T, with R = 2/7 cp.
    ideal = 2 / 7 * gas.density(temperature) * gas.specific_heat(temperature) * temperature
    return _MOST_EXPANSION * (gas.pressure or ideal)

"""Correlations for developed flow in a smooth round tube, which kernels can call too."""

from __future__ import annotations

import math

from ..common.compiled import kernel

LAMINAR, _TURBULENT = 2300.0, 4000.0  # Reynolds numbers; between them the two are blended.
METAL, ORDINARY = 0.1, 0.5  # Prandtl numbers, likewise.


@kernel
def friction_factor(reynolds: float) -> float:
    """Return Darcy's friction factor: 64/Re, or Filonenko's if larger (Soysal 2017, eq. 4.5)."""
    return max(64 / reynolds, 1 / (1.82 * math.log10(max(reynolds, LAMINAR)) - 1.64) ** 2)


@kernel
def nusselt(reynolds: float, prandtl: float) -> float:
    """Return the Nusselt number at uniform heat flux, continuous over all flows and all fluids."""
    turbulent = turbulent_reynolds(reynolds)
    return from_laminar(reynolds, turbulent_nusselt(turbulent, prandtl, friction_factor(turbulent)))


@kernel
def turbulent_reynolds(reynolds: float) -> float:
    """Return the nearest Reynolds number at which a correlation for turbulent flow holds."""
    return max(reynolds, _TURBULENT)


@kernel
def turbulent_nusselt(reynolds: float, prandtl: float, friction: float) -> float:
    """Return the Nusselt number of turbulent flow, given Darcy's friction factor.

    It is Gnielinski's (Soysal 2017, eq. 4.4) for Pr from 0.5 to 2000. For a liquid metal, with Pr
    below 0.1, it is Lyon's 7 + 0.025 Pe^0.8 (1951, at second hand).
    """
    eighth, ordinary = friction / 8, max(prandtl, ORDINARY)
    gnielinski = eighth * (reynolds - 1000) * ordinary
    gnielinski /= 1 + 12.7 * math.sqrt(eighth) * (math.pow(ordinary, 2 / 3) - 1)
    if prandtl >= ORDINARY:
        return gnielinski
    lyon = 7 + 0.025 * math.pow(reynolds * min(prandtl, METAL), 0.8)
    return gnielinski + metal_share(prandtl) * (lyon - gnielinski)


@kernel
def from_laminar(reynolds: float, turbulent: float) -> float:
    """Return a Nusselt number that goes from 4.364 at Re = 2300 to the `turbulent` one at 4000."""
    share = min(max((reynolds - LAMINAR) / (_TURBULENT - LAMINAR), 0.0), 1.0)
    return 4.364 + share * max(turbulent - 4.364, 0.0)


@kernel
def metal_share(prandtl: float) -> float:
    """Return the weight of a correlation for liquid metals, against one for other fluids."""
    return min(max((ORDINARY - prandtl) / (ORDINARY - METAL), 0.0), 1.0)

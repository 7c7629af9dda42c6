"""Developed flow in a smooth round tube. Compiled, so that kernels can call these too."""

from __future__ import annotations

import math

from ..common.compiled import kernel

_LAMINAR, _TURBULENT = 2300.0, 4000.0  # Reynolds numbers; between them the two are blended.


@kernel
def friction_factor(reynolds: float) -> float:
    """Darcy's: 64/Re, or Filonenko's (Soysal 2017, eq. 4.5), whichever is larger."""
    return max(64 / reynolds, 1 / (1.82 * math.log10(max(reynolds, _LAMINAR)) - 1.64) ** 2)


@kernel
def nusselt(reynolds: float, prandtl: float) -> float:
    """At uniform heat flux: 4.364, or Gnielinski's (Soysal 2017, eq. 4.4; Pr from 0.5 to 2000)."""
    turbulent = max(reynolds, _TURBULENT)
    eighth = friction_factor(turbulent) / 8
    gnielinski = eighth * (turbulent - 1000) * prandtl
    gnielinski /= 1 + 12.7 * math.sqrt(eighth) * (math.pow(prandtl, 2 / 3) - 1)
    share = min(max((reynolds - _LAMINAR) / (_TURBULENT - _LAMINAR), 0.0), 1.0)
    return 4.364 + share * max(gnielinski - 4.364, 0.0)

"""The soil around a hole, as the sum of its undisturbed temperature and of decaying modes.

The soil's properties are constant, so what the hole adds to the yearly wave is linear in the heat
that crosses its faces. The mesh's thousands of nodes are reduced to a few hundred modes by a
rational Krylov projection, and each mode is then advanced exactly.
"""

from __future__ import annotations

import cmath
import functools
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...common import cache
from ...common.units import YEAR
from ...materials.properties import Floats
from . import mesh

_SHIFTS = 12  # The projection is exact at so many time scales, from the first layer's to the last.
_REDUNDANT = 1e-7  # A response adds no mode if the others give all but this share of its energy.


class HalfSpace(NamedTuple):
    """Uniform soil below a level surface whose temperature follows the year. All is SI."""

    conductivity: float
    heat_capacity: float
    """The heat that a cubic metre takes for each kelvin."""
    surface_coefficient: float
    """The coefficient with which the surface loses what a hole adds to its temperature."""
    mean: float
    amplitude: float

    @property
    def wave_number(self) -> complex:
        """The yearly wave goes as the exponential of minus this (1/m) times the depth."""
        return cmath.sqrt(1j * math.tau / YEAR * self.heat_capacity / self.conductivity)

    def undisturbed(self, depth: float, seasons: Floats) -> Floats:
        """Return the temperatures at a depth, these many seconds after the surface is coldest."""
        wave = np.exp(1j * math.tau * seasons / YEAR - self.wave_number * depth)
        return np.asarray(self.mean - self.amplitude * wave.real)


class Hole:
    """The soil's side of the faces of an outline, as `mesh` describes that.

    The caller keeps the `state`: the modes, and the faces' last powers. In each step it asks for
    the `response`, finds the heat that crosses each face, and calls `advance`.
    """

    def __init__(self, outline: Floats, soil: HalfSpace) -> None:
        biot = soil.surface_coefficient / soil.conductivity
        key = cache.fingerprint(outline, biot, Path(__file__), Path(mesh.__file__))
        found = cache.cached("ground", key, lambda: _modes(outline, biot))
        self._times = found["times"] * soil.heat_capacity / soil.conductivity
        self._shapes = found["shapes"] / math.sqrt(soil.conductivity)
        self._mean, self.areas = soil.mean, mesh.face_areas(outline)
        self._of_even_flux = self._shapes @ self.areas

        depths = (outline[:-1, 1] + outline[1:, 1]) / 2
        waves = -soil.amplitude * np.exp(-soil.wave_number * depths)
        facing_down = -math.pi * np.diff(outline[:, 0] ** 2)
        self._waves = np.array([waves, soil.conductivity * soil.wave_number * waves * facing_down])
        self._decay = functools.lru_cache(4)(self._find_decay)
        self._undisturbed = functools.lru_cache(1)(self._find_undisturbed)

    def undisturbed_state(self) -> Floats:
        """Return the state of soil that no heat has yet entered."""
        return np.zeros(len(self._times) + len(self.areas))

    def response(self, state: Floats, seconds: float, season: float) -> tuple[Floats, Floats]:
        """Return the temperature (K) behind each face, and the resistance (K/W) up to it.

        A face that gives the soil a power q ends the step at that temperature plus q times that
        resistance. This is exact if the powers stay as they were, or their fluxes change alike.
        `season` is the time in seconds since the surface was coldest.
        """
        modes, last_heats = state[: len(self._times)], state[len(self._times) :]
        kept, resistances = self._decay(seconds)
        temperatures, own_heats = self._undisturbed(season)
        steady = self._shapes @ last_heats
        rises = (steady + (modes - steady) * kept) @ self._shapes
        return temperatures + rises - resistances * (last_heats + own_heats), resistances

    def advance(self, state: Floats, seconds: float, season: float, heats: Floats) -> None:
        """Change the state in place, for the power (W) that each face has given the soil."""
        modes, last_heats = state[: len(self._times)], state[len(self._times) :]
        last_heats[:] = heats - self._undisturbed(season)[1]
        steady = self._shapes @ last_heats
        modes[:] = steady + (modes - steady) * self._decay(seconds)[0]

    def _find_decay(self, seconds: float) -> tuple[Floats, Floats]:
        """Return what a step keeps of each mode, and each face's resistance to an even flux."""
        kept = np.exp(-seconds / self._times)
        return kept, ((1 - kept) * self._of_even_flux) @ self._shapes / self.areas

    def _find_undisturbed(self, season: float) -> tuple[Floats, Floats]:
        """Return each face's undisturbed temperature, and the power that would then cross it."""
        swings, heats = (self._waves * cmath.exp(1j * math.tau * season / YEAR)).real
        return self._mean + swings, heats


def _modes(outline: Floats, surface_biot: float) -> cache.Arrays:
    """Return the modes' time constants (m²) and their values at the faces, for unit properties."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    conductances, volumes, shares, distances = mesh.mesh_around(outline, surface_biot)
    shifted = (
        conductances + sparse.diags(volumes / reach**2)
        for reach in (*np.geomspace(distances[0], distances[-1] / 4, _SHIFTS), math.inf)
    )
    responses = np.hstack([splu(each.tocsc()).solve(shares) for each in shifted])
    products = responses.T @ (conductances @ responses)
    scales = 1 / np.sqrt(np.diag(products))
    energies, mixtures = np.linalg.eigh(products * np.outer(scales, scales))
    is_kept = energies > _REDUNDANT
    basis = responses @ (scales[:, None] * mixtures[:, is_kept] / np.sqrt(energies[is_kept]))
    times, modes = np.linalg.eigh(basis.T @ (volumes[:, None] * basis))
    # Rounding can leave the fastest modes, which follow the heat at once, with no time at all.
    return {"times": np.maximum(times, 1e-12), "shapes": modes.T @ (basis.T @ shares)}

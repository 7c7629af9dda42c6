"""An axisymmetric packed bed: its arrays, and what can be read from them."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from ....materials.fluid import Fluid
from ....materials.phases import is_gas
from ....materials.properties import Floats
from ..cells import Records
from ..layers import Layer
from ..model import Bed
from ..wall import Face, LayeredWall
from .mesh import BedEnd, join
from .stepping import TANK, advance

# As a share of the bed's height: the depth of a plenum that is not there.
_NO_PLENUM = 1e-6
# A plenum is a cell like the rest, with this share of filler.
_NO_FILLER = 1e-9
# m. A shallower plenum holds too little to stand between the bed and its surroundings.
_SHALLOWEST_POOL = 0.01
# Of the porosity. An unstable layering must overturn from this, and not from rounding errors.
_UNEVENNESS = 1e-4


class AxisymmetricBed(Bed):
    """A bed with rings between the radii `edges`, and two `ends`, the top first.

    `initial` gives temperatures at heights above the floor. The fields are over `heights` and
    `radii`.
    """

    def __init__(
        self,
        fluid: Fluid,
        layers: Sequence[Layer],
        edges: Floats,
        rows: int,
        initial: Callable[[Floats], Floats],
        *,
        cold: float,
        hot: float,
        ends: tuple[BedEnd, BedEnd] = (BedEnd(), BedEnd()),
        usable: float | None = None,
        holds_cold: bool = False,
        tanks: int = 1,
        shells: int = 1,
        wall: LayeredWall | None = None,
        roof: LayeredWall | None = None,
        floor: LayeredWall | None = None,
        ambient: float = 293.15,
    ) -> None:
        super().__init__(fluid, layers, tanks * math.pi * (edges[-1] ** 2 - edges[0] ** 2), rows)
        self._tabulate(cold, 1.0, [1.0] * len(layers))
        self.radii, self._edges, self._ends = (edges[:-1] + edges[1:]) / 2, edges, ends
        rings, height = len(self.radii), self.depths.sum()
        self._places = np.arange(rows * rings).reshape(rows, rings)
        self._cell_heights = np.append(np.repeat(self.heights, rings), [height, 0.0])
        self._pooled = [end.plenum >= _SHALLOWEST_POOL and not is_gas(fluid) for end in ends]

        zones, links = join(edges, self.depths, tanks)
        self._attach_ports(zones)
        volumes = zones["volume"].copy()
        volumes[-2:] = [self.area * max(end.plenum, _NO_PLENUM * height) for end in ends]
        layer_of = np.append(np.repeat(self._layer_of, rings), self._layer_of[[0, -1]])
        porosities = np.append(self._uneven_porosities(zones), [1 - _NO_FILLER] * 2)
        cells = self._filled(layer_of, volumes, porosities, initial(self._cell_heights))
        # The tables are for a m³ of each layer as it is on the whole.
        zones["volume"] = (
            cells["solids"] / np.array([1 - each.porosity for each in layers])[layer_of]
        )

        faces = self._faces(wall, roof, floor, tanks)
        tank, fluxes = self._assemble(cells, shells, faces, ambient, self._tank(), volumes * 0)
        self._whole["sides"] = len(faces[0].nodes) if wall else 0
        self._set_full_contents(
            cold, hot, usable, holds_cold, self.area * sum(end.plenum for end in ends)
        )

        corners, means = (rows + 2) * (rings - 1), np.zeros((3, rows))
        self.fluid_temperatures, self.filler_temperatures = means[1:]
        self.fluid_field: Floats = self._cells["fluid_temperature"][:-2].reshape(rows, rings)
        self.filler_field: Floats = self._cells["filler_temperature"][:-2].reshape(rows, rings)
        self.stream_function: Floats = zones["stream"][:-2].reshape(rows, rings)
        self.advance = functools.partial(
            advance,
            *(self._whole, tank, self._cells, fluxes, self._shells, self._wall, self._surfaces),
            *(self._curve, self._table, zones, links),
            *(np.zeros((corners, rings)), np.zeros(corners), np.zeros(len(cells) + 2, np.int64)),
            means,
        )
        self._begin(ambient)

    def _tank(self) -> Records:
        tank = np.zeros(1, TANK)
        tank["sub_step"], tank["rings"] = 1.0, len(self.radii)
        for name, end, pooled in zip(("top", "bottom"), self._ends, self._pooled, strict=True):
            tank[f"{name}_open"], tank[f"{name}_pooled"] = end.is_open, pooled
            tank[f"{name}_mixed"] = bool(end.manifold) or end.plenum >= _SHALLOWEST_POOL
        return tank

    def _attach_ports(self, zones: Records) -> None:
        rows = len(self.depths)
        names = ("top_port", "upper_spread", -2), ("bottom_port", "lower_spread", -1)
        for end, (port, face, plenum) in zip(self._ends, names, strict=True):
            spread = end.spread(self._edges)
            zones[face][:-2] = zones["share"][:-2] if end.manifold else np.tile(spread, rows)
            if end.manifold:
                low, high = end.manifold
                tops = np.clip(self.heights + self.depths / 2, low, high)
                within = tops - np.clip(self.heights - self.depths / 2, low, high)
                zones[port][:-2] = np.outer(within / within.sum(), spread).ravel()
            else:
                zones[port][plenum] = 1.0

    def _uneven_porosities(self, zones: Records) -> Floats:
        """Return the cells' porosities, scattered in a fixed pattern that keeps each row's mean."""
        pattern, shares = np.cos(self._places**2.0), zones["share"][self._places]
        pattern -= (pattern * shares).sum(axis=1, keepdims=True)
        porosities = self._porosities[:, None]
        return np.asarray(porosities * (1 + _UNEVENNESS * pattern * (1 - porosities))).ravel()

    def _faces(
        self,
        wall: LayeredWall | None,
        roof: LayeredWall | None,
        floor: LayeredWall | None,
        tanks: int,
    ) -> list[Face]:
        """Return the side, roof and floor, each with the cells that it touches.

        A pool touches its own walls. Those of a plenum of gas see the bed's nearest cells.
        """
        faces, places, (top, bottom) = [], self._places, self._ends
        plenums = places.size, places.size + 1
        if wall:
            heights = np.array([top.plenum, *self.depths, bottom.plenum])
            cells = np.pad(places[:, -1], 1, "edge")
            cells[[0, -1]] = np.where(self._pooled, plenums, cells[[0, -1]])
            depths = np.where(cells < places.size, self._edges[-1] - self.radii[-1], 0.0)
            kept, first = heights > 0, int(top.plenum > 0)
            nodes = wall.nodes(self._edges[-1], heights[kept], tanks)
            faces.append(Face(wall, nodes, cells[kept], depths[kept]))
            self._beside_bed = slice(first, first + len(self.depths))
        for end, row, plenum, pooled in zip(
            (roof, floor), (0, -1), plenums, self._pooled, strict=True
        ):
            if end and pooled:
                faces.append(
                    Face(end, end.flat_nodes(np.array([self.area])), np.array([plenum]), 0)
                )
            elif end:
                nodes = end.flat_nodes(tanks * math.pi * np.diff(self._edges**2))
                faces.append(Face(end, nodes, places[row], self.depths[row] / 2))
        return faces

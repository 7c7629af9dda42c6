"""A network as a function of its inputs: solved from the equations, or looked up in its table."""

from __future__ import annotations

import functools
import itertools
import logging
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common import cache
from ...common.json_data import jsonable
from ...common.state import Remembering, State
from ...materials.fluid import Fluid
from ...solvers import newton
from ...solvers.adaptive_table import AdaptiveTable, Box, Cell, Point
from ...solvers.newton import Floats
from ..graph.wires import Wire
from ..loading.settings import SimulationSettings
from ..model.block import declared
from ..model.declarations import SignalIn, Size
from .design import Design, usual_values
from .design_report import design_charts, design_report, performance
from .identity import identity
from .off_design import OffDesign
from .rows import RowLayout
from .structure import Slot, Structure
from .system import NoSolutionError

# Below this share of its design flow or load, a network is taken to run part of the time at it.
TURNDOWN = 0.125
LEAST = -2.0  # The coordinate there.
AIR_TEMPERATURES = "temperature", "wet_bulb"  # Columns of the weather.
_INLET_WIDTH, _AMBIENT_WIDTH = 64.0, 32.0  # K
_MOST_FAILURES = 2000
# Failing is slow, and a node that is given up too soon only makes the table finer there.
_MOST_JACOBIANS, _MOST_JACOBIANS_AT_A_NODE = 30, 4


class Axis(NamedTuple):
    """An input of a network, whose coordinate is zero at `design` and one a `width` higher.

    `key` is a column of the weather, or else a slot's label. A `drive` is a flow or a load.
    """

    kind: str
    key: str
    design: float
    width: float
    drive: bool = False


class NetworkModel(Remembering):
    """A network's state as a function of its inputs, from its table or from its equations.

    `about` holds all that the design gave, as plain data, so a warm run solves nothing.
    """

    def __init__(
        self,
        name: str,
        structure: Structure,
        wires: list[Wire],
        given: list[Slot],
        settings: SimulationSettings,
    ) -> None:
        self.rows = RowLayout(structure)
        self._name, self._structure, self._wires, self._given = name, structure, wires, given
        self._exact, self._rough_tolerance = settings.exact, settings.table_tolerance / 20
        self._sized: OffDesign | None = None
        self._key = identity(
            list(structure.members),
            wires,
            [slot.label for slot in given],
            [(slot.label, value) for slot, value in usual_values(structure).items()],
            [str(sent) for sent, _ in structure.returns],
            settings.design_weather,
            settings.table_tolerance,
        )
        entry = self._load_cached()
        self.about: dict[str, Any] = cache.unpack(entry["about"]) if entry else self._design()
        self.axes = [Axis(*each) for each in self.about["axes"]]
        self.design_row = np.array(self.about["row"])
        self._origin: tuple[Point, Floats] = [0.0] * len(self.axes), self.design_row
        self._last: tuple[Point, Floats] = self._origin
        self._width = width = len(self.rows.index)
        tolerances = np.full(len(self.design_row), np.inf)
        tolerances[:width] = self.rows.tolerances(self.design_row[:width], settings.table_tolerance)
        cells = _cells_in(entry) if entry else {}
        self._table = AdaptiveTable(
            self._solve_node, tolerances, cells, self._forget_jacobian, width
        )
        self._return = self._find_return()
        self._failures: dict[str, str] = cache.unpack(entry["failures"]) if entry else {}
        self._kept = (len(cells), len(self._failures)) if entry else None
        self.last_asked: object = None
        """The question whose answer its user still holds."""
        self.keep()

    def remember(self) -> State:
        return {"recent": self._table.recent}

    def recall(self, state: Mapping[str, Any]) -> None:
        self._table.recent, self.last_asked = state["recent"], None

    def __call__(self, point: Point) -> tuple[Floats, float]:
        """Return the network's flows and powers at a point, with a factor for the powers.

        A point with no solution raises NoSolutionError.
        """
        if self._exact:
            self._last = point, self._solve(point, self._last)
            return self._last[1][: self._width], 1.0
        row = self._table(point)
        if row is None:
            return self._beyond_the_table(point)[: self._width], 1.0
        if not self._return:
            return row, 1.0
        # Flow, heat and outlet temperature are each interpolated to the tolerance, and cannot all
        # stand. The temperature does, since equations often hold it fixed: every power is scaled,
        # which leaves every balance as it was.
        fluid, number, at = self._return
        axis, flow, heat = self.axes[number], row.item(at), row.item(at + 1)
        if not heat:
            return row, 1.0
        drop = fluid.enthalpy(row.item(at + 2)) - axis.design - point[number] * axis.width
        # The tolerances are shares of the design, so a small flow or heat is too rough to scale
        # the rest by, as where an exhaust passes its cooler by. There the temperature gives way.
        design = max(abs(self.design_row.item(at) * drop), abs(self.design_row.item(at + 1)))
        trust = min(abs(heat) / (TURNDOWN * design), 1.0) ** 2
        return row, 1.0 + trust * (flow * drop / heat - 1.0)

    def expect(self, axis: int, coordinate: float) -> None:
        """Note a value that an input is likely to keep, for which the table needs no width."""
        self._table.constants[axis] = coordinate

    def _beyond_the_table(self, point: Point) -> Floats:
        """Solve the equations at a point that the table cannot serve.

        A loop's trial can be impossible. That failure is cached, to spare a warm run CoolProp.
        """
        key = repr(list(point))
        if key not in self._failures:
            self._forget_jacobian()
            try:
                return self._solve(point, self._origin)
            except NoSolutionError as error:
                self._failures[key] = error.args[0]
        raise NoSolutionError(self._failures[key])

    def _find_return(self) -> tuple[Fluid, int, int] | None:
        """Return the fluid that alone drives the network at a flow of its choosing, or None.

        With it come the axis of its entering enthalpy, and the place of its outlet in a row.
        """
        structure = self._structure
        drives = [axis.kind for axis in self.axes if axis.drive]
        powered = any(not isinstance(end.port, SignalIn) for end in structure.inputs)
        if len(structure.boundary) != 2 or "flow" in drives or powered or structure.held:
            return None
        entry, outlet = sorted(structure.boundary, key=structure.enters, reverse=True)
        axis = self._given.index(structure.enthalpies[entry])
        return outlet.stream.fluid, axis, self.rows.index[f"{outlet.label}.flow"]

    def _design(self) -> dict[str, Any]:
        logging.getLogger("flowsheet").info(f"Designing {self._name}.")
        structure = self._structure
        fixed = Design(self._name, structure).find(
            lambda: performance(structure, self._wires)["net_efficiency"]
        )
        sizes = {b.name: {k: getattr(b, k) for k in declared(b, Size)} for b in structure.members}
        about = {
            "report": design_report(self._name, structure, self._wires, **fixed),
            "charts": design_charts(self._name, structure),
        }
        row, at_design = self.rows.read(), list(structure.now.read)
        axes = [self._axis(slot) for slot in self._given]
        self._sized = OffDesign(structure, self._given, self._set_point)
        structure.now.read.clear()
        self._sized.check()
        for column in structure.now.read:
            design = structure.now.values[column]
            width = _AMBIENT_WIDTH if column in AIR_TEMPERATURES else design or 1.0
            axes.append(Axis("weather", column, design, width))
        row = np.append(row, self._sized.at_design)
        return {
            **jsonable(about),
            "sizes": sizes,
            "axes": axes,
            "weather": at_design,
            "row": row.tolist(),
        }

    def _axis(self, slot: Slot) -> Axis:
        if slot.kind == "enthalpy" and slot.wire:
            fluid = slot.wire.stream.fluid
            width = _INLET_WIDTH * fluid.specific_heat(fluid.temperature(slot.value))
            return Axis(slot.kind, slot.label, slot.value, width)
        ports = [end.port for end, each in self._structure.inputs.items() if each is slot]
        drive = not any(isinstance(port, SignalIn) and not port.throttle for port in ports)
        if drive and slot.value > 0:
            return Axis(
                slot.kind, slot.label, slot.value, slot.value * (TURNDOWN - 1) / LEAST, True
            )
        return Axis(slot.kind, slot.label, slot.value, abs(slot.value) or 1.0)

    def _set_point(self, point: Sequence[float]) -> None:
        for axis, slot, coordinate in itertools.zip_longest(self.axes, self._given, point):
            value = axis.design + coordinate * axis.width
            if slot:
                slot.write(value)
            else:
                self._structure.now.values[axis.key] = value

    @property
    def _off_design(self) -> OffDesign:
        if self._sized is None:
            self._design()
        assert self._sized
        return self._sized

    def _solve(
        self,
        point: Point,
        near: tuple[Point, Floats],
        tolerance: float = newton.TOLERANCE,
        jacobians: int = _MOST_JACOBIANS,
    ) -> Floats:
        start = near[1][len(self.rows.index) :]
        x = self._off_design.solve(point, near[0], start, tolerance, jacobians)
        return np.append(self.rows.read(), x)

    def _forget_jacobian(self) -> None:
        """Drop the last Jacobian, so that no digit of the next solution depends on earlier ones."""
        self._off_design.slope = None

    def _solve_node(
        self, point: Point, near: tuple[Point, Floats] | None, rough: bool
    ) -> Floats | None:
        _announce_tabulating(self._name, self._key)
        tolerance = self._rough_tolerance if rough else newton.TOLERANCE
        try:
            return self._solve(point, near or self._origin, tolerance, _MOST_JACOBIANS_AT_A_NODE)
        except NoSolutionError:
            return None

    def _load_cached(self) -> cache.Arrays | None:
        return cache.load("cycle", self._key) if self._key else None

    def keep(self) -> None:
        """Cache the design, and the cells that this run or any other has built."""
        known = len(self._table.cells), len(self._failures)
        if self._key is None or self._kept == known:
            return
        self._kept = known
        entry = self._load_cached()
        cells = (_cells_in(entry) if entry else {}) | self._table.cells
        index = [(box, cell.split, len(cell.values)) for box, cell in cells.items()]
        values = np.vstack([self.design_row, *(cell.values for cell in cells.values())])[1:]
        arrays = {"about": cache.pack(self.about), "index": cache.pack(index), "values": values}
        arrays["failures"] = cache.pack(dict(list(self._failures.items())[-_MOST_FAILURES:]))
        cache.store("cycle", self._key, arrays)


def _cells_in(entry: cache.Arrays) -> dict[Box, Cell]:
    cells, first = {}, 0
    for box, split, count in cache.unpack(entry["index"]):
        cells[tuple(map(tuple, box))] = Cell(entry["values"][first : first + count].copy(), split)
        first += count
    return cells


@functools.cache
def _announce_tabulating(name: str, key: str | None) -> None:
    logging.getLogger("flowsheet").info(f"Tabulating {name} as the run goes. Later runs reuse it.")

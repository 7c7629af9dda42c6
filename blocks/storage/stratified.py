"""A tank or a pit of liquid alone, hot above cold."""

from __future__ import annotations

import math
from typing import Annotated

import numpy as np

from ...common.errors import listed
from ...common.units import YEAR
from ...core import (
    Angle,
    ArrayState,
    EnergyIn,
    Fluid,
    Fraction,
    HeatTransferCoefficient,
    Inlet,
    InputError,
    Outlet,
    Output,
    Power,
    Range,
    Run,
    SignalIn,
    Step,
    Stream,
)
from ...materials.properties import Floats
from ...solvers import stratified as solver
from ...solvers.bed.gauges import room_left
from ...solvers.exchangers.rated import Entering, equivalent_specific_heat
from ...solvers.ground.mesh import face_areas
from ...solvers.ground.model import Hole
from ..piping._shares import within_its_range
from ..piping.heat_exchanger import mean_specific_heat
from .cold import HotOrColdColumn
from .frustum import Frustum
from .ground import Soil
from .stratified_parts import Coil, Element, Passage, PortPair

_UPRIGHT = math.pi / 2
_BOILING_DRIFT = 8  # Steam in a coil gives the heat of a step's start, so those steps are shorter.
_MOST_BURIED_CELLS = 100  # The soil's modes grow with the cells, and their cost as the square.
_SIDE = "tank"  # The side of all the ports that carry the tank's own fluid.
_ENTRIES = {False: solver.MIXING, True: solver.DIFFUSER, None: solver.DIFFUSER_OR_MIXING}
_SURFACES = "lid", "wall", "floor"


class StratifiedTank(HotOrColdColumn):
    """A stack of well-mixed nodes (Soysal 2017, §4.4), with ports and coils at their own heights.

    A node that is colder than the one below mixes with it, and a tank of one node is well mixed.
    The mass is fixed, and fills the height when hot. With sloping sides and soil, it is a pit.
    """

    cells: Annotated[int, Range(at_least=1, at_most=1000)] = 10
    """The number of nodes. It stands for the mixing in the tank, so it is part of the model."""
    diffuser: bool | None = None
    """Whether what enters by `top` or `bottom` is led to the layer of its own temperature, or mixes
    on its way. By default it is led there if the tank has such a layer, and otherwise it mixes."""
    ports: dict[str, PortPair] | None = None
    """More pairs of ports, by name. The pair `tap` gives the ports `tap_inlet` and `tap_outlet`."""
    coils: dict[str, Coil] | None = None
    """Immersed coils, by name. The coil `solar` gives the ports `solar_inlet` and `solar_outlet`,
    and the output `solar_heat`, which is the heat that it gives the tank."""
    element: Element | None = None
    """An electric heater. It gives the output `power`, and the input `element_load`, which is the
    share of its rating that it may use."""
    side_slope: Annotated[Angle, Range(above=0, at_most=_UPRIGHT)] = _UPRIGHT
    """The angle of the sides from level. A pit narrows downwards from its `diameter`."""
    loss_coefficient: HeatTransferCoefficient = 0.0
    """The heat lost per area and per kelvin, through each surface that has no figure of its own."""
    lid_loss_coefficient: HeatTransferCoefficient | None = None
    """The heat lost through the lid, per area and per kelvin above the air."""
    wall_loss_coefficient: HeatTransferCoefficient | None = None
    """The heat lost through the sides, per area and per kelvin above the air or the soil."""
    floor_loss_coefficient: HeatTransferCoefficient | None = None
    """The heat lost through the floor, per area and per kelvin above the air or the soil."""
    soil: Soil | None = None
    """The ground in which the tank is sunk up to its lid, and which it warms over the years."""

    bottom = Outlet(flow_of="top")
    """The cold end. With `ports` or `coils`, this and `top` may be left unwired."""
    lid_loss = Output(Power)
    """The part of the heat loss that goes through the lid."""
    wall_loss = Output(Power)
    """The part of the heat loss that goes through the sides."""
    floor_loss = Output(Power)
    """The part of the heat loss that goes through the floor."""
    enthalpies = ArrayState()
    """The nodes' enthalpies, from the top down."""

    def configure(self) -> None:
        super().configure()
        pairs, coils = self.ports or {}, self.coils or {}
        if pairs or coils:
            top = Inlet(side=_SIDE, optional=True)
            self.declare(top=top, bottom=Outlet(flow_of="top", side=_SIDE, optional=True))
            self._name_fluid(_SIDE, self.fluid)
        for name, pair in pairs.items():
            self._add_passage("ports", name, pair, _SIDE)
        for name, coil in coils.items():
            self._add_passage("coils", name, coil, name)
            self.declare(**{f"{name}_heat": Output(Power)})
            self._name_fluid(name, coil.fluid)
        if self.element:
            self._check_height("element.height", self.element.height)
            load = SignalIn(Fraction, default=1.0)
            self.declare(power=EnergyIn(total="heater_heat"), element_load=load)

    def _add_passage(self, key: str, name: str, passage: Passage, side: str) -> None:
        """Check a pair of ports or a coil, and declare its two ports."""
        inlet, outlet = f"{name}_inlet", f"{name}_outlet"
        if not name.isidentifier() or name.startswith("_"):
            raise InputError(f'{key}: "{name}" will not do; use a letter, then letters or digits')
        is_taken = name == _SIDE or name in (self.ports or {}) or hasattr(self, f"{name}_heat")
        if key == "coils" and is_taken:
            raise InputError(f'coils: the tank uses the name "{name}" already; choose another')
        self._check_height(f"{key}.{name}.inlet_height", passage.inlet_height)
        self._check_height(f"{key}.{name}.outlet_height", passage.outlet_height)
        self.declare(**{inlet: Inlet(side=side), outlet: Outlet(flow_of=inlet, side=side)})

    def _name_fluid(self, side: str, fluid: Fluid | None) -> None:
        """Put a side's fluid, if it is given, where the engine looks for it."""
        if fluid:
            setattr(self, f"{side}_fluid", fluid)

    def _check_height(self, key: str, height: float) -> None:
        if height > self.height * 1.001:
            raise InputError(
                f"{key}: {height:g} m is above the fluid, which is {self.height:g} m deep; lower it"
            )

    def start(self, run: Run) -> None:
        passages: dict[str, PortPair | Coil] = {**(self.ports or {}), **(self.coils or {})}
        self._passing: list[tuple[Stream, Stream, str]] = [
            (getattr(self, f"{name}_inlet"), getattr(self, f"{name}_outlet"), heat)
            for name, each in passages.items()
            for heat in [f"{name}_heat" if isinstance(each, Coil) else ""]
        ]
        if self.is_wired("top"):
            self._passing.append((self.top, self.bottom, ""))
        own = [inlet.fluid for inlet, _, heat in self._passing if not heat]
        if not (fluid := next(iter(own), self.fluid)):
            raise InputError("fluid: no wire brings the tank's own fluid; give it, such as water")
        self._fluid = fluid

        self._find_shape()
        self._full = self.area * self.height * self._hot_fluid_heat(fluid)
        self.mass = fluid.density(self.hot_temperature) * self.area * self.height
        levels = self.height - self._shape.depths(np.linspace(0, 1, 2 * self.cells + 1))
        self.heights, self._edges = levels[1::2], levels[::2]
        self.enthalpies = fluid.enthalpy_array(self._initial_temperatures(self.heights))
        self._lay_routes(list(passages.values()))
        self._find_surroundings(run)
        self._thermostat = 0, 0.0
        if self.element:
            if violation := fluid.out_of_range(self.element.temperature):
                raise InputError(f"element.temperature: {violation}; change it")
            # It heats from the edge between nodes that is nearest to its height.
            node = int((self.heights[1:] > self.element.height - 1e-6 * self.height).sum())
            self._thermostat = node, fluid.enthalpy(self.element.temperature)

        sense, self._empty = (
            (-1, self.hot_temperature) if self._holds_cold else (1, self.cold_temperature)
        )
        usable = self.usable_temperature or -sense * math.inf
        self._limits = sense, fluid.enthalpy(self._empty), usable
        self._gauges = np.zeros((2, self.cells))
        self.fluid_temperature = self._gauges[0]
        self._measure()
        for (_, outlet, _), (_, node) in zip(self._passing, self._ends, strict=True):
            outlet.temperature = float(self.fluid_temperature[node])

    def _find_shape(self) -> None:
        """Set the sizes. A pit's `area` is its volume over its height."""
        self._find_size(self._fluid, self.height * self._hot_fluid_heat(self._fluid))
        radius = self.tank_diameter / 2
        inset = self.height / math.tan(self.side_slope) if self.side_slope < _UPRIGHT else 0.0
        if self.sizing and inset:
            radius = inset / 2 + math.sqrt(max(radius**2 - inset**2 / 12, 0.0))
        if radius <= inset:
            wider = f"give a diameter above {2 * inset:.4g} m, " if self.diameter else ""
            raise InputError(
                f"side_slope: at {math.degrees(self.side_slope):.3g} deg the sides meet above the "
                f"floor; {wider}steepen them or lessen the height"
            )
        self._shape = Frustum(radius, radius - inset, self.height)
        area = self.tank_count * self._shape.mean_area
        self.capacity *= area / self.area
        self.area, self.tank_diameter = area, 2 * radius

    def _node_at(self, height: float, towards: float) -> int:
        """Return the node at a height or, at the edge of two, the one nearer to another height."""
        nudged = height + math.copysign(1e-6 * self.height, towards - height)
        return int((self._edges[1:-1] > nudged).sum())

    def _lay_routes(self, passages: list[PortPair | Coil]) -> None:
        """Make the solver's tables for the streams that pass through."""
        grid = self._fluid.temperatures
        curves, routes = [grid, self._fluid.enthalpies], []
        self._coils = np.zeros((len(self._passing), self.cells))
        for index, each in enumerate(passages):
            heights = each.inlet_height, each.outlet_height
            nodes = self._node_at(*heights), self._node_at(*heights[::-1])
            if isinstance(each, Coil):
                routes.append((*nodes, len(curves), solver.COIL))
                curves.append(self._passing[index][0].fluid.enthalpy_array(grid))
                spanned = slice(min(nodes), max(nodes) + 1)
                lengths = 1e-9 - np.diff(self._edges.clip(min(heights), max(heights)))[spanned]
                self._coils[index, spanned] = each.conductance * lengths / lengths.sum()
            else:
                routes.append((*nodes, 1, _ENTRIES[each.diffuser]))
        if self.is_wired("top"):
            routes.append((0, self.cells - 1, 1, _ENTRIES[self.diffuser]))
        elif self.diffuser is not None:
            raise InputError("diffuser: this is for top and bottom; give it to a pair in ports")
        self._curves, self._routes = np.array(curves), np.array(routes, dtype=np.int64)
        self._ends = [route[:2] for route in routes]
        self._streams = np.zeros((len(routes), 4))

    def _loss_coefficients(self) -> list[float]:
        """Return the coefficients of the lid, the wall and the floor."""
        given = (getattr(self, f"{surface}_loss_coefficient") for surface in _SURFACES)
        return [self.loss_coefficient if each is None else each for each in given]

    def _find_surroundings(self, run: Run) -> None:
        """Make the solver's table of faces, and the soil behind them."""
        outline, nodes = self._shape.outline(self.cells)
        surfaces = 1 + (outline[:-1, 1] == self.height)
        surfaces[0] = 0
        self._by_surface = np.eye(len(_SURFACES))[:, surfaces]
        self._areas = self.tank_count * face_areas(outline)
        coefficients = self._loss_coefficients()
        self._conductances = np.array(coefficients)[surfaces] * self._areas
        self._faces = np.zeros((4, len(nodes)))
        self._faces[solver.NODE], self._faces[solver.CONDUCTANCE] = nodes, self._conductances
        self._find_air(run, loses_heat=any(coefficients[:1] if self.soil else coefficients))
        self._hole = None
        if self.soil:
            self._check_burial(coefficients)
            self._hole = Hole(outline[1:], self.soil.half_space())
            self._seasons = self.soil.seasons(run)
            self.declare(_soil_state=ArrayState())
            self._soil_state = self._hole.undisturbed_state()

    def _check_burial(self, coefficients: list[float]) -> None:
        if not any(coefficients[1:]):
            keys = listed(f"{surface}_loss_coefficient" for surface in _SURFACES[1:])
            raise InputError(
                f"soil: no heat reaches it; give {keys}, such as 100 W/m^2/K for a bare liner"
            )
        if self.cells > _MOST_BURIED_CELLS:
            raise InputError(f"cells: a tank in soil takes at most {_MOST_BURIED_CELLS}")

    def step(self, now: Step) -> None:
        seconds, faces, streams = now.duration, self._faces, self._streams
        before = self._leaving_temperatures()
        for index, (inlet, outlet, heat) in enumerate(self._passing):
            source = inlet if inlet.flow >= 0 else outlet
            streams[index, solver.FLOW] = inlet.flow
            streams[index, solver.ENTERING] = source.enthalpy
            if heat and source.fluid.pressure and inlet.flow:
                entering = Entering(source.fluid, source.enthalpy, abs(inlet.flow))
                coil = self._coils[index]
                bath = self._fluid.temperature(float(coil @ self.enthalpies / coil.sum()))
                specific_heat = equivalent_specific_heat(float(coil.sum()), entering, bath)
                streams[index, solver.SPECIFIC_HEAT] = specific_heat
            elif heat:
                ends = source.temperature, before[index]
                streams[index, solver.SPECIFIC_HEAT] = mean_specific_heat(source.fluid, *ends)
        faces[solver.OUTSIDE] = self._air_now(now)
        if self._hole:
            season = self._seasons.at(now.time + seconds / 2)
            behind, resistances = self._hole.response(self._soil_state, seconds, season)
            faces[solver.OUTSIDE, 1:] = behind
            faces[solver.CONDUCTANCE, 1:] = self._through_soil(resistances)
        node, hottest = self._thermostat
        most = (
            self.element.rating * within_its_range(self, "element_load", now)
            if self.element
            else 0.0
        )
        tables = self._curves, self._routes, streams, self._coils, faces
        element = node, most, hottest
        power = solver.advance(self.enthalpies, self.mass / self.cells, *tables, element, seconds)

        if self.element:
            self.power = power
        lost = faces[solver.LOST]
        if self._hole:
            self._hole.advance(self._soil_state, seconds, season, lost[1:] / self.tank_count)
        self.lid_loss, self.wall_loss, self.floor_loss = self._by_surface.dot(lost).tolist()
        self.heat_loss = self.lid_loss + self.wall_loss + self.floor_loss
        self._measure()
        self._deliver(before)
        self._check_ends(now)

    def _leaving_temperatures(self) -> list[float]:
        """Return the temperature of the node from which each stream leaves."""
        enthalpy, temperature = self.enthalpies.item, self._fluid.temperature
        return [
            temperature(enthalpy(nodes[inlet.flow >= 0]))
            for (inlet, _, _), nodes in zip(self._passing, self._ends, strict=True)
        ]

    def _deliver(self, before: list[float]) -> None:
        """Set the streams that leave, the coils' heat and the drift."""
        moved, temperature = 0.0, self.fluid_temperature.item
        for index, (inlet, outlet, heat) in enumerate(self._passing):
            flow, nodes = inlet.flow, self._ends[index]
            (outlet if flow >= 0 else inlet).enthalpy = self._streams.item(index, solver.LEAVING)
            if heat:
                setattr(self, heat, flow * (inlet.enthalpy - outlet.enthalpy))
            if flow:
                change = abs(temperature(nodes[flow > 0]) - before[index])
                moved = max(moved, change * (_BOILING_DRIFT if heat and inlet.fluid.boiling else 1))
            else:
                inlet.temperature = temperature(nodes[0])  # What it would give.
        self.drift = self._drift_of(moved)

    def held_entropy(self) -> float:
        return self.mass * float(self._fluid.entropy_array(self.fluid_temperature).mean())

    def usable_parts(self) -> tuple[Floats, Floats]:
        return self.fluid_temperature, self._gauges[1]

    def _measure(self) -> None:
        self.energy, self.usable_heat, self.top_temperature, self.bottom_temperature = (
            solver.measure(
                self.enthalpies, self._curves, self._gauges, self.mass / self.cells, self._limits
            )
        )
        sense, empty, _ = self._limits
        best = self.bottom_temperature if self._holds_cold else self.top_temperature
        reach = sense * (best - self._empty) / (self.hot_temperature - self.cold_temperature)
        self.room = room_left(self._full, sense * (self.energy - self.mass * empty), reach)
        self._read_probes(self.heights)

    def _held_fluid(self) -> Fluid:
        return self._fluid

    def _usual_conductance(self) -> float:
        if not self._hole:
            return super()._usual_conductance()
        # The soil counts with the resistance that it has after a year.
        _, resistances = self._hole.response(self._soil_state, YEAR, 0.0)
        return float(self._conductances[0] + self._through_soil(resistances).sum())

    def _through_soil(self, resistances: Floats) -> Floats:
        """Return the buried faces' conductances, in series with the soil around each tank."""
        buried = self._conductances[1:]
        return np.asarray(buried / (1 + buried * resistances / self.tank_count))

    def _surface_areas(self, depth: float) -> tuple[float, float, float]:
        lid, wall, floor = self._by_surface.dot(self._areas).tolist()
        return wall * depth / self.height, lid, floor

    def _resistances(self) -> list[float | None]:
        lid, wall, floor = self._loss_coefficients()
        return [1 / each if each else None for each in (wall, lid, floor)]

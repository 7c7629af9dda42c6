"""The block that stands for a whole steady network in the time loop."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...common.errors import InputError, SimulationError, listed
from ...solvers.newton import Floats
from ..graph.flows import Decision
from ..graph.readings import OF_A_STREAM
from ..graph.wires import End, Wire
from ..loading.settings import SimulationSettings
from ..model.binding import binding
from ..model.blame import blaming
from ..model.block import Block
from ..model.declarations import Inlet, Outlet, Output
from ..model.places import fault
from ..model.run import Run, Step
from ..model.standard_names import design_flow
from ..model.stream import Stream
from . import counting
from .cold_supply import ColdSupply
from .complaints import point_in_words, turndown_warning
from .model import LEAST, TURNDOWN, NetworkModel
from .network_trials import NetworkTrials
from .side_branches import SideBranches
from .structure import Attribute, NetworkConditions, Slot, Structure
from .system import NoSolutionError
from .trips import Trips

_MOST_NAMED = 8


class Network(Block):
    """The block that stands for a steady network in the time loop.

    Its ports are those of its members that lead outside, under their full names.
    """

    def __init__(
        self,
        blocks: list[Block],
        wires: list[Wire],
        returns: list[tuple[Wire, Wire]],
        settings: SimulationSettings,
    ) -> None:
        super().__init__()
        parts = {block.name.rpartition(".")[0].partition(".")[0] for block in blocks}
        part = parts.pop() if len(parts) == 1 else ""
        names = [block.name for block in blocks]
        if len(names) > _MOST_NAMED:
            names[3:] = [f"{len(names) - 3} more blocks"]
        self.name = part or f"the network of {listed(names)}"
        self.blocks = blocks
        self._place, self._wires, self._settings = binding(blocks[0]).place, wires, settings
        binding(self).is_device = False
        conditions = NetworkConditions(dict(settings.design_weather))
        self._structure = Structure(blocks, wires, returns, conditions)
        self.inner = list(filter(self._structure.is_inner, self._structure.pipes))
        self._outputs: list[str] = []

    def outer_wire(self, wire: Wire) -> Wire:
        """Return a wire that crosses the boundary, with its inner end moved to this block."""
        enters = self._structure.enters(wire)
        inside = wire.target if enters else wire.source
        name = f"{inside} ({wire.label})" if wire.label else str(inside)
        port = (Inlet() if enters else Outlet()) if wire.label else inside.port
        binding(self).declarations = {**binding(self).declarations, name: port}
        setattr(self, name, wire.stream or getattr(*inside))
        if not enters and not wire.label and name not in self._outputs:
            self._outputs.append(name)
        ends = (wire.source, End(self, name)) if enters else (End(self, name), wire.target)
        return replace(wire, source=ends[0], target=ends[1])

    def reading(self, signal: Wire) -> End:
        """Return the output that carries a reading of one of the network's own wires."""
        quantity = signal.source.block.name.rpartition(".")[2]
        assert signal.reads
        if quantity == "pressure" and not signal.reads.stream.has_pressure:
            problem = f"{signal.source.block.name}: only a cycle's working fluid has a pressure"
            raise InputError(fault(signal.place, problem))
        if signal.target.block in self.blocks or quantity == "energy":
            problem = (
                f"{signal.source.block.name} is inside {self.name}, and only its flow, temperature "
                "and pressure can be wired, to a block outside"
            )
            raise InputError(fault(signal.place, problem))
        name = f"{signal.reads.label}.{quantity}"
        self.declare(**{name: Output(OF_A_STREAM[quantity])})
        self._outputs.append(name)
        return End(self, name)

    def _crossings(self) -> list[list[Wire]]:
        """Return each open passage's wires across the boundary, those that enter first."""
        structure = self._structure
        crossings = [
            [w for w in passage if w in structure.boundary] for passage in structure.passages
        ]
        return [sorted(each, key=structure.enters, reverse=True) for each in crossings if each]

    def flow_balances(self) -> list[dict[Stream, float]]:
        enters = self._structure.enters
        closed = [*filter(self._conserves_mass, self._crossings()), *self._structure.returns]
        return [{w.stream: 1.0 if enters(w) else -1.0 for w in each} for each in closed]

    def _conserves_mass(self, crossing: list[Wire]) -> bool:
        """Return whether all that enters by a crossing's wires leaves by them."""
        structure = self._structure
        return not structure.open_ends(next(p for p in structure.passages if crossing[0] in p))

    @property
    def reluctance(self) -> int:
        """The network's reluctance to set a flow. Of several networks on one flow, the least
        reluctant sets it: one that is given a load, or else one at which the fluid enters or leaves
        the plant at a stated flow."""
        structure = self._structure
        if not structure.held or any(getattr(e.port, "throttle", False) for e in structure.inputs):
            return 0
        ends = (block for each in structure.passages for block in structure.open_ends(each))
        return 1 if any(map(design_flow, ends)) else 2

    def optional_flow_setters(self) -> list[Decision]:
        """Return the flows across the boundary that the equations can set, if nothing else does."""
        return [Decision(self, wire.stream) for each in self._crossings() for wire in each]

    def start(self, run: Run) -> None:
        given = self._given_slots()
        self._refuse_second_drive()
        self._pass_on_decisions()
        for block in self.blocks:
            with blaming(block):
                block.start(run)
        try:
            self._model = NetworkModel(
                self.name, self._structure, self._wires, list(given), self._settings
            )
        except NoSolutionError as error:
            raise InputError(fault(self._place, f"{self.name} has {error.args[0]}")) from None
        about, index = self._model.about, self._model.rows.index
        self.report: dict[str, Any] = about["report"]
        self.weather_at_design: list[str] = about["weather"]
        self.charts_at_design: list[dict[str, Any]] = about["charts"]
        for block in self.blocks:
            for name, size in about["sizes"][block.name].items():
                setattr(block, name, size)
                setattr(self, f"{block.name}.{name}", size)

        self._ambient = SimpleNamespace()
        self.weather_columns = [axis.key for axis in self._model.axes if axis.kind == "weather"]
        try:
            for column in self.weather_columns:
                run.weather.column(column)
        except InputError as error:
            problem = f"{self.name} follows the weather's {listed(self.weather_columns)}: {error}"
            raise InputError(fault(self._place, problem)) from None
        sources = [*given.values(), *((self._ambient, column) for column in self.weather_columns)]
        self._inputs = [
            (*source, axis.design, axis.width, axis.drive)
            for source, axis in zip(sources, self._model.axes, strict=True)
        ]
        self._has_several_drives = sum(axis.drive for axis in self._model.axes) > 1
        self._sides = SideBranches(self._model, self._structure)
        is_power = self._model.rows.is_power.tolist()
        self._results: list[tuple[object, str, int, bool]] = [
            (self, name, index[name], is_power[index[name]])
            for name in self._outputs
            if name in index
        ]
        self._open_ends = [
            (name, entry.stream, mass)
            for entry, mass, energy in self._model.rows.open_ends
            for name in self._outputs
            if index.get(name) == energy
        ]
        self._exits = []
        for wire in self._structure.boundary:
            flow, entry = index[f"{wire.label}.flow"], self._model.rows.entry_of[wire]
            if self.decides(wire.stream):
                self._results.append((wire.stream, "flow", flow, False))
            if not self._structure.enters(wire):
                self._exits.append((wire.stream, entry and entry.stream, flow))
            wire.stream.enthalpy = self._design_enthalpy(wire)
        self._at_design = self._model.design_row[: len(index)]
        self._sources = {
            self._structure.flows[each[0]].label
            for each in self._crossings()
            if self._at_design[index[f"{each[-1].label}.energy"]] < 0
            or self._structure.enters(each[-1])
        }
        self.cold = ColdSupply(self._model, self._structure, self._sources)
        self.trials = NetworkTrials(
            self._model, self._structure, self._wires, lambda point: self._solve(point, {})
        )
        heats = self.trials.circuit_heats(self._at_design, [])
        self.gives_heat = any(heat < 0 for heat in heats.values())
        """Whether the network warms a fluid from outside."""
        is_driven_by_power = self.report["gross_power_MW"] < self.report["own_use_MW"]
        self._trips = Trips(self._model.axes) if is_driven_by_power else None
        # Each of these keeps the answer to the last question of its kind, which often recurs.
        self._idle_flows: list[float] | None = None
        self._shares: dict[int, float] = {}
        self._turndown_judged_at: list[float] = []
        self.row = self._at_rest()
        """The network's present row of values, with a factor for its powers."""

    def expect_flows(self, flows: Mapping[Stream, Mapping[Decision, float]]) -> None:
        """Tell the table which flows from outside have one value, so that it spans no others."""
        for number, (source, key, design, width, _) in enumerate(self._inputs):
            if key == "flow" and isinstance(source, Stream):
                fixed = [
                    weight * (d.stream.fixed_flow or 0.0) for d, weight in flows[source].items()
                ]
                if all(fixed):
                    self._model.expect(number, (sum(fixed) - design) / width)

    def _refuse_second_drive(self) -> None:
        """Refuse a load on a block whose flow is already driven from outside."""
        structure = self._structure
        for driven, end in itertools.product(self._driven, structure.inputs):
            own = [wire for wire in structure.pipes if wire.target.block is end.block]
            if getattr(end.port, "throttle", False) and any(
                not wire.stream.has_pressure and counting.follows_from(structure, wire, driven)
                for wire in own
            ):
                signal = next(wire for wire in self._wires if wire.target == end)
                problem = (
                    f"the flow through {end.block.name} is set twice: by what drives {driven}, and "
                    f'by {signal.source}; add "disconnect: [{signal}]", or leave the flow to it'
                )
                raise InputError(fault(signal.place, problem))

    def _pass_on_decisions(self) -> None:
        """Let the members decide each stream from outside whose flow nothing there dictates."""
        structure = self._structure
        driven = {structure.flows[wire] for wire in self._driven}
        for passage in structure.passages:
            is_driven = any(structure.flows[wire] in driven for wire in passage)
            if set(passage) & set(structure.boundary) and not is_driven:
                for wire in passage:
                    for block in {wire.source.block, wire.target.block} & set(self.blocks):
                        binding(block).decided.append(structure.streams[wire])

    def _design_enthalpy(self, wire: Wire) -> float:
        row = self.report["streams"][self._structure.pipes.index(wire)]
        known = wire.stream.enthalpy == wire.stream.enthalpy
        return float(wire.stream.enthalpy if known else row["enthalpy_kJ_kg"] * 1e3)

    def _given_slots(self) -> dict[Slot, Attribute]:
        """Return what the outside dictates off design, and where each is read from."""
        structure = self._structure
        given: dict[Slot, Attribute] = {
            structure.enthalpies[wire]: (wire.stream, "enthalpy")
            for wire in filter(structure.enters, structure.boundary)
        }
        self._driven: list[Wire] = []
        own = {structure.flows[wire] for wire in structure.boundary if self.decides(wire.stream)}
        for crossing in self._crossings():
            dictated = [wire for wire in crossing if not self.decides(wire.stream)]
            dictated = dictated[:-1] if self._conserves_mass(crossing) else dictated
            dictated = [wire for wire in dictated if structure.flows[wire] not in {*own, *given}]
            given |= {structure.flows[wire]: (wire.stream, "flow") for wire in dictated}
            self._driven += dictated[:1]
        return given | {slot: (self, str(end)) for end, slot in structure.inputs.items()}

    def step(self, now: Step) -> None:
        for column in self.weather_columns:
            setattr(self._ambient, column, now.weather(column))
        point: list[float] = []
        shares = {}
        for source, key, design, width, drive in self._inputs:
            value = getattr(source, key)
            coordinate = (value - design) / width
            if drive and coordinate < LEAST:
                shares[len(point)], coordinate = max(value / design / TURNDOWN, 0.0), LEAST
            point.append(coordinate)
        trips, attempt = self._trips, now._requests.attempt
        if trips and all(shares.values()) and (point in trips or trips.is_locked_out(attempt)):
            is_tripped = True
        else:
            is_tripped = not self._run_at(now, point, shares)
        if trips:
            trips.count(attempt, is_tripped=is_tripped)
            if is_tripped:
                self._trip(now, trips.first)
        self._write_outputs()

    def _run_at(self, now: Step, point: list[float], shares: dict[int, float]) -> bool:
        """Find the `row` for a point in the table, and return false if the machine trips there."""
        try:
            if self.cold.complaint and all(shares.values()) and self.cold.is_known(point):
                self.row = self._bypass_point()
            elif shares:
                self.row = self._below_the_least(now, point, shares)
            else:
                if point != self._model.last_asked:
                    self._solved, self._model.last_asked = self._solve(point, {}), point
                self.row = self._solved
        except SimulationError as error:
            if self._trips is not None:
                self._trips.add(point, str(error))
                return False
            if not self.cold.explains(point, str(error)):
                raise
            self.row = self._bypass_point()
        return True

    @property
    def has_tripped(self) -> bool:
        """Whether it has met a point at which it could not run."""
        return bool(self._trips)

    def _trip(self, now: Step, cause: str) -> None:
        """Stop a machine that is driven by power, and let any fluid pass through it unchanged."""
        now.warn(self, f"it tripped, and stands still wherever it cannot run: {cause}")
        # Its source keeps flowing, or the machine would never learn that this has changed.
        self.row = self._bypass_point()[0], 1.0

    def _write_outputs(self) -> None:
        value, factor = self.row[0].item, self.row[1]
        for target, key, at, is_power in self._results:
            setattr(target, key, value(at) * factor if is_power else value(at))
        for name, entry, at in self._open_ends:
            setattr(self, name, getattr(self, name) + value(at) * entry.enthalpy)
        for outlet, inlet, at in self._exits:
            flow = value(at)
            if flow > 0:
                outlet.enthalpy = (inlet.enthalpy if inlet else 0.0) + factor * value(at + 1) / flow
            elif flow < 0 and inlet:
                inlet.enthalpy = outlet.enthalpy

    def _bypass_point(self) -> tuple[Floats, float]:
        """Return the operating point at which the supply bypasses the cycle.

        Its factor for the powers is zero, by which the recorder knows it.
        """
        inputs = zip(self._inputs, self._model.axes, strict=True)
        loads = [
            getattr(*each[:2]) / a.design for each, a in inputs if a.drive and a.kind != "flow"
        ]
        return self._turned_down(self.cold.row, max(min(loads, default=1.0), 0.0)), 0.0

    def _below_the_least(
        self, now: Step, point: list[float], shares: dict[int, float]
    ) -> tuple[Floats, float]:
        """Return the operating point while some flows or loads are below the table's least.

        `shares` are those drives' shares of their least, by axis.
        """
        if shares != self._shares:
            self._shares, self._division = shares, self._divided(shares)
        share, spared = self._division
        if share < 1 and self._has_several_drives:
            self._warn_of_turndown(now, shares)
        if not share:
            return self._at_rest()
        if (point, spared) != self._model.last_asked:
            self._solved, self._model.last_asked = self._solve(point, spared), (point, spared)
        return self._turned_down(self._solved[0], share), self._solved[1]

    def _divided(self, shares: dict[int, float]) -> tuple[float, dict[int, float]]:
        return (
            self._sides.divide(shares) if self._has_several_drives else (min(shares.values()), {})
        )

    def _at_rest(self) -> tuple[Floats, float]:
        """Return the operating point at rest, with any fluid driven through it from outside."""
        flows = [wire.stream.flow for wire in self._driven]
        if flows != self._idle_flows:
            self._idle, self._idle_flows = (self._turned_down(self._at_design, 0.0), 1.0), flows
        return self._idle

    def _warn_of_turndown(self, now: Step, shares: dict[int, float]) -> None:
        values = [getattr(source, key) for source, key, _, _, drive in self._inputs if drive]
        if values != self._turndown_judged_at:
            drives = [(number, axis) for number, axis in enumerate(self._model.axes) if axis.drive]
            spared, self._turndown_judged_at = self._sides.spare(shares), values
            needed = {
                axis: value / axis.design
                for (number, axis), value in zip(drives, values, strict=True)
                if number not in spared
            }
            self._turndown_warning = turndown_warning(
                needed, self._sources, uses_power=self._trips is not None
            )
        if self._turndown_warning:
            now.warn(self, self._turndown_warning)

    def _solve(self, point: list[float], spared: Mapping[int, float]) -> tuple[Floats, float]:
        try:
            return (self._sides.below(point, spared), 1.0) if spared else self._model(point)
        except NoSolutionError as error:
            inputs = point_in_words(self._structure, self._model.axes, point)
            raise SimulationError(f"with {inputs}, {error.args[0]}") from None

    def _turned_down(self, full: Floats, share: float) -> Floats:
        """Return a row with its rates scaled by a share, except that a flow driven from outside
        passes whole."""
        rows = self._model.rows
        row = full.copy()
        row[rows.is_rate] *= share
        for driven in self._driven:
            slots = self._structure.flows
            wires = [
                wire
                for passage in self._structure.passages
                if any(slots[each] is slots[driven] for each in passage)
                for wire in passage
            ]
            flows = [rows.index[f"{wire.label}.flow"] for wire in wires]
            flows += [mass for entry, mass, _ in rows.open_ends if entry in wires]
            shape = full if full[flows[0]] else self._at_design
            whole = shape[rows.index[f"{driven.label}.flow"]]
            row[flows] = shape[flows] * (driven.stream.flow / whole)
        return np.asarray(row)

    def columns(
        self, rows: Sequence[tuple[Floats, float]], outside: Mapping[str, Floats]
    ) -> dict[str, Floats]:
        """Return the series of all that is inside, from the recorded rows."""
        values, factors = zip(*rows, strict=True)
        table = np.concatenate(values).reshape(len(rows), -1).T.copy()
        table[self._model.rows.is_power] *= np.array(factors)
        passed_by = {f"{self.name} is passed by": np.equal(factors, 0.0).astype(float)}
        return self._model.rows.columns(table, outside) | passed_by

    def keep_table(self) -> None:
        self._model.keep()

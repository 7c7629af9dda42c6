"""Start a plant's blocks, and answer what they ask about each other while they start."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from ...common.errors import InputError
from ..graph.build import Faults
from ..graph.flows import Decision
from ..graph.junctions import Valve, valve_of
from ..graph.paths import Paths
from ..graph.view import PlantView
from ..graph.wires import End, Wire
from ..graph.wiring import mismatch
from ..model.binding import binding
from ..model.blame import blaming
from ..model.block import Block, declared
from ..model.declarations import ArrayState, Declaration, Output, Profile, SetFromOutside, State
from ..model.dynamic import DynamicBlock
from ..model.linear import OperatingPoint
from ..model.neighbours import Neighbour
from ..model.places import fault
from ..model.run import Run
from ..model.series import Series
from ..model.stream import Stream
from ..steady.network import Network
from .trials import BlockTrials


class Starter:
    """Starts a plant's blocks. `wires` are the flowsheet's own; in `units` and `outer_wires`, each
    steady cycle is one `Network` in the place of its blocks."""

    def __init__(
        self,
        wires: list[Wire],
        units: list[Block],
        outer_wires: list[Wire],
        flows: Mapping[Stream, Mapping[Decision, float]],
    ) -> None:
        self.warnings: list[str] = []
        self._wires, self._units, self._flows = wires, units, flows
        self._outer_wires = outer_wires
        self._pipes = [wire for wire in outer_wires if wire.carries == "fluid"]
        self._circuits = {wire.stream: wire.circuit for wire in wires if wire.stream}
        self._signals = [wire for wire in outer_wires if wire.carries != "fluid"]
        self._network_of = {b: u for u in units if isinstance(u, Network) for b in u.blocks}
        self._arriving: dict[Block, dict[str, list[Wire]]] = defaultdict(lambda: defaultdict(list))
        for wire in sorted(self._signals, key=str):
            self._arriving[wire.target.block][wire.target.name].append(wire)
        self._at: dict[Block, list[Wire]] = defaultdict(list)
        for wire in wires:
            for block in {wire.source.block, wire.target.block}:
                self._at[block].append(wire)
        self._upstream = _without_loops(units, self._signals)
        self._forecasts: dict[tuple[Block, str], Series] = {}
        self._faults = Faults()
        self._begun: set[Block] = set()
        self._failed: set[Block] = set()

    def start(self, run: Run) -> None:
        """Start the blocks, upstream first, so that each finds the sizes and forecasts that it
        needs."""
        self._run, self.view = run, PlantView(run, self)
        self._trials = BlockTrials(run, self._outer_wires, self._flows, self._started)
        for block in self._units:
            binding(block).forecast = functools.partial(self._forecast, block)
        # Schedules agree on their calendar as they start, so all of them go before any reader.
        readers = {wire.target.block for wire in self._signals}
        rank = {block: (block in readers, count) for count, block in enumerate(self._units)}
        for block in nx.lexicographical_topological_sort(self._upstream, rank.get):
            self._start_block(block)
        self._faults.raise_any()
        for block in self._units:  # In a loop, some sizes came too late.
            self._hand_over(block)
        # Only now have the blocks that take any kind of signal declared theirs.
        if faults := [fault(w.place, words) for w in self._wires if (words := mismatch(w))]:
            raise InputError(*faults)

    def _start_block(self, block: Block) -> None:
        """Start a block, after any upstream of it that have not begun."""
        path = [block]
        while path:
            last = path[-1]
            if last in self._begun:  # Perhaps by one upstream, which asked about it.
                path.pop()
                continue
            sources = list(self._upstream.predecessors(last))
            if waiting := next((each for each in sources if each not in self._begun), None):
                path.append(waiting)
                continue
            self._begun.add(last)
            if self._failed.isdisjoint(sources):
                self._try_starting(last)
            else:
                self._failed.add(last)

    def _try_starting(self, block: Block) -> None:
        started = False
        with self._faults.gathered(), blaming(block):
            self._hand_over(block)
            block.start(self._run)
            _check_made(block, list(declared(block, ArrayState)))
            if isinstance(block, DynamicBlock):
                block._prepare()
            _check_started(block)
            started = True
        if not started:
            self._failed.add(block)

    def _hand_over(self, block: Block) -> None:
        for name, wires in self._arriving[block].items():
            port = wires[0].target.port
            combine = getattr(port, "combine", None) or sum
            setattr(block, name, combine([wire.weight * getattr(*wire.source) for wire in wires]))

    def _forecast(self, block: Block, name: str) -> Series | None:
        """Return an input's forecast, or None. Its sources are started first, even if a loop of
        signals would have them go later."""
        if (block, name) not in self._forecasts:
            sources = [wire.source for wire in self._arriving[block].get(name, ())]
            found = [binding(self._started(each)).published.get(key) for each, key in sources]
            if not found or not all(found):
                return None
            combine = getattr(End(block, name).port, "combine", None) or sum
            self._forecasts[block, name] = _combined([each for each in found if each], combine)
        return self._forecasts[block, name]

    def _started(self, block: Block) -> Block:
        """Return the block or its network, started first if need be."""
        unit = self._network_of.get(block, block)
        self._start_block(unit)
        if unit in self._failed:
            raise InputError()  # Its own fault is told, and says all that there is to say.
        return unit

    # What `Run` and `PlantView` ask.

    def neighbours(self, block: Any) -> list[Neighbour]:
        return [
            self._neighbour(wire, own, other, upstream=other is wire.source)
            for wire in self._at[block]
            for own, other in ((wire.source, wire.target), (wire.target, wire.source))
            if own.block is block
        ]

    def _neighbour(self, wire: Wire, own: End, other: End, *, upstream: bool) -> Neighbour:
        def read(name: str = other.name) -> Any:
            return self.locate(other.block, name)()

        def declaration() -> Declaration[Any]:
            self._started(other.block)
            port: Declaration[Any] = other.port
            return port

        def is_published() -> bool:
            return other.name in binding(other.block).published

        ends = other.block, other.name, own.name
        return Neighbour(
            *ends, upstream, wire.carries, wire.stream, read, declaration, is_published
        )

    def locate(self, block: Block, name: str) -> Callable[[], Any]:
        """Start a block, and return a function that reads an attribute: None if it has none."""
        unit, full_name = self._started(block), f"{block.name}.{name}"
        if unit is not block and hasattr(unit, full_name):
            return functools.partial(getattr, unit, full_name)
        return functools.partial(getattr, block, name, None)

    def circuit_of(self, stream: Stream) -> int:
        return self._circuits[stream]

    def paths(self, machines: Iterable[Block], stores: Iterable[Block]) -> Paths:
        valves = filter(None, map(valve_of, self._units))
        scheduled = {
            valve.block: self.locate(*self._arriving[valve.block][valve.share][0].source)
            for valve in valves
            if self._forecast(valve.block, valve.share) or self._is_set_from_outside(valve)
        }
        units = {self._network_of.get(block, block) for block in machines}
        return Paths(self._pipes, self._flows, scheduled, units, list(stores))

    def _is_set_from_outside(self, valve: Valve) -> bool:
        wires = self._arriving[valve.block].get(valve.share, ())
        return any(isinstance(wire.source.port, SetFromOutside) for wire in wires)

    def conditions(self, block: Block) -> Series | None:
        return self._trials.conditions(self._started(block))

    def trial(
        self,
        block: Any,
        inputs: Mapping[str, float],
        temperature: float | Mapping[int, float] | None,
        time: float | None = None,
    ) -> OperatingPoint:
        if (unit := self._started(block)) is not block:
            inputs = {f"{block.name}.{name}": value for name, value in inputs.items()}
        return self._trials.operating_point(unit, inputs, temperature, time)


def _combined(parts: list[Series], combine: Callable[[Any], float]) -> Series:
    if combine is sum or len(parts) == 1:
        return Series.total(parts)
    times = np.unique(np.concatenate([part.times for part in parts])).tolist()
    return Series(times, [combine([part.at(time) for part in parts]) for time in times])


def _without_loops(blocks: list[Block], signals: list[Wire]) -> Any:
    """Return the graph of signals between blocks, with each loop cut at a state, and failing that
    in the file's order."""
    rank = {block: count for count, block in enumerate(blocks)}
    graph = nx.DiGraph()
    graph.add_nodes_from(blocks)
    cuts: list[Callable[[Wire], bool]] = [
        lambda wire: isinstance(wire.source.port, State),
        lambda wire: type(wire.target.block).start is Block.start,
        lambda wire: getattr(wire.target.port, "initial", None) is not None,
        lambda wire: rank[wire.source.block] >= rank[wire.target.block],
        lambda wire: False,
    ]
    for is_cut in cuts:
        graph.clear_edges()
        graph.add_edges_from((wire.source.block, wire.target.block) for wire in signals)
        loop_of = nx.condensation(graph).graph["mapping"]
        signals = [
            wire
            for wire in signals
            if loop_of[wire.source.block] != loop_of[wire.target.block] or not is_cut(wire)
        ]
    return graph


def _check_made(block: Block, arrays: list[str]) -> None:
    if missing := [name for name in arrays if not hasattr(block, name)]:
        raise InputError(f'its start() must make the array "{missing[0]}"')


def _check_started(block: Block) -> None:
    for profile in declared(block, Profile).values():
        _check_made(block, [profile.name, *profile.axes])
    for name, series in binding(block).published.items():
        if name not in declared(block, Output):
            raise InputError(f'it publishes "{name}", which it must first declare as an output')
        if not np.isfinite(series.values).all():
            raise InputError(f'the series that it publishes as "{name}" is not all finite')
        setattr(block, name, series.at(0.0))

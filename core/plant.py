"""A flowsheet made ready to run: its flows decided, its cycles designed, its blocks started."""

from __future__ import annotations

import contextlib
import copy
import functools
import math
from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from ..common.state import Remembering
from ..common.units import DAY
from .graph.build import Parts
from .graph.flows import Decision, decide_flows
from .graph.wires import End
from .graph.wiring import shares_of_demands
from .loading.calendar import plan_run
from .loading.logs import read_logs, step_for
from .model.block import declared, financial_parameters
from .model.declarations import Profile, State
from .model.misspellings import suspected_misspellings
from .model.run import Run
from .steady.grouping import group_networks
from .stepping.block_states import BlockStates
from .stepping.plan import Plan
from .stepping.recorder import Recorder
from .stepping.scheduler import Scheduler
from .stepping.starting import Starter
from .stepping.tolerances import loosen


class Plant(Remembering):
    """A started plant, with so many seconds of `warm_up` before what is counted.

    Among its `units`, one network stands for each steady cycle.
    """

    _remembered = "scheduler", "_block_states", "recorder", "initial", "warnings"

    def __init__(self, parts: Parts, warm_up: float = 0.0) -> None:
        self.parts = parts
        self.blocks = list(parts.blocks.values())
        self.pipes = [wire for wire in parts.wires if wire.carries == "fluid"]
        span, self.output_step = plan_run(parts.settings.simulation, parts.weather, warm_up)
        self.counted = plan_run(parts.settings.simulation, parts.weather)[0] if warm_up else span
        """The run without its warm-up."""
        self.logs = read_logs(parts.settings.measurements or [], self.counted)
        if self.logs and not parts.settings.simulation.output_step:
            self.output_step = step_for(self.logs, self.output_step, self.counted.duration)
        wires = [*parts.wires, *shares_of_demands(parts.wires)]
        self.networks, self.units, self._outer_wires = group_networks(
            self.blocks, wires, parts.settings.simulation
        )
        self.flows = decide_flows(
            self.units,
            [wire for wire in self._outer_wires if wire.carries == "fluid"],
            self._offered_flows(),
            {wire.stream: wire for wire in self.pipes}.__getitem__,
        )
        starter = Starter(parts.wires, self.units, self._outer_wires, self.flows)
        self.run = Run(
            span.weather if span.has_weather else None, span.duration, starter, span.warm_up
        )
        with _one_thread():
            starter.start(self.run)
        for network in self.networks:
            network.expect_flows(self.flows)
        self._note_initial_state()
        self.recorder = Recorder(
            self.blocks, self.pipes, self.networks, self.counted, self.output_step, span.warm_up
        )
        self.series: dict[str, NDArray[Any]] = {}
        self.warnings = list(self.run.weather.warnings) if self.run.has_weather else []
        self.warnings += starter.warnings
        self._attributes = {block: set(vars(block)) for block in self.blocks}
        self._financial = [
            End(block, name)
            for block in self.blocks
            for name in financial_parameters(block)
            if isinstance(getattr(block, name), float)
        ]

    def _offered_flows(self) -> list[Decision]:
        """Return the flows that blocks would set if nothing else does, in the order of asking."""
        offers = {network: network.optional_flow_setters() for network in self.networks}
        first = [n for n in sorted(offers, key=lambda n: n.reluctance) if n.reluctance < 2]
        return [
            *(decision for network in first for decision in offers.pop(network)),
            *(Decision(unit, stream) for unit in self.units for stream in unit.flows_offered()),
            *(decision for decisions in offers.values() for decision in decisions),
        ]

    def _note_initial_state(self) -> None:
        self.initial = {
            f"{block.name}.{name}": copy.copy(getattr(block, name))
            for block in self.blocks
            for name in (*declared(block, State), *declared(block, Profile))
        }
        """The states and profiles at the start of what is counted."""

    @functools.cached_property
    def scheduler(self) -> Scheduler:
        """The time loop. It is compiled when it is first needed."""
        settings = self.parts.settings.simulation
        plan = Plan(self.units, self._outer_wires, self.flows)
        loosen(plan, settings.max_temperature_change)
        return Scheduler(plan, self.run, settings, self.recorder)

    @functools.cached_property
    def _block_states(self) -> BlockStates:
        return BlockStates(self.units)

    def advance(self, until: float, progress: Callable[[float], None]) -> None:
        """Simulate up to a time. `progress` is told the share of the run that is done."""
        scheduler = self.scheduler
        if until <= scheduler.time:
            return
        # Studies change these without simulating again, so a step that reads one must not pass.
        prices = [getattr(*end) for end in self._financial]
        for block, name in self._financial:
            setattr(block, name, math.nan)
        try:
            with _one_thread() if until - scheduler.time > DAY else contextlib.nullcontext():
                scheduler.advance(until, progress)
        finally:
            for (block, name), price in zip(self._financial, prices, strict=True):
                setattr(block, name, price)

    def close_books(self) -> None:
        """Fold all the steps so far into the recorder's books."""
        self.recorder.close_interval(self.scheduler.time)
        self.recorder.flush()

    def begin_counting(self) -> None:
        """End the warm-up."""
        self.close_books()
        self.recorder.restart(is_counting=True)
        self.scheduler.forget_warnings()
        self._note_initial_state()

    def continued_in(self, other: Plant) -> Plant:
        """Return another plant of the same flowsheet, with this one's warmed state."""
        self.keep_tables()
        other.scheduler.recall(self.scheduler.remember())
        other._block_states.recall(self._block_states.remember())
        return other

    def keep_tables(self) -> None:
        """Put what has been tabulated of the cycles into the cache."""
        for network in self.networks:
            network.keep_table()

    def finish(self, *, is_sound: bool = True) -> None:
        """Fill `series` and `warnings`. After a failure, only whole intervals count."""
        self.keep_tables()
        try:
            self.close_books() if is_sound else self.recorder.flush()
        finally:
            self.series = self.recorder.intervals.shown()
            found = [
                w for b, names in self._attributes.items() for w in suspected_misspellings(b, names)
            ]
            found += [*self.scheduler.finish(), *self.recorder.warnings.values()]
            self.warnings += [each for each in found if each not in self.warnings]


def _one_thread() -> Any:
    """Return a context that limits BLAS to one thread. A plant's matrices are small, and on a busy
    machine BLAS's threads wait for each other."""
    return threadpool_limits(1, user_api="blas")

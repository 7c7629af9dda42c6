"""One attempt at a step: all of a plant's stages in turn, as straight-line Python."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ...common.state import Remembering
from ...common.state import State as Remembered
from ..graph.wires import End
from ..model.binding import Bound, Requests, binding
from ..model.block import declared
from ..model.declarations import Drift, State
from ..model.run import Step
from ..model.series import Series
from .calls import BlockCall
from .drift import write_drift
from .loops import Loop
from .memory import Memory
from .plan import Plan
from .source_code import packed
from .tasks import StepCode


class Sweep(Remembering):
    """The compiled step. `interrupt` is called between a loop's rounds, and may end the attempt."""

    publish: Callable[[Iterable[float]], None]
    """Set the outputs that are `published`, in their order."""
    save: Callable[[], None]
    """Remember the blocks' state and the links' values, at the start of a step."""
    forget_guesses: Callable[[], None]
    """Put the links back as they were saved, after an attempt that went astray."""
    attempt: Callable[[Step], None]
    """Call the blocks until their loops have settled, or have failed to."""
    accept: Callable[[float], None]
    """Keep the attempt just made, which had this duration."""
    drift: Callable[[float], float]
    """Return how far any outlet moved in a step of this duration, as a multiple of its limit."""
    finish: Callable[[], None]
    """Hand the last states to their readers."""
    watched: dict[tuple[Bound, str], Callable[[], tuple[float, float]]]
    """A state, or an input that is wired from states, at the step's start and at its end."""

    def __init__(
        self, plan: Plan, asked: Requests, interrupt: Callable[[], None], max_drift: float
    ) -> None:
        self.memory = Memory(plan.calls)
        self.published: list[Series] = []
        self.loops: list[Loop] = []
        self._plan = plan
        self._code = code = StepCode(self.memory, asked)
        drifts = [code.attribute(b, key) for b in plan.calls for key in declared(b, Drift)]
        with code.function("attempt"):
            code.add(*(f"{each} = 0.0" for each in drifts))
            for stage in plan.stages:
                if len(stage.tasks) == 1 and not stage.conduits:
                    stage.tasks[0].write_code(code)
                    continue
                self.loops.append(Loop(stage, self.memory, asked, interrupt))
                code.leave_if_cut()
                code.add("block = None", f"{code.name(self.loops[-1].attempt)}(now)")
        self._write_saving()
        self._write_accept()
        self._write_inputs()
        self._write_watching()
        write_drift(code, plan, max_drift)
        found = code.compile()
        for name in Sweep.__annotations__:
            setattr(self, name, found(name))
        asked.saved = found("at_start")

    @functools.cached_property
    def _parts(self) -> list[Remembering]:
        """All the objects that learn from one step for the next."""
        tasks = [task for stage in self._plan.stages for task in stage.tasks]
        conduits = self._plan.conduits.values()
        links = [*self._plan.links, *(e for task in tasks for e in task.writes(frozenset()))]
        return list(dict.fromkeys([*links, *conduits, *(c.circuit for c in conduits), *self.loops]))

    def remember(self) -> Remembered:
        return {"parts": [part.remember() for part in self._parts]}

    def recall(self, state: Mapping[str, Any]) -> None:
        for part, own in zip(self._parts, state["parts"], strict=True):
            part.recall(own)

    def _write_saving(self) -> None:
        code = self._code
        values = packed(map(code.given, self._plan.links))
        with code.under("def save():"):
            code.add("global values", f"values = {values}", f"{code.name(self.memory.save)}()")
        with code.under("def forget_guesses():"):
            code.add(f"{values} = values")

    def _write_accept(self) -> None:
        code = self._code
        with code.under("def accept(duration):"):
            code.add(*(f"{code.name(loop.accept)}(duration)" for loop in self.loops))

    def _write_inputs(self) -> None:
        code = self._code
        with code.under("def finish():"):
            for block, call in self._plan.calls.items():
                for name in call.signals:
                    code.add(f"{code.attribute(block, name)} = {self._at_end(call, name)}")
        with code.under("def publish(values):"):
            outputs = []
            for block in self._plan.calls:
                self.published += binding(block).published.values()
                outputs += [code.attribute(block, name) for name in binding(block).published]
            code.add(f"{packed(outputs)} = values")

    def _write_watching(self) -> None:
        code = self._code

        def saved(state: End) -> str:
            return self.memory.saved_value(code, state)

        code.add("watched, at_start = {}, {}")
        for block, call in self._plan.calls.items():
            pairs = {
                name: (saved(End(block, name)), code.attribute(block, name))
                for name in declared(block, State)
            }
            for name, (value, _) in pairs.items():
                code.add(f"at_start[{code.name(block)}, {code.name(name)}] = lambda: {value}")
            for name in call.signals:
                pairs[name] = call.input_value(code, name, saved), self._at_end(call, name)
            for name, pair in pairs.items():
                code.add(f"watched[{code.name(block)}, {code.name(name)}] = lambda: {packed(pair)}")

    def _at_end(self, call: BlockCall, name: str) -> str:
        return call.input_value(self._code, name, lambda state: self._code.attribute(*state))

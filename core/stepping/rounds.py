"""A stage's tasks as straight-line Python, for one set of flow directions."""

from __future__ import annotations

from collections.abc import Callable

from ..model.binding import Requests
from ..model.run import Step
from .calls import BlockCall
from .flow_sums import FlowSum, ValveFlows
from .links import Circuit, Link, Reversals, ShareLink
from .memory import Memory
from .mixing import Mixing
from .order import ALGEBRA, LEVELS, SIGNALS, order_tasks
from .plan import Stage
from .source_code import packed, weighted_sum
from .tasks import StepCode, Task


class Round:
    """The compiled code of one pass through a stage, in a part for each level of its torn links."""

    begin: Callable[[float], None]
    """Forget the last attempt's calls, and guess for a step of this duration."""
    predict: Callable[[Step], None]
    """Carry the guesses for the stores' outlets through the junctions and valves, to the guesses
    of the level within. This is cheap, and often spares a round. It stops at a flow that has
    turned."""
    parts: list[Callable[[Step], list[Link] | None]]
    """The functions that each run one level's tasks, and return its torn links that miss. One
    stops, and returns None, if a flow changes its direction."""
    accept: Callable[[float], None]
    """Leave in the streams what passed in a step of this duration, which stands."""

    def __init__(self, stage: Stage, reversals: Reversals, memory: Memory, asked: Requests) -> None:
        self.reversals = reversals
        self.torn, tasks = order_tasks(stage, reversals)
        self.all_torn = [link for links in self.torn for link in links]
        self.innermost = next((level for level in LEVELS if self.torn[level]), LEVELS[-1])
        """The first level that has anything to do."""
        self._stage = stage
        self._flows = {conduit.flow for conduit in stage.conduits}
        self._code = code = StepCode(memory, asked, reversals, set(self.all_torn))
        calls = [task for task in stage.tasks if isinstance(task, BlockCall)]
        with code.under("def begin(duration):"):
            code.add(*(f"{code.name(call)}.last_inputs = None" for call in calls))
            code.add(*(f"{code.name(link)}.begin(duration)" for link in self.all_torn))
        for level in LEVELS:
            with code.function(f"part{level}"):
                self._write_tasks(tasks[level])
                code.add("missed = []")
                for link in self.torn[level]:
                    own = code.name(link)
                    code.add(
                        f"if ({link.doubt(code.name)}) and {own}.misses(): missed.append({own})"
                    )
                code.add("return missed")
        with code.function("predict"):
            self._write_prediction([*tasks[SIGNALS], *tasks[ALGEBRA]])
        with code.under("def accept(duration):"):
            self._write_accept(calls)
        found = code.compile()
        self.begin, self.predict, self.accept = map(found, ("begin", "predict", "accept"))
        self.parts = [found(f"part{level}") for level in LEVELS]

    def _write_tasks(self, tasks: list[Task]) -> None:
        reversals, unchecked = self.reversals, list[Link]()
        for task in tasks:
            is_sum = isinstance(task, FlowSum | ValveFlows)
            if not is_sum and not set(unchecked).isdisjoint(task.reads(reversals)):
                self._write_direction_check(unchecked)
                unchecked = []
            task.write_code(self._code)
            unchecked += [link for link in task.writes(reversals) if link in self._flows]
        self._write_direction_check(unchecked)

    def _write_prediction(self, tasks: list[Task]) -> None:
        """Write the mixing at the last flows, and then at those which the valves would set."""
        shares = {link for link in self.torn[ALGEBRA] if isinstance(link, ShareLink)}
        calls = [task for task in tasks if isinstance(task, BlockCall)]
        valves = [c for c in calls if c.only_watches and shares.intersection(c.outputs.values())]
        self._write_guessing([task for task in tasks if isinstance(task, Mixing) or task in valves])
        if valves:
            self._write_guessing([task for task in tasks if not isinstance(task, BlockCall)])

    def _write_guessing(self, tasks: list[Task]) -> None:
        """Write those tasks that lead to a torn enthalpy or share, and renew its guess."""
        torn, leading = set(self.torn[ALGEBRA]), []
        needed = set(torn)
        for task in reversed(tasks):
            if not needed.isdisjoint(task.writes(self.reversals)):
                leading.append(task)
                needed.update(task.reads(self.reversals))
        for task in reversed(leading):
            if isinstance(task, Mixing):  # With a flow that has turned, it would extrapolate.
                reads = task.reads(self.reversals)
                self._write_direction_check([link for link in reads if link in self._flows])
            task.write_code(self._code)
            for own in (self._code.name(e) for e in task.writes(self.reversals) if e in torn):
                self._code.add(f"if {own}.misses(): {own}.guess = {own}.target")

    def _write_direction_check(self, flows: list[Link]) -> None:
        for flow in flows:
            comparison = ">=" if flow in self.reversals else "<"
            self._code.add(f"if {self._code.given(flow)} {comparison} 0.0: return None")

    def _write_accept(self, calls: list[BlockCall]) -> None:
        code, conduits = self._code, self._stage.conduits
        for conduit in conduits:
            sense, stream = conduit.sense(self.reversals), code.name(conduit.stream)
            code.add(f"{stream}.flow = flow = {code.given(conduit.flow)}")
            code.add(f"{stream}.enthalpy = {code.taken(conduit.along(sense))}")
            code.add(f"{code.name(conduit)}.given = given = {code.given(conduit.along(sense))}")
            # If the flow turns, the fluid that has just passed is the first to come back.
            code.add(f"if flow: {code.given(conduit.along(-sense))} = given")
        code.add(*(f"{code.name(link)}.accept(duration)" for link in self.all_torn))
        for call in calls:  # What is recorded is what the plant acted on.
            for name, link in call.outputs.items():
                if link in self.torn[ALGEBRA]:
                    code.add(f"{code.attribute(call.block, name)} = {code.taken(link)}")
        for circuit in dict.fromkeys(each.circuit for each in conduits if self.all_torn):
            self._write_measuring(circuit, [call for call in calls if not call.only_watches])

    def _write_measuring(self, circuit: Circuit, calls: list[BlockCall]) -> None:
        """Write the lines that keep up the figures by which a circuit's enthalpies are judged."""
        code, gains = self._code, {}
        given = [f"{code.name(c)}.given" for c in self._stage.conduits if c.circuit is circuit]
        for call in calls:
            carried = {
                f"{code.given(port.conduit.flow)} * {code.name(port.conduit)}.given": port.inwards
                for port in call.ports
                if port.conduit.circuit is circuit
            }
            if carried:
                gains[f"abs({weighted_sum(carried)})"] = 1.0
        heat = f"duration / 2 * ({weighted_sum(gains)})"
        code.add(f"{code.name(circuit.measure)}({packed(given)}, {heat})")

"""The values that pass between the tasks of a step, and how closely a loop must agree on each.

A task writes a link's `given` value. Where links form a loop, some are *torn*: their readers take a
`guess`, which is improved round by round until it is near enough to what is then given.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from ...common.state import Remembering, State
from ..graph.wires import Wire
from ..model.stream import Stream

CONSERVED_TOLERANCE = 1e-10
"""The share of a flow of mass or energy on which its two ends may differ."""

_SMALL_JUMP = 1e-3  # Of a signal. Tables and adaptive solvers make jumps of this size.
_LEAST_TOLERANCE = 1e-6  # K
_FIRST_SPREAD = 10.0  # K. A circuit's temperatures are taken to span this until a step shows them.
# An enthalpy is judged by the heat that it carries. Blocks decide their flows by it, so with little
# or no flow this share of its error must still be within its tolerance.
_TRICKLE = 0.2
# For the plant's balance, a wire's two ends may differ in one step by only this share of the heat
# that its circuit has moved.
_HEAT_ALLOWANCE = 1e-5
_SMALL_ENTHALPY_JUMP = 0.01  # Of its circuit's spread.


class NotFiniteError(Exception):
    """A block gave NaN or infinity to a link."""


class Link(Remembering):
    """A signal, a flow or a power. Its `tolerance` is a share of its size."""

    __slots__ = ("_typical", "allowed", "given", "guess", "label", "target", "tolerance")
    _remembered: ClassVar[tuple[str, ...]] = "_typical", "allowed", "given", "guess", "target"

    def __init__(self, label: str, value: float, tolerance: float) -> None:
        self.label, self.tolerance = label, tolerance
        self.given = self.guess = value
        self.target = value
        """What the guess should have been, as `misses` last found."""
        self.allowed = 0.0
        """How far the guess may be from the target, as `misses` last found."""
        self._typical = 0.0

    @property
    def is_conserved(self) -> bool:
        """Whether it carries mass or energy that would be lost if its two ends differed."""
        return self.tolerance == CONSERVED_TOLERANCE

    def begin(self, duration: float) -> None:
        """Make the first guess for a step of this duration."""
        self.guess = self.given

    def doubt(self, name: Callable[[object], str]) -> str:
        """Return the code of a quick test that is true whenever `misses` would be."""
        return f"{name(self)}.given != {name(self)}.guess"

    def misses(self) -> bool:
        """Return whether the guess is too far from what was given."""
        self.target = given = self.given
        size, typical = abs(given), self._typical
        # What is shut off must be exactly so, apart from rounding.
        self.allowed = self.tolerance * (size if size > typical else typical)
        return abs(given - self.guess) > (self.allowed if given else 1e-6 * self.allowed)

    def limit(self, guess: float) -> float:
        """Return an extrapolated guess, or the target if the guess has the other sign."""
        return guess if guess * self.target > 0 else self.target

    def can_stand(self) -> bool:
        """Return whether the step may stand, though no guess agrees with what is then given."""
        size = max(abs(self.target), self._typical)
        return not self.is_conserved and abs(self.target - self.guess) <= _SMALL_JUMP * size

    def accept(self, duration: float) -> None:
        """Learn the link's usual size from a step that stands."""
        size = abs(self.given)
        if size > 10 * self._typical:
            self._typical = size / 10
        elif 1e-6 < size < self._typical / 100:  # One huge value, for "no limit", is forgotten.
            self._typical = 100 * size


class ShareLink(Link):
    """The share of a valve's flow that takes its first branch, from 0 to 1."""

    __slots__ = ()

    def misses(self) -> bool:
        self.target, self.allowed = self.given, self.tolerance
        return abs(self.given - self.guess) > (self.allowed if 0 < self.given < 1 else 0.0)

    def limit(self, guess: float) -> float:
        return min(max(guess, 0.0), 1.0)

    def can_stand(self) -> bool:
        """Return True, since any share conserves mass and energy. At a jump, a real valve would
        hunt about it."""
        return True


class Circuit(Remembering):
    """The wires that one fluid can reach, and the figures by which their enthalpies are judged."""

    __slots__ = ("heat_moved", "highest", "kelvin", "lowest", "spread")
    _remembered = __slots__

    def __init__(self, stream: Stream) -> None:
        self.kelvin = stream.fluid.specific_heat(stream.temperature)
        """The enthalpy of one kelvin."""
        self.spread = _FIRST_SPREAD * self.kelvin
        """The range of the wires' enthalpies in the last step."""
        self.lowest = self.highest = stream.enthalpy
        """The range of the wires' enthalpies in all steps so far."""
        self.heat_moved = 0.0
        """All the heat that the fluid has carried from block to block so far (J)."""

    def measure(self, enthalpies: tuple[float, ...], heat: float) -> None:
        """Take in the wires' enthalpies in a step that stands, and the heat that it moved."""
        lowest, highest = min(enthalpies), max(enthalpies)
        self.spread = highest - lowest
        self.heat_moved += heat
        if lowest < self.lowest:
            self.lowest = lowest
        if highest > self.highest:
            self.highest = highest

    def within(self, value: float, given: float, margin: float = 0.0) -> float:
        """Return a value held within the range so far, which `given` or a `margin` may widen."""
        if value > self.highest:
            return min(value, max(self.highest, given) + margin)
        return max(value, min(self.lowest, given) - margin) if value < self.lowest else value


class EnthalpyLink(Link):
    """The enthalpy of the fluid that passes along a wire in one `sense`: +1 with its arrow.

    Its `tolerance` is a share of its circuit's spread of enthalpies. Heat that was given and not
    taken is numerical error, and counts against the plant's balance. It is added to later steps'
    targets, so that the error does not build up.
    """

    __slots__ = (
        *("_circuit", "_flow", "_heat_owed", "_last", "_last_duration", "_last_miss", "_sense"),
        *("_trend", "correction", "is_smooth", "most_flow"),
    )
    _remembered = (
        *Link._remembered,
        *(
            "_heat_owed",
            "_last",
            "_last_duration",
            "_last_miss",
            "_trend",
            "correction",
            "most_flow",
        ),
    )

    def __init__(self, wire: Wire, flow: Link, sense: int, circuit: Circuit) -> None:
        super().__init__(f"the enthalpy in {wire}", wire.stream.enthalpy, 0.0)
        self._flow, self._sense, self._circuit, self._last = flow, sense, circuit, self.given
        self._heat_owed = self._trend = self._last_duration = self._last_miss = 0.0
        self.is_smooth = False
        """Whether the enthalpy comes from a reservoir. It is then guessed by its trend, and
        loosely."""
        self.most_flow = 0.0
        self.correction = 0.0
        """What is added to the given enthalpy in this step, to hand on heat that is owed."""

    @property
    def spread(self) -> float:
        """The range of the enthalpies in its circuit, or that of a few kelvins if it is less."""
        return max(self._circuit.spread, _FIRST_SPREAD * self._circuit.kelvin)

    def begin(self, duration: float) -> None:
        circuit, guess = self._circuit, self.given
        slack, affordable = self.tolerance * circuit.spread, _HEAT_ALLOWANCE * circuit.spread
        if mass := self.most_flow * duration:
            owed, allowance = self._heat_owed / mass, _HEAT_ALLOWANCE * circuit.heat_moved / mass
            most = slack if slack > self._last_miss else self._last_miss
            self.correction = most if owed > most else -most if owed < -most else owed
            if abs(owed) < 2 * allowance:
                affordable += allowance
            if guess == self._last:
                guess += self._trend * (self._last_duration + duration)
            guess += self.correction
            if not circuit.lowest <= guess <= circuit.highest:
                guess = circuit.within(guess, self.given)
        self.guess = guess
        self.allowed = _LEAST_TOLERANCE * circuit.kelvin + min(slack, affordable)

    def doubt(self, name: Callable[[object], str]) -> str:
        own, flow = name(self), f"{'-' * (self._sense < 0)}{name(self._flow)}.given"
        error = f"abs({own}.given + {own}.correction - {own}.guess)"
        return f"{error} > {own}.allowed or {flow} > {own}.most_flow"

    def misses(self) -> bool:
        flow, most = self._sense * self._flow.given, self.most_flow
        self.target = self._circuit.within(self.given + self.correction, self.given)
        if flow < 0:  # Nothing would come this way.
            return False
        error, share = abs(self.target - self.guess), flow / most if most else float(flow > 0)
        if error * share > self.allowed:
            return True
        return error * _TRICKLE > max(self.allowed, self.tolerance * self.spread)

    def limit(self, guess: float) -> float:
        """Return an extrapolated guess, held near the enthalpies that the circuit has had."""
        # A guess that may stand far from its target must not be hotter or colder than is possible.
        return self._circuit.within(guess, self.target, 0.0 if self.is_smooth else self.spread)

    def can_stand(self) -> bool:
        return abs(self.target - self.guess) <= _SMALL_ENTHALPY_JUMP * self.spread

    def accept(self, duration: float) -> None:
        """Keep account of the heat that was given and not taken."""
        given, flow, trend = self.given, self._sense * self._flow.given, 0.0
        if flow > 0:
            if flow > self.most_flow:
                self.most_flow = flow
            self._heat_owed += flow * (given - self.guess) * duration
            self._last_miss = abs(given - self.guess) * flow / self.most_flow
            if self.is_smooth:
                trend = (given - self._last) / (self._last_duration + duration)
        self._last, self._trend, self._last_duration = given, trend, duration


Reversals = frozenset[Link]
"""The flows that are running against their wires' arrows."""


class Conduit(Remembering):
    """A fluid wire's links: its flow, and an enthalpy for each way that the fluid can go.

    While nothing flows, each of the two enthalpies is that of the fluid that would come.
    """

    __slots__ = ("backward", "circuit", "flow", "forward", "given", "stream", "wire")

    def __init__(self, wire: Wire, flow: Link, circuit: Circuit) -> None:
        self.wire, self.stream, self.flow, self.circuit = wire, wire.stream, flow, circuit
        self.forward = EnthalpyLink(wire, flow, 1, circuit)
        self.backward = EnthalpyLink(wire, flow, -1, circuit)
        self.given = wire.stream.enthalpy
        """What the upstream end gave in the last step. The stream holds what the other took."""

    def remember(self) -> State:
        return {"given": self.given, "flow": self.stream.flow, "enthalpy": self.stream.enthalpy}

    def recall(self, state: Mapping[str, Any]) -> None:
        self.given = state["given"]
        self.stream.flow, self.stream.enthalpy = state["flow"], state["enthalpy"]

    def along(self, sense: int) -> EnthalpyLink:
        """Return the enthalpy that goes with the wire's arrow for +1, or against it for −1."""
        return self.forward if sense > 0 else self.backward

    def sense(self, reversals: Reversals) -> int:
        """Return −1 if the fluid runs against the wire's arrow, and otherwise +1."""
        return -1 if self.flow in reversals else 1

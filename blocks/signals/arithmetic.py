"""Signals that follow from others at once."""

from __future__ import annotations

import math
from bisect import bisect_right
from typing import ClassVar

from ...core import AnyKind, InputError, Output, Quantity, Run, SignalIn, Step
from . import _kinds as kinds
from ._base import Combine, Function
from ._kinds import Amount


class Sum(Function):
    """Adds and subtracts signals of one kind. One temperature less another is a difference.

    Examples
    --------
    >>> from flowsheet.blocks import Sum
    >>> total = Sum(offset="10 K")
    """

    offset: Amount | None = None
    """A constant that is added. It is a temperature only if the wires take one more away than
    they add, and otherwise a difference."""
    mean: bool = False
    """Whether to give the mean of the wires to `plus`, in the place of their sum."""

    plus = SignalIn(AnyKind, default=0.0, many=True)
    """The signals to add, of which there may be any number."""
    minus = SignalIn(AnyKind, default=0.0, many=True)
    """The signals to subtract, of which there may be any number."""
    output = Output(AnyKind)
    """The sum, with the offset."""

    _inputs: ClassVar[dict[str, Combine]] = {"plus": sum, "minus": sum}

    def _terms(self, run: Run) -> tuple[Quantity, float]:
        """Return the kind of the first wire, and how many temperatures are left over in the sum."""
        plus, minus = self._kinds_at(run, "plus"), self._kinds_at(run, "minus")
        if not plus and (self.mean or not minus):
            raise InputError(f'it has nothing to add; wire a signal to "{self.name}.plus"')
        self._count = len(plus) if self.mean else 1
        added, taken = (sum(map(kinds.is_temperature, each)) for each in (plus, minus))
        if self.mean:
            self._common_kind(plus)
        return kinds.product([*plus, *minus][:1], []), added / self._count - taken

    def _output_kind(self, run: Run) -> Quantity:
        kind, temperatures = self._terms(run)
        if not kinds.is_thermal(kind):
            return kind
        if temperatures > 1:
            raise InputError(
                'temperatures cannot be added to each other; give "mean: true" for their mean, or '
                'add a difference, such as "offset: 10 K"'
            )
        if temperatures < (0 if self.offset is None else -1):
            raise InputError(
                "it takes away a temperature that it does not add; wire one more to its plus, or "
                "give that as its offset"
            )
        return kinds.TEMPERATURE if temperatures > 0 else kinds.DIFFERENCE

    def _prepare(self, run: Run) -> None:
        kind, temperatures = self._terms(run)
        self.declare(**{port: SignalIn(kind, default=0.0, many=True) for port in self._inputs})
        self._offset = 0.0
        if self.offset is not None:
            on_a_scale = kinds.is_thermal(kind) and temperatures < 0
            kind = kinds.TEMPERATURE if on_a_scale else kinds.as_difference(kind)
            self._offset = self._read("offset", self.offset, kind)

    def _evaluate(self, *inputs: float) -> float:
        total = inputs[0] / self._count - inputs[1] + self._offset
        # A minus or an offset that cancels the rest leaves no rounding for a Product to divide by.
        return 0.0 if abs(total) < 1e-14 * (abs(inputs[1]) + abs(self._offset)) else total


class Product(Function):
    """Multiplies and divides signals of any kinds. A power times a price is money per time.

    Examples
    --------
    >>> from flowsheet.blocks import Product
    >>> product = Product()
    """

    input = SignalIn(AnyKind, default=1.0, many=math.prod)
    """The signals to multiply, of which there may be any number."""
    divisor = SignalIn(AnyKind, default=1.0, many=math.prod)
    """The signals to divide by, of which there may be any number. While one is zero, so is the
    output."""
    output = Output(AnyKind)
    """The product of the inputs, over that of the divisors."""

    _inputs: ClassVar[dict[str, Combine]] = {"input": math.prod, "divisor": math.prod}

    def _output_kind(self, run: Run) -> Quantity:
        above, below = self._kinds_at(run, "input"), self._kinds_at(run, "divisor")
        if not above + below:
            raise InputError(f'it has nothing to multiply; wire a signal to "{self.name}.input"')
        if any(map(kinds.is_temperature, above + below)):
            raise InputError(
                "a temperature cannot be multiplied, for its zero is arbitrary; first take another "
                'from it with a Sum, or pass it through a Gain with "reference: 0 K"'
            )
        return kinds.product(above, below)

    def _evaluate(self, *inputs: float) -> float:
        return inputs[0] / inputs[1] if inputs[1] else 0.0

    def step(self, now: Step) -> None:
        super().step(now)
        if self.input and not self.divisor:
            now.warn(self, "its divisor is zero, so it gives zero; limit that with a Greatest")


class Gain(Function):
    """Gives offset + gain × (input − reference). The gain's unit turns one kind into another.

    Examples
    --------
    >>> from flowsheet.blocks import Gain
    >>> gain = Gain(gain="-40 kW/K", reference="15 degC")
    """

    gain: Amount = 1
    """The factor on the input, which may have any unit, as in `-40 kW/K`."""
    reference: Amount | None = None
    """The input at which the output is the offset. It is needed for a temperature."""
    offset: Amount | None = None
    """The output at the reference. It is needed to give a temperature."""

    input = SignalIn(AnyKind)
    """The signal to scale, which may be of any kind."""
    output = Output(AnyKind)
    """The scaled signal, whose kind is the input's times the gain's."""

    _advice = 'give the temperature that it counts from, as in "offset: 20 degC"'

    def _gain_kind(self) -> Quantity:
        return kinds.as_difference(self._kind_as_written("gain", self.gain))

    def _output_kind(self, run: Run) -> Quantity:
        kind = kinds.product([*self._kinds_at(run, "input"), self._gain_kind()], [])
        if kinds.is_thermal(kind) and self.offset is not None:
            self._read("offset", self.offset, kind)
            return self._as_wanted(self._kind_as_written("offset", self.offset))
        return kind

    def _prepare(self, run: Run) -> None:
        kind = self._common_kind(self._kinds_at(run, "input"))
        if kinds.is_temperature(kind) and self.reference is None:
            raise InputError(
                "reference: its input is a temperature, so give the one to count from, as in "
                '"reference: 20 degC", or "0 K"'
            )
        self._gain = self._read("gain", self.gain, self._gain_kind())
        self._reference = self._offset = 0.0
        if self.reference is not None:
            kind = kinds.EITHER if kinds.is_temperature(kind) else kind
            self._reference = self._read("reference", self.reference, kind)
        if self.offset is not None:
            self._offset = self._read("offset", self.offset, self._output_kind(run))

    def _evaluate(self, *inputs: float) -> float:
        return self._offset + self._gain * (inputs[0] - self._reference)


class _Extreme(Function):
    limit: Amount | None = None
    """A constant that is compared with the inputs."""

    output = Output(AnyKind)
    """The least of the inputs and the limit for a `Least`, and the greatest for a `Greatest`."""

    def _output_kind(self, run: Run) -> Quantity:
        return self._common_kind(self._kinds_at(run, "input"))

    def _prepare(self, run: Run) -> None:
        kind = self._output_kind(run)
        self.declare(input=SignalIn(kind, many=self._inputs["input"]))
        self._limits = [] if self.limit is None else [self._read("limit", self.limit, kind)]

    def _evaluate(self, *inputs: float) -> float:
        return self._inputs["input"]([*inputs, *self._limits])


class Least(_Extreme):
    """The least of several signals of one kind. With a `limit`, it is a ceiling.

    Examples
    --------
    >>> from flowsheet.blocks import Least
    >>> least = Least(limit="5 MW")
    """

    input = SignalIn(AnyKind, many=min)
    """The signals to compare, of which there may be any number."""

    _inputs: ClassVar[dict[str, Combine]] = {"input": min}


class Greatest(_Extreme):
    """The greatest of several signals of one kind. With a `limit`, it is a floor.

    Examples
    --------
    >>> from flowsheet.blocks import Greatest
    >>> greatest = Greatest(limit="0 kg/s")
    """

    input = SignalIn(AnyKind, many=max)
    """The signals to compare, of which there may be any number."""

    _inputs: ClassVar[dict[str, Combine]] = {"input": max}


class Curve(Function):
    """Straight lines between points, held level beyond the first and the last.

    Examples
    --------
    >>> from flowsheet.blocks import Curve
    >>> curve = Curve(points=[["-10 degC", "90 degC"], ["15 degC", "65 degC"]])
    """

    points: list[tuple[Amount, Amount]]
    """Pairs of an input and an output, as in `[[-10 degC, 90 degC], [15 degC, 65 degC]]`."""

    input = SignalIn(AnyKind)
    """The signal to look up, which is of the kind of each pair's first value."""
    output = Output(AnyKind)
    """The curve's value, which is of the kind of each pair's second value."""

    def configure(self) -> None:
        if len(self.points) < 2:
            raise InputError("points: give two or more, each as [input, output]")
        self._declare_inputs(self._kind_as_written("points", self.points[0][0]), input=None)
        self._declare_output(self._kind_as_written("points", self.points[0][1]))

    def _prepare(self, run: Run) -> None:
        across, up = self._input_kind(run, "input"), self._output_kind(run)
        points = [
            (self._read("points", x, across), self._read("points", y, up)) for x, y in self.points
        ]
        if points[0] > points[-1]:
            points.reverse()
        self._x, self._y = [x for x, _ in points], [y for _, y in points]
        if self._x != sorted(set(self._x)):
            raise InputError(
                "points: their inputs must rise all the way, or fall; for a jump, use a Switch"
            )

    def _evaluate(self, *inputs: float) -> float:
        x, y, at = self._x, self._y, bisect_right(self._x, inputs[0])
        if not 0 < at < len(x):
            return y[-1 if at else 0]
        return y[at - 1] + (y[at] - y[at - 1]) * (inputs[0] - x[at - 1]) / (x[at] - x[at - 1])

"""A two-point controller."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np

from ...core import (
    AnyKind,
    Duration,
    InputError,
    Mode,
    Outcome,
    Output,
    Run,
    Series,
    SignalIn,
    State,
    Step,
    si,
)
from ._base import SignalBlock
from ._kinds import Amount

_DELAY = 1.0  # s, from seeing a mean pass a threshold to the change of the output.
_ROUNDING = 0.02  # s
_NEARLY = 10.0  # s. A step is not cut for a crossing that is this near its end.
# A change is *hurried* if it comes as soon as it is allowed. This many are reported if they come in
# a row, or if their waits fill this share of the run.
_MANY, _OFTEN = 30, 0.05


class Switch(SignalBlock):
    """Turns on at one value of its input and off at another, as a thermostat does.

    Its output is fixed before each step, so it closes no algebraic loop, whatever it reads.

    Examples
    --------
    >>> from flowsheet.blocks import Switch
    >>> switch = Switch(on_at="55 degC", off_at="60 degC", when_on="3 kW")
    """

    on_at: Amount
    """The input at which the switch turns on: on rising to it if it is above `off_at`, and else on
    falling."""
    off_at: Amount
    """The input at which the switch turns off."""
    when_on: Amount = 1
    """The output while the switch is on, with any unit."""
    when_off: Amount | None = None
    """The output while the switch is off: by default, zero."""
    initially_on: bool = False
    """Whether the switch starts on, if its input is then between `on_at` and `off_at`."""
    min_time: Duration = si("1 min")
    """The least time for which the switch stays on, or off."""

    input = SignalIn(AnyKind)
    """The signal that is watched, which is of the kind of `on_at`."""
    output = Output(AnyKind)
    """The value of `when_on` or of `when_off`."""
    mode = Mode("off", "on")
    """The switch's position."""
    changes = State()
    """The number of times that the switch has turned on or off."""
    _free_at = State(Duration)
    """The time from which the switch may change again."""
    _hurried = State()
    """The number of times that the switch has changed as soon as it might."""
    _hurried_in_a_row = State()
    """The number of hurried changes in a row. Once they are many, the count is never reset."""
    _last_input = State(AnyKind)
    _last_duration = State(Duration)

    _newest: Callable[[], float] = float

    @property
    def reading(self) -> float:
        """The input's newest value. It is declared as a state, so that it can bear a threshold."""
        return self._newest()

    @reading.setter
    def reading(self, value: float) -> None:
        pass

    def configure(self) -> None:
        self._declare_inputs(self._kind_as_written("on_at", self.on_at), input=None)
        self._declare_output(self._kind_as_written("when_on", self.when_on))

    def start(self, run: Run) -> None:
        kind, gives = self._input_kind(run, "input"), self._output_kind(run)
        on, off = self._read("on_at", self.on_at, kind), self._read("off_at", self.off_at, kind)
        if on == off:
            raise InputError("off_at: it must differ from on_at, which says which way it acts")
        sense = math.copysign(1.0, on - off)
        self._limits = (on, sense), (off, -sense)  # That which ends each position.
        if self.when_off is None and gives.scale.offset:
            raise InputError("when_off: give the temperature that it sends while it is off")
        self._levels = (
            0.0 if self.when_off is None else self._read("when_off", self.when_off, gives),
            self._read("when_on", self.when_on, gives),
        )
        self._settle_kind(gives)
        self.output = self._levels[self.initially_on]
        self._plan, self._warm_up = None, run.warm_up
        if forecast := self.forecast("input"):
            self._plan = plan = self._forecast_changes(forecast)
            self.publish(
                output=Series(plan.times, np.array(self._levels)[plan.values.astype(int) % 2])
            )
        else:
            self.declare(reading=State(kind))
            self._newest = self._newest_input(run, "input")
            self._reads_a_mean = any(end.timing == "mean" for end in self._sources(run, "input"))

    def _forecast_changes(self, forecast: Series) -> Series:
        """Return the count of changes over a forecast, as a series that is odd while it is on."""
        counts, allowed = {0.0: int(self.initially_on)}, 0.0
        count = counts[0.0]
        ends = [*forecast.times[1:].tolist(), math.inf]
        for begins, end, value in zip([0.0, *ends], ends, forecast.values.tolist(), strict=False):
            limit, sense = self._limits[count % 2]
            if sense * (value - limit) >= 0 and (time := max(begins, allowed)) < end:
                count, allowed = count + 1, time + self.min_time
                counts[time] = count
        return Series(list(counts), list(counts.values()))

    def step(self, now: Step) -> None:
        if self._plan:  # Its output may have the same value either way, and so end no step.
            self.changes = self._plan.at(now.time + now.duration / 2) - self.initially_on
        elif not self._reads_a_mean:
            self._follow_states(now)
        position = self._position()
        self.mode, self.output = ("off", "on")[position], self._levels[position]
        if not self._plan:
            limit, sense = self._limits[position]
            (now.stop_above if sense > 0 else now.stop_below)(self, "reading", limit)
            if self._reads_a_mean:
                self._follow_a_mean(now, limit, sense)

    def _position(self) -> int:
        """Return one if it is on, and zero if it is off."""
        return int(self.changes + self.initially_on) % 2

    def _follow_states(self, now: Step) -> None:
        """Change at once if the input, which no step can alter, has passed the limit."""
        limit, sense = self._limits[self._position()]
        if sense * (self.input - limit) >= 0:
            if now.time < self._free_at - _ROUNDING:
                now.stop_at(self._free_at)
            else:
                self._change_position(now, now.time)

    def _follow_a_mean(self, now: Step, limit: float, sense: float) -> None:
        """Change only at the end of a very short step in which the input is past the limit."""
        last, last_duration = self._last_input, self._last_duration
        self._last_input, self._last_duration = self.input, now.duration
        is_past, wait = sense * (self.input - limit) >= 0, self._free_at - _DELAY - now.time
        was_long = last_duration > _DELAY + _ROUNDING
        if is_past and wait > _ROUNDING:
            now.stop_at(now.time + wait)
        elif is_past and now.duration <= _DELAY + _ROUNDING:
            self._change_position(now, now.time + now.duration)
        elif not now.time or (is_past and (was_long or sense * (last - limit) >= 0)):
            now.stop_at(now.time + _DELAY)
        elif sense * (self.input - last) > 0:
            # A mean over the step hides the crossing, so follow the line through the last two.
            share = (limit - last) / (self.input - last)
            crossing = max(share * (last_duration + now.duration) - last_duration, 0.0) / 2
            if is_past or crossing < now.duration - _NEARLY:
                now.stop_at(now.time + max(crossing, _DELAY))

    def _change_position(self, now: Step, time: float) -> None:
        if time < self._free_at + _DELAY + _ROUNDING:
            self._hurried += 1
            self._hurried_in_a_row += 1
        elif self._hurried_in_a_row < _MANY:
            self._hurried_in_a_row = 0
        self.changes, self._free_at = self.changes + 1, time + self.min_time

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        share = self._hurried * self.min_time / (self._warm_up + outcome.duration)
        if self._hurried_in_a_row >= _MANY or (self._hurried >= _MANY and share > _OFTEN):
            outcome.warn(
                self,
                f"it changed {self._hurried:,.0f} times as soon as its min_time allowed, so the "
                "results may depend on the steps; let it read the temperature of a store, "
                "set on_at and off_at further apart, lower the flow or power that it switches, or "
                'use a PIController. "flowsheet check --accuracy" shows what is at stake',
            )
        return {}

"""Run the turbine whenever there is heat enough."""

from __future__ import annotations

import math
from typing import Annotated

from ...core import (
    Block,
    CashFlow,
    Duration,
    Energy,
    Fraction,
    InputError,
    Mode,
    Money,
    Output,
    Parameters,
    Power,
    Range,
    Run,
    SignalIn,
    State,
    Step,
    Temperature,
    si,
)

_HYSTERESIS = 5.0  # K
_SOON = 0.02  # s


class Start(Parameters):
    """One kind of turbine start."""

    after: Duration
    """It applies once the turbine has stood still for this long."""
    warming: Duration
    """At the least load, with no output."""
    ramp: Duration
    """From the least load to the full one."""


def _start(after: str, warming: str, ramp: str) -> Start:
    return Start.model_construct(after=si(after), warming=si(warming), ramp=si(ramp))


class SunFollowing(Block):
    """Starts the turbine once it is sure to run a while, and runs it until the store is spent.

    The rules are those of Flueckiger 2013, §5.3.4, table 5.2 and app. H.
    """

    rated_heat: Annotated[Power, Range(above=0)]
    """What the cycle draws at full load."""
    min_supply_temperature: Temperature
    """The turbine stops when its supply is colder."""
    max_return_temperature: Temperature
    """The store is full when its cold end is hotter."""
    reserve: Duration = si("2 h")
    """The turbine starts when the store holds this much of the rated heat."""
    sunny_reserve: Duration = si("1.5 h")
    """This is enough if the sun will give the rated heat throughout `look_ahead`."""
    look_ahead: Duration = si("1 h")
    """How far the forecast is trusted."""
    min_load: Fraction = 0.34
    """The share of the design flow with which a start begins."""
    start_ups: tuple[Start, ...] = (
        _start("0 h", "15 min", "25 min"),
        _start("12 h", "60 min", "100 min"),
        _start("72 h", "110 min", "160 min"),
    )
    """Hot, warm and cold."""
    start_cost: Annotated[Money, Range(at_least=0)] = 0.0
    """The wear of one start."""

    stored = SignalIn(Energy, many=True)
    """The usable heat in store."""
    room = SignalIn(Energy, default=math.inf, many=True)
    """The heat that the store can still take."""
    supply_temperature = SignalIn(Temperature)
    """Of the fluid that the cycle would get."""
    return_temperature = SignalIn(Temperature)
    """At the store's cold end."""
    solar = SignalIn(Power, default=0.0, many=True)
    """The heat that the sun can give, with its forecast."""
    load = Output(Fraction)
    """Asked of the cycle."""
    connected = Output(Fraction)
    """One while the generator is on the grid."""
    defocus = Output(Fraction)
    """One while the store is full."""
    wear = Output(CashFlow, total="operating_cost")
    """The cost of the starts, each in the step that it begins."""
    was_full = State(Fraction)
    """The same, remembered for the next step."""
    mode = Mode("off", "warming", "ramping", "running")
    """Of the turbine."""
    starts = State(total="starts")
    """So far."""
    since = State(Duration)
    """When the mode began."""
    start_up = State()
    """The kind of the last start: its place in `start_ups`."""

    def configure(self) -> None:
        if not self.start_ups:
            raise InputError(
                "start_ups: give one or more, such as {after: 0 h, warming: 0 h, ramp: 0 h}"
            )
        self.start_ups = tuple(sorted(self.start_ups, key=lambda each: each.after))

    def start(self, run: Run) -> None:
        self._sun = self.forecast("solar")

    def step(self, now: Step) -> None:
        self._watch_store(now)
        wanted, self.wear = self._wanted_load(now), 0.0
        if self.mode != "off" and (not wanted or self._is_spent(now)):
            self.mode, self.since = "off", now.time
        if self.mode == "off" and wanted and self._may_start(now):
            idle = now.time - self.since
            self.start_up = sum(each.after <= idle for each in self.start_ups[1:])
            self.mode, self.since, self.starts = "warming", now.time, self.starts + 1
            self.wear = self.start_cost / now.duration
            self._is_spent(now)
        self.load = min(self._run_up(now), wanted)
        self.connected = 1.0 if self.mode in ("ramping", "running") else 0.0

    def _wanted_load(self, now: Step) -> float:
        """What the turbine should do, if it can."""
        return 1.0

    def _heat_to_start(self, now: Step) -> float:
        """What the store must hold."""
        sunny = self._least_sun(now) >= self.rated_heat
        return self.rated_heat * (min(self.reserve, self.sunny_reserve) if sunny else self.reserve)

    def _least_sun(self, now: Step) -> float:
        return self._sun.lowest(now.time, now.time + self.look_ahead) if self._sun else self.solar

    def _watch_store(self, now: Step) -> None:
        limit = self.max_return_temperature - (_HYSTERESIS if self.was_full else 0.0)
        self.defocus = self.was_full = float(self.return_temperature >= limit or self.room <= 0)
        if not self.defocus:
            now.stop_above(self, "return_temperature", self.max_return_temperature)
            now.stop_below(self, "room", 0.0)

    def _is_spent(self, now: Step) -> bool:
        now.stop_below(self, "supply_temperature", self.min_supply_temperature)
        now.stop_below(self, "stored", 0.0)
        return self.supply_temperature <= self.min_supply_temperature or self.stored <= 0

    def _may_start(self, now: Step) -> bool:
        needed, hot_enough = self._heat_to_start(now), self.min_supply_temperature + _HYSTERESIS
        if self.stored < needed and not self.defocus:
            now.stop_above(self, "stored", needed)
            return False
        now.stop_above(self, "supply_temperature", hot_enough)
        return self.supply_temperature >= hot_enough and self.stored > 0

    def _run_up(self, now: Step) -> float:
        """Move through the start, and give the mean load over the step."""
        start = self.start_ups[int(self.start_up)]
        if self.mode == "warming":
            if now.time < self.since + start.warming - _SOON:
                now.stop_at(self.since + start.warming)
                return self.min_load
            self.mode, self.since = "ramping", now.time
        if self.mode == "ramping":
            if now.time < self.since + start.ramp - _SOON:
                now.stop_at(self.since + start.ramp)
                done = min((now.time + now.duration / 2 - self.since) / start.ramp, 1.0)
                return self.min_load + (1 - self.min_load) * done
            self.mode, self.since = "running", now.time
        return 1.0 if self.mode == "running" else 0.0

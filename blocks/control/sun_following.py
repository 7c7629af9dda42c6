"""Run the turbine whenever there is heat enough."""

from __future__ import annotations

import math

from ...core import (
    Duration,
    Energy,
    Fraction,
    Output,
    SignalIn,
    State,
    Step,
    Temperature,
    si,
)
from .turbine_control import TurbineControl

_HYSTERESIS = 5.0  # K


class SunFollowing(TurbineControl):
    """Starts the turbine once it is sure to run a while, and runs it until the store is spent.

    The rules are those of Flueckiger 2013, §5.3.4, table 5.2 and app. H.
    """

    min_supply_temperature: Temperature
    """The turbine stops when its supply is colder."""
    max_return_temperature: Temperature
    """The store is full when its cold end is hotter."""
    reserve: Duration = si("2 h")
    """The turbine starts when the store holds this much of the rated heat."""
    sunny_reserve: Duration = si("1.5 h")
    """This is enough if the sun will give the rated heat throughout `look_ahead`."""

    stored = SignalIn(Energy, many=True)
    """The usable heat in store."""
    room = SignalIn(Energy, default=math.inf, many=True)
    """The heat that the store can still take."""
    supply_temperature = SignalIn(Temperature)
    """Of the fluid that the cycle would get."""
    return_temperature = SignalIn(Temperature)
    """At the store's cold end."""
    defocus = Output(Fraction)
    """One while the store is full."""
    was_full = State(Fraction)
    """The same, remembered for the next step."""

    def step(self, now: Step) -> None:
        self._watch_store(now)
        super().step(now)

    def _heat_to_start(self, now: Step) -> float:
        """What the store must hold."""
        sunny = self._least_sun(now) >= self.rated_heat
        return self.rated_heat * (min(self.reserve, self.sunny_reserve) if sunny else self.reserve)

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

"""Meet a demand from the sun, then from the store, then with fuel."""

from __future__ import annotations

import math
from typing import Annotated

from ...core import (
    Block,
    Energy,
    Fraction,
    InputError,
    MassFlow,
    Mode,
    Output,
    Range,
    Run,
    SignalIn,
    State,
    Step,
    Temperature,
)

_HYSTERESIS = 2.0  # K


class DemandFollowing(Block):
    """Gives the load the hot fluid that it wants: from the field, the store, or else a heater.

    Field, store and heater are in parallel, so the store takes or gives whatever the others leave
    over. Once the store is spent, the heater fires, never below its turndown, until the store
    holds the `reserve` again (Mabrouk et al., §6).
    """

    reserve: Annotated[Energy, Range(above=0)]
    """A spent store is used again once it holds this much."""
    min_supply_temperature: Temperature | None = None
    """The store is spent when the supply is colder."""
    max_return_temperature: Temperature | None = None
    """The store is full when its cold end is hotter."""

    demand = SignalIn(MassFlow, many=True)
    """The flow that the load wants."""
    solar = SignalIn(MassFlow, default=0.0, many=True)
    """The flow that the field delivers."""
    stored = SignalIn(Energy, many=True)
    """The usable heat in store."""
    room = SignalIn(Energy, default=math.inf, many=True)
    """The heat that the store can still take."""
    supply_temperature = SignalIn(Temperature, default=math.inf)
    """Of the fluid that the load would get."""
    return_temperature = SignalIn(Temperature, default=0.0)
    """At the store's cold end."""
    min_backup = SignalIn(MassFlow, default=0.0)
    """The heater's flow at its lowest steady firing."""
    max_backup = SignalIn(MassFlow, default=0.0)
    """The heater's flow at its rating."""

    backup = Output(MassFlow)
    """Asked of the heater."""
    load = Output(Fraction)
    """The share of the demand that can be met."""
    defocus = Output(Fraction)
    """One while the store is full."""
    was_full = State(Fraction)
    """The same, remembered for the next step."""
    spent = State(Fraction, initial=1.0)
    """One while the store may not be drawn on."""
    mode = Mode("idle", "sun", "store", "fuel", "short")
    """The last resort that the demand needs; `short` if even that cannot meet it."""

    def start(self, run: Run) -> None:
        for name, wire in (
            ("min_supply_temperature", "supply_temperature"),
            ("max_return_temperature", "return_temperature"),
        ):
            if bool(getattr(self, name)) != self.is_wired(wire):
                raise InputError(f"{name}: give this and a wire to {wire}, or neither")
        if not (self.is_wired("room") or self.max_return_temperature):
            raise InputError("nothing tells it when the store is full; wire the store's room to it")

    def step(self, now: Step) -> None:
        self.defocus = self.was_full = float(self._is_full(now))
        self.spent = float(self._is_spent(now))
        demand, shortfall = self.demand, self.demand - self.solar
        self.backup, self.load = 0.0, 1.0
        if self.spent and demand > 0:
            # What the turndown gives beyond the need goes to the store, if that has room.
            least = 0.0 if self.defocus else self.min_backup
            self.backup = min(max(shortfall, least), self.max_backup)
            if shortfall > self.max_backup:
                self.load = (self.solar + self.backup) / demand

        if demand <= 0 or self.load < 1:
            self.mode = "short" if demand > 0 else "idle"
        elif self.backup > 1e-6 * demand:
            self.mode = "fuel"
        else:
            self.mode = "store" if shortfall > 1e-6 * demand else "sun"

    def _is_full(self, now: Step) -> bool:
        hottest = self.max_return_temperature or math.inf
        if self.was_full:
            return self.return_temperature >= hottest - _HYSTERESIS or self.room <= 0
        now.stop_above(self, "return_temperature", hottest)
        now.stop_below(self, "room", 0.0)
        return self.return_temperature >= hottest or self.room <= 0

    def _is_spent(self, now: Step) -> bool:
        coldest, reserve = self.min_supply_temperature or 0.0, self.reserve
        if self.spent:
            if self.stored < reserve and not self.defocus:
                now.stop_above(self, "stored", reserve)
                return True
            if self.supply_temperature < coldest + _HYSTERESIS:
                now.stop_above(self, "supply_temperature", coldest + _HYSTERESIS)
                return True
        now.stop_below(self, "supply_temperature", coldest)
        now.stop_below(self, "stored", 0.0)
        return self.supply_temperature <= coldest or self.stored <= 0

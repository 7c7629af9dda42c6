"""The part of a dispatcher that knows its stores' limits: when they are spent, and when full."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable
from typing import Annotated

from ...common.errors import listed
from ...core import (
    Block,
    Energy,
    Fraction,
    InputError,
    Output,
    PlantView,
    Range,
    Run,
    SignalIn,
    State,
    Step,
    StoreRole,
    Temperature,
    TemperatureDifference,
    Term,
)
from ...materials.properties import celsius
from .gauges import Gauge

Hysteresis = Annotated[TemperatureDifference, Range(above=0)]

_REHEATED = (
    "the store was full but too cool to use, so it was reheated, with a return past "
    "max_return_temperature; start it colder, or keep its hot and cold ends apart"
)
_RECHILLED = (
    "the store was full but too warm to use, so it was chilled further, with a return past "
    "min_return_temperature; charge it down to its cold_temperature, or raise its "
    "usable_temperature"
)


class StoreLimits(Block):
    """Defocuses the fields while the stores are full, unless they are full of useless heat.

    Cold stores are the mirror image of hot ones. So the private limits and readings here are
    temperatures times `_sense`, which is −1 for cold stores: a greater one is always a better one.
    """

    min_supply_temperature: Temperature | None = None
    """The store is spent when the supply is colder. By default, its `usable_temperature`."""
    max_return_temperature: Temperature | None = None
    """The store is full when its cold end is hotter. By default, a third of the way to hot."""
    hysteresis: Hysteresis = 5.0
    """How far back from either limit a temperature must come before the store is used again. A
    supply need come no more than halfway to the store's hot temperature."""

    stored = SignalIn(Energy, many=True)
    """The usable heat in store."""
    room = SignalIn(Energy, default=math.inf, many=True)
    """The heat that the store can still take."""
    supply_temperature = SignalIn(Temperature, default=math.inf, many=max)
    """The temperature of the fluid that the stores would send to the load."""
    return_temperature = SignalIn(Temperature, default=0.0, many=min)
    """The temperature of the fluid that the stores would send back to the source."""
    set_min_supply_temperature = SignalIn(Temperature, default=0.0)
    """The `min_supply_temperature` as a signal, for a limit that slides."""
    set_max_return_temperature = SignalIn(Temperature, default=0.0)
    """The `max_return_temperature` as a signal, for a limit that slides."""
    defocus = Output(Fraction)
    """A flag that is one while the store is full."""
    was_full = State(Fraction)
    """A flag that is one if the store was full in the last step."""
    reheating = State(Fraction)
    """A flag that is one while a store that is full, but too cool to use, is charged until all of
    it is usable."""

    _sense = 1.0
    _warmest_supply = _coldest_return = math.nan  # The limits of cold stores.

    def _find_stores(self, run: Run, others: Collection[Block] = ()) -> None:
        """Find the roles of the stores that it reads, but for the `others` that a machine has."""
        ports = "stored", "room", "supply_temperature", "return_temperature"
        read = {port: {end.block for end in run.neighbours(self, port)} for port in ports}
        self._other_stores = others
        self._stores = {
            port: PlantView.of(run).roles(StoreRole, read[port].difference(others))
            for port in ports
        }
        self._cold = min(self._stated(lambda store: store.cold_temperature, "stored"), default=None)
        hots = self._stated(lambda store: store.hot_temperature, "stored", "room")
        self._hot = max(hots, default=None)
        stores = {store.block: store for each in self._stores.values() for store in each}.values()
        if cold_stores := [store.block.name for store in stores if store.holds_cold.read()]:
            self._turn_cold(listed(cold_stores), len(cold_stores) == len(stores))

    def _turn_cold(self, names: str, are_all: bool) -> None:
        """Take the stores as cold ones, or refuse them."""
        raise InputError(f"it cannot run on the cold in {names}; join a store of heat to it")

    def _stated(self, term: Callable[[StoreRole], Term], *inputs: str) -> list[float]:
        """Return a parameter of each store that is wired to these inputs, and gives it."""
        found = (term(store).read() for port in inputs for store in self._stores[port])
        return [each for each in found if isinstance(each, float)]

    def _find_limits(self, run: Run) -> None:
        """Take the limits that are neither given nor wired from the stores."""
        for name in "min_supply_temperature", "max_return_temperature":
            if getattr(self, name) and self.is_wired(f"set_{name}"):
                raise InputError(f"{name}: set_{name} is wired too; keep one of them")
        usables = self._stated(lambda s: s.usable_temperature, "stored", "supply_temperature")
        usable = max(usables, default=0.0)
        if usable and abs((self.min_supply_temperature or usable) - usable) > 0.5:
            run.warn(
                self,
                f"its min_supply_temperature is {celsius(self.min_supply_temperature or 0)}, but "
                f"the store counts heat as usable from {celsius(usable)}; leave it out, to take "
                "that",
            )
        if self.is_wired("supply_temperature"):
            self.min_supply_temperature = self.min_supply_temperature or usable or None
        colds = self._stated(lambda store: store.cold_temperature, "return_temperature")
        hots = self._stated(lambda store: store.hot_temperature, "return_temperature")
        if colds and hots and not self.max_return_temperature:
            self.max_return_temperature = min(colds) + (max(hots) - min(colds)) / 3

    def _follow_paths(self, run: Run, users: Iterable[Block], chargers: Iterable[Block]) -> None:
        """Read the stores as the `users` that draw on them meet them, and the `chargers` too."""
        self._gauges: dict[str, Gauge] = {}
        users, chargers = list(users), list(chargers)
        best, worst = (max, min) if self._sense > 0 else (min, max)
        for port, kind, usual, machines in (
            ("stored", Energy, sum, users or chargers),
            ("room", Energy, sum, chargers or users),
            ("supply_temperature", Temperature, best, users),
            ("return_temperature", Temperature, worst, chargers),
        ):
            ends = run.neighbours(self, port)
            gauge = Gauge(PlantView.of(run), ends, usual, machines, self._other_stores)
            self._gauges[port] = gauge
            if ends and not (gauge.is_usual and self._sense > 0):
                self.declare(**{port: SignalIn(kind, many=gauge)})
                setattr(self, port, gauge.now())

    # These are read afresh, for a signal or a subclass may move the limits.

    @property
    def _coldest(self) -> float:
        if self._sense < 0:
            return -self._warmest_supply
        return self.set_min_supply_temperature or self.min_supply_temperature or 0.0

    @property
    def _hottest(self) -> float:
        if self._sense < 0:
            return -self._coldest_return
        return self.set_max_return_temperature or self.max_return_temperature or math.inf

    @property
    def _usable_span(self) -> float:
        """The kelvins from a spent store's supply to a full one's; infinite if that is unknown."""
        full = self._hot if self._sense > 0 else self._cold
        span = self._sense * full - self._coldest if full else 0.0
        return span if span > 0 else math.inf

    @property
    def _hot_enough(self) -> float:
        """The supply temperature from which a spent store is used again."""
        return self._coldest + min(self._usable_span / 2, self.hysteresis)

    @property
    def _supply(self) -> float:
        return self._sense * self.supply_temperature

    @property
    def _return(self) -> float:
        return self._sense * self.return_temperature

    def _stop_if_better(self, now: Step, name: str, limit: float) -> None:
        """End the step as a temperature gets hotter than a limit, or in cold stores colder."""
        (now.stop_above if self._sense > 0 else now.stop_below)(self, name, self._sense * limit)

    def _stop_if_worse(self, now: Step, name: str, limit: float) -> None:
        """End the step as a temperature gets colder than a limit, or in cold stores hotter."""
        (now.stop_below if self._sense > 0 else now.stop_above)(self, name, self._sense * limit)

    def _is_spent(self, now: Step, is_clearing: bool) -> bool:
        """Return whether the stores can give no more, and end the step when they come to that.

        While a lukewarm store `is_clearing`, it is drawn on although it has no usable heat.
        """
        coldest = self._coldest
        self._stop_if_worse(now, "supply_temperature", coldest)
        now.stop_below(self, "stored", 0.0)
        is_empty = self.stored < 0 if is_clearing else self.stored <= 0
        return is_empty or self._supply <= coldest

    def _watch_store(self, now: Step) -> None:
        """Set `defocus`, and end the step when the stores become full."""
        hottest, margin = self._hottest, self.hysteresis if self.was_full else 0.0
        full = self._return >= hottest - margin or self.room <= 0
        if full or self.reheating:
            full = self._is_full_of_usable_heat(now, full)
        elif hottest < math.inf:
            self._stop_if_better(now, "return_temperature", hottest)
        if not full:
            now.stop_below(self, "room", 0.0)
        self.defocus = self.was_full = float(full)

    def _is_full_of_usable_heat(self, now: Step, full: bool) -> bool:
        """Return whether the store counts as full. One that is too cool to use is reheated first:
        if it kept the sun out, yet could not feed its load, it would stay so for ever."""
        too_cool = self._supply < self._hot_enough
        if not (self._coldest and (self.reheating or too_cool or self.stored <= 0)):
            return full
        self.reheating, hottest = 1.0, max(self._hottest, self._hot_enough)
        if too_cool or (self._return < hottest and self.room > 0):
            self._stop_if_better(now, "supply_temperature", self._hot_enough)
            self._stop_if_better(now, "return_temperature", hottest)
            if self._return > self._hottest + self.hysteresis:
                now.warn(self, _REHEATED if self._sense > 0 else _RECHILLED)
            return False
        self.reheating = float(self.stored <= 0)
        return True

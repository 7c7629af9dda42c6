"""The limits of a controller that can run cold stores as well as hot ones."""

from __future__ import annotations

import math

from ...core import InputError, Run, Step, Temperature
from ...materials.properties import celsius
from .limits import StoreLimits

_FOR_HOT_STORES = "min_supply_temperature", "max_return_temperature"


class HotOrColdLimits(StoreLimits):
    """Knows when stores of either kind are spent, and when they are full."""

    min_return_temperature: Temperature | None = None
    """A cold store is full when its warm end is colder. By default, a third of the way to cold. It
    is spent when its supply is warmer than its `usable_temperature`."""

    def _turn_cold(self, names: str, are_all: bool) -> None:
        if not are_all:
            raise InputError(
                f"{names} holds cold, and its other stores hold heat; join only one kind to it"
            )
        for name in _FOR_HOT_STORES:
            if getattr(self, name) or self.is_wired(f"set_{name}"):
                raise InputError(
                    f"{name}: this is for a store of heat; give {names} a usable_temperature, and "
                    "this controller a min_return_temperature"
                )
        self._sense = -1.0

    def _find_limits(self, run: Run) -> None:
        if self._sense > 0:
            if self.min_return_temperature:
                raise InputError(
                    'min_return_temperature: this is for a store with "holds: cold"; leave it out'
                )
            super()._find_limits(run)
            return
        for name in "supply_temperature", "return_temperature":
            if not self.is_wired(name):
                raise InputError(f"a cold store needs a wire to {name}; join it by a control line")
        usables = self._stated(lambda s: s.usable_temperature, "stored", "supply_temperature")
        if not (self._hot and self._cold):
            raise InputError("a cold store's role must give its hot and its cold temperature")
        if (self.min_return_temperature or 0.0) >= self._hot:
            raise InputError(
                "min_return_temperature: the store would always be full; give one below its "
                f"hot_temperature, {celsius(self._hot)}"
            )
        self._warmest_supply = min(usables, default=self._hot)
        self._coldest_return = self.min_return_temperature or (2 * self._hot + self._cold) / 3
        # Cold stores span few kelvins. A full one must be able to warm back past its limit.
        self.hysteresis = min(self.hysteresis, (self._hot - self._coldest_return) / 2)

    def _watch_store(self, now: Step) -> None:
        was_full = self.was_full
        super()._watch_store(now)
        is_by_default = self._sense < 0 and not self.min_return_temperature
        if is_by_default and self.defocus > was_full and self.stored < self.room < math.inf:
            now.warn(
                self,
                "the store counts as full with over half of its room left, since its return is "
                f"below {celsius(self._coldest_return)}; give a lower min_return_temperature, "
                "which for ice must be below the melting point",
            )

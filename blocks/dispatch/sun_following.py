"""Run the turbine whenever there is heat enough."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...core import (
    Block,
    Duration,
    InputError,
    Outcome,
    PlantView,
    Run,
    SignalIn,
    State,
    Step,
    Temperature,
    si,
)
from .backup import Backup
from .limits import StoreLimits
from .starts import TurbineStarts

_DRAW_POINTS = 5
# The reserve is a moving mark while the store's temperatures change, so a step that was aimed at it
# may end at this share of it.
_NEARLY = 0.998
_MOST_CURTAILED = 0.02  # The share of the output that may be lost at the grid without a finding.


class SunFollowing(TurbineStarts, StoreLimits, Backup):
    """Starts the turbine once it is sure to run a while, and runs it until the store is spent.

    The rules are those of Flueckiger 2013, §5.3.4, table 5.2 and app. H. While the store is low,
    backup heaters make up what the sun leaves of the rated heat.
    """

    reserve: Duration = si("2 h")
    """The turbine starts when the store would keep it running for this long."""
    sunny_reserve: Duration = si("1.5 h")
    """The `reserve` that is enough if the sun will give the rated heat throughout `look_ahead`."""
    backup_reserve: Duration | None = None
    """Backup heaters fire when the store would run the turbine for less than this, and until it
    holds twice as much. By default, half of `reserve`."""

    supply_temperature = SignalIn(Temperature, many=max)
    """The temperature of the fluid that the stores would send to the cycle."""
    return_temperature = SignalIn(Temperature, many=min)
    """The temperature of the fluid that the stores would send back to the field."""
    stretch = State(initial=1.0)
    """How much longer the stored heat lasts than at the rated draw, as last worked out."""
    _is_low = State()
    """A flag that is one while the store is so low that the backup heaters fire."""

    def configure(self) -> None:
        self._order_starts()

    def start(self, run: Run) -> None:
        self._find_stores(run)
        self._find_turbine(run, self._hot)
        self._find_stores(run, self._stores_apart(run))
        self._find_limits(run)
        for name, end in ("min_supply_temperature", "usable"), ("max_return_temperature", "hot"):
            if getattr(self, name) is None and not self.is_wired(f"set_{name}"):
                raise InputError(f"{name}: give this, or join a store that has a {end}_temperature")
        self._find_heaters(run)
        fields = [end.block for end in run.neighbours(self, "defocus")]
        self._follow_paths(run, self._draw.blocks, fields or self._heaters)
        self._meters = PlantView.of(run).meters([self]) if self.is_wired("connected") else []
        self._sunny = self._sun_above(self._rated_heat)
        self._parts = {s.block: f for s in self._stores["stored"] if (f := s.usable_parts.read())}
        self._weighed_at = -1.0, 0.0
        self._draws = np.array(self._draws_by_temperature()).T

    def _stores_apart(self, run: Run) -> list[Block]:
        """Return the stores on the turbine's other side, whose heat is not its supply."""
        return []

    def _draws_by_temperature(self) -> list[tuple[float, float]]:
        """Return supply temperatures, each with the cycle's draw as a share of its design's."""
        sliding = self.forecast("set_min_supply_temperature")
        coldest = float(sliding.values.min()) if sliding else self.min_supply_temperature
        design = self._draw.at_design
        if not (design and coldest and design.temperature > coldest):
            return []
        supplies = np.linspace(coldest, design.temperature, _DRAW_POINTS).tolist()
        return [(t, point.heat / design.heat) for t in supplies if (point := self._draw.point(t))]

    def step(self, now: Step) -> None:
        self._watch_store(now)
        self._run_turbine(now, 1.0, self._has_reserve, self._must_stop)
        if self._has_backup:
            self._back_up(now)

    def _must_stop(self, now: Step) -> bool:
        return self._is_spent(now, bool(self.reheating))

    def _has_reserve(self, now: Step) -> bool:
        sunny = self.solar >= self._rated_heat
        if sunny and self._sun:
            sunny = self._sunny.lowest(now.time, now.time + self.look_ahead) > 0
        heat = self._rated_heat * (min(self.reserve, self.sunny_reserve) if sunny else self.reserve)
        if self.stored > 0.1 * heat and self._parts and self._draws.size:
            self._set_stretch(now)
        return self._stores_can_start(now, heat / self.stretch)

    def _set_stretch(self, now: Step) -> None:
        """Set `stretch`. Cooler fluid is drawn more slowly, and so its heat lasts longer."""
        # At a step's first call the stores have not advanced, and a repeat finds the same.
        if (now.time, self.stored) != self._weighed_at:
            shut = self._gauges["stored"].shut
            parts = [each() for store, each in self._parts.items() if store not in shut]
            temperatures, heats = np.concatenate(parts or [np.zeros((2, 1))], axis=1)
            lasting, heat = heats.dot(1 / np.interp(temperatures, *self._draws)), heats.sum()
            self._weighed_at = now.time, self.stored
            self._weighed = float(lasting / heat) if heat > 0 else 1.0
        self.stretch = self._weighed

    def _stores_can_start(self, now: Step, needed: float) -> bool:
        """Return whether the stores are hot enough to start on, and are full or hold this (J)."""
        if self.stored < _NEARLY * needed and not self.defocus:
            now.stop_above(self, "stored", needed)
            return False
        now.stop_above(self, "supply_temperature", self._hot_enough)
        usable = self.stored > 0 or bool(self.reheating and self.stored == 0)
        return usable and self.supply_temperature >= self._hot_enough

    def _back_up(self, now: Step) -> None:
        reserve = self.reserve / 2 if self.backup_reserve is None else self.backup_reserve
        low = reserve * self._rated_heat
        is_short = self.stored < _NEARLY * 2 * low if self._is_low else self.stored <= low
        self._is_low = float(is_short or self.supply_temperature < self._hot_enough)
        if self._is_low:
            now.stop_above(self, "stored", 2 * low)
        else:
            now.stop_below(self, "stored", low)
        if self._is_low and not self.defocus and self.solar < self._rated_heat:
            self.backup = max(self._flow_for(self._rated_heat - self.solar), self.min_backup)

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        for meter in (each for each in self._meters if each.curtailed):
            net, own_use, curtailed = (
                outcome.totals[meter.block.name].get(f"{term.name}_MWh", 0.0)
                for term in (meter.net, meter.own_use, meter.curtailed)
            )
            if curtailed > _MOST_CURTAILED * max(net + own_use + curtailed, 0.0):
                outcome.warn(
                    meter.block,
                    f"{curtailed:.4g} MWh were made and then curtailed at its export_limit, which "
                    f"{self.name} does not heed; a PriceDispatch would keep that heat in store",
                )
        return {}

"""The one plan that a plant's planned controllers share, remade from the plant's real state."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...common.state import Remembering, State
from ...common.units import DAY, HOUR
from ...core import Run, Series, SimulationError, Step
from ...solvers.dispatch import programme
from ...solvers.dispatch.linear import Array, KeptBasis
from ...solvers.dispatch.units import DispatchUnit, Periods, UnitOutlook
from .._clock import first_time_of_day
from .assembly import Assembly
from .conflicts import Conflicts
from .forecasts import DETAILED, Forecasts
from .parts import Device, Reservoir

# A plan is made at dawn, when the store is lowest and an error of the last plan matters least.
_PLAN_AT = 6 * HOUR
# A store that is filled for money, or that feeds a demand, is planned again once it is this share
# of its capacity off course, but no sooner than this after the last plan.
_OFF_COURSE, _SOONEST = 0.05, 3 * HOUR
_FULL = 1 - 1e-6


class Market(NamedTuple):
    """A meter in the present period. The prices are only to be compared."""

    price: float
    purchase_price: float
    is_buying: bool
    """Whether the plan buys."""
    most_bought: float
    """The most that may be bought (W) without a higher demand charge than the plan's."""


class Planner(Remembering):
    """Gives each device its `load`. Inside, time is in periods and power is scaled."""

    _remembered = (
        *("index", "_first", "_last", "_loads", "_course", "_capacities", "_reserves"),
        *("_earnings", "_earned", "_conflicts"),
    )

    def __init__(self, run: Run, plant: Assembly, period: float, horizon: float) -> None:
        self._devices, self.reservoirs = plant.devices, plant.reservoirs
        self.connections = plant.connections
        self._forecasts = forecasts = Forecasts(run, plant, period, horizon)
        self._period, self._scale, self._energy = period, forecasts.scale, forecasts.energy
        self._periods = Periods(
            math.floor(DAY / period + 1e-9), *(math.ceil(t / period) for t in (DETAILED, horizon))
        )
        self._meters = [
            programme.MeterSpec(
                each.limits[0] / self._scale,
                each.limits[1] / self._scale,
                bool((market.price != market.purchase_price).any()),
                bool(each.meter.demand_charges.read()),
            )
            for each, market in zip(self.connections, forecasts.markets, strict=True)
        ]
        self._learners = [
            x for each in self._devices for x in (each.cooling, each.performance) if x
        ]
        self._losses = [-math.expm1(-each.loss_rate * period) for each in self.reservoirs]
        self._units = [self._as_learnt(each) for each in self._devices]
        self._programme = functools.lru_cache(2)(self._build_programme)
        self._reserves: tuple[float, ...] | None = None
        self._charged = {u.store for u in self._units if u.heat < 0 and u.store is not None}
        self._watched = self._charged | {n for n, r in enumerate(self.reservoirs) if r.demands}
        self._watched |= {number for unit in self._units for number, _ in unit.other_stores}
        self._dawn = round((_PLAN_AT - first_time_of_day(run)) % DAY / period)
        self._first, self._last, self.index = 0, 0, -1
        self._plan: programme.DispatchPlan | None = None
        self._loads: dict[int, float] = {}
        """The load of each device in this period, by its number."""
        self._numbers = {device: number for number, device in enumerate(self._devices)}
        self._course: list[list[float]] = []
        self._capacities: list[float] = []
        self._earned, self._earnings = 0.0, np.zeros(0)
        """What the earlier plans expected to earn, and this one in each of its periods."""
        self._warm_up = run.warm_up
        self._conflicts = Conflicts(run, plant, forecasts)

    def remember(self) -> State:
        plan = self._plan and tuple(self._plan._replace(basis=KeptBasis([self._plan.basis])))
        learners = [each.remember() for each in self._learners]
        return {"own": super().remember(), "plan": plan, "learners": learners}

    def recall(self, state: Mapping[str, Any]) -> None:
        super().recall(state["own"])
        for learner, own in zip(self._learners, state["learners"], strict=True):
            learner.recall(own)
        self._units = [self._as_learnt(each) for each in self._devices]
        self._plan = plan = state["plan"] and programme.DispatchPlan(*state["plan"])
        if plan:
            self._plan = plan._replace(basis=KeptBasis.restored(plan.basis))

    def _adopt_learning(self, now: Step) -> None:
        """Go by what has been learnt. A demand's controller shuts a spent store until it holds the
        reserve again, so the plan keeps twice that, unless a backup takes over."""
        for learner in self._learners:
            learner.adopt()
        self._units = [self._as_learnt(each) for each in self._devices]
        self._reserves = tuple(
            min(2 * each.reserve, each.capacity(now) / 2)
            if each.demands and not each.has_backup
            else 0.0
            for each in self.reservoirs
        )

    def _build_programme(
        self, units: tuple[DispatchUnit, ...], reserves: tuple[float, ...]
    ) -> programme.Programme:
        stores = [
            programme.StoreSpec(bool(store.demands), reserve / self._energy, loss)
            for store, reserve, loss in zip(self.reservoirs, reserves, self._losses, strict=True)
        ]
        site_load = max(np.abs(each.site_load).max() for each in self._forecasts.markets)
        return programme.Programme(units, stores, self._meters, self._periods, site_load)

    def _as_learnt(self, device: Device) -> DispatchUnit:
        """Return a device's unit in the programme's terms, with what has been learnt of it."""
        unit, period, scale = device.unit, self._period, self._scale
        ratio = device.performance.ratio if device.performance else 1.0
        return unit._replace(
            heat=unit.heat / scale,
            idle_heat=unit.idle_heat / scale,
            power=ratio * (unit.power / scale),
            idle_power=ratio * (unit.idle_power / scale),
            other_stores=tuple((number, heat / scale) for number, heat in unit.other_stores),
            starts=tuple(
                s._replace(
                    within=s.within / period, warming=s.warming / period, ramp=s.ramp / period
                )
                for s in unit.starts
            ),
            shortest_run=math.ceil(unit.shortest_run / period),
            margin=unit.margin / self._energy,
            cooling=device.cooling.lines if device.cooling else (),
        )

    def _in_weather(self, number: int, index: int) -> tuple[float, float]:
        """Return a unit's heat and power in a period, as shares of those at its design point."""
        shares = self._forecasts.units[number].shares
        return (1.0, 1.0) if shares is None else (shares.item(0, index), shares.item(1, index))

    # In each step.

    def load(self, device: Device, now: Step) -> float | None:
        """Return a device's load for the present period, or None if there is no plan."""
        index = int((now.time + 0.02) // self._period)
        now.stop_at((index + 1) * self._period)
        if index != self.index:
            levels = [max(each.level(now), 0.0) / self._energy for each in self.reservoirs]
            self.index = index
            self._learn_from_period(now, levels)
            if index >= self._last or self._is_off_course(levels):
                self._make_plan(now, levels)
            self._set_loads(levels)
        return self._loads.get(self._numbers[device])

    def _learn_from_period(self, now: Step, levels: list[float]) -> None:
        """Learn from the period that has ended, and from the stores' levels. The cooling shows only
        in the periods in which a turbine ran on its store alone."""
        for number, device in enumerate(self._devices):
            if device.performance:
                device.performance.see(now, self._in_weather(number, self.index - 1)[1])
            store, supplies = device.unit.store, self._forecasts.supplies
            if device.cooling and store is not None and not supplies[store][self.index - 1]:
                device.cooling.see(now, levels[store], store in self._charged)

    def _is_off_course(self, levels: list[float]) -> bool:
        age = self.index - self._first
        return bool(self._plan and age * self._period >= _SOONEST) and any(
            abs(levels[n] - self._course[n][age]) > _OFF_COURSE * self._capacities[n]
            for n in self._watched
        )

    def _make_plan(self, now: Step, levels: list[float]) -> None:
        first, (firm, _, horizon) = self.index, self._periods
        self._earned = self._earned_by(first * self._period)
        self._first, self._last = first, first + firm - (first - self._dawn) % firm
        basis = self._plan and self._plan.basis
        if self._reserves is None or any(each.has_moved() for each in self._learners):
            self._adopt_learning(now)
            basis = None
        self._capacities = [each.capacity(now) / self._energy for each in self.reservoirs]
        ahead = slice(first, first + horizon)
        outlook = self._outlook(now, levels, ahead)
        try:
            self._plan = plan = self._programme(tuple(self._units), self._reserves).plan(
                outlook, basis
            )
        except SimulationError as error:
            self._plan, self._earnings = None, np.zeros(0)
            rule = "turbines follow the sun, free generators run, and all else only meets demands"
            self._conflicts.note_failure(str(error), first, f"{error}. Until the next plan, {rule}")
            return
        self._course = list(map(_course, outlook.stores, plan.drawn, self._losses))
        self._earnings = np.zeros(firm) + sum(
            np.minimum(net, meter.export_limit)
            * np.where(net > 0, market.price[:firm], market.purchase_price[:firm])
            for net, meter, market in zip(plan.net, self._meters, outlook.meters, strict=True)
        )
        self._conflicts.note_plan(plan, ahead, self._last - first)

    def _outlook(self, now: Step, levels: list[float], ahead: slice) -> programme.Outlook:
        forecasts, units, meters = self._forecasts, [], []
        for device, (most, cost, _, shares) in zip(self._devices, forecasts.units, strict=True):
            rest, coming = device.rest(now), None if shares is None else shares[:, ahead]
            units.append(
                UnitOutlook(most[ahead], cost[ahead], rest and rest / self._period, coming)
            )
        stores = [
            programme.StoreOutlook(
                min(levels[n], self._capacities[n]),
                self._capacities[n],
                forecasts.supplies[n][ahead],
                forecasts.demands[n][ahead] + self._present_demand(store) * forecasts.in_run[ahead],
            )
            for n, store in enumerate(self.reservoirs)
        ]
        for connection, market in zip(self.connections, forecasts.markets, strict=True):
            peak, charges = connection.meter.peak, None
            if connection.meter.demand_charges.read():
                charges = forecasts.peak_charges(
                    connection, ahead, now.at_start(peak.block, peak.name)
                )
            price, purchase_price, site_load = (each[ahead] for each in market[:3])
            meters.append(programme.MeterOutlook(price, purchase_price, site_load, charges))
        return programme.Outlook(units, stores, meters, bool(forecasts.in_run[ahead.stop]))

    def _present_demand(self, store: Reservoir) -> float:
        """Return the demands with no forecast, which are expected to stay as they are."""
        readers = (each for each in store.demands.values() if not isinstance(each, Series))
        return sum(max(read(), 0.0) for read in readers) / self._scale

    def _set_loads(self, levels: list[float]) -> None:
        """Set the loads. Units that no limit holds make up their store's drift from the plan."""
        self._loads = {}
        if not self._plan:
            return
        age, index, units = self.index - self._first, self.index, self._units
        loads = [each.item(age) for each in self._plan.load]
        free = [
            unit.store
            if unit.heat
            and 0 < load < _FULL * ahead.most.item(index)
            and self._grid_headroom(unit) > 1e-6
            else None
            for unit, load, ahead in zip(units, loads, self._forecasts.units, strict=True)
        ]
        for n, device in enumerate(self._devices):
            unit, load, profile = units[n], loads[n], self._forecasts.profiles[n].item(index)
            if (store := free[n]) is not None:
                drift = (levels[store] - self._course[store][age]) / free.count(store)
                load = max(min(load + drift / unit.heat, self.ceiling(device)), unit.min_load)
            share = min(load / profile, 1.0) if profile else 0.0
            if device.charges:
                self._loads[self._numbers[device.charges]] -= share
            else:
                self._loads[n] = share

    def ceiling(self, device: Device) -> float:
        """Return the load to which a device may now rise; a generator, only if that is paid."""
        assert self._plan
        number, age = self._numbers[device], self.index - self._first
        unit, load = self._units[number], self._plan.load[number].item(age)
        market, sells = self._forecasts.markets[unit.meter], self._plan.net[unit.meter][age] > -1e-6
        if unit.power > 0 and (market.price if sells else market.purchase_price)[self.index] <= 0:
            return load
        return min(max(self.allowance(device), load), 1.0)

    def allowance(self, device: Device) -> float:
        """Return the steady load that gives its planned power and its share of the grid's room."""
        assert self._plan
        number, age = self._numbers[device], self.index - self._first
        unit, powers = self._units[number], self._plan.power
        if (room := self._grid_headroom(unit)) == math.inf or not unit.power:
            return math.inf
        sharing = sum(
            abs(other.power)
            for n, other in enumerate(self._units)
            if other.heat and other.meter == unit.meter and other.power * unit.power > 0
            if n == number
            or 1e-6 < powers[n].item(age) / other.power < _FULL * self._in_weather(n, self.index)[1]
        )
        power = powers[number].item(age) + max(room, 0.0) * unit.power / sharing
        power /= self._in_weather(number, self.index)[1] or 1.0
        return (power - unit.idle_power) / (unit.power - unit.idle_power)

    def _grid_headroom(self, unit: DispatchUnit) -> float:
        """Return what the plan leaves of the grid's limit on this unit's side."""
        assert self._plan
        meter, age = self._meters[unit.meter], self.index - self._first
        net = self._plan.net[unit.meter].item(age)
        if unit.power > 0:
            return meter.export_limit - net
        return min(meter.import_limit, self._plan.peak[unit.meter].item(age)) + net

    def _store_shortfall(self, number: int) -> float:
        """Return what a store's demands want in this period, beyond its supply."""
        index, forecasts = self.index, self._forecasts
        foreseen = forecasts.demands[number].item(index) - forecasts.supplies[number].item(index)
        return float(foreseen) + self._present_demand(self.reservoirs[number])

    def rescue_level(self, device: Device) -> float | None:
        """Return the level (J) at which a device's store is about to fail a demand, if it could."""
        number = device.unit.store
        if (
            number is None
            or not self.reservoirs[number].demands
            or self._store_shortfall(number) <= 0
        ):
            return None
        return self.reservoirs[number].reserve

    def rescue(self, device: Device) -> float:
        """Return the load at which a source helps to carry the demands of a store that is spent.

        The cheapest heat is taken first, and a backup that no plan commands takes all the rest.
        """
        if (number := device.unit.store) is None:
            return 0.0
        index, forecasts, sources = self.index, self._forecasts, []
        for n, unit in enumerate(self._units):
            heat_share, power_share = self._in_weather(n, index)
            if unit.store == number and (heat := -unit.heat * heat_share) > 0:
                market, draw = forecasts.markets[unit.meter], -unit.power * power_share
                price = (
                    forecasts.units[n].cost[index] + draw * market.purchase_price[index]
                ) / heat
                sources.append((price, n, heat, draw))
        lack = self._store_shortfall(number) + self.reservoirs[number].reserve / self._energy
        rooms = [
            meter.import_limit - market.site_load.item(index)
            for meter, market in zip(self._meters, forecasts.markets, strict=True)
        ]
        for _, n, heat, draw in sorted(sources):
            source, meter = self._devices[n], self._units[n].meter
            if not source.controller or lack <= 0:
                break
            load = min(lack / heat, forecasts.units[n].most.item(index)) if source.rescues else 0.0
            if source is device:
                return float(load)
            if draw > 0:
                load = min(load, max(rooms[meter], 0.0) / draw)
            lack, rooms[meter] = lack - load * heat, rooms[meter] - load * draw
        return 0.0

    def market(self, device: Device) -> Market:
        """Return how things stand at a device's meter in this period."""
        number, plan, age = device.unit.meter, self._plan, self.index - self._first
        market = self._forecasts.markets[number]
        return Market(
            market.price.item(self.index),
            market.purchase_price.item(self.index),
            not plan or plan.net[number].item(age) < -1e-6,
            self._scale * plan.peak[number].item(age) if plan else math.inf,
        )

    # After the run.

    def warnings(self) -> list[str]:
        """Return what the user should be told of the plans."""
        return self._conflicts.warnings()

    def _earned_by(self, time: float) -> float:
        """Return what the plans expected to earn from the end of the warm-up until a time."""
        starts = self._first + np.arange(len(self._earnings))
        done, spent = (
            np.clip(each / self._period - starts, 0, 1) for each in (time, self._warm_up)
        )
        return self._earned + float(self._earnings @ (done - spent).clip(0))

    def totals(self, duration: float) -> dict[str, object]:
        """Return the plans' figures for a run of this duration."""
        return {
            "planned_revenue": self._earned_by(self._warm_up + duration),
            "days_in_conflict": len(self._conflicts.days),
            "plan_gap": self._conflicts.gap,
        }


def _course(store: programme.StoreOutlook, drawn: Array, loss: float) -> list[float]:
    """Return the level at each period's start. A real store discards nothing until it is full."""
    levels, firm = [store.stored], len(drawn)
    for gain in (store.supply[:firm] - store.demand[:firm] - drawn).tolist():
        levels.append(min(max((1 - loss) * levels[-1] + gain, 0.0), store.capacity))
    return levels

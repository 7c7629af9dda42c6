"""Set any device's load by the plant's plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any

import numpy as np

from ...common.errors import listed
from ...core import (
    Block,
    CashFlow,
    ConverterRole,
    DemandRole,
    Duration,
    Energy,
    Fraction,
    InputError,
    LinearModel,
    MassFlow,
    Mode,
    Money,
    Number,
    Outcome,
    Output,
    PlantView,
    Power,
    Range,
    Run,
    Series,
    SignalIn,
    State,
    Step,
    TemperatureDifference,
)
from ...materials.properties import celsius
from ...solvers.dispatch.units import DispatchUnit, StartKind
from ..dispatch.backup import Backup
from ..dispatch.cold import HotOrColdLimits
from .branches import Branch, BranchTrials, heaters_as_one, other_sides, shares_in_weather
from .member import PlanMember
from .parts import Device, sense_of
from .planner import Planner

_SPARE = 5e-5  # Of the draw. A loop settles only so closely, and must not end beyond the limit.
_ALIKE = 0.1  # Heaters whose costs differ by less than this share may as well fire together.
_SUPPLY_MARGIN = 2.0  # K
_LEAST_SLACK = 0.99  # Of its least load. A device that the grid cuts further must stop.


class PlannedLoad(HotOrColdLimits, Backup, PlanMember):
    """Runs a heater, a heat pump, photovoltaics or a block of your own by the plant's plan.

    It stops charging a full store and drawing on a spent one, and charges one that is about to
    fail a demand. Joined to the grid, it holds its device within the grid's limits at every moment.
    """

    min_load: Fraction = 0.0
    """The plan runs the device at this or more, or not at all."""
    cost_per_start: Annotated[Money, Range(at_least=0)] = 0.0
    """The wear of one start."""
    supply_margin: TemperatureDifference | None = None
    """A demand's store is charged, whatever the plan, once its supply is within this of
    `min_supply_temperature`. By default it is 2 K, but at most a fifth of the way from that limit
    to the full store's temperature."""

    stored = SignalIn(Energy, default=0.0, many=True)
    """The usable heat in the store that the device charges or draws on."""
    solar = SignalIn(Power, default=0.0, many=True)
    """The heat that the sun can give to that store, with its forecast."""
    available_power = SignalIn(Power, default=0.0, many=True)
    """What photovoltaics could give, with its forecast."""
    outage = SignalIn(Fraction, default=0.0, many=max)
    """The share of the full load that is out of service."""
    net = SignalIn(Power, default=0.0, many=True)
    """The net electricity that the grid meters."""
    curtailed = SignalIn(Power, default=0.0, many=True)
    """The electricity that the grid curtails."""
    load = Output(Number)
    """The load that is asked of the device, from 0 to 1. A negative load charges a battery."""
    set_flow = Output(MassFlow)
    """The load as a flow, for a heater that has its own pump."""
    planned_load = Output(Number)
    """The load before the grid's limits act on it."""
    wear = Output(CashFlow, total="operating_cost")
    """The cost of the starts, each in the step that it begins."""
    mode = Mode("off", "on")
    """Whether the device is running."""
    since = State(Duration)
    """The time into the run at which the present `mode` began."""
    spent_in = State(initial=-1.0)
    """The last period in which it found its store spent, or nearly so for a demand."""

    def start(self, run: Run) -> None:
        plant = PlantView.of(run)
        self._find_stores(run)
        self._find_heaters(run)
        self._commands = plant.commanded(self)
        self._runs_heaters = not self._commands
        self._commands = self._commands or run.neighbours(self, "backup")
        if not self._commands:
            raise InputError(
                f'it commands nothing; join a heater, or a device that has a load, as in "pump -> '
                f'{self.name}"'
            )
        branch, device = self._find_device(run)
        self._find_limits(run)
        self._check_branch(run, branch)
        if branch.model.heat > 0:
            self._follow_paths(run, branch.blocks, ())
        else:
            self._follow_paths(
                run, self._demands(plant), branch.blocks if branch.model.heat else ()
            )
        self._full_command = self._command_at_full_load(plant, branch)
        self._flow, self._has_store, self._wanted = branch.flow, self.is_wired("stored"), 0.0
        is_beside = self._has_backup and not self._runs_heaters
        backup = self._as_one(plant, self._heaters if is_beside else ())
        if self._runs_heaters or is_beside:
            self._check_alike(run)
        self._offer(run, device, backup, self._stores["stored"], self._gauges["stored"])

    def _demands(self, plant: PlantView) -> list[Block]:
        """Return the loads that draw on its stores."""
        piped = {b for store in self._stores["stored"] for b in plant.piped_to(store.block)}
        return [each.block for each in plant.roles(DemandRole, piped) if each.wanted_flow]

    def _check_alike(self, run: Run) -> None:
        """Warn of heaters that fire together, although the heat of one is the cheaper."""
        plant, rates = PlantView.of(run), []
        for heater in self._heaters if len(self._heaters) > 1 else ():
            if (branch := self._as_one(plant, [heater])) and (model := branch.model).heat:
                cost = model.cost.values.mean() if isinstance(model.cost, Series) else model.cost
                rates.append((model.power / model.heat, cost / model.heat))
        if rates and not np.allclose(rates, rates[0], rtol=_ALIKE, atol=0):
            run.warn(
                self,
                f"it fires {listed(each.name for each in self._heaters)} together, although their "
                "heat does not cost the same; give each a PlannedLoad of its own",
            )

    def _find_device(self, run: Run) -> tuple[Branch, Device]:
        plant, commands = PlantView.of(run), [(end.block, end.port) for end in self._commands]
        if self.is_wired("available_power"):
            if not (available := self.forecast("available_power")):
                raise InputError(
                    "available_power: a plan needs its forecast, which must be published"
                )
            branch = Branch(LinearModel.following(power=available), {each for each, _ in commands})
            return branch, self._device_of(branch)
        if self._runs_heaters and (heaters := self._as_one(plant, self._heaters)):
            device = self._device_of(heaters)

            def rates_at(time: float | None) -> tuple[float, float] | None:
                found = self._as_one(plant, self._heaters, time)
                return (found.model.heat, found.model.power) if found else None

            device.in_weather = shares_in_weather(plant, heaters.blocks, rates_at)
            return heaters, device
        trials = BranchTrials(plant, commands, self._cold, self._hot, self._sense)
        main, sides = other_sides(plant, trials.branch().point.heats, self._stores["stored"]) or (
            None,
            {},
        )
        if main is not None:
            self._find_stores(run, [store.block for stores in sides.values() for store in stores])
            trials = BranchTrials(plant, commands, self._cold, self._hot, self._sense)
            trials.between(main, {circuit: stores[0] for circuit, stores in sides.items()})
        branch = trials.branch()
        device, model = self._device_of(branch), branch.model
        device.other_sides = {
            c: (stores, sense_of(stores) * branch.point.heats[c]) for c, stores in sides.items()
        }
        device.in_weather = shares_in_weather(plant, branch.blocks, trials.rates_at)
        if model.heat > 0 and model.power > 0 and not model.profile:
            device.performance = self._performance(run, branch.blocks, lambda now: True)
        return branch, device

    def _as_one(
        self, plant: PlantView, heaters: Iterable[Block], time: float | None = None
    ) -> Branch | None:
        """Return the branch of some heaters, or of chillers if its stores are cold."""
        empty = self._cold if self._sense > 0 else self._hot
        return heaters_as_one(plant, heaters, empty, self._sense, time)

    def _command_at_full_load(self, plant: PlantView, branch: Branch) -> float:
        """Return what reaches the first input that it commands, at a load of one."""
        end = self._commands[0]
        role = plant.role(end.block, ConverterRole)
        if self._runs_heaters and self._backup_rating:
            return branch.flow * role.rating.value / self._backup_rating
        return branch.flow if end.port == role.set_flow.name else 1.0

    def _device_of(self, branch: Branch) -> Device:
        model = branch.model
        self._least_load = least = max(self.min_load, model.min_load)
        self._start_cost = self.cost_per_start or model.cost_per_start
        if not self._start_cost:
            self.declare(wear=Output(CashFlow))
        starts = (StartKind(math.inf, cost=self._start_cost),) if least or self._start_cost else ()
        if model.profile and starts:
            names = listed(end.block.name for end in self._commands)
            raise InputError(f"min_load: {names} follows a forecast, so it has no starts to plan")
        # A device that is kept on to spare a start must be seen to run.
        unit = DispatchUnit(
            model.heat, model.power, min_load=least or 0.01 * len(starts), starts=starts
        )
        self._is_free = model.power > 0 and not (
            model.heat or model.cost or model.capacity or starts
        )
        return Device(unit, branch.blocks, self, model)

    def _check_branch(self, run: Run, branch: Branch) -> None:
        model, names = branch.model, listed(end.block.name for end in self._commands)
        if not (model.heat or model.power):
            raise InputError(
                f"at full load, a trial of {names} shows neither heat nor power; give it a "
                "linear_model, or wire its forecast to available_power"
            )
        if model.heat and not self.is_wired("stored"):
            raise InputError(
                f"stored: {names} {'takes' if model.heat > 0 else 'gives'} heat; join its store, "
                f'with a line such as "tank -> {self.name}"'
            )
        if model.heat and branch.point.flow and not branch.supply and self._stores["stored"]:
            run.warn(
                self,
                f"its plan tries {names} on fluid of no known temperature; give the role of "
                f"{self._stores['stored'][0].block.name} a hot_temperature and a cold_temperature",
            )
        if model.heat < 0 and branch.flow_at_full_load and branch.supply and self._coldest > 0:
            self._check_temperature(run, branch, branch.supply)

    def _check_temperature(self, run: Run, branch: Branch, cold: float) -> None:
        """Warn of a source of heat whose flow is too great for it to bring to a usable heat."""
        device, heat, flow = self._commands[0].block, -branch.model.heat, branch.flow_at_full_load
        stream = next(end.stream for end in run.neighbours(device) if end.stream)
        delivered = stream.temperature_at(stream.enthalpy_at(cold) + heat / flow)
        if self._hot and delivered < self._coldest:
            rise = stream.enthalpy_at(self._hot) - stream.enthalpy_at(cold)
            run.warn(
                self,
                f"at full load, the {flow:.4g} kg/s of {device.name} reach only "
                f"{celsius(delivered)}, and the store's heat is usable from "
                f"{celsius(self._coldest)}; lower that flow to {heat / rise:.3g} kg/s, or heat "
                "it more",
            )

    def _join(self, run: Run, planner: Planner, team: list[PlanMember]) -> None:
        super()._join(run, planner, team)
        for device in filter(None, (self._device, self._backup_device)):
            device.rescues = True
        connection, plant = planner.connections[self._device.unit.meter], PlantView.of(run)
        self._meter = meter = connection.meter
        self._most_sold, self._most_bought = connection.limits
        self._peers = [
            each
            for each in team
            if isinstance(each, PlannedLoad)
            if planner.connections[each._device.unit.meter].meter.block is meter.block
        ]
        feeds = [
            (end.read, sign, end.block)
            for term, sign in (((meter.power, 1.0), (meter.loads, -1.0)) if meter.block else ())
            for end in plant.wired_to(term)
        ]
        planned = {block for each in self._peers for block in each._device.blocks}
        self._feeds = [feed[:2] for feed in feeds if feed[2] in self._device.blocks]
        self._other_feeds = [feed[:2] for feed in feeds if feed[2] not in planned]
        self._holds = bool(meter.block) and self.is_wired("net")
        is_limited = connection.limits[self._device.unit.power <= 0] < math.inf
        if not self._holds and (
            is_limited or (meter.demand_charges.read() and self._device.unit.power < 0)
        ):
            run.warn(
                self,
                f"it cannot see {meter.block.name}'s limit being reached within a period; add the "
                f'line "{meter.block.name} -> {self.name}"',
            )

    def step(self, now: Step) -> None:
        load = self._wanted_load(now)
        if self._device.guarded and load and self._is_blocked(now):
            load = 0.0
        if self._has_store:
            load = self._spare_store(now, load)
        if self.outage:
            most = 1 - self.outage if 1 - self.outage >= self._device.unit.min_load else 0.0
            load = max(min(load, most), -most)
        self.planned_load = self._wanted = load
        self.load = self._within_the_grids_limits(now, load) if load and self._holds else load
        is_on = bool(self.load if self._device.unit.min_load else load)
        if is_on != (self.mode == "on"):
            self.mode, self.since = "on" if is_on else "off", now.time
            self.wear = self._start_cost / now.duration if is_on else 0.0
        self.set_flow, self._steady_load = self.load * self._flow, self.load
        if self._runs_heaters:
            self.backup = self.set_flow
        elif self._has_backup and not self.defocus:
            self.backup = self._planned_backup(now)
            if self._backup_device and self.spent_in == self._planner.index:
                rescue = self._planner.rescue(self._backup_device)
                self.backup = max(self.backup, rescue * self._backup_flow)

    def _wanted_load(self, now: Step) -> float:
        """Return the load that the plan wants, before the grid's limits. A free generator gives all
        that it can, unless the plant is paid to buy."""
        load = self._planner.load(self._device, now)
        if load is None or not self._is_free:
            return float(self._is_free) if load is None else load
        price, purchase_price, _, _ = self._planner.market(self._device)
        return 1.0 if purchase_price >= 0 and (self._holds or price >= 0) else load

    def _spare_store(self, now: Step, load: float) -> float:
        was_full = self.was_full
        self._watch_store(now)
        # It counts as full for a while after it has begun to empty.
        if self.defocus and not was_full and self.stored > 0:
            self._note_full(self.stored)
        if self._device.unit.heat < 0:
            return 0.0 if self.defocus else max(load, self._rescue_load(now))
        if not self._device.unit.heat:
            return load
        if self.stored <= 0 or self._supply <= self._coldest:
            self.spent_in = self._planner.index
        if self.spent_in == self._planner.index:
            return 0.0
        now.stop_below(self, "stored", 0.0)
        self._stop_if_worse(now, "supply_temperature", self._coldest)
        return load

    def _rescue_load(self, now: Step) -> float:
        """Return the load that is needed, outside the plan, to supply a spent store's demand. A
        real store runs out sooner than the plan's, and a demand cannot wait for the next."""
        if (level := self._planner.rescue_level(self._device)) is None:
            return 0.0
        if (margin := self.supply_margin) is None:
            margin = min(_SUPPLY_MARGIN, self._usable_span / 5)
        coldest = self._coldest + margin
        if self.stored <= level or self._supply <= coldest:
            self.spent_in = self._planner.index
        if self.spent_in == self._planner.index:
            load = self._planner.rescue(self._device)
            return load and max(load, self._device.unit.min_load)
        now.stop_below(self, "stored", level)
        self._stop_if_worse(now, "supply_temperature", coldest)
        return 0.0

    def _wanted_power(self, now: Step) -> float:
        """Return what its device would give the grid at the wanted load, by what it gives now."""
        if not self._wanted:
            return 0.0
        end, model = self._commands[0], self._device.model
        load = end.read() / self._full_command
        if abs(load) > 1e-9:
            return _total(self._feeds) / float(load) * self._wanted
        profile = model.profile.at(now.time + now.duration / 2) if model.profile else 1.0
        return model.power * profile * self._wanted if self._feeds else 0.0

    def _net_output_bounds(self) -> tuple[float, float]:
        """Return the least and the most net output.

        Nothing is bought dear that the plan meant to have for less, and a
        free generator does not sell at a loss."""
        price, purchase_price, buys, peak = self._planner.market(self._device)
        bought, sold = self._most_bought, self._most_sold
        if peak < bought and self.spent_in != self._planner.index:  # A demand comes first.
            bought = max(peak, self._meter.peak.value)
        return (
            -bought if buys or purchase_price <= price else 0.0,
            0.0 if price < 0 and self._is_free else sold,
        )

    def _within_the_grids_limits(self, now: Step, load: float) -> float:
        """Return the load as the grid cuts it. Only a hard limit stops a device for being cut
        below its least load, and no planned peak or price does."""
        cut, least = load * self._share_allowed(now, *self._net_output_bounds()), self._least_load
        if not 0 <= cut < least:
            return cut
        most = load * self._share_allowed(now, -self._most_bought, self._most_sold)
        return min(most, least) if most >= _LEAST_SLACK * least else 0.0

    def _share_allowed(self, now: Step, least: float, most: float) -> float:
        """Return the share of this device's load that the grid's limits (W) allow. All that draw
        are cut alike to keep the least net output, and then all that give, to keep the most. The
        engine repeats this within the step until it agrees with the grid."""
        if least == -math.inf and most == math.inf:
            return 1.0
        meter, own, given, drawn = self._meter, 0.0, 0.0, 0.0
        for each in self._peers:
            power = each._wanted_power(now)
            own = power if each is self else own
            given, drawn = (given + power, drawn) if power > 0 else (given, drawn - power)
        # Not from `net`, which lags these loads by a round. That wire has this called again.
        others = _total(self._other_feeds) - (
            meter.bypassed.value + meter.own_use.value - meter.loads.value
        )
        allowed = min(max(others + given - least - _SPARE * drawn, 0.0), drawn)
        if own < 0:
            return allowed / drawn
        most = max(most, least + _SPARE * drawn)
        return min(max(most - others + allowed, 0.0) / given, 1.0) if own else 1.0

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        return self._plan_totals(outcome)


def _total(feeds: list[tuple[Callable[..., Any], float]]) -> float:
    total = 0.0
    for read, sign in feeds:
        total += sign * read()
    return total

"""The part of a controller that offers its device to the plant's plan, and hears back from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ...common.units import DAY, HOUR
from ...core import (
    Block,
    Duration,
    Energy,
    InputError,
    Mode,
    Outcome,
    PlantView,
    Power,
    Price,
    Range,
    Run,
    SignalIn,
    State,
    Step,
    StoreRole,
)
from ...solvers.dispatch.units import DispatchUnit
from ..dispatch.gauges import Gauge
from .assembly import Assembly
from .branches import Branch
from .forecasts import DETAILED, period_of
from .learning import Performance
from .parts import Device
from .planner import Planner

_TELLING_LOAD = 0.6  # Below it, a straight line's own error would be taken for the weather's.


@dataclass(eq=False)
class _Watch:
    """A controller's stores, as the plan reads them."""

    block: Block
    stores: list[StoreRole]
    gauge: Gauge

    def __post_init__(self) -> None:
        self.sizes = {each.block: each.stored.value + each.room.value for each in self.stores}
        self.size = sum(self.sizes.values()) or 1.0

    def levels(self, now: Step) -> dict[Block, float]:
        return self.gauge.by_store(now)

    def room(self, now: Step) -> float:
        """Return the usable heat (J) that they can still gain, by when they were last full."""
        full = now.at_start(self.block, "full_store") * self.open_share()
        return full - self.gauge.at_start(now)

    def open_share(self) -> float:
        """Return the share of the stores' size that no valve shuts off."""
        if not (shut := self.gauge.shut):
            return 1.0
        return sum(size for b, size in self.sizes.items() if b not in shut) / self.size


class PlanMember(Block):
    """Offers a device to the plan. The last of a plant's members to start assembles that."""

    horizon: Annotated[Duration, Range(at_least=DETAILED, at_most=14 * DAY)] = 48 * HOUR
    """How far a plan looks. Of a plant's controllers, the longest counts."""
    period: Annotated[Duration, Range(at_least=HOUR / 4, at_most=3 * HOUR)] | None = None
    """A plan holds its load for this long. Of a plant's controllers, the shortest counts. By
    default it is an hour, or 30, 20 or 15 minutes if the prices change that often."""

    price = SignalIn(Price, default=0.0)
    """The price of electricity, with its forecast. By default, the grid's."""
    site_load = SignalIn(Power, default=0.0, many=True)
    """Electricity that the grid's `loads` draw whatever the plan, with its forecast."""
    full_store = State(Energy)
    """The usable heat with which the stores were last full: the capacity that a plan counts on."""
    _steady_load = State()
    """The load at which its machine ran in the last step, unless that was still starting."""
    _blocked_in = State(initial=-1.0)
    """The last period in which a store on its machine's other side was spent or full."""

    _offered_in: Run | None = None
    if TYPE_CHECKING:  # The controller that this is a part of has them.
        mode: Mode
        since: State
        _gauges: dict[str, Gauge]

    def _is_planned(self) -> bool:
        return True

    def _offer(
        self, run: Run, device: Device, backup: Branch | None, stores: list[StoreRole], gauge: Gauge
    ) -> None:
        """Offer a device and any backup heaters, which work on the stores that a gauge reads."""
        if self.is_wired("stored") and not self.is_wired("room"):
            store = stores[0]
            advice = f'add "{store.room} -> {self.name}.room"' if store.room else "declare its room"
            raise InputError(f"room: a plan needs the capacity of {store.block.name}; {advice}")
        self._device, self._offered_in, self._watch = device, run, _Watch(self, stores, gauge)
        device.rest = self._rest
        if self.is_wired("stored"):
            size = self._gauges["room"].now() + gauge.now()
            self.full_store = self._watch.size if gauge.shut else size
        self._backup_device, self._backup_flow = None, backup.flow if backup else 0.0
        if backup:
            unit = DispatchUnit(backup.model.heat, backup.model.power)
            self._backup_device = Device(unit, backup.blocks, self, backup.model)
        plant = PlantView.of(run).joined(self)
        team = [each for each in plant if isinstance(each, PlanMember) and each._is_planned()]
        if all(each._offered_in is run for each in team):
            devices = [each._device for each in team]
            devices += filter(None, (each._backup_device for each in team))
            assembly = Assembly(run, devices, [each._watch for each in team])
            periods = [each.period for each in team if each.period]
            period = min(periods, default=0.0) or period_of(assembly.connections, run.duration)
            planner = Planner(run, assembly, period, max(each.horizon for each in team))
            for each in team:
                each._join(run, planner, team)

    def _join(self, run: Run, planner: Planner, team: list[PlanMember]) -> None:
        self._planner, self._reports_totals = planner, self is team[0]

    def _rest(self, now: Step) -> float | None:
        """Return how long its device has been off, or None if it is on."""
        return now.time - self.since if self.mode == "off" else None

    def _note_full(self, stored: float) -> None:
        """Note the usable heat with which the stores that are open have become full."""
        self.full_store = stored / (self._watch.open_share() or 1.0)

    def _is_blocked(self, now: Step) -> bool:
        """Return whether a store on the machine's other side has run out in this period."""
        for term in self._device.guarded:
            now.stop_below(term.block, term.name, 0.0)
            if now.at_start(term.block, term.name) <= 0:
                self._blocked_in = self._planner.index
        return self._blocked_in == self._planner.index

    def _planned_backup(self, now: Step) -> float:
        """Return the flow that the plan asks of the backup heaters."""
        load = self._backup_device and self._planner.load(self._backup_device, now)
        return (load or 0.0) * self._backup_flow

    def _performance(
        self, run: Run, blocks: set[Block], is_telling: Callable[[Step], bool]
    ) -> Performance:
        """Return what learns a turbine's output, from the steps that `is_telling` picks."""
        plant = PlantView.of(run)
        feeds = [
            (end.read, share)
            for meter in plant.meters(blocks)
            for term, share in ((meter.power, 1 - meter.parasitics.value), (meter.loads, -1.0))
            for end in plant.wired_to(term)
            if end.block in blocks
        ]

        def ratio(now: Step) -> float | None:
            """Return the device's real output over that which the plan expects, or None if this
            step cannot tell. Its blocks still hold the last step's values when a period begins."""
            unit, load = self._device.unit, now.at_start(self, "_steady_load")
            if load < _TELLING_LOAD or not feeds or not is_telling(now):
                return None
            expected = unit.idle_power + (unit.power - unit.idle_power) * load
            return sum(share * float(read()) for read, share in feeds) / expected

        return Performance(ratio)

    def _plan_totals(self, outcome: Outcome) -> Mapping[str, object]:
        if not self._reports_totals:
            return {}
        for warning in self._planner.warnings():
            outcome.warn(self, warning)
        totals = self._planner.totals(outcome.duration)
        outcome.summary["planned_revenue"] = totals["planned_revenue"]
        return totals

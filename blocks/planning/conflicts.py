"""Tell the user when a plan could not keep to every limit, or may be far from the best."""

from __future__ import annotations

from ...common.errors import listed
from ...common.state import Remembering
from ...common.units import DAY
from ...core import Run
from ...solvers.dispatch import programme
from .assembly import Assembly
from .forecasts import Forecasts

_MOST_GAP = 0.01  # The share of the plans' value that they may miss without a finding.


class Conflicts(Remembering):
    """Keeps the first fault of each kind, the days that had any, and how good the plans were."""

    _remembered = "_faults", "days", "_value", "_shortfall"

    def __init__(self, run: Run, plant: Assembly, forecasts: Forecasts) -> None:
        self._run, self._plant, self._forecasts = run, plant, forecasts
        self._faults: dict[str, str] = {}
        self.days: list[int] = []
        self._value = self._shortfall = 0.0

    @property
    def gap(self) -> float:
        """The most by which the plans may miss the best ones, as a share of their value."""
        return self._shortfall / (self._value or 1.0)

    def note_plan(self, plan: programme.DispatchPlan, ahead: slice, firm: int) -> None:
        """Take in a plan for the periods `ahead`, of which so many are `firm`."""
        if not plan.conflict:
            self._value += abs(plan.value)
            self._shortfall += plan.gap * abs(plan.value)
        elif plan.conflict.period < firm:
            limits = listed(dict.fromkeys(self._in_words(*e, ahead) for e in plan.conflict.limits))
            self.note_failure(
                limits,
                ahead.start + plan.conflict.period,
                f"these are in conflict: {limits}. It went on by the plan that falls least short; "
                "ease one of them",
            )

    def note_failure(self, kind: str, period: int, words: str) -> None:
        """Take in a fault of some `kind` that begins in a period."""
        if (time := period * self._forecasts.period) < self._run.warm_up:
            return
        if (day := int((time - self._run.warm_up) // DAY)) not in self.days:
            self.days.append(day)
        when = f"on day {day + 1}, from {self._run.clock(time)}"
        self._faults.setdefault(kind, f"no plan keeps to every limit {when}; {words}")

    def _in_words(self, kind: str, number: int, ahead: slice) -> str:
        if kind == "demand":
            store = self._plant.reservoirs[number]
            return f"the demand of {listed(store.demands)}, the heat in {store.name}"
        if kind == "capacity":
            return f"the capacity of {self._plant.reservoirs[number].name}"
        if kind == "site_load":
            grid = self._plant.connections[number].meter.block
            return f"the loads on {grid.name if grid else 'the grid'} that no plan commands"
        if kind == "import_limit":
            connection = self._plant.connections[number]
            return f"{connection.meter.import_limit} ({connection.limits[1] / 1e6:.4g} MW)"
        device = self._plant.devices[number]
        names = listed(sorted(each.name for each in device.blocks)[:3])
        if kind == "min_load":
            return f"the least load of {names}"
        size = max(abs(device.unit.heat), abs(device.unit.power)) / 1e6
        words = f"the full load of {names} ({size:.4g} MW)"
        is_out = self._forecasts.units[number].most < self._forecasts.profiles[number]
        if device.controller and is_out[ahead].any():
            words += f" with {device.controller.name}.outage"
        return words

    def warnings(self) -> list[str]:
        """Return what the user should be told after the run."""
        count = f". In all, {len(self.days)} days were so" if len(self.days) > 1 else ""
        found = [each + count for each in list(self._faults.values())[:3]]
        if self.gap > _MOST_GAP:
            found.append(
                f"its plans were cut short, and may be up to {self.gap:.1%} from the best; with a "
                "longer period they are found more surely"
            )
        return found

"""Three plants under six daily patterns of prices, over the Daggett year. Profit is the sales less
the purchases and the cost of starts. The plan is set against two plain rules, and the reference is
the better of them.

- *Sun following* runs the turbine whenever there is heat enough. The hybrid's heater takes only
  what could not be exported, and the rock store's runs in the cheapest hours.
- *The timetable* is the same, but the turbine and the heater may run only in fixed hours of each
  day. Those are the best that a search finds on two days of each season: it tries each level
  of price as a threshold, with the turbine let start up to two hours early, and doing nothing.

Under every rule the panels are curtailed at the export limit and at negative prices. A limit is
passed by what the grid curtails or overdraws in any step.
"""

import numpy as np

import flowsheet
from flowsheet.blocks import PlannedLoad, Schedule
from flowsheet.blocks.planning.parts import GridConnection
from flowsheet.core import MeterRole, PlantView
from flowsheet.weather import read_weather

from .table import LARGE, Row, at_most

TITLE = "Plans under six patterns of prices"
PLANTS = {
    "Tower": "tower_price_dispatch.yaml",
    "Rock store": "electric_rock_store.yaml",
    "Hybrid": "tower_pv_hybrid.yaml",
}
# USD/MWh, from each hour on.
PATTERNS = {
    "evening peak": {0: 90, 9: 50, 15: 90, 17: 200, 22: 90},
    "negative middays": {0: 90, 9: -20, 15: 90, 17: 200, 22: 90},
    "two peaks": {0: 30, 6: 180, 9: 20, 17: 220, 21: 30},
    "flat": {0: 90},
    "cheap nights": {0: 10, 8: 60, 16: 150, 22: 60},
    "midday peak": {0: 20, 7: 70, 11: 160, 16: 70, 21: 20},
}
ALLOWANCE = 0.002
FIRST_DAYS = 20, 110, 200, 290


class NoPlan:
    """Stands in for the planner, of which a rule needs only the grid's limits."""

    index = 0

    def __init__(self, meter, prices):
        self.connections = [GridConnection(meter, prices, prices)]

    def rescue_level(self, device):
        return None


class Permitted(PlannedLoad):
    """Runs whenever it is not out of service, whatever the price, within the grid's limits."""

    only_surplus: bool = False

    def _is_planned(self):
        return False

    def _offer(self, run, device, backup, stores, gauge):
        grid = run.neighbours(self, "net")[0].block
        self._device, self._backup_device, self._prices = device, None, grid.forecast("price")
        self._offered_in = run
        team = [end.block for end in run.neighbours(grid, "net")]
        if all(each._offered_in is run for each in team):
            planner = NoPlan(PlantView.of(run).role(grid, MeterRole), self._prices)
            for each in team:
                each._join(run, planner, team)

    def _note_full(self, stored):
        pass

    def _wanted_load(self, now):
        self._price = self._prices.at(now.time + now.duration / 2)
        return 1.0

    def _net_output_bounds(self):
        most = 0.0 if self._price < 0 else self._most_sold
        return most if any(each.only_surplus for each in self._peers) else -self._most_bought, most

    def _plan_totals(self, outcome):
        return {}


def seasons(days):
    hours = [24 * first + np.arange(24 * days) for first in FIRST_DAYS]
    return read_weather("daggett").take(np.concatenate(hours))


def hourly(pattern):
    return np.array([pattern[max(h for h in pattern if h <= hour)] for hour in range(24)])


def daily(values, unit=""):
    return [[f"{hour:02}:00", f"{value:g} {unit}".strip()] for hour, value in enumerate(values)]


def planned(file, prices):
    return flowsheet.load(file).set("prices.daily", daily(prices, "USD/MWh"))


def by_rule(file, prices, turbine, heater):
    """`turbine` and `heater` say in which hours each may run. With None it takes the surplus."""
    plant = planned(file, prices).set("dispatch.strategy", "sun_following")
    blocks = plant.graph()["blocks"]
    for name in {"charging", "curtailment"} & set(blocks):
        plant.set(f"{name}.type", Permitted)
    if "charging" in blocks and heater is None:
        plant.set("charging.only_surplus", True)
    for name, hours in ("dispatch", turbine), ("charging", heater):
        if name in blocks and hours is not None:
            plant.add(f"{name}_off", Schedule(daily=daily(1 - np.array(hours, dtype=int))))
            plant.connect(f"{name}_off.value -> {name}.outage")
    return plant


def profit(results):
    summary = results.summary
    return summary["revenue"] - summary["blocks"]["dispatch"]["wear"]


def best_timetable(name, prices):
    weather = seasons(2)
    levels = sorted(set(prices))
    turbines = {
        tuple(np.any([np.roll(prices >= level, -hours) for hours in range(lead + 1)], axis=0))
        for level in levels
        for lead in range(3)
    }
    heaters = [tuple(prices <= level) for level in levels[:-1] or levels]
    heaters = {"Tower": [None], "Rock store": heaters, "Hybrid": [None, *heaters]}[name]

    def earned(turbine, heater):
        return profit(by_rule(PLANTS[name], prices, turbine, heater).run(weather=weather))

    found = {(each, heaters[0]): earned(each, heaters[0]) for each in sorted(turbines)}
    turbine = max(found, key=found.get)[0]
    found |= {(turbine, each): earned(turbine, each) for each in heaters[1:]}
    return max(found, key=found.get), heaters[0]


def compare(name, label):
    file, prices = PLANTS[name], hourly(PATTERNS[label])
    try:
        plan = planned(file, prices).run()
    except flowsheet.SimulationError as error:
        cause = f"the run stopped {error}"
        return Row(f"{name}, {label}: profit", "", "none", met=False, cause=cause), 0.0, []
    timetable, heater = best_timetable(name, prices)
    always = (True,) * 24
    rules = {(always, heater): 0.0, timetable: 0.0}
    rules = {rule: profit(by_rule(file, prices, *rule).run()) for rule in rules}
    following, fixed = rules[always, heater], max(*rules.values(), 0.0)
    ours, summary, grid = profit(plan), plan.summary, plan.summary["blocks"]["grid"]
    passed = grid["curtailed_MWh"] + grid["overdrawn_MWh"]
    revenue, expected = summary["revenue"], summary["planned_revenue"]
    note = f"planned revenue {expected / 1e3:,.1f}, simulated {revenue / 1e3:,.1f}"
    note += f" ({revenue / expected - 1:+.1%})" if expected else ""
    row = Row(
        f"{name}, {label}: profit, thousand USD; {note}",
        f"{following / 1e3:,.1f} following, {fixed / 1e3:,.1f} by timetable",
        f"{ours / 1e3:,.1f}",
        f"{ours / fixed - 1:+.2%}" if fixed else "",
        f"≥ {-ALLOWANCE:+.1%}",
        ours >= (1 - ALLOWANCE) * fixed,
        f"the plan earns {fixed - ours:,.0f} USD less in the year; the cause was not isolated",
    )
    if expected and abs(revenue / expected - 1) > LARGE:
        share = abs(revenue - expected) / grid["purchases"]
        row = row.noting(
            "The revenue is a small difference of sales and purchases, and the plan's error in it "
            f"is {share:.1%} of the purchases"
        )
    return row, passed, summary["warnings"]


def rows():
    for name in PLANTS:
        passed, warned = 0.0, []
        for label in PATTERNS:
            row, beyond, warnings = compare(name, label)
            passed += beyond
            warned += [f'With "{label}": {warning}' for warning in warnings]
            yield row
        yield at_most(f"{name}: energy beyond the grid's limits in all its runs, MWh", 1, passed)
        yield Row(
            f"{name}: warnings in all its runs", "", str(len(warned)), cause=". ".join(warned)
        )

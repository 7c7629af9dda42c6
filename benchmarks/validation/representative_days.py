"""Mabrouk et al. (section 7.1) found that 73 or 36 regularly spaced days give nearly the whole
year's hours in each mode. Here the reference is our own run of every day of the Daggett year. The
days and their weights keep the year's weather, so the output is estimated better than what depends
on what one day leaves in store for the next.

The first rows are of a boiler that meets 1 MW on weekdays and nothing at weekends, run on every
count of days from 12 to 73. Their reference is the calendar's 261 weekdays. The weights are chosen
to keep every schedule's mean, so these rows test that choice, and no physics.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import flowsheet
from flowsheet.studies.representative_days import run_on_days
from flowsheet.studies.study import figures_of

from .table import Row, at_most, relative

TITLE = "Representative days"
_WEEKDAYS = Path(__file__).parents[2] / "tests" / "cases" / "studies" / "weekdays.yaml"
_MODES = [f"blocks.dispatch.mode_hours.{mode}" for mode in ("sun", "store", "fuel")]
_UNEVEN = "It probably comes of the sunniest days, which so few days sample poorly"
_CAUSES = {
    "starts": "It depends on what one day leaves for the next, and the days are no neighbours",
    "blocks.grid.demand_cost": "Each month's peak falls on a day that is seldom chosen",
}
_RESULTS = {
    "hybrid_trough_orc.yaml": (*_MODES, "co2_kg_per_kWh", "lcoe_per_kWh"),
    "solar_two_thermocline.yaml": ("net_electricity_MWh", "discarded_heat_MWh", "lcoe_per_kWh"),
    "tower_price_dispatch.yaml": ("revenue", "starts"),
    "chilled_water.yaml": ("delivered_cooling_MWh", "blocks.grid.demand_cost", "lcoc_per_kWh"),
}


def weekday_load() -> Iterator[Row]:
    plant, year = flowsheet.load(_WEEKDAYS), 261 * 24
    heats = {n: run_on_days(plant, n, None)[1]["delivered_heat_MWh"] for n in range(12, 74)}
    yield relative("A weekday load, MWh, 13 days", year, heats[13], 0.02)
    worst = 100 * np.abs(np.array(list(heats.values())) / year - 1).max()
    yield at_most("… its greatest error on any count from 12 to 73 days, %", 2, worst)


def rows() -> Iterator[Row]:
    yield from weekday_load()
    for file, results in _RESULTS.items():
        plant = flowsheet.load(file)
        tables = {
            days: dict(
                figures_of(run_on_days(plant, days, None)[1] if days else plant.run().summary)
            )
            for days in (None, 73, 36)
        }
        for result in results:
            name = result.replace("blocks.dispatch.mode_hours.", "hours on ")
            cause = _CAUSES.get(result, _UNEVEN)
            for days in (73, 36):
                whole, part = tables[None][result], tables[days][result]
                yield relative(f"`{file}`: {name}, {days} days", whole, part).if_large(cause)

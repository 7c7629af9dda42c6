import numpy as np
import pytest

import flowsheet as fs
from flowsheet.blocks import Schedule
from flowsheet.studies import sweep
from flowsheet.studies.representative_days import chosen_days, run_on_days
from flowsheet.weather import read_weather

pytestmark = pytest.mark.usefixtures("jobs")


@pytest.mark.parametrize("count", [12, 36, 73])
def test_the_days_are_whole_and_keep_the_seasons_and_the_weather(farm, count):
    year, weather = read_weather("daggett"), chosen_days(farm.set("hours", 8760)._parts(), count)
    first, *days = (weather.times[::24] - year.start) // np.timedelta64(1, "D")
    assert (len(weather), first) == (24 * (count + 1), days[-1])
    assert np.abs(days - (np.arange(count) + 0.5) * 365 / count).max() < 365 / count / 2 + 1
    for name in "dni", "ghi", "temperature":
        mean = np.average(weather.column(name), weights=weather._sample.weights)
        assert mean == pytest.approx(year.column(name).mean(), rel=1e-4)


def test_days_cut_short_by_the_file_are_not_chosen(farm):
    farm.set("hours", 72).set("weather", read_weather("daggett").take(slice(16, 16 + 72)))
    weather = chosen_days(farm._parts(), 2)
    assert len(weather) == 48
    assert weather.start == np.datetime64("1990-01-02")


class Till(fs.Block):
    load = fs.SignalIn(fs.Power)
    price = fs.SignalIn(fs.Price)
    heat = fs.Output(fs.Power, total="delivered_heat")
    income = fs.Output(fs.CashFlow, total="revenue")

    def step(self, now):
        self.heat, self.income = self.load, self.load * self.price


def test_schedules_that_count_from_the_start_keep_their_year():
    """A week of four days on and three off, and a price that is five times as high from day 300."""
    plant = fs.Flowsheet(weather="daggett").add("till", Till())
    plant.add("load", Schedule(values=[["0 h", "1 MW"], ["96 h", "0 MW"]], repeat="168 h"))
    plant.add("price", Schedule(values=[["0 h", "10 USD/MWh"], ["300 day", "50 USD/MWh"]]))
    plant.connect("load.value -> till.load", "price.value -> till.price")
    summary, days = run_on_days(plant, 24, None)[1], np.arange(365)
    assert summary["delivered_heat_MWh"] == pytest.approx(24 * (days % 7 < 4).sum(), rel=1e-3)
    revenue = 24 * np.where(days < 300, 10, 50) @ (days % 7 < 4)
    assert summary["revenue"] == pytest.approx(revenue, rel=0.02)


def test_the_error_is_that_of_one_case_on_every_day_and_is_kept(farm, jobs):
    values = {"panel.area": "100 m^2,200 m^2,300 m^2"}
    whole = farm.set("hours", 240).copy().set("panel.area", "200 m^2").run().summary
    for _ in "first", "resumed":
        study = sweep(farm, values, representative_days=1, out="out")
        found, key = study.findings["representative_days"], "net_electricity_MWh"
        assert (found["case"], len(jobs)) == (1, 4)
        assert found["errors"][key] == pytest.approx(study.table[key][1] / whole[key] - 1)
        assert found["errors"][key] != 0


def test_the_warning_gives_the_error_of_every_main_figure(farm, caplog):
    study = sweep(farm.set("hours", 8760), {"panel.area": "100 m^2"}, representative_days=1)
    errors = study.findings["representative_days"]["errors"]
    (warning,) = (each for each in caplog.messages if "representative days" in each)
    assert len(errors) > 2
    assert all(f"{key} {error:+.1%}" in warning for key, error in errors.items())


@pytest.mark.parametrize(("diameter", "is_warned"), [("9 m", False), ("30 m", True)])
def test_a_store_that_spans_days_is_warned_off_them(diameter, is_warned):
    plant = fs.load("process_heat").set("tank.diameter", diameter)
    plant.set("simulation.start", "06-01").set("simulation.duration", "14 day")
    plant.set("simulation.warm_up", "periodic")  # The days' own warm-up takes its place.
    warnings = run_on_days(plant, 3, None)[1]["warnings"]
    assert any("days that were skipped" in each for each in warnings) == is_warned


def test_totals_are_scaled_to_the_year_and_sizes_are_not(farm):
    year = sweep(farm, {"hours": 8760}, representative_days=10).cases[0]["summary"]
    panel, dni = year["blocks"]["panel"], year["dni_kWh_m2"]
    assert [year["hours"], sum(panel["mode_hours"].values())] == pytest.approx([8760, 8760])
    assert dni == pytest.approx(2798.6, rel=0.01)
    assert year["net_electricity_MWh"] == panel["power_MWh"] == pytest.approx(20 * dni / 1e3)
    assert year["revenue"] == panel["income"] == pytest.approx(1e-8 * 20 * dni * 3.6e6)
    assert year["co2_kg"] == pytest.approx(1e-3 * 8760 * 3600)
    assert year["lcoe_per_kWh"] == pytest.approx(0.1 * 1e4 / (20 * dni))
    assert panel["battery_MWh"] == 1


def test_days_that_stand_for_part_of_a_year_give_no_levelised_cost(farm):
    summary = sweep(farm, {"hours": 240}, representative_days=2).cases[0]["summary"]
    assert summary["hours"] == 240
    assert summary["lcoe_per_kWh"] is None

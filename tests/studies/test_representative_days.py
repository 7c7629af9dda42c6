import numpy as np
import pytest

from flowsheet.studies import sweep
from flowsheet.studies.representative_days import chosen_days
from flowsheet.weather import read_weather

pytestmark = pytest.mark.usefixtures("jobs")


@pytest.mark.parametrize(("count", "gaps"), [(73, {5}), (36, {10, 11}), (365, {1})])
def test_the_days_are_whole_and_regularly_spaced(count, gaps):
    year = read_weather("daggett")
    weather = chosen_days(year, count)
    days = np.unique(weather.times.astype("datetime64[D]"))
    assert len(weather) == 24 * len(days) == 24 * count
    assert set(np.diff(days).astype(int)) == gaps
    assert weather.column("dni").mean() == pytest.approx(year.column("dni").mean(), rel=0.01)


def test_days_cut_short_by_the_file_are_not_chosen():
    weather = chosen_days(read_weather("daggett").take(slice(16, 16 + 72)), 2)
    assert len(weather) == 48
    assert weather.start == np.datetime64("1990-01-02")


def test_totals_are_scaled_to_the_year_and_sizes_are_not(farm):
    year = sweep(farm, {"hours": 8760}, representative_days=10).cases[0]["summary"]
    panel, dni = year["blocks"]["panel"], year["dni_kWh_m2"]
    assert year["hours"] == sum(panel["mode_hours"].values()) == 8760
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

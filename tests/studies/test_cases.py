"""Studies that can mislead, or waste their runs. Each file opens with what is right."""

from pathlib import Path

import numpy as np
import pytest

import flowsheet as fs
from flowsheet.studies.representative_days import chosen_days, run_on_days

pytestmark = pytest.mark.usefixtures("jobs")
CASES = Path(__file__).parents[1] / "cases" / "studies"


def test_a_weekday_load_keeps_its_year_on_any_count_of_days():
    plant = fs.load(CASES / "weekdays.yaml")
    for count in 13, 26:
        summary = run_on_days(plant, count, None)[1]
        assert summary["delivered_heat_MWh"] == pytest.approx(6264, rel=0.02)
    parts = plant._parts()
    for count in range(12, 74):
        weather = chosen_days(parts, count)
        is_weekday = np.is_busday(weather.times.astype("datetime64[D]"))
        assert 8760 * np.mean(is_weekday * weather._sample.weights) == pytest.approx(6264, rel=0.02)


def test_a_wall_that_delays_a_front_is_fitted():
    key = "pipe.wall_heat_capacity"
    found = fs.fit(CASES / "fit_delay.yaml", {key: "0.5 kJ/m/K..6 kJ/m/K"}).findings["parameters"]
    assert 2.2 < found[key]["value"] < 2.6
    assert found[key]["determined"]
    assert found[key]["low"] < 2.5 < found[key]["high"]


def test_what_is_left_of_that_fit_is_the_film_that_its_log_lacks(monkeypatch):
    monkeypatch.setattr("flowsheet.blocks.piping.pipe.nusselt", lambda reynolds, prandtl: 1e6)
    key = "pipe.wall_heat_capacity"
    found = fs.fit(CASES / "fit_delay.yaml", {key: "0.5 kJ/m/K..6 kJ/m/K"}).findings
    assert found["parameters"][key]["value"] == pytest.approx(2.5, abs=0.05)
    (log,) = found["measurements"].values()
    assert log["rms"] == pytest.approx(0.134, abs=0.005)


def test_a_delay_that_moves_in_steps_is_fitted_and_narrows_no_other_interval():
    """A pipe with no wall delays as the log's did if it is wider by the wall's heat capacity."""
    plant = fs.load(CASES / "fit_delay.yaml").set("pipe.wall_heat_capacity", "0 kJ/m/K")
    keys = {"pipe.diameter": "0.03 m..0.1 m", "pipe.initial_temperature": "5 degC..30 degC"}
    study = fs.fit(plant, keys)
    truth = np.sqrt(0.05**2 + 2500 / (999 * 4190 * np.pi / 4)), 14
    for found, value in zip(study.findings["parameters"].values(), truth, strict=True):
        assert found["determined"]
        assert found["low"] < value < found["high"] < 1.05 * value
    found, diameters = study.findings["parameters"]["pipe.diameter"], study["pipe.diameter"]
    inside = (found["low"] <= diameters) & (diameters <= found["high"])
    inside &= abs(study["pipe.initial_temperature"] - 14) < 0.02
    errors = study["measurements.pipe.outlet_temperature.rms"][inside].values
    assert [errors.min(), errors.max()] == pytest.approx([0.134, 0.134], abs=1e-3)


def test_one_wild_reading_is_named_and_does_not_throw_the_fit():
    keys = {"f.collector.peak_efficiency": "0.5..0.9", "f.collector.a1": "1 W/m^2/K..6 W/m^2/K"}
    found = fs.fit(CASES / "fit_one_spike.yaml", keys).findings
    assert [each["value"] for each in found["parameters"].values()] == pytest.approx([0.7, 3], 0.01)
    (warning,) = found["warnings"]
    assert "the reading of 850 degC at hour 11.75" in warning


def test_a_heat_meters_log_is_read_as_energy_in_each_interval():
    points = fs.load(CASES / "heat_meter_log.yaml").run().plant["measurements"]["f.heat"]
    logged = np.loadtxt(CASES / "kwh.csv", delimiter=",", skiprows=1, usecols=1)
    assert points["hour"] == pytest.approx(np.arange(48) + 0.5)
    assert points["measured"] == pytest.approx(logged / 1e3)


def test_three_sizes_are_found_in_twenty_runs():
    """Whole years, against the best in the case's header. A few days are too rough to stand in."""
    plant = fs.load(CASES / "three_sizes.yaml")
    sizes = {"tank.diameter": "24 m..60 m", "size": "0.684..1.880", "dispatch.reserve": "1 h..4 h"}
    study = fs.optimize(plant, sizes, minimize="lcoe_per_kWh", evaluations=20, workers=1)
    assert study.table["lcoe_per_kWh"].min() < 1.001 * 0.11175

"""A few short runs of plants that nobody has drawn. `benchmarks.speed.layouts` runs hundreds."""

import pytest

from benchmarks.layouts import judge
from benchmarks.layouts.generator import layout


@pytest.mark.parametrize("seed", [0, 3, 5, 9, 11, 13, 16, 18, 5000, 5001, 5002, 5005])
def test_a_new_layout_settles_and_agrees_with_a_finer_run(seed):
    assert judge.judge(seed, start="01-10", days=2).faults == {}


def test_a_seed_draws_the_same_plant_under_other_names():
    one, other = (layout(7, renamed=each).plant.graph() for each in (False, True))
    assert [name[2:] for name in other["blocks"] if name != "weather"] == [
        name for name in one["blocks"] if name != "weather"
    ]
    assert len(one["wires"]) == len(other["wires"])


def test_a_stream_hotter_than_its_sources_is_noticed():
    drawing = layout(7)
    results = drawing.plant.run(start="07-01", days=1)
    assert not judge.impossible_stream(results, drawing.hottest)
    assert "°C" in judge.impossible_stream(results, drawing.hottest - 1)


def test_a_heat_pump_that_trips_by_its_own_flow_lets_its_loop_settle():
    results = layout(8).plant.run(start="07-01", days=0.5)
    assert any("it tripped" in each for each in results.warnings)
    assert not any("did not settle" in each for each in results.warnings)
    assert results.summary["plant_balance_error"] < judge.MOST_BALANCE_ERROR


def test_guesses_are_not_mixed_across_a_flow_that_has_turned(reference_data):
    """A valve's new share turns the store's flow, so that a mixer's inflows sum to nothing."""
    drawing = layout(193, str(reference_data / "weather" / "pvgis_45n8e_tmy.csv"), renamed=True)
    results = drawing.plant.run(start="01-10", days=2)
    assert not judge.impossible_stream(results, drawing.hottest)

import pytest

import flowsheet


def test_table_3_1_is_met_for_coarse_rock():
    plant = flowsheet.load("tank_cycling").set("tank.particle_diameter", "5 cm")
    summary = plant.set("simulation.max_step", "10 min").set("rig.tolerance", 1e-3).run().summary
    rig = summary["blocks"]["rig"]
    assert rig["first_law_efficiency"] == pytest.approx(0.966, abs=0.02)
    assert rig["second_law_efficiency"] == pytest.approx(0.961, abs=0.02)
    assert rig["cutoff_efficiency"] == pytest.approx(0.840, abs=0.06)
    assert summary["hours"] == pytest.approx(24 * rig["cycles"], abs=1e-3)
    assert max(summary["energy_residual"], summary["mass_residual"]) < 1e-6
    assert not summary["warnings"]


def test_solar_ones_steel_follows_the_oil_through_its_span():
    """With no lining the swing is nearly the oil's 100 K, which makes 200 MPa."""
    results = flowsheet.load("solar_one_tank").run(days=7)
    tank = results.summary["blocks"]["tank"]
    assert 177 < tank["peak_hoop_stress_MPa"] < 201
    assert tank["ratcheting_margin"] == pytest.approx(1 - tank["peak_hoop_stress_MPa"] / 414)
    assert results.summary["energy_residual"] < 1e-6
    (warning,) = results.warnings
    assert "before a cycle repeated, after 3 whole ones" in warning


def test_a_wall_that_would_yield_draws_a_warning():
    plant = flowsheet.load("solar_one_tank").set("tank.wall.steel.yield_strength", "150 MPa")
    assert any("may ratchet" in each for each in plant.run(days=2).warnings)

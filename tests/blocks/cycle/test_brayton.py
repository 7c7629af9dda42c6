import pytest

import flowsheet


def test_the_bundled_plant_meets_table_b1_and_runs():
    plant = flowsheet.load("sco2_brayton.yaml")
    assert plant.design()["cycles"][0]["efficiency"] == pytest.approx(0.50, abs=0.03)
    summary = plant.set("simulation.table_tolerance", 1e-3).run(days=1).summary
    assert 2400 < summary["net_electricity_MWh"] < 2520  # January is cooler than the design.
    assert summary["energy_residual"] < 1e-6


def test_a_perfect_gas_gives_the_closed_form(rig):
    """With nothing recompressed, two balanced recuperators act as one of their summed NTU."""
    values = {"low_pressure": "1 bar", "high_pressure": "2 bar", "effectiveness": 0.8}
    values |= {"recompressed": 0, "pressure_loss": 0, "cooler__fluid": "Helium"}
    cycle = rig("recompression_cycle", "sodium", **values).design()
    ratio, hot, cold, effectiveness = 2**0.4, 923.15, 305.15, 8 / 9
    compression, expansion = cold * (ratio - 1) / 0.85, 0.93 * hot * (1 - 1 / ratio)
    feed = cold + compression + effectiveness * (hot - expansion - cold - compression)
    assert cycle["efficiency"] == pytest.approx((expansion - compression) / (hot - feed), rel=2e-3)

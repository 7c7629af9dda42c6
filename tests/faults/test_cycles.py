import pytest

import flowsheet
from flowsheet.blocks import Grid, Sink, Source


def recuperated_cycle(flow):
    """The bundled cycle at a fixed pressure ratio, on oil at its design temperature."""
    plant = flowsheet.Flowsheet(simulation={"duration": "1 h", "exact": True})
    changes = {"expander.best_ratio": None, "expander.pressure_ratio": 6}
    changes["condenser.cooling"] = {"coolant": "water", "temperature": "20 degC"}
    plant.add("cycle", "parts/recuperated_orc.yaml", **changes).add("grid", Grid())
    plant.add("source", Source(fluid="therminol_vp1", temperature="170 degC", flow=f"{flow} kg/s"))
    plant.add("sink", Sink()).connect("cycle.power -> grid.power")
    return plant.connect("source.outlet -> cycle.inlet", "cycle.outlet -> sink.inlet")


@pytest.mark.parametrize("flow", [1.0, 1e-2, 1e-9, 0])
def test_exchangers_stay_finite_and_uncrossed_down_to_no_flow(flow):
    """TESPy 399."""
    results = recuperated_cycle(flow).run()

    def at(name):
        return float(results[f"cycle.{name}"][0])

    assert results.summary["energy_residual"] < 1e-6
    assert 0 <= at("generator.power") <= 0.2 * at("evaporator.heat") <= 0.06 * flow
    if flow:
        feed = at("recuperator.cold_outlet.temperature")
        assert feed < min(
            at("expander.outlet.temperature"), at("evaporator.hot_outlet.temperature")
        )


@pytest.mark.parametrize(
    "changes",
    [
        {"condenser.cooling": None, "condenser.sections": 5},
        {"condenser.cooling.min_temperature": "10 degC"},
        {"evaporator.shell_and_tube": {}, "evaporator.cold_pressure_drop": "1 bar"},
        {"recuperator.effectiveness": 0.8},
    ],
)
def test_a_parameter_that_would_be_ignored_is_refused(changes):
    """SAM 1642."""
    plant = recuperated_cycle(1.0)
    for key, value in changes.items():
        plant.set(f"cycle.{key}", value)
    with pytest.raises(flowsheet.InputError, match=f"cycle.{key.partition('.')[0]}"):
        plant.check()

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

import flowsheet as fs
from flowsheet.solvers.plug_flow import PARCELS, advance

FLUID = (
    "{name: plain, density: 1000 kg/m^3, specific_heat: 4 kJ/kg/K, conductivity: 1 W/m/K, "
    "viscosity: 1 mPa s, lowest: 0 degC, highest: 200 degC}"
)


def source(degrees, flow=None):
    return f"Source, fluid: {FLUID}, temperature: {degrees} degC" + f", flow: {flow} kg/s" * bool(
        flow
    )


def test_the_pipe_meets_its_closed_forms(circuits):
    assert circuits.pipe_error("1 h") < 0.01
    for reynolds, within in (500, 1e-6), (1e5, 0.02):
        exact, ours = circuits.pressure_drops(reynolds)
        assert ours == pytest.approx(exact, rel=within)


@given(st.lists(st.tuples(st.floats(-3, 3), st.floats(1, 9)), min_size=1, max_size=200))
def test_plug_flow_conserves_mass_and_energy_and_makes_no_new_extreme(steps):
    parcels, energy = np.zeros((2, PARCELS)), 5.0
    parcels[:, 0] = 1.0, energy
    for root, entering in steps:
        leaving, held, *_, lowest, highest = advance(parcels, root**5, entering, 0.0, 0.0)
        assert held - energy == pytest.approx(abs(root**5) * (entering - leaving), abs=1e-10)
        assert 1 - 1e-9 <= min(lowest, leaving) <= max(highest, leaving) <= 9 + 1e-9
        assert parcels[0].sum() == pytest.approx(1.0)
        energy = held


@pytest.mark.parametrize(
    ("decider", "flow", "whole"), [("out", 8, 8), ("out", -8, -8), ("hot", 2, 8), ("hot", -2, -8)]
)
@pytest.mark.parametrize("mixing", [True, False])
def test_a_valve_keeps_its_share_wherever_the_flow_is_decided(wired, mixing, decider, flow, whole):
    degrees = {"hot": 80, "cold": 20, "out": 50}
    blocks = {name: source(degrees[name], flow * (name == decider)) for name in degrees}
    wires = ["hot.outlet -> v.inlet", "cold.outlet -> v.bypass", "v.outlet -> out.inlet"]
    labels = ["hot.outlet", "cold.outlet", "v.outlet"]
    if not mixing:
        wires = ["v.outlet -> hot.inlet", "v.bypass -> cold.inlet", "out.outlet -> v.inlet"]
        labels = ["v.outlet", "v.bypass", "out.outlet"]
    for name in ["out"] if mixing else ["hot", "cold"]:
        blocks[name] = blocks[name].replace("Source", "Sink")
    valve = "MixingValve" if mixing else "DivertingValve"
    results = wired(
        *wires, "s.value -> v.share", v=valve, s="Schedule, constant: 0.25", **blocks
    ).run()
    flows = [results[f"{label}.flow"].item() for label in labels]
    assert flows == pytest.approx([whole / 4, whole * 3 / 4, whole])
    mixes = mixing == (flow > 0)
    assert results[f"{labels[2]}.temperature"].item() == pytest.approx(35 if mixes else 50)
    assert results.summary["energy_residual"] < 1e-12


def test_a_valve_that_shuts_a_pumped_branch_says_so(wired):
    wires = (
        "a.outlet -> v.inlet",
        "b.outlet -> v.bypass",
        "v.outlet -> c.inlet",
        "s.value -> v.share",
    )
    blocks = {"a": source(80, 1), "b": source(20), "c": "Sink", "s": "Schedule, constant: 0"}
    with pytest.raises(fs.SimulationError, match="put the pump in the valve's common pipe"):
        wired(*wires, v="MixingValve", **blocks).run()


@pytest.mark.parametrize(
    ("hot", "cold", "reversible", "mixed"),
    [
        (80, 20, 0, 50),
        (45, 20, 0, 45),
        (80, 60, 0, 60),
        (30, 40, 0, 30),
        (30, 40, 1, 40),
        (40, 80, 1, 50),
    ],
)
def test_a_thermostatic_valve_comes_as_near_as_it_can(wired, hot, cold, reversible, mixed):
    wires = "a.outlet -> v.hot", "b.outlet -> v.cold", "v.outlet -> c.inlet"
    valve = f"ThermostaticValve, temperature: 50 degC, reversible: {bool(reversible)}"
    results = wired(*wires, a=source(hot), b=source(cold), c="Sink, flow: 1 kg/s", v=valve).run()
    assert results["v.outlet.temperature"].item() == pytest.approx(mixed)


def test_a_load_follows_its_temperatures_through_a_valve_with_no_store(wired):
    results = wired(
        *("a.outlet -> v.hot", "v.outlet -> load.inlet", "load.outlet -> tee.inlet"),
        *("tee.outlet -> v.cold", "tee.outlet -> b.inlet", "demand.value -> load.demand"),
        *("supply.value -> v.set_temperature", "supply.value -> load.set_min_supply_temperature"),
        "back.value -> load.set_return_temperature",
        hours=3,
        a=source(80),
        b="Sink",
        v="ThermostaticValve",
        tee="Splitter",
        load="HeatLoad",
        demand="Schedule, constant: 120 kW",
        supply="Schedule, values: [[0 h, 60 degC], [2 h, 100 degC]]",
        back="Schedule, values: [[0 h, 30 degC], [1 h, 40 degC]]",
    ).run()
    assert results["load.outlet.flow"].values == pytest.approx([1, 1.5, 0.5])
    assert results["a.outlet.flow"].values == pytest.approx([0.6, 0.75, 0.5])
    assert results["load.unmet"].values == pytest.approx([0, 0, 0.04], abs=1e-9)


@pytest.mark.parametrize(
    ("entering", "more", "leaving", "running"),
    [(50, "", 40, 1), (50, ", outlet_temperature: 40.01 degC", 40.01, 0.998), (25, "", 25, 0)],
)
def test_a_dry_cooler_meets_its_rating_and_pays_for_its_fans(
    wired, entering, more, leaving, running
):
    cooler = f"DryCooler, rating: 400 kW, ambient_temperature: 30 degC{more}"
    wires = "a.outlet -> cooler.inlet", "cooler.outlet -> b.inlet"
    results = wired(*wires, a=source(entering, 10), cooler=cooler, b="Sink").run()
    assert results["cooler.outlet.temperature"].item() == pytest.approx(leaving)
    fans = 40e3 / 1006.5 / 1.165 * 100 / 0.6
    assert 1e6 * results["cooler.power"].item() == pytest.approx(running * fans, rel=1e-3)


@pytest.mark.parametrize("flow", [10, 0.01])
def test_a_dry_coolers_fans_follow_its_duty_by_the_log_mean_difference(wired, flow):
    cooler = "DryCooler, rating: 400 kW, ambient_temperature: 30 degC, outlet_temperature: 45 degC"
    wires = "a.outlet -> cooler.inlet", "cooler.outlet -> b.inlet"
    results = wired(*wires, a=source(50, flow), cooler=cooler, b="Sink").run()
    assert results["cooler.outlet.temperature"].item() == pytest.approx(45)
    # At any share of the fans, UA equals the air's heat capacity rate, as it does at design.
    rise = flow * 4000 * 5 / (results["cooler.air_flow"].item() * 1006.5)
    assert (15 - (20 - rise)) / math.log(15 / (20 - rise)) == pytest.approx(rise, rel=1e-3)


@pytest.mark.parametrize(("bed", "gas"), [("hot", "cold"), ("cold", "hot")])
def test_a_valve_round_a_packed_bed_levels_the_gas_and_may_shut_either_branch(wired, bed, gas):
    results = wired(
        *("t.value -> a.set_temperature", "a.outlet -> tee.inlet", "tee.outlet -> tank.top"),
        *(f"tee.outlet -> v.{gas}", f"tank.bottom -> v.{bed}", "v.outlet -> b.inlet"),
        hours=3,
        t="Schedule, values: [[0 h, 500 degC], [1 h, 300 degC], [2 h, 150 degC]]",
        a="Source, fluid: air, flow: 2 kg/s",
        tee="Splitter",
        tank="PackedBedTank, height: 4 m, diameter: 3 m, filler: granite, porosity: 0.4, "
        "particle_diameter: 2 cm, hot_temperature: 500 degC, cold_temperature: 200 degC",
        v="ThermostaticValve, temperature: 350 degC, reversible: true",
        b="Sink",
    ).run()
    assert results["v.outlet.temperature"].values == pytest.approx([350, 300, 200], abs=0.2)
    assert results.warnings == []


def test_a_thermostatic_valve_with_its_branches_swapped_says_so(wired):
    wires = "a.outlet -> v.hot", "b.outlet -> v.cold", "v.outlet -> c.inlet"
    blocks = {"a": source(40), "b": source(80), "c": "Sink, flow: 1 kg/s"}
    valve = "ThermostaticValve, temperature: 50 degC"
    assert "swap their wires" in wired(*wires, hours=2, v=valve, **blocks).run().warnings[0]
    assert not wired(*wires, hours=2, v=f"{valve}, reversible: true", **blocks).run().warnings
    with pytest.raises(fs.InputError, match=r"v\.temperature: .*-223"):
        wired(*wires, v=valve.replace("degC", "K"), **blocks).run()


@pytest.mark.parametrize(("load", "heat"), [(1.5, 1), (-0.5, 0)])
def test_a_load_takes_no_more_than_its_demand_and_gives_nothing_back(wired, load, heat):
    wires = "a.outlet -> x.inlet", "x.outlet -> b.inlet", "d.value -> x.demand", "s.value -> x.load"
    signals = {"d": "Schedule, constant: 1 MW", "s": f"Schedule, constant: {load}"}
    user = "HeatLoad, return_temperature: 40 degC"
    results = wired(*wires, a=source(80), x=user, b="Sink", **signals).run()
    assert results["x.heat"].item() == pytest.approx(heat)
    assert f"its load is {load}" in results.warnings[0]


@pytest.mark.parametrize("fluid", [FLUID, "{name: Water, pressure: 4 bar}"])
@pytest.mark.parametrize(("flow", "warns"), [(7.8, False), (7.9, True)])
def test_a_liquid_at_over_ten_metres_a_second_draws_a_warning(wired, fluid, flow, warns):
    pipe = "Pipe, length: 10 m, diameter: 3.162 cm, initial_temperature: 20 degC"
    wires = "a.outlet -> x.inlet", "x.outlet -> b.inlet"
    results = wired(*wires, a=source(20, flow).replace(FLUID, fluid), x=pipe, b="Sink").run()
    assert ["over 10 m/s" in each for each in results.warnings] == [True] * warns


@pytest.mark.parametrize(
    ("first", "fed", "flow", "warning"), [(20, 200, 1, "from a gas"), (150, 20, 32, "over 10 m/s")]
)
def test_a_pipe_is_judged_by_the_phase_that_runs_through_it(wired, first, fed, flow, warning):
    pipe = f"Pipe, length: 100 m, diameter: 6 cm, initial_temperature: {first} degC"
    water = source(fed, flow).replace(FLUID, "{name: Water, pressure: 4 bar}")
    results = wired("a.outlet -> x.inlet", "x.outlet -> b.inlet", a=water, x=pipe, b="Sink").run()
    assert warning in results.warnings[-1]


@pytest.mark.parametrize("first", [179.8, 180.0])
def test_a_pipe_that_starts_next_to_the_boiling_point_holds_the_true_phase(wired, first):
    pipe = f"Pipe, length: 100 m, diameter: 10 cm, initial_temperature: {first} degC"
    water = source(first, 1e-6).replace(FLUID, "{name: Water, pressure: 10 bar}")
    results = wired("a.outlet -> x.inlet", "x.outlet -> b.inlet", a=water, x=pipe, b="Sink").run()
    density, enthalpy = PropsSI(["D", "H"], "P", 1e6, "T", first + 273.15, "Water")
    held = density * math.pi / 4 * enthalpy / 3.6e9
    assert results["x.energy"].item() == pytest.approx(held, rel=5e-3)


@pytest.mark.parametrize(("diameter", "warns"), [(0.3, True), (0.5, False)])
def test_a_duct_that_loses_much_of_its_gas_pressure_says_so(wired, diameter, warns):
    gas = "Source, fluid: air, temperature: 500 degC, flow: 5 kg/s"
    duct = f"Pipe, length: 100 m, diameter: {diameter} m, initial_temperature: 500 degC"
    results = wired("a.outlet -> x.inlet", "x.outlet -> b.inlet", a=gas, x=duct, b="Sink").run()
    assert (results["x.pressure_drop"].item() > 0.1) == warns
    assert ["enlarge the diameter" in each for each in results.warnings] == [True] * warns


@pytest.mark.parametrize("rest", [0.1 + 0.2, 0.7 - 0.4])
def test_what_rounding_leaves_of_a_flow_starts_no_fans_and_stops_no_collector(wired, rest):
    results = wired(
        *("a.outlet -> tee.inlet", "tee.outlet -> b.inlet", "tee.outlet -> plates.inlet"),
        *("plates.outlet -> cooler.inlet", "cooler.outlet -> c.inlet"),
        a=source(50, 0.3),
        tee="Splitter",
        b=f"Sink, flow: {rest!r} kg/s",
        plates="FlatPlateField, area: 1 m^2, test_stand: {}",
        cooler="DryCooler, rating: 1 MW, ambient_temperature: 10 degC",
        c="Sink, temperature: 50 degC",
    ).run()
    assert results["plates.outlet.flow"].item() == 0
    assert results["cooler.power"].item() == 0

"""Circuits that must be settled within each step, and steps that must resolve what matters."""

import math
from pathlib import Path

import numpy as np
import pytest

import flowsheet as fs
from benchmarks.speed import rigs, variations
from flowsheet.blocks import (
    CirculationPump,
    Curve,
    ElectricHeater,
    Gain,
    Pipe,
    Schedule,
    Sink,
    Source,
    StratifiedTank,
    Switch,
    ThermostaticValve,
)
from flowsheet.weather import read_weather

CASES = Path(__file__).parents[1] / "cases" / "loops"


def days(first, count):
    return read_weather("daggett").take(slice(24 * first, 24 * (first + count)))


def sound(summary):
    residual = max(summary["energy_residual"], summary["mass_residual"])
    return residual < 1e-9 and summary["plant_balance_error"] < 1e-4


def test_an_idle_weekend_settles_and_every_hour_is_met():
    results = fs.load(CASES / "weekend_off.yaml").run(days=9)
    assert sound(results.summary)
    assert not [each for each in results.warnings if "settle" in each]
    assert results["factory.heat"].values == pytest.approx(results["demand.value"].values, 1e-4)


def test_a_flow_that_reverses_between_trials_settles():
    summary = fs.load(CASES / "water_trough.yaml").run(weather=days(27, 9)).summary
    assert sound(summary)
    assert not [each for each in summary["warnings"] if "settle" in each]


def test_the_fuel_does_not_depend_on_the_step():
    """A store's usable heat stops dead at zero, and the moment must still be found."""
    plant, weather = fs.load("process_heat"), days(105, 14)
    usual = plant.run(weather=weather).summary["fuel_MWh"]
    fine = plant.set("simulation.max_step", "6 min").run(weather=weather).summary["fuel_MWh"]
    assert usual == pytest.approx(fine, rel=5e-3)


@pytest.mark.parametrize("name", ["process_heat", "solar_two_thermocline"])
def test_a_variation_of_a_bundled_plant_runs(name, monkeypatch):
    # Another temperature is another cycle to design.
    monkeypatch.setattr(variations, "CHOICES", {})
    for seed in range(3):
        plant = variations.varied(name, seed, sites=[])
        assert sound(plant.run(start="06-01", days=4).summary)


class Heater(fs.Block):
    chatters: bool = False
    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet)
    heat = fs.EnergyIn()

    def step(self, now):
        self.heat = 0.0 if self.chatters and self.inlet.temperature > 313.15 else 2e4
        self.outlet.carry(self.inlet, self.heat)


def heated_tank(**heater):
    tank = StratifiedTank(
        height="1 m", diameter="1 m", cells=1, cold_temperature="20 degC", hot_temperature="90 degC"
    )
    sheet = fs.Flowsheet(simulation={"duration": "2 h", "output_step": "20 min"}).add("tank", tank)
    sheet.add("pump", CirculationPump(fluid="water", flow="2 kg/s")).add("heater", Heater(**heater))
    return sheet.connect(
        "pump.outlet -> heater.inlet", "heater.outlet -> tank.top", "tank.bottom -> pump.inlet"
    )


def test_what_the_ends_of_a_wire_differ_by_counts_against_the_balance():
    results = heated_tank().run()
    given, held = 0.04, results["tank.usable_heat"].values[-1]
    assert sound(results.summary)
    assert 0 < results.summary["plant_balance_error"] == pytest.approx(abs(held / given - 1))


def test_a_switch_in_a_loop_with_a_store_goes_on_and_its_error_does_not_build_up():
    plant = heated_tank(chatters=True).set("tank.loss_coefficient", "50 W/m^2/K")
    results = plant.set("simulation.duration", "1 day").run()
    assert results["tank.top_temperature"].values[-3:] == pytest.approx(40, abs=1.5)
    assert "did not settle" in results.warnings[0]
    tank, heater = (results.summary["blocks"][name] for name in ("tank", "heater"))
    given = heater["heat_MWh"]
    missing = given - tank["heat_loss_MWh"] - tank["usable_heat_MWh"]
    assert 1e-3 > results.summary["plant_balance_error"] == pytest.approx(abs(missing) / given)


def test_heat_that_a_loop_leaves_unsettled_is_blamed_on_its_wire():
    plant = heated_tank(chatters=True).set("tank.initial_temperature", "39.9 degC")
    warning = plant.set("simulation.duration", "3 min").run().warnings[0]
    assert warning.startswith("The results are wrong")
    assert "in the wire tank.bottom -> pump.inlet" in warning


def test_the_order_of_the_blocks_changes_no_digit():
    plant = fs.load("process_heat")
    backwards = fs.Flowsheet(weather="daggett")
    for name, block in reversed(plant.graph()["blocks"].items()):
        backwards.add(name, getattr(fs.blocks, block["type"])(**block["parameters"]))
    backwards.connect(*(f"{w['source']} -> {w['target']}" for w in plant.graph()["wires"]))
    one, other = (each.run(days=3)["heater.fuel_heat"] for each in (plant, backwards))
    assert np.array_equal(one, other)


@pytest.mark.parametrize("band", [2, 0.02])
def test_a_steep_control_settles_with_no_store(band):
    points = [("50 degC", "500 kW"), (f"{50 + band} degC", "0 kW")]
    rig = fs.Flowsheet(simulation={"duration": "1 h"}).add("curve", Curve(points=points))
    rig.add("a", Source(fluid="water", temperature="20 degC", flow="1 kg/s")).add("b", Sink())
    rig.add("heater", ElectricHeater(rating="1 MW"))
    rig.connect("a.outlet -> heater.inlet", "heater.outlet -> b.inlet")
    rig.connect("heater.outlet.temperature -> curve.input", "curve.output -> heater.duty")
    results = rig.run()
    droop = band * (1 - results["heater.heat"].values[-1] / 0.5)
    assert results["heater.outlet.temperature"].values[-1] == pytest.approx(50 + droop)


def test_a_signal_in_a_loop_is_followed_after_one_huge_value():
    class Apply(fs.Block):
        limit = fs.SignalIn(fs.Power, default=0.0)
        got = fs.Output(fs.Power)

        def step(self, now):
            self.got = min(self.limit, 1e8)

    class Cap(fs.Block):
        seen = fs.SignalIn(fs.Power)
        limit = fs.Output(fs.Power)

        def step(self, now):
            self.limit = 1e6 * (now.time // 3600) or 1e30

    rig = fs.Flowsheet(simulation={"duration": "4 h", "output_step": "1 h"})
    rig.add("a", Apply()).add("b", Cap()).connect("a.got -> b.seen", "b.limit -> a.limit")
    assert rig.run()["a.got"].values == pytest.approx([100, 1, 2, 3])


def test_a_small_accumulator_is_stopped_before_it_is_spent():
    summary = fs.load(CASES / "accumulator_stops.yaml").run().summary
    assert summary["delivered_heat_MWh"] == pytest.approx(87.2, rel=2e-3)


def test_a_small_accumulator_is_stopped_before_it_vents():
    totals = fs.load(CASES / "accumulator_vents.yaml").run().summary["blocks"]
    assert [each["vented_MWh"] for each in totals.values() if "vented_MWh" in each] == [0]
    assert totals["main"]["energy_MWh"] == pytest.approx(55.9, rel=2e-3)


@pytest.mark.parametrize("flow", [2, -2])
def test_a_front_keeps_its_edge_through_pipes_in_series(flow):
    plant = fs.load(CASES / "pipes_in_series.yaml").set("src.flow", f"{flow} kg/s")
    results = plant.set("s.temperature", "90 degC").run()
    arrival = 998.2 * np.pi * 0.05**2 * 1800 / 2 / 3600  # h
    leaving = results["p9.outlet.temperature" if flow > 0 else "src.outlet.temperature"].values
    assert leaving == pytest.approx([20, 20 + 70 * (2 - arrival), 90, 90, 90], abs=0.05)


def test_a_reversible_valve_makes_no_heat():
    results = fs.load(CASES / "reversible_valve_creates_heat.yaml").run()
    summary = results.summary
    net = summary["solar_heat_MWh"] + summary["heater_heat_MWh"] - summary["delivered_heat_MWh"]
    assert net == pytest.approx(summary["stored_heat_MWh"], abs=1e-4 * summary["solar_heat_MWh"])
    assert sound(summary)
    assert not results.warnings


def test_a_reversible_valve_opens_to_a_hot_store():
    plant = fs.load(CASES / "reversible_valve_shuts_hot_store.yaml")
    results = plant.set("pit.initial_temperature", "85 degC").run(start="05-01", days=10)
    assert results["pit.top_temperature"].min() > 82
    assert results["boiler.heat"].sum() < 1e-4 * results["town.heat"].sum()


def test_the_calls_along_a_street_are_in_proportion_to_its_houses(monkeypatch):
    calls, step = [], Pipe.step
    monkeypatch.setattr(Pipe, "step", lambda pipe, now: calls.append(step(pipe, now)))
    each_house = []
    for houses in 10, 40:
        calls.clear()
        summary = rigs.street(houses).run().summary
        assert summary["delivered_heat_MWh"] == pytest.approx(houses * 48 * 0.035)
        assert sound(summary)
        each_house.append(len(calls) / houses)
    assert each_house[1] < 1.5 * each_house[0]


@pytest.mark.parametrize("source", ["a.value", "tank.top_temperature"])
def test_a_chain_of_as_many_blocks_as_are_allowed_runs(source):
    plant = heated_tank().add("a", Schedule(constant="30 degC"))
    plant.add("g0", Gain(reference="20 degC")).connect(f"{source} -> g0.input")
    for number in range(1, 1995):
        plant.add(f"g{number}", Gain()).connect(f"g{number - 1}.output -> g{number}.input")
    plant.add("x", Switch(on_at="9 K", off_at="8 K")).connect("g1994.output -> x.input")
    results = plant.run()
    assert results["g1994.output"].values == pytest.approx(results["g0.output"].values)
    assert results["x.output"][-1] == 1


def test_a_line_of_as_many_devices_as_are_allowed_runs():
    assert rigs.line(2000, hours=2).run().summary["blocks"]["b1999"]["mass_kg"] == -7200


def test_a_flow_that_is_set_twice_is_refused_before_the_cycle_is_designed(monkeypatch):
    monkeypatch.delattr("flowsheet.core.steady.network.NetworkModel")
    with pytest.raises(fs.InputError, match=r"set twice.* \[dispatch.load -> cycle.boiler.load\]"):
        fs.load(CASES.parent / "slow" / "segs_wired.yaml").check()


class Meter(fs.Block):
    """Its excess is rounding noise, which is zero just when its reader expects some."""

    expected = fs.SignalIn(fs.Power, default=0.0)
    net = fs.Output(fs.Power)
    excess = fs.Output(fs.Power)

    def step(self, now):
        self.net, self.excess = 1e8, 0.0 if self.expected > 3e-9 else 1.5e-8


class Relay(fs.Block):
    net = fs.SignalIn(fs.Power, default=0.0)
    excess = fs.SignalIn(fs.Power, default=0.0)
    expected = fs.Output(fs.Power)

    def step(self, now):
        self.expected = self.excess


@pytest.mark.parametrize("meter", ["a_meter", "the_meter"])
def test_a_loop_settles_though_a_difference_of_large_powers_flickers(meter):
    plant = fs.Flowsheet(simulation={"duration": "1 h"}).add(meter, Meter()).add("relay", Relay())
    plant.connect(f"{meter}.net -> relay.net", f"{meter}.excess -> relay.excess")
    results = plant.connect(f"relay.expected -> {meter}.expected").run()
    assert not results.warnings
    assert float(results["relay.expected"][0]) == pytest.approx(0, abs=1e-7)


LIQUID = {"name": "liquid", "lowest": "0 degC", "highest": "200 degC", "density": "1000 kg/m^3"} | {
    "specific_heat": "4000 J/kg/K",
    "conductivity": "0.6 W/m/K",
    "viscosity": "0.001 Pa*s",
}


def test_a_ring_that_is_renewed_many_times_a_step_follows_its_exponential():
    """1 kW warms 19.6 kg, which lose 20 W/K. One implicit step of an hour would be 6.1 K short."""
    plant = fs.Flowsheet(simulation={"duration": "2 h", "output_step": "1 h"})
    plant.add("pipe", Pipe(fluid=LIQUID, length="10 m", diameter="5 cm", loss_per_length="2 W/m/K"))
    plant.add("pump", CirculationPump(flow="1 kg/s")).add("heater", ElectricHeater(rating="1 kW"))
    plant.connect("pipe.outlet -> pump.inlet", "pump.outlet -> heater.inlet")
    found = plant.connect("heater.outlet -> pipe.inlet").run()["pipe.outlet_temperature"].values
    exact = [70 - 50 * math.exp(-20 * 3600 * hour / (19.635 * 4000)) for hour in (1, 2)]
    assert found == pytest.approx(exact, abs=1.2)


@pytest.mark.parametrize("seconds", [30, 300, 600])
def test_a_switch_sees_a_pulse_that_has_come_through_a_pipe(seconds):
    steps = [["0 s", "20 degC"], ["600 s", "90 degC"], [f"{600 + seconds} s", "20 degC"]]
    plant = fs.Flowsheet(simulation={"duration": "2 h", "output_step": "1 h"})
    plant.add("pulse", Schedule(values=steps)).add("main", Source(fluid=LIQUID, flow="1 kg/s"))
    plant.add("pipe", Pipe(length="100 m", diameter="10 cm")).add("drain", Sink())
    plant.add("switch", Switch(on_at="50 degC", off_at="30 degC", min_time="1 s"))
    plant.connect("pulse.value -> main.set_temperature", "main.outlet -> pipe.inlet")
    plant.connect("pipe.outlet -> drain.inlet", "pipe.outlet_temperature -> switch.input")
    assert 3600 * plant.run()["switch.output"].values.sum() == pytest.approx(seconds, abs=0.5)


@pytest.mark.parametrize(("wanted", "given"), [(25, 80), (75, 20)])
def test_a_thermostatic_valve_with_swapped_branches_opens_one_side_fully(wanted, given):
    plant = fs.Flowsheet(simulation={"duration": "1 h"}).add("tap", Sink(flow="1 kg/s"))
    plant.add("one", Source(fluid=LIQUID, temperature="20 degC"))
    plant.add("other", Source(temperature="80 degC"))
    plant.add("valve", ThermostaticValve(temperature=f"{wanted} degC"))
    plant.connect("one.outlet -> valve.hot", "other.outlet -> valve.cold")
    results = plant.connect("valve.outlet -> tap.inlet").run()
    assert results["valve.outlet.temperature"].values == pytest.approx(given)

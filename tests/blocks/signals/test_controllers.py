import math

import numpy as np
import pytest

import flowsheet as fs

FLUID = (
    "{name: plain, density: 1000 kg/m^3, specific_heat: 4 kJ/kg/K, conductivity: 1 W/m/K, "
    "viscosity: 1 mPa s, lowest: 0 degC, highest: 200 degC}"
)
HEATED = {
    "a": f"Source, fluid: {FLUID}, temperature: 20 degC, flow: 1 kg/s",
    "heater": "ElectricHeater, rating: 1 MW",
    "b": "Sink",
}
FEED = "a.outlet -> heater.inlet", "x.output -> heater.duty"
TANK = (
    "StratifiedTank, height: 2 m, diameter: 2 m, cells: 1, hot_temperature: 90 degC, "
    "cold_temperature: 20 degC, initial_temperature: 40 degC, probes: {middle: 1 m}"
)
THERMOSTAT = "Switch, on_at: 40 degC, off_at: 50 degC, when_on: 200 kW"


@pytest.mark.parametrize(
    "wires",
    [
        ["tank.middle_temperature -> x.input", "tank.top_temperature -> lead.plus"],
        ["tank.top_temperature -> lead.plus", "lead.output -> x.input"],
        ["tank.bottom.temperature -> x.input", "tank.top_temperature -> lead.plus"],
    ],
    ids=["a state", "a sum of states", "a stream"],
)
def test_a_thermostat_finds_its_crossings_within_long_steps(wired, wires):
    through = "heater.outlet -> tank.top", "tank.bottom -> b.inlet"
    plant = wired(*FEED, *through, *wires, hours=3, x=THERMOSTAT, lead="Sum", tank=TANK, **HEATED)
    results, constant = plant.run(), 2000 * math.pi / 3600
    # It warms from 40 to 50 °C on the way to 70, cools to 40 on the way to 20, and warms again.
    spell = constant * math.log(3 / 2)
    assert results["x.changes"][-1] == 5
    assert results.summary["blocks"]["x"]["mode_hours"]["off"] == pytest.approx(
        2 * spell, rel=0.015
    )
    assert results.summary["steps"] < 60


def test_a_switch_on_its_own_effect_runs_and_says_so(wired):
    wires = "heater.outlet -> b.inlet", "heater.outlet.temperature -> x.input"
    results = wired(*FEED, *wires, x=THERMOSTAT, **HEATED).run()
    assert results["x.changes"].item() == 60
    assert results["heater.heat"].item() == pytest.approx(0.1, rel=0.01)
    assert any("as soon as its min_time allowed" in each for each in results.warnings)


@pytest.mark.parametrize(("min_time", "hunts"), [("1 min", False), ("1 h", True)])
def test_a_thermostat_that_waits_for_its_timer_at_every_other_change_says_so(
    wired, min_time, hunts
):
    """The heater crosses the band in 26 minutes. After an hour of it, cooling takes 71."""
    switch = f"Switch, on_at: 30 degC, off_at: 35 degC, when_on: 130 kW, min_time: {min_time}"
    wires = "heater.outlet -> tank.top", "tank.bottom -> b.inlet", "tank.top_temperature -> x.input"
    results = wired(*FEED, *wires, hours=80, x=switch, tank=TANK, **HEATED).run()
    assert results["x.changes"][-1] > 40
    assert any("--accuracy" in each for each in results.warnings) == hunts


def test_a_switch_with_a_forecast_keeps_its_hysteresis_and_its_least_time(wired):
    values = "[[0 h, 5], [1 h, 9], [70 min, 1], [3 h, 5], [4 h, 8], [5 h, 5]]"
    switch = "Switch, on_at: 8, off_at: 2, min_time: 90 min"
    results = wired("s.value -> x.input", hours=7, x=switch, s=f"Schedule, values: {values}").run()
    assert results["x.output"].values == pytest.approx([0, 1, 0.5, 0, 1, 1, 1])
    assert results.summary["blocks"]["x"]["mode_hours"]["on"] == pytest.approx(4.5)


def test_the_pi_controller_meets_its_closed_forms_in_steps_of_an_hour(circuits):
    assert circuits.heater_error("1 h") < 1e-4
    assert circuits.tank_error("1 h") < 0.005
    assert circuits.tank_error("1 h", limit=100e3) < 0.005


@pytest.mark.parametrize("step", ["1 h", "7 min"])
def test_the_integral_does_not_wind_up(wired, step):
    control = "PIController, setpoint: 0 MW, gain: -25 %/MW, integral_time: 30 min"
    error = "Schedule, values: [[0 h, 1 MW], [3 h, -1 MW]]"
    results = wired("s.value -> x.measured", hours=5, step=step, x=control, s=error).run()
    # It ramps from 0.25 to its limit in 1.5 h. Then the integral is 0.75, and it falls from 0.5.
    assert results["x.output"].values == pytest.approx([0.5, 0.9375, 1, 0.25, 0])


def test_controllers_may_feed_back_through_arithmetic(wired):
    wires = "x.output -> twice.input", "twice.output -> error.plus", "error.output -> x.measured"
    control = "PIController, setpoint: 1 MW, gain: 0.2, integral_time: 1 min, max_output: 2 MW"
    results = wired(*wires, hours=2, error="Sum", twice="Gain, gain: 2", x=control).run()
    assert np.isclose(results["x.output"][-1], 0.5)


@pytest.mark.parametrize(
    ("block", "words"),
    [
        ("PIController, setpoint: 40 degC, gain: 2", r'x.gain: .* as in "1 % / 1 K"'),
        ("PIController, gain: 2 %/K", "x.setpoint: give it or wire"),
        ("PIController, setpoint: 4 MW, gain: 2 %/MW", r"yaml:7: s.value is a temperature"),
        ("PIController, setpoint: 40 degC, gain: 1, max_output: 90 degC", "x.min_output: give"),
        ("Switch, on_at: 40 degC, off_at: 40 degC", "x.off_at: it must differ"),
        ("Switch, on_at: 40 degC, off_at: 50 degC, when_on: 70 degC", "x.when_off: give"),
    ],
)
def test_refusals(wired, block, words):
    wire = f"s.value -> x.{'input' if 'Switch' in block else 'measured'}"
    with pytest.raises(fs.InputError, match=words):
        wired(wire, x=block, s="Schedule, constant: 30 degC").check()

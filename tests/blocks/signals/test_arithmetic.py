import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flowsheet as fs
from flowsheet.blocks.signals._kinds import read, written

SOURCE = "Source, fluid: water, flow: 1 kg/s"


def constants(**values):
    return {name: f"Schedule, constant: {value}" for name, value in values.items()}


def joined(wired, block, **ports):
    """A block `x`, with a constant on each wire."""
    values = {f"{port}{n}": value for port in ports for n, value in enumerate(ports[port])}
    wires = [f"{name}.value -> x.{name[:-1]}" for name in values]
    return wired(*wires, x=block, **constants(**values))


@pytest.mark.parametrize(
    ("block", "ports", "value", "unit"),
    [
        ("Sum, offset: -1 MW", {"plus": ["2 MW", "500 kW"], "minus": ["3 MW"]}, -1.5, "MW"),
        ("Sum", {"plus": ["80 degC"], "minus": ["50 degF"]}, 70, "K"),
        ("Sum, offset: 10 degC", {"plus": ["80 degC"]}, 90, "degC"),
        ("Sum", {"plus": ["80 degC"], "minus": ["10 K"]}, 70, "degC"),
        ("Sum, offset: 20 degC", {"minus": ["5 degC"]}, 15, "K"),
        ("Sum, mean: true", {"plus": ["80 degC", "40 degC"]}, 60, "degC"),
        ("Sum, mean: true", {"plus": ["80 degC", "40 degC"], "minus": ["300 K"]}, 33.15, "K"),
        ("Product", {"input": ["2 MW", "40 USD/MWh", "50 %"]}, 40, "USD/h"),
        ("Product", {"input": ["2 MW"], "divisor": ["4 kg/s"]}, 500, "kJ/kg"),
        ("Product", {"input": ["2 kg/s", "3 kg/s"]}, 6, "kg^2/s^2"),
        ("Gain, gain: -40 kW/°C, reference: 15 degC", {"input": ["-5 degC"]}, 0.8, "MW"),
        ("Gain, gain: 10 K / 2 MW, offset: 50 degC", {"input": ["3 MW"]}, 65, "degC"),
        ("Gain, gain: 0.1 $$/kWh", {"input": ["1 MW"]}, 100, "USD/h"),
        ("Gain, gain: 1 %/deg", {"input": ["30 deg"]}, 0.3, ""),
        ("Least, limit: 70 degC", {"input": ["80 degC", "75 degC"]}, 70, "degC"),
        ("Greatest, limit: -1 MW", {"input": ["-3 MW", "-500 kW"]}, -0.5, "MW"),
        (
            "Curve, points: [[15 degC, 60 degC], [-5 degC, 90 degC]]",
            {"input": ["0 degC"]},
            82.5,
            "degC",
        ),
        ("Curve, points: [[0, 1 MW], [1, 3 MW]]", {"input": [2]}, 3, "MW"),
        ("Curve, points: [[0, 1 MW], [1, 3 MW]]", {"input": [-2]}, 1, "MW"),
    ],
)
def test_values_and_units(wired, block, ports, value, unit):
    output = joined(wired, block, **ports).run()["x.output"]
    assert (output.item(), output.attrs["units"]) == (pytest.approx(value), unit)


@pytest.mark.parametrize(
    ("block", "ports", "words"),
    [
        ("Sum", {"plus": ["80 degC", "40 degC"]}, "4: x: temperatures cannot be added"),
        ("Sum", {"minus": ["80 degC"]}, "takes away a temperature"),
        ("Sum", {"plus": ["1 MW", "1 kg/s"]}, r"9: plus1.value is a mass flow.*a Gain or a Curve"),
        ("Sum, offset: 3", {"plus": ["1 MW"]}, 'x.offset: "3" has no unit'),
        ("Product", {"input": ["80 degC", "2"]}, "cannot be multiplied"),
        ("Gain, gain: 1 kW/K", {"input": ["80 degC"]}, "x.reference: its input is a temperature"),
        ("Gain, gain: 1 kW/wombat", {"input": ["1"]}, "x.gain: .*is not a unit"),
        ("Gain, gain: 1 EUR/MWh", {"input": ["1"]}, "the currency is USD"),
        ("Least", {"input": ["80 degC", "5 K"]}, "compare a temperature with a"),
        ("Curve, points: [[0, 1], [0, 2]]", {"input": [1]}, "use a Switch"),
        ("Curve, points: [[0, 1 MW], [1, 2 kg/s]]", {"input": [1]}, "expected a power"),
        ("Curve, points: [[0 K, 1], [9 K, 2]]", {"input": ["1 MW"]}, "7: input0.value is a power"),
    ],
)
def test_refusals(wired, block, ports, words):
    with pytest.raises(fs.InputError, match=words):
        joined(wired, block, **ports).check()


@pytest.mark.parametrize(
    "converter",
    [
        "Gain, gain: 0.05 K / 1 W/m^2, offset: 20 degC",
        "Curve, points: [[0 W/m^2, 293.15 K], [2 kW/m^2, 393.15 K]]",
    ],
)
def test_the_advice_for_a_signal_of_the_wrong_kind_mends_it(wired, converter):
    rig = {"a": SOURCE, "b": "Sink", "weather": True, "hours": 12}
    with pytest.raises(fs.InputError, match=r"yaml:8: weather.dni is a heat flux.*Gain or a Curve"):
        wired("a.outlet -> b.inlet", "weather.dni -> a.set_temperature", **rig).check()
    wires = "a.outlet -> b.inlet", "weather.dni -> x.input", "x.output -> a.set_temperature"
    results = wired(*wires, x=converter, **rig).run()
    assert results["weather.dni"].max() > 100
    assert np.allclose(results["a.outlet.temperature"], 20 + 0.05 * results["weather.dni"])


def test_a_difference_is_not_sent_as_a_temperature(wired):
    wires = "a.outlet -> b.inlet", "power.value -> x.input", "x.output -> a.set_temperature"
    with pytest.raises(fs.InputError, match=r'is a temperature difference.*"offset: 20 degC"'):
        wired(*wires, x="Gain, gain: 1 K/MW", a=SOURCE, b="Sink", **constants(power="9 MW")).check()


def test_the_advice_for_kelvins_that_were_taken_for_a_difference_mends_it(wired):
    wires = "one.value -> x.input", "x.output -> y.input", "y.output -> a.set_temperature"
    rig = {"y": "Least, limit: 330 K", "a": SOURCE, "b": "Sink", **constants(one=1)}
    curve = "Curve, points: [[0, 300 K], [2, 340 K]]"
    with pytest.raises(fs.InputError, match="write in degC"):
        wired(*wires, "a.outlet -> b.inlet", x=curve, **rig).check()
    results = wired(*wires, "a.outlet -> b.inlet", x=curve.replace("300 K", "26.85 degC"), **rig)
    assert results.run()["a.outlet.temperature"].item() == pytest.approx(46.85)


def test_a_loop_of_arithmetic_alone_is_refused(wired):
    wires = "one.value -> x.plus", "x.output -> y.input", "y.output -> x.minus"
    with pytest.raises(fs.InputError, match="its output comes back to it"):
        wired(*wires, x="Sum", y="Gain", **constants(one=1)).check()


def test_division_by_zero_is_told(wired):
    results = joined(wired, "Product", input=["1 MW"], divisor=[0]).run()
    assert results["x.output"].item() == 0
    assert "divisor is zero" in results.warnings[0]


def test_terms_that_cancel_leave_no_rounding_to_divide_by(wired):
    assert joined(wired, "Sum", plus=[0.1, 0.2], minus=[0.3]).run()["x.output"].item() == 0
    assert joined(wired, "Sum, offset: -0.3", plus=[0.1, 0.2]).run()["x.output"].item() == 0


class Planner(fs.Block):
    price = fs.SignalIn(fs.Price)
    foreseen = fs.Output(fs.Price)

    def start(self, run):
        self.publish(foreseen=self.forecast("price"))


def test_forecasts_pass_through(wired):
    plant = wired(
        *("spot.value -> total.plus", "fee.output -> total.plus", "weather.dni -> fee.input"),
        "total.output -> floor.input",
        hours=24,
        weather=True,
        spot="Schedule, values: [[0 h, -20 USD/MWh], [90 min, 40 USD/MWh]]",
        fee="Switch, on_at: 300 W/m^2, off_at: 100 W/m^2, when_on: 5 USD/MWh",
        total="Sum",
        floor="Greatest, limit: 0 USD/MWh",
    )
    results = plant.add("planner", Planner()).connect("floor.output -> planner.price").run()
    foreseen = results["planner.foreseen"].values
    assert foreseen[:3] == pytest.approx([0, 20, 40])
    assert foreseen[results["weather.dni"].values > 300] == pytest.approx(45)
    assert foreseen.max() == pytest.approx(45)


UNITS = st.sampled_from(["", "%", "K", "kW", "kg/s", "EUR/MWh", "W/m2K", "deg", "GPM", "1/h"])


@settings(max_examples=20)
@given(st.lists(st.tuples(st.sampled_from("*/"), st.floats(0.1, 99), UNITS), max_size=3))
def test_any_product_of_amounts_has_a_kind_that_reads_it(factors):
    text = "-2" + "".join(f" {sign} {number} {unit}".rstrip() for sign, number, unit in factors)
    assert read("gain", text, written("gain", text, "EUR"), "EUR") == pytest.approx(fs.si(text))


def test_a_curve_of_a_stores_temperature_acts_within_a_long_step(wired):
    results = wired(
        *("a.outlet -> tank.top", "tank.bottom -> b.inlet"),
        *("tank.top_temperature -> x.input", "x.output -> a.set_flow"),
        hours=2,
        a="Source, fluid: water, temperature: 60 degC",
        tank="StratifiedTank, height: 2 m, diameter: 1.5 m, cells: 1, hot_temperature: 60 degC, "
        "cold_temperature: 20 degC",
        b="Sink",
        x="Curve, points: [[20 degC, 2 kg/s], [60 degC, 0 kg/s]]",
    ).run()
    # The flow and the heat in each kilogram go with 60 °C − T, which so falls as 1 / (1 + t / τ).
    turnover = 993 * 2 * np.pi * 0.75**2 / 2
    exact = 60 - 40 / (1 + np.array([3600, 7200]) / turnover)
    assert results["tank.top_temperature"].values == pytest.approx(exact, abs=0.2)

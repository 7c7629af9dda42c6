"""Fuel burnt inside a cycle, on the weather's air."""

import math
import re
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

import flowsheet as fs
from flowsheet import blocks

CASE = Path(__file__).parents[2] / "cases" / "machines" / "combustor.yaml"
METHANE = 802.57e6 / 16.043  # J/kg, from the enthalpies of formation.


def gas_turbine(air=None, **keys):
    """The case with a Combustor for its heater, and with ducts to the weather if `air` (°C)."""
    plant = fs.load(CASE).remove("burner")
    plant.add("burner", blocks.Combustor(**{"outlet_temperature": "1150 degC"} | keys))
    plant.connect("compressor.outlet -> burner.inlet", "burner.outlet -> turbine.inlet")
    if air is not None:
        sky = {"clear_sky": {"days": 1, "temperature": f"{air} degC"}, "latitude": "35 deg"}
        plant.set("weather", sky).remove("intake").remove("stack")
        plant.add("intake", blocks.AirIntake(flow="100 kg/s")).add("stack", blocks.Stack())
        plant.connect("intake.outlet -> compressor.inlet", "turbine.outlet -> stack.inlet")
    return plant


def hour(plant):
    """Return a function that gives any series of a run, and the run's results."""
    results = plant.run(exact=True)
    assert max(results.summary["plant_balance_error"], results.summary["mass_residual"]) < 1e-8
    return lambda name: float(results[name][0]), results


def burnt(what, fuel, temperature):
    """The enthalpy or entropy at 1 Pa, above 25 °C, of 100 kg of air with this much methane."""
    moles = fuel / 16.043
    masses = {"Air": 100, "Oxygen": -63.998 * moles, "CO2": 44.009 * moles, "Water": 36.03 * moles}
    return sum(
        mass * (PropsSI(what, "T", temperature, "P", 1, n) - PropsSI(what, "T", 298.15, "P", 1, n))
        for n, mass in masses.items()
    )


def test_methane_gives_the_power_fuel_and_co2_of_a_calculation_by_hand():
    cold, entropy = (PropsSI(each, "P", 1.013e5, "T", 288.15, "Air") for each in "HS")
    taken = 100 * (PropsSI("H", "P", 15e5, "S", entropy, "Air") - cold) / 0.86
    brought = taken + burnt("H", 0, 288.15)
    fuel = brentq(lambda kg: burnt("H", kg, 1423.15) - brought - kg * METHANE, 0, 5)
    # Methane burns to as many moles as it and its oxygen had.
    expansion = 8314.46 * (100 / 28.965 + fuel / 16.043) * math.log(0.96 * 15 / 1.013)
    ideal = brentq(lambda t: burnt("S", fuel, 1423.15) - burnt("S", fuel, t) - expansion, 500, 1400)
    work = 0.88 * (burnt("H", fuel, 1423.15) - burnt("H", fuel, ideal)) - taken

    at, results = hour(gas_turbine(fuel="methane"))
    summary = results.summary
    # These ideal gases leave out the molecules' own volume, which is worth 0.3% of the power.
    assert summary["net_electricity_MWh"] == pytest.approx(work / 1e6, rel=5e-3)
    assert summary["fuel_MWh"] == pytest.approx(fuel * METHANE / 1e6, rel=2e-3)
    assert summary["co2_kg"] == pytest.approx(3600 * fuel * 44.009 / 16.043, rel=2e-3)
    assert summary["fuel_cost"] == pytest.approx(30 * summary["fuel_MWh"])
    assert at("turbine.outlet.flow") == pytest.approx(100 + fuel, rel=1e-4)
    assert at("burner.equivalence_ratio") == pytest.approx(fuel * 17.24 / 100, rel=3e-3)
    assert results.warnings == []


def test_a_cycle_that_burns_fuel_is_named_after_its_blocks():
    assert "burner" in gas_turbine().design()["cycles"][0]["name"]


def test_the_fuel_is_in_the_flows_of_energy_and_its_exergy_is_destroyed_in_the_flame():
    at, results = hour(gas_turbine(25))
    summary, fuel = results.summary, results.summary["fuel_MWh"]
    drawn = [energy for source, _, energy in summary["energy_flows_MWh"] if source[2] == "fuel"]
    assert drawn == pytest.approx([fuel])
    assert summary["exergy"]["supplied_MWh"]["fuel"] == pytest.approx(fuel)
    # Heat that enters between two temperatures loses the dead state's share of their log mean.
    low, high = (at(f"{name}.outlet.temperature") + 273.15 for name in ("compressor", "burner"))
    lost = 298.15 * (fuel * math.log(high / low) / (high - low) - 0.1 * 0.287 * math.log(0.96))
    assert summary["blocks"]["burner"]["exergy_destroyed_MWh"] == pytest.approx(lost, rel=0.03)
    (cycle,) = gas_turbine(25).design()["cycles"]
    assert cycle["blocks"]["burner"]["exergy_destruction_MW"] == pytest.approx(lost, rel=0.03)
    lost_heat = [e for _, target, e in summary["energy_flows_MWh"] if target[1] == "heat out"]
    assert lost_heat == pytest.approx([fuel - summary["net_electricity_MWh"]])


def test_the_intake_passes_one_volume_so_a_hot_day_gives_less_power():
    design, hot = (hour(gas_turbine(air))[0] for air in (25, 45))
    assert design("intake.outlet.flow") == pytest.approx(100)
    assert hot("intake.outlet.flow") == pytest.approx(100 * 298.15 / 318.15, rel=1e-3)
    assert hot("burner.outlet.temperature") == pytest.approx(1150)
    assert hot("generator.power") < 0.92 * design("generator.power")


def test_hydrogen_gives_no_co2_and_no_load_burns_nothing():
    plant = gas_turbine(25, fuel="hydrogen")
    at, results = hour(plant)
    assert results.summary["co2_kg"] == 0
    assert at("burner.fuel_heat") == pytest.approx(120 * at("burner.fuel_flow"), rel=1e-3)
    plant.add("off", blocks.Schedule(constant=0)).connect("off.value -> burner.load")
    summary = plant.run(exact=True).summary
    assert summary["fuel_MWh"] == summary["net_electricity_MWh"] == 0


@pytest.mark.parametrize(
    ("keys", "series", "limit", "words"),
    [
        ({"rating": "95 MW"}, "heat", 95, "held at its rating"),
        ({"outlet_temperature": "2300 degC"}, "equivalence_ratio", 1, "all of its air's oxygen"),
    ],
)
def test_on_a_cold_day_it_is_held_at_a_limit_and_says_so(keys, series, limit, words):
    at, results = hour(gas_turbine(-10, **keys))
    assert at(f"burner.{series}") == pytest.approx(limit)
    assert [words in each for each in results.warnings] == [True]


def test_a_second_combustor_burns_what_oxygen_the_first_has_left():
    plant = gas_turbine(25).disconnect("turbine.outlet -> stack.inlet")
    plant.add("duct", blocks.Combustor(outlet_temperature="900 degC"))
    at, _ = hour(plant.connect("turbine.outlet -> duct.inlet", "duct.outlet -> stack.inlet"))
    first, more = at("burner.equivalence_ratio"), at("duct.heat") / at("burner.heat")
    assert at("duct.equivalence_ratio") == pytest.approx(first * more / (1 - first))


def test_a_gas_cooler_heats_water_at_the_stacks_pressure():
    plant = gas_turbine(0).set("weather.elevation", "1000 m")
    water = {"coolant_inlet_temperature": "30 degC", "coolant_outlet_temperature": "60 degC"}
    plant.add("cooler", blocks.GasCooler(fluid="Air", pinch="60 K", sections=2, **water))
    plant.add("back", blocks.Source(fluid="water", temperature="30 degC"))
    plant.add("on", blocks.Sink()).disconnect("turbine.outlet -> stack.inlet")
    plant.connect("turbine.outlet -> cooler.inlet", "cooler.outlet -> stack.inlet")
    plant.connect("back.outlet -> cooler.coolant_inlet", "cooler.coolant_outlet -> on.inlet")
    at, _ = hour(plant)
    assert at("turbine.outlet.pressure") == pytest.approx(0.8987, abs=1e-4)
    assert at("cooler.heat") == pytest.approx(at("cooler.coolant_flow") * 30 * 4.181e-3, rel=2e-3)
    warm, _ = hour(plant.set("back.temperature", "55 degC"))
    assert warm("cooler.coolant_outlet.temperature") == pytest.approx(60)
    assert 0 < warm("cooler.heat") < at("cooler.heat") / 2
    too_warm, _ = hour(plant.set("back.temperature", "65 degC"))
    assert too_warm("cooler.heat") == pytest.approx(0, abs=1e-6)
    assert too_warm("generator.power") == pytest.approx(at("generator.power"))
    tabulated = plant.run()  # The powers must not be scaled by a heat that is only rounding.
    for name in "generator.power", "burner.fuel_heat":
        assert float(tabulated[name][0]) == pytest.approx(too_warm(name), rel=1e-3)


def test_too_much_fuel_is_refused_with_the_temperature_that_the_air_can_reach():
    plant = gas_turbine(composition={"hydrogen": 0.2, "nitrogen": 0.8})
    with pytest.raises(fs.InputError, match="too little oxygen to reach 2000 °C") as refusal:
        plant.set("burner.outlet_temperature", "2000 degC").design()
    most = float(re.search(r"under ([\d.]+) °C", str(refusal.value))[1])
    (cycle,) = plant.set("burner.outlet_temperature", f"{most - 0.1} degC").design()["cycles"]
    assert cycle["blocks"]["burner"]["equivalence_ratio"] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"burner.outlet_temperature": "300 degC"}, "would cool the gas"),
        ({"burner.outlet_temperature": "3000 degC"}, "must be at most"),
        ({"burner.rating": "50 MW"}, "above its rating"),
        ({"burner.composition": {"nitrogen": 1}}, "nothing in this fuel burns"),
        ({"intake.fluid": "Argon", "stack.fluid": "Argon"}, "not in Argon; heat other fluids"),
    ],
)
def test_what_cannot_burn_is_refused(changes, words):
    plant = gas_turbine()
    with pytest.raises(fs.InputError, match=words):
        for key, value in changes.items():
            plant.set(key, value)
        plant.design()


def test_a_device_at_one_pressure_is_joined_to_the_air_as_the_refusals_advise():
    plant = gas_turbine(25).disconnect("intake.outlet -> compressor.inlet")
    air = {"name": "Air", "pressure": "1 bar"}
    heater = blocks.FiredHeater(fluid=air, rating="5 MW", outlet_temperature="40 degC")
    before = plant.add("device", heater)
    before.connect("intake.outlet -> device.inlet", "device.outlet -> compressor.inlet")
    with pytest.raises(fs.InputError, match='give "ambient_pressure: 1 bar"'):
        before.check()
    at, _ = hour(before.set("intake.ambient_pressure", "1 bar"))
    assert at("device.outlet.temperature") == pytest.approx(40)

    after = gas_turbine(25).disconnect("turbine.outlet -> stack.inlet")
    after.add("device", blocks.Pipe(fluid=air, length="10 m", diameter="4 m"))
    after.connect("turbine.outlet -> device.inlet", "device.outlet -> stack.inlet")
    with pytest.raises(fs.InputError, match="put a Sink in its place"):
        after.check()
    after.remove("stack").add("stack", blocks.Sink()).connect("device.outlet -> stack.inlet")
    assert any("properties of air" in each for each in hour(after)[1].warnings)


def test_the_sun_adds_steam_to_the_combined_cycle():
    plant = fs.load("solar_combined_cycle")
    results = plant.run(start="06-20", days=1)
    night, noon = (lambda name, row=row: float(results[name][row]) for row in (2, 12))
    gain = noon("generator.power") - night("generator.power")
    assert 0.2 < gain / noon("solar_boiler.heat") < 0.35
    assert night("solar_boiler.heat") == pytest.approx(0, abs=1e-3)
    assert 0.5 < night("grid.net") / night("gas_turbine.combustor.fuel_heat") < 0.56
    assert results.summary["plant_balance_error"] < 1e-6
    assert results.warnings == []

"""Cycles whose outside fluids come nearly as hot as they are to leave, or hardly flow."""

import pytest

import flowsheet as fs
from flowsheet import blocks

GAS_TURBINE = """
weather: {clear_sky: {days: 1, temperature: 25 degC}, latitude: 35 deg}
blocks:
  intake: {type: AirIntake, flow: 20 kg/s}
  compressor: {type: Compressor, efficiency: 0.85, constant_efficiency: true}
  combustor: {type: Combustor, outlet_temperature: 1100 degC}
  turbine: {type: Turbine, efficiency: 0.88, pressure_ratio: 12}
  cooler: {type: GasCooler, fluid: Air, temperature: 240 degC, sections: 2,
           coolant_inlet_temperature: 200 degC, coolant_outlet_temperature: 350 degC}
  stack: {type: Stack}
  back: {type: Source, fluid: therminol_vp1, temperature: 200 degC}
  supply: {type: Sink}
  generator: {type: Generator}
  grid: {type: Grid}
  load: {type: Schedule, constant: 1}
connections:
  - intake.outlet -> compressor.inlet
  - compressor.outlet -> combustor.inlet
  - combustor.outlet -> turbine.inlet
  - turbine.outlet -> cooler.inlet
  - cooler.outlet -> stack.inlet
  - back.outlet -> cooler.coolant_inlet
  - cooler.coolant_outlet -> supply.inlet
  - compressor.shaft -> generator.shaft
  - turbine.shaft -> generator.shaft
  - generator.power -> grid.power
  - load.value -> combustor.load
"""
GEOTHERMAL = """
blocks:
  well: {type: Source, fluid: water, temperature: 150 degC}
  evaporator: {type: VapourGenerator, hot_inlet_temperature: 150 degC, hot_inlet_flow: 50 kg/s,
               pinch: 8 K, approach: 40 K, sections: 2}
  boost: {type: Reheater, hot_inlet_temperature: 200 degC, hot_outlet_temperature: 130 degC}
  expander: {type: Turbine, efficiency: 0.82, constant_efficiency: true,
             boiling_temperature: 100 degC, inlet_temperature: 135 degC}
  condenser: {type: Condenser, fluid: IsoButane, pinch: 5 K, coolant_inlet_temperature: 25 degC,
              coolant_outlet_temperature: 40 degC}
  pump: {type: Pump, efficiency: 0.75}
  generator: {type: Generator}
  grid: {type: Grid}
  sun: {type: Source, fluid: therminol_vp1, temperature: 200 degC, flow: 0 kg/s}
  back: {type: Source, fluid: water, temperature: 25 degC}
  reinjection: {type: Sink}
  field: {type: Sink}
  supply: {type: Sink}
  load: {type: Schedule, constant: 1}
connections:
  - well.outlet -> evaporator.hot_inlet
  - evaporator.hot_outlet -> reinjection.inlet
  - sun.outlet -> boost.hot_inlet
  - boost.hot_outlet -> field.inlet
  - back.outlet -> condenser.coolant_inlet
  - condenser.coolant_outlet -> supply.inlet
  - evaporator.cold_outlet -> boost.cold_inlet
  - boost.cold_outlet -> expander.inlet
  - expander.outlet -> condenser.inlet
  - condenser.outlet -> pump.inlet
  - pump.outlet -> evaporator.cold_inlet
  - expander.shaft -> generator.shaft
  - generator.power -> grid.power
  - pump.power -> grid.loads
  - load.value -> evaporator.load
"""
HEAT_PUMP = """
blocks:
  river: {type: Source, fluid: water, temperature: 15 degC}
  evaporator: {type: VapourGenerator, hot_inlet_temperature: 15 degC,
               hot_outlet_temperature: 10 degC, sections: 1}
  compressor: {type: Compressor, efficiency: 0.75, motor_efficiency: 0.95,
               boiling_temperature: 6 degC, superheat: 5 K}
  cooler: {type: GasCooler, fluid: Ammonia, temperature: 65 degC, sections: 2,
           coolant_inlet_temperature: 50 degC, coolant_outlet_temperature: 80 degC}
  condenser: {type: Condenser, fluid: Ammonia, rating: 1 MW, temperature: 45 degC}
  valve: {type: Throttle}
  back: {type: Source, fluid: water, temperature: 140 degC, flow: 0.02 kg/s}
  outfall: {type: Sink}
  grid: {type: Grid}
  supply: {type: Sink}
  load: {type: Schedule, constant: 1}
connections:
  - river.outlet -> evaporator.hot_inlet
  - evaporator.hot_outlet -> outfall.inlet
  - back.outlet -> cooler.coolant_inlet
  - cooler.coolant_outlet -> supply.inlet
  - evaporator.cold_outlet -> compressor.inlet
  - compressor.outlet -> cooler.inlet
  - cooler.outlet -> condenser.inlet
  - condenser.outlet -> valve.inlet
  - valve.outlet -> evaporator.cold_inlet
  - compressor.power -> grid.loads
  - load.value -> compressor.load
"""


@pytest.fixture
def plant(tmp_path):
    def load(text):
        path = tmp_path / "plant.yaml"
        path.write_text("version: 1\nsimulation: {duration: 1 h}" + text, encoding="utf-8")
        return fs.load(path)

    return load


def hour(plant, *, exact=True):
    """Return a function that gives any series of a run."""
    results = plant.run(exact=exact)
    assert results.summary["plant_balance_error"] < 1e-8
    return lambda name: float(results[name][0])


def test_the_error_in_a_small_flow_of_coolant_stays_out_of_the_fuel(plant):
    rig = plant(GAS_TURBINE).set("load.constant", 0.15).set("cooler.temperature", "120 degC")
    rig.set("cooler.coolant_inlet_temperature", "88 degC").set("back.fluid", "water")
    rig.set("cooler.coolant_outlet_temperature", "90 degC").set("back.temperature", "10 degC")
    fuel = hour(rig)("combustor.fuel_heat")
    assert hour(rig, exact=False)("combustor.fuel_heat") == pytest.approx(fuel, rel=2e-4)


@pytest.mark.parametrize("load", [0.3, 0.34, 0.4])
def test_a_cool_exhaust_heats_a_trickle_no_hotter_than_itself(plant, load):
    rig = plant(GAS_TURBINE).set("load.constant", load)
    at = hour(rig)
    hottest = min(at("turbine.outlet.temperature"), 350)
    assert hottest - 1 < at("cooler.coolant_outlet.temperature") < hottest + 1e-6
    assert hour(rig, exact=False)("cooler.heat") == pytest.approx(at("cooler.heat"), abs=2e-3)


@pytest.mark.parametrize("returning", [39.9, 45])
def test_a_warm_return_raises_a_condensers_outlet_and_not_its_flow_without_end(plant, returning):
    rig = plant(GEOTHERMAL).set("sun.flow", "10 kg/s")
    (cycle,) = rig.design()["cycles"]
    design = next(s for s in cycle["streams"] if s["source"] == "back.outlet")["flow_kg_s"]
    at = hour(rig.set("back.temperature", f"{returning} degC"))
    assert at("condenser.coolant_flow") == pytest.approx(4 * design)
    rise = at("condenser.heat") / (4 * design * 4.18e-3)
    assert at("condenser.coolant_outlet.temperature") == pytest.approx(returning + rise, abs=0.02)


def test_the_temperature_of_a_supply_that_stands_still_does_not_matter(plant):
    rig = plant(GEOTHERMAL)
    power = hour(rig)("generator.power")
    assert hour(rig.set("sun.temperature", "90 degC"))("generator.power") == pytest.approx(power)
    assert power > 1


def test_a_small_flow_that_is_too_hot_to_take_heat_passes_unchanged(plant):
    at = hour(plant(HEAT_PUMP))
    assert at("cooler.heat") == pytest.approx(0, abs=1e-9)
    assert at("cooler.coolant_outlet.temperature") == pytest.approx(140)


def test_an_intercooler_draws_no_more_than_any_other_cooler(plant):
    rig = plant(GAS_TURBINE).disconnect("intake.outlet -> compressor.inlet")
    rig.add("first", blocks.Compressor(efficiency=0.85, outlet_pressure="3.5 bar"))
    coolant = {"coolant_inlet_temperature": "30 degC", "coolant_outlet_temperature": "60 degC"}
    rig.add("between", blocks.GasCooler(fluid="Air", temperature="70 degC", sections=2, **coolant))
    rig.add("mains", blocks.Source(fluid="water", temperature="30 degC")).add("warm", blocks.Sink())
    rig.connect("intake.outlet -> first.inlet", "first.outlet -> between.inlet")
    rig.connect("between.outlet -> compressor.inlet", "first.shaft -> generator.shaft")
    rig.connect("mains.outlet -> between.coolant_inlet", "between.coolant_outlet -> warm.inlet")
    design = hour(rig)("between.coolant_flow")
    at = hour(rig.set("mains.temperature", "59.9 degC"))
    assert at("between.coolant_flow") == pytest.approx(4 * design, rel=1e-3)

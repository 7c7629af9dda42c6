"""Steam that begins at a source and ends at a load, and the accumulator between the two."""

from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import solve_ivp

import flowsheet as fs
from flowsheet.blocks import (
    ElectricHeater,
    Generator,
    Grid,
    Schedule,
    Splitter,
    SteamLoad,
    SteamSink,
    SteamSource,
    Throttle,
    Turbine,
)

RIG = Path(__file__).parents[1] / "rigs" / "steam_accumulator.yaml"
SLIDING = RIG.with_name("sliding_accumulator.yaml")


def saturated(quantity, pressure, quality=0):
    return PropsSI(quantity, "P", pressure, "Q", quality, "Water")


FULL = 90 * saturated("D", 40e5) + 10 * saturated("D", 40e5, 1)  # kg


def content(pressure, mass):
    return mass * PropsSI("U", "P", pressure, "D", mass / 100, "Water")


def flashing(pressure, mass):
    """Return dm/dp from dU = h″ dm, in a rigid vessel of 100 m³."""
    by_pressure = (content(pressure + 50, mass) - content(pressure - 50, mass)) / 100
    by_mass = (content(pressure, mass + 1) - content(pressure, mass - 1)) / 2
    return by_pressure / (saturated("H", pressure, 1) - by_mass)


def test_an_accumulator_gives_the_steam_of_the_flash_balance_and_no_more():
    spent = solve_ivp(lambda p, y: flashing(p, y[0]), (40e5, 10e5), [FULL], rtol=1e-7).y[0, -1]
    condensate = PropsSI("H", "P", 10e5, "T", 363.15, "Water")
    heat = (content(40e5, FULL) - content(10e5, spent) - (FULL - spent) * condensate) / 3.6e9

    summary = fs.load(RIG).run().summary
    assert summary["delivered_heat_MWh"] == pytest.approx(heat, rel=2e-3)
    above_spent = 90 * saturated("D", 40e5) * (saturated("H", 40e5) - saturated("H", 10e5)) / 3.6e9
    assert summary["blocks"]["tank.vessel"]["capacity_MWh"] == pytest.approx(above_spent, rel=1e-3)
    assert summary["delivered_heat_MWh"] + summary["unmet_MWh"] == pytest.approx(16, rel=1e-4)
    assert max(summary["energy_residual"], summary["mass_residual"]) < 1e-8


@pytest.mark.parametrize("output_step", ["5 min", "1 h"])
def test_at_sliding_pressure_a_turbine_gets_the_work_of_the_flash_balance(output_step):
    def swallowed(pressure):  # Stodola's ellipse, down to 1 bar.
        return (saturated("D", pressure, 1) * (pressure - 1e10 / pressure)) ** 0.5

    def slopes(pressure, totals):  # Of the mass held, the work and the time.
        steam = -flashing(pressure, totals[0])
        ideal = PropsSI("H", "P", 1e5, "S", saturated("S", pressure, 1), "Water")
        work = 0.8 * (saturated("H", pressure, 1) - ideal)
        return -steam, steam * work, steam / (5 * swallowed(pressure) / swallowed(40e5))

    path = solve_ivp(slopes, (40e5, 10e5), [FULL, 0, 0], rtol=1e-6)
    _, work, seconds = path.y[:, -1]
    results = fs.load(SLIDING).set("simulation.output_step", output_step).run()
    assert results.summary["net_electricity_MWh"] == pytest.approx(work / 3.6e9, rel=5e-3)
    running = float(results["tank.vessel.supplying"].mean()) * 7200
    assert running == pytest.approx(seconds, rel=0.015)
    assert results.summary["plant_balance_error"] < 1e-8
    assert results.warnings == []


def test_a_sliding_source_throttles_for_a_load_until_it_is_wide_open():
    results = fs.load(SLIDING).set("wanted.constant", 0.5).run()
    vessel, flow = results["tank.vessel.pressure"], results["tank.discharge.steam_flow"]
    assert flow[vessel > 21].values == pytest.approx(2.5)
    is_open = (vessel < 18) & (vessel > 11)
    at_turbine = results["tank.discharge.outlet.pressure"][is_open]
    assert len(at_turbine) > 3
    assert flow[is_open].values == pytest.approx(5 * at_turbine.values / 40, rel=0.02)


def test_a_throttle_behind_a_sliding_source_opens_wide_and_the_flow_then_falls():
    plant = fs.load(SLIDING).disconnect("tank.outlet -> turbine.inlet").add("valve", Throttle())
    plant.connect("tank.outlet -> valve.inlet", "valve.outlet -> turbine.inlet")
    plant.set("turbine.inlet_pressure", "30 bar").set("simulation.duration", "40 min")
    results = plant.run(exact=True)
    flow, pressure = results["valve.outlet.flow"], results["valve.outlet.pressure"]
    assert float(flow[0]) == pytest.approx(5)
    assert float(pressure[-1]) == pytest.approx(
        float(results["tank.discharge.outlet.pressure"][-1])
    )
    assert float(pressure[-1]) < 20
    assert float(flow[-1]) == pytest.approx(5 * float(pressure[-1]) / 30, rel=0.02)


def test_a_pressure_that_cannot_slide_is_refused():
    with pytest.raises(fs.InputError, match=r"sliding_from: .* down to 10 bar"):
        fs.load(SLIDING).set("tank.sliding_from", "5 bar").check()
    with pytest.raises(fs.InputError, match=r"sliding_from: wire .* drum_pressure"):
        fs.load(SLIDING).set("main.sliding_from", "40 bar").check()
    plant = fs.load(SLIDING).disconnect("tank.outlet -> turbine.inlet")
    plant.add("heater", ElectricHeater(rating="5 MW", outlet_temperature="350 degC"))
    plant.connect("tank.outlet -> heater.inlet", "heater.outlet -> turbine.inlet")
    plant.set("tank.discharge.flow", "5 kg/s")
    with pytest.raises(fs.InputError, match="sliding_from: a device with a state holds"):
        plant.check()
    assert plant.set("tank.sliding_from", None).run(days=0.01).summary["net_electricity_MWh"]


def test_an_accumulator_destroys_the_exergy_of_its_entropy_balance():
    plant = fs.load(RIG).set("simulation.duration", "30 min").set("simulation.output_step", "1 min")
    results = plant.run()
    masses, pressures = results["tank.vessel.stored_mass"], results["tank.vessel.pressure"]

    def held(pressure, mass):
        return mass * PropsSI("S", "P", pressure, "D", mass / 100, "Water")

    left = sum(
        60 * flow * PropsSI("S", "P", 10e5, "H", 1e6 * energy / flow, "Water")
        for flow, energy in zip(
            *(results[f"tank.discharge.{name}"].values for name in ("mass", "energy")), strict=True
        )
    )
    made = left + held(1e5 * float(pressures[-1]), float(masses[-1])) - held(40e5, FULL)
    destroyed = results.summary["blocks"]["tank.vessel"]["exergy_destroyed_MWh"]
    assert destroyed == pytest.approx(298.15 * made / 3.6e9, rel=5e-3)


@pytest.mark.parametrize("valve", [None, {"pressure_drop": "1 bar"}, {"outlet_pressure": "39 bar"}])
def test_a_load_on_a_turbine_between_two_mains_is_told_how_to_govern_it(valve):
    plant = fs.Flowsheet(simulation={"duration": "1 h"})
    plant.add("main", SteamSource(pressure="40 bar", temperature="400 degC", flow="2 kg/s"))
    plant.add("turbine", Turbine(efficiency=0.8)).add("exhaust", SteamSink(pressure="4 bar"))
    plant.add("generator", Generator()).add("grid", Grid()).add("load", Schedule(constant=0.6))
    plant.connect("turbine.outlet -> exhaust.inlet", "turbine.shaft -> generator.shaft")
    plant.connect("generator.power -> grid.power", "load.value -> main.load")

    def through(throttle):
        wires = "main.outlet -> valve.inlet", "valve.outlet -> turbine.inlet"
        return plant.copy().add("valve", throttle).connect(*wires)

    direct = plant.copy().connect("main.outlet -> turbine.inlet")
    with pytest.raises(fs.InputError, match=r"turbine\.inlet_pressure, .* Throttle with no param"):
        (through(Throttle(**valve)) if valve else direct).design()
    mended = through(Throttle()).set("turbine.inlet_pressure", "40 bar")
    assert mended.run(exact=True)["main.steam_flow"].values == pytest.approx(1.2)


def idle(conductance, air):
    plant = fs.load(RIG).set("demand.constant", "0 MW").set("tank.loss_conductance", conductance)
    return plant.set("tank.vessel.ambient_temperature", air)


def test_an_idle_accumulator_cools_in_long_steps_as_its_equation_says():
    def cooling(time, energy):
        return -30e3 * (PropsSI("T", "U", energy[0] / FULL, "D", FULL / 100, "Water") - 293.15)

    energy = solve_ivp(cooling, (0, 3600), [content(40e5, FULL)], rtol=1e-7).y[0]
    loss = idle("30 kW/K", "20 degC").set("simulation.output_step", "1 h").run()["tank.vessel.loss"]
    assert float(loss[0]) == pytest.approx((energy[0] - energy[-1]) / 3.6e9, rel=0.01)


def test_an_accumulator_that_would_freeze_says_so():
    assert any("it would freeze" in each for each in idle("500 kW/K", "-15 degC").run().warnings)


def test_a_load_whose_return_is_above_boiling_is_told_so():
    plant = fs.load(RIG).set("factory.return_temperature", "185 degC")
    with pytest.raises(fs.InputError, match=r"return_temperature: nothing would condense at 185"):
        plant.run()


def test_an_overcharged_accumulator_vents():
    results = fs.load(RIG).set("charging.constant", 1).set("demand.constant", "0 MW").run()
    assert results["tank.vessel.pressure"][-1] == pytest.approx(40.8, rel=1e-4)
    vented = 2 * saturated("H", 40e5, 1) / 1e6
    assert results["tank.vessel.vented"][-1] == pytest.approx(vented, rel=1e-3)
    assert results.summary["energy_residual"] < 1e-8


def test_an_accumulator_passes_no_steam_to_a_higher_pressure():
    plant = fs.load(RIG).set("charging.constant", 1).set("demand.constant", "3 MW")
    cold = plant.set("tank.initial_pressure", "1 bar")
    assert cold.run()["factory.user.heat"][0] == 0
    with pytest.raises(fs.SimulationError, match=r"tank.discharge draws steam .* below 10 bar"):
        cold.disconnect("tank.supplying -> factory.share").run()
    weak = fs.load(RIG).set("charging.constant", 1).set("main.pressure", "20 bar")
    with pytest.raises(fs.SimulationError, match=r"tank.charge charges it above its own 20 bar"):
        weak.set("tank.charge.pressure", "20 bar").run()


def test_a_throttled_turbine_between_two_mains_sells_its_exhaust():
    plant = fs.Flowsheet(simulation={"duration": "1 h"})
    plant.add("main", SteamSource(pressure="40 bar", temperature="400 degC"))
    plant.add("valve", Throttle()).add("turbine", Turbine(efficiency=0.8, inlet_pressure="38 bar"))
    plant.add("factory", SteamLoad(pressure="4 bar", rating="10 MW"))
    plant.add("generator", Generator()).add("grid", Grid())
    plant.add("load", Schedule(constant=0.6)).add("price", Schedule(constant="30 USD/MWh"))
    plant.connect("main.outlet -> valve.inlet", "valve.outlet -> turbine.inlet")
    plant.connect("turbine.outlet -> factory.inlet", "turbine.shaft -> generator.shaft")
    plant.connect("generator.power -> grid.power", "load.value -> factory.load")
    plant.connect("price.value -> factory.price")
    assert plant.design()["cycles"][0]["own_use_MW"] == 0
    results = plant.run()
    summary = results.summary
    drop = PropsSI("H", "P", 40e5, "T", 673.15, "Water") - saturated("H", 4e5)
    given = float(results["main.steam_flow"][0]) * drop / 1e6
    heat = summary["delivered_heat_MWh"]
    rated = summary["blocks"]["factory"]["rated_flow_kg_s"]
    assert float(results["main.steam_flow"][0]) == pytest.approx(0.6 * rated, rel=1e-4)
    assert summary["net_electricity_MWh"] + heat == pytest.approx(given, rel=1e-4)
    assert summary["blocks"]["factory"]["priced_heat_MWh"] == pytest.approx(heat, rel=1e-4)
    assert float(results["factory.revenue"][0]) == pytest.approx(30 * heat, rel=1e-4)
    assert summary["warnings"] == []


@pytest.mark.parametrize(
    ("key", "value", "steam", "water"),
    [
        ("temperature", "450 degC", ("T", 723.15), ("T", 293.15)),
        ("quality", 0.8, ("Q", 0.8), ("Q", 0)),
    ],
)
def test_an_accumulator_makes_up_or_drains_what_its_balance_asks(key, value, steam, water):
    plant = fs.load(RIG).remove("charging").connect("tank.accepting -> main.load")
    plant.set(f"main.{key}", value).set("tank.volume", "20 m^3").set("demand.constant", "3 MW")
    results = plant.set("simulation.duration", "30 h").set("simulation.output_step", "15 h").run()
    steam, water = (PropsSI("H", "P", 40e5, *state, "Water") for state in (steam, water))
    share = (steam - saturated("H", 40e5, 1)) / (steam - water)
    found = results["tank.vessel.make_up"][-1] / results["factory.user.steam_flow"][-1]
    assert float(found) == pytest.approx(share, rel=0.03)
    assert results.summary["delivered_heat_MWh"] == pytest.approx(90, rel=1e-4)
    assert results.summary["unmet_MWh"] == 0


def test_an_extraction_meets_its_demand_and_may_stop_while_the_turbine_runs():
    plant = fs.Flowsheet(simulation={"duration": "3 h", "output_step": "1 h"})
    plant.add("main", SteamSource(pressure="60 bar", temperature="450 degC", flow="20 kg/s"))
    plant.add("high", Turbine(efficiency=0.8, inlet_pressure="57 bar")).add("tap", Splitter())
    plant.add("valve", Throttle()).add("low", Turbine(efficiency=0.8, inlet_pressure="4 bar"))
    plant.add("exhaust", SteamSink(pressure="0.1 bar")).add("firing", Schedule(constant=0.8))
    plant.add("factory", "parts/steam_load.yaml", pressure="6 bar", rating="20 MW")
    plant.add("demand", Schedule(values=[["0 h", "15 MW"], ["1 h", "1 MW"], ["2 h", "0 MW"]]))
    plant.add("generator", Generator()).add("grid", Grid()).connect("generator.power -> grid.power")
    plant.add("governing", Throttle())
    plant.connect("main.outlet -> governing.inlet", "governing.outlet -> high.inlet")
    plant.connect("high.outlet -> tap.inlet", "tap.outlet -> factory.inlet")
    plant.connect("tap.outlet -> valve.inlet", "valve.outlet -> low.inlet")
    plant.connect("low.outlet -> exhaust.inlet", "firing.value -> main.load")
    plant.connect("high.shaft -> generator.shaft", "low.shaft -> generator.shaft")
    plant.connect("demand.value -> factory.demand")
    results = plant.run(exact=True)
    assert results["factory.user.heat"].values == pytest.approx([15, 1, 0], rel=1e-4)
    assert results["main.steam_flow"].values == pytest.approx(16)
    assert results.summary["warnings"] == []
    with pytest.raises(fs.SimulationError, match=r"valve: .* design it for a greater drop"):
        plant.set("low.inlet_pressure", "5.8 bar").run(exact=True)

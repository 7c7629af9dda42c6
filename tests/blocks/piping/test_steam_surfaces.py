"""Surfaces on which steam condenses, against the closed forms for one side at one temperature."""

import math

import pytest
from CoolProp.CoolProp import PropsSI

import flowsheet as fs
from flowsheet import blocks

BOILING = PropsSI("T", "P", 4e5, "Q", 1, "Water") - 273.15


def condensing(device, ports, flow, duration="1 h"):
    plant = fs.Flowsheet(simulation={"duration": duration, "output_step": "1 h"})
    plant.add("main", blocks.SteamSource(pressure="4 bar", flow=f"{flow} kg/s"))
    plant.add("device", device).add("drain", blocks.SteamSink(pressure="4 bar"))
    return plant.connect(
        f"main.outlet -> device.{ports}inlet", f"device.{ports}outlet -> drain.inlet"
    )


def heat_from_one_temperature(conductance, rate, entering):
    return rate * (BOILING - entering) * -math.expm1(-conductance / rate)


@pytest.mark.parametrize(("steam", "water"), [("primary", "secondary"), ("secondary", "primary")])
def test_an_exchanger_condenses_at_the_boiling_point(steam, water):
    plant = condensing(blocks.HeatExchanger(conductance="30 kW/K"), f"{steam}_", 1.1)
    plant.add("cold", blocks.Source(fluid="water", temperature="40 degC", flow="10 kg/s"))
    plant.add("warm", blocks.Sink())
    plant.connect(f"cold.outlet -> device.{water}_inlet", f"device.{water}_outlet -> warm.inlet")
    heat = float(plant.run()["device.heat"][0]) * (1e6 if steam == "primary" else -1e6)
    assert heat == pytest.approx(heat_from_one_temperature(30e3, 41.9e3, 40), rel=3e-3)


def test_a_dry_cooler_condenses_at_the_boiling_point():
    cooler = blocks.DryCooler(rating="200 kW", cooling_range="2 K", ambient_temperature="20 degC")
    heat = float(condensing(cooler, "", 1.1).run()["device.heat"][0]) * 1e6
    assert heat == pytest.approx(heat_from_one_temperature(20e3, 100e3, 20), rel=3e-3)


def test_a_dry_cooler_runs_the_fans_that_condensing_takes():
    cooler = blocks.DryCooler(
        rating="200 kW",
        cooling_range="2 K",
        ambient_temperature="20 degC",
        outlet_temperature="143 degC",
    )
    results = condensing(cooler, "", 0.5).run()
    share = float(results["device.heat"][0]) * 1e6 / heat_from_one_temperature(20e3, 100e3, 20)
    assert float(results["device.air_flow"][0]) == pytest.approx(share * 100e3 / 1006, rel=3e-3)


def test_a_steam_coil_warms_a_tank_exponentially():
    tank = blocks.StratifiedTank(
        fluid="water",
        height="2 m",
        diameter="2 m",
        cells=4,
        hot_temperature="95 degC",
        cold_temperature="20 degC",
        initial_temperature="20 degC",
        coils={"steam": {"inlet_height": "0.4 m", "outlet_height": "0 m", "conductance": "3 kW/K"}},
    )
    results = condensing(tank, "steam_", 0.18).run()
    units = 3e3 * 3600 / (float(results["device.mass"][0]) * 4182)
    expected = BOILING - (BOILING - 20) * math.exp(-units)
    assert float(results["device.top_temperature"][0]) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize(
    "outlet", [{"outlet_temperature": "140 degC"}, {"outlet_quality": 1}], ids=["water", "steam"]
)
def test_a_load_says_when_its_boiler_is_set_below_the_boiling_point(outlet):
    plant = fs.Flowsheet(simulation={"duration": "1 h"})
    plant.add("feed", blocks.SteamSource(pressure="4 bar", temperature="90 degC", flow="0.5 kg/s"))
    plant.add("boiler", blocks.FiredHeater(rating="2 MW", **outlet))
    plant.add("user", blocks.SteamLoad(pressure="4 bar"))
    results = plant.connect("feed.outlet -> boiler.inlet", "boiler.outlet -> user.inlet").run()
    assert any("fed liquid" in each for each in results.warnings) != ("outlet_quality" in outlet)


@pytest.mark.parametrize("setting", [143.5, 143.7])
def test_a_setting_next_to_the_boiling_point_keeps_its_true_phase(setting):
    wanted = PropsSI("H", "P", 4e5, "T", setting + 273.15, "Water")
    outlet = {"outlet_temperature": f"{setting} degC"}
    plant = condensing(blocks.FiredHeater(rating="3 MW", **outlet), "", 1)
    heat = float(plant.set("main.temperature", "90 degC").run()["device.heat"][0]) * 1e6
    assert heat == pytest.approx(wanted - PropsSI("H", "P", 4e5, "T", 363.15, "Water"), abs=1e3)
    cooler = blocks.DryCooler(rating="3 MW", ambient_temperature="20 degC", **outlet)
    heat = float(condensing(cooler, "", 1).run()["device.heat"][0]) * 1e6
    assert heat == pytest.approx(PropsSI("H", "P", 4e5, "Q", 1, "Water") - wanted, abs=1e3)


def test_a_return_just_below_the_boiling_point_is_all_liquid():
    plant = fs.Flowsheet(simulation={"duration": "1 h"})
    plant.add("main", blocks.SteamSource(pressure="4 bar", temperature="200 degC"))
    plant.add("user", blocks.HeatLoad(return_temperature="143.5 degC"))
    plant.add("need", blocks.Schedule(constant="1 MW"))
    plant.add("drain", blocks.SteamSink(pressure="4 bar"))
    plant.add("line", blocks.Pipe(length="1 m", diameter="0.3 m"))
    plant.connect("main.outlet -> line.inlet", "line.outlet -> user.inlet")
    plant.connect("user.outlet -> drain.inlet")
    flow = plant.connect("need.value -> user.demand").run()["user.outlet.flow"]
    steam, water = (PropsSI("H", "P", 4e5, "T", each, "Water") for each in (473.15, 416.65))
    assert float(flow[0]) == pytest.approx(1e6 / (steam - water), rel=1e-3)

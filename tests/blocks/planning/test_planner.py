"""Plans for small plants of ideal stand-ins, whose best operation can be worked out by hand."""

from unittest import mock

import numpy as np
import pytest

import flowsheet as fs
from flowsheet import blocks
from flowsheet.solvers.dispatch.programme import Programme
from flowsheet.weather import read_weather

HOT, COLD = 363.15, 313.15
AT_ONCE = {"start_ups": [{"after": "0 h", "warming": "0 h", "ramp": "0 h"}], "reserve": "1 h"}


class HeatPump(fs.Block):
    """Gives 3 MW for 1 MW."""

    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet, sets_flow=True)
    load = fs.SignalIn(fs.Fraction, default=0.0)
    power = fs.EnergyIn()
    ambient = fs.EnergyIn()

    def step(self, now):
        self.power, self.ambient = 1e6 * self.load, 2e6 * self.load
        self.outlet.temperature = HOT
        self.outlet.flow = 3e6 * self.load / max(self.outlet.enthalpy - self.inlet.enthalpy, 1e3)


class Engine(fs.Block):
    """Takes 2 MW."""

    efficiency: fs.Fraction = 0.25
    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet, sets_flow=True)
    load = fs.SignalIn(fs.Fraction)
    power = fs.PowerOut()
    rejected = fs.EnergyOut()

    def step(self, now):
        self.outlet.temperature = COLD
        self.outlet.flow = 2e6 * self.load / (self.inlet.enthalpy_at(HOT) - self.outlet.enthalpy)
        heat = self.outlet.flow * (self.inlet.enthalpy - self.outlet.enthalpy)
        self.power, self.rejected = self.efficiency * heat, (1 - self.efficiency) * heat


class Panel(fs.Block):
    """Could give 3 MW from 08:00 to 16:00, but 1 MW in the half hour from 12:00."""

    load = fs.SignalIn(fs.Fraction, default=1.0)
    available_power = fs.Output(fs.Power)
    power = fs.PowerOut()
    light = fs.EnergyIn()

    def start(self, run):
        hours = np.array([0, 8, 12, 12.5, 16])
        self.publish(available_power=fs.Series(3600 * hours, [0, 3e6, 1e6, 3e6, 0]))

    def step(self, now):
        self.power = self.light = self.load * self.available_power


class Battery(fs.Block):
    load = fs.SignalIn()
    power = fs.PowerOut()
    loss = fs.EnergyOut()
    energy = fs.StoredEnergy()

    def linear_model(self, run):
        return {"power": 1e6, "capacity": fs.si("2 MWh"), "stored": "energy", "efficiency": 0.8}

    def step(self, now):
        self.power = 1e6 * self.load
        self.loss = 0.2 * max(-self.power, 0.0)
        self.energy -= (self.power + self.loss) * now.duration


class Genset(fs.Block):
    load = fs.SignalIn()
    power = fs.PowerOut()
    fuel = fs.EnergyIn()

    def linear_model(self, run):
        cost = 1e6 * fs.si("100 USD/MWh")
        return {"power": 1e6, "cost": cost, "min_load": 0.5, "cost_per_start": 80.0}

    def step(self, now):
        self.power = self.fuel = 1e6 * self.load


class Electrolyser(fs.Block):
    load = fs.SignalIn()
    power = fs.Output(fs.Power)

    def linear_model(self, run):
        return {"power": -2e6, "cost": -2e6 * fs.si("50 USD/MWh")}

    def step(self, now):
        self.power = 2e6 * self.load


class WinterEngine(Engine):
    """Gives half as much again as its trial at the run's start shows."""

    def step(self, now):
        super().step(now)
        gain = 0.5 * self.power * (now.time > 0)
        self.power, self.rejected = self.power + gain, self.rejected - gain


class Surprise(fs.Block):
    """A demand of 1 MW from noon, with no forecast."""

    value = fs.Output(fs.Power)

    def step(self, now):
        self.value = 1e6 * (now.time >= 12 * 3600)


def daily(values, unit=""):
    return blocks.Schedule(daily=[[f"{h:02}:00", f"{v} {unit}".strip()] for h, v in values.items()])


def market(prices, **grid):
    plant = fs.Flowsheet(simulation={"duration": "1 day", "output_step": "1 h"}).add(
        "grid", blocks.Grid(**grid)
    )
    return plant.add("prices", daily(prices, "USD/MWh")).connect("prices.value -> grid.price")


def with_store(plant, charge=0.0, pump=None):
    """It holds about 9 MWh."""
    ends = {"hot_temperature": "90 degC", "cold_temperature": "40 degC"}
    sizes = {"height": "9 m", "diameter": "5 m", "usable_temperature": "70 degC"}
    plant.add("tank", blocks.TwoTanks(fluid="water", initial_charge=charge, **ends, **sizes))
    plant.add("hot", blocks.Mixer()).add("supply", blocks.Splitter())
    plant.add("cold", blocks.Mixer()).add("feed", blocks.Splitter())
    plant.add("pump", pump or HeatPump()).connect(
        "feed.outlet -> pump.inlet", "pump.outlet -> hot.inlet"
    )
    plant.connect("hot.outlet -> supply.inlet", "supply.outlet -> tank.top")
    return plant.connect("tank.bottom -> cold.inlet", "cold.outlet -> feed.inlet")


def with_charger(plant, command="pump -> charging"):
    plant.add("charging", blocks.PlannedLoad()).connect("pump.power -> grid.loads")
    return plant.connect(command, "tank -> charging", "grid -> charging")


def with_engine(plant, name="engine", **keys):
    plant.add(name, Engine(**keys)).add(f"{name}_d", blocks.PriceDispatch(**AT_ONCE))
    plant.connect(f"supply.outlet -> {name}.inlet", f"{name}.outlet -> cold.inlet")
    lines = (f"{each} -> {name}_d" for each in (name, "tank", "grid"))
    return plant.connect(f"{name}.power -> grid.power", *lines)


def with_demand(plant, demand):
    plant.add("town", blocks.HeatLoad(return_temperature="40 degC")).add(
        "wants", daily(demand, "MW")
    )
    plant.add("serving", blocks.DemandFollowing(reserve="0.1 MWh"))
    plant.connect("supply.outlet -> town.inlet", "town.outlet -> cold.inlet")
    return plant.connect("wants.value -> town.demand", "town -> serving", "tank -> serving")


def with_device(plant, device, name="device"):
    plant.add(name, device).add(f"{name}_d", blocks.PlannedLoad())
    return plant.connect(f"{name}.power -> grid.power", f"{name} -> {name}_d", f"grid -> {name}_d")


def with_outage(plant, controller, shares):
    return plant.add("works", daily(shares)).connect(f"works.value -> {controller}.outage")


def run(plant, *names):
    results = plant.run()
    assert results.summary["energy_residual"] < 1e-6
    return results.summary, *(np.asarray(results[name]) for name in names)


def test_a_heat_pump_buys_the_cheap_hours_and_an_engine_sells_the_dear_ones():
    prices = {0: 60, 2: 10, 4: 60, 18: 70, 21: 30}
    summary, net = run(with_engine(with_charger(with_store(market(prices)))), "grid.net")
    assert net == pytest.approx([0] * 2 + [-1] * 2 + [0] * 14 + [0.5] * 3 + [0] * 3, abs=1e-3)
    assert summary["revenue"] == pytest.approx(1.5 * 70 - 20, rel=1e-3)
    assert summary["planned_revenue"] == pytest.approx(summary["revenue"], rel=1e-3)
    (beats_carnot,) = summary["warnings"]  # The stand-in makes 25% of heat at 65 °C.
    assert beats_carnot.startswith("engine: it made")


def test_two_turbines_share_a_store_and_an_export_limit_by_merit():
    plant = with_store(market({0: 0, 18: 100, 20: 0}, export_limit="1.1 MW"), charge=0.9)
    with_engine(with_engine(plant, "good", efficiency=0.4), "poor", efficiency=0.25)
    summary, net, good, poor = run(plant, "grid.net", "good.power", "poor.power")
    assert net[18:20] == pytest.approx(1.1)
    assert good[18:20] + poor[18:20] == pytest.approx(1.1)
    assert summary["curtailed_MWh"] < 1e-6
    plant.set("tank.initial_charge", 0.3).set("grid.export_limit", None)
    assert not run(plant, "poor.power")[1].any()


def test_an_outage_is_planned_around():
    plant = with_engine(with_store(market({0: 10, 10: 50, 12: 10, 18: 100, 22: 10}), charge=0.4))
    _, load = run(with_outage(plant, "engine_d", {0: 0, 17: 1}), "engine_d.load")
    assert load[10:12].sum() == pytest.approx(load.sum())
    assert load.sum() > 1.7


def test_a_demand_is_met_from_the_cheap_hours_within_the_import_limit():
    plant = with_store(market({0: 10, 6: 100}, import_limit="0.5 MW"))
    summary, net = run(with_demand(with_charger(plant), {0: 0, 8: 2, 12: 0}), "grid.net")
    assert summary["delivered_heat_MWh"] == pytest.approx(8)
    assert net.min() == pytest.approx(-0.5, rel=1e-4)
    assert net[6:].sum() > -0.1
    assert summary["warnings"] == []


def test_a_conflict_names_the_day_and_the_limits_and_the_run_goes_on():
    plant = with_store(market({0: 10}, import_limit="0.2 MW"), charge=0.9)
    summary, net = run(
        with_demand(with_charger(plant), {0: 0.9}).set("simulation.duration", "2 day"), "grid.net"
    )
    (warning,) = (each for each in summary["warnings"] if "no plan" in each)
    assert "day 2" in warning
    assert "the demand of town" in warning
    assert "grid.import_limit (0.2 MW)" in warning
    assert "full load" not in warning
    assert net.min() == pytest.approx(-0.2, rel=1e-4)
    assert summary["delivered_heat_MWh"] > 0.99 * (0.9 * 9 + 48 * 0.6)


def test_if_the_solver_fails_the_turbine_follows_the_sun_and_nothing_is_bought():
    plant = with_engine(with_charger(with_store(market({0: 10, 12: 90}), charge=0.5)))
    with mock.patch.object(Programme, "plan", side_effect=fs.SimulationError("HiGHS gave up")):
        summary, net = run(plant, "grid.net")
    assert net[0] == pytest.approx(0.5)
    assert net.min() >= 0
    assert "day 1" in summary["warnings"][0]


def test_panels_feed_a_heater_and_are_curtailed_only_for_the_rest():
    prices = {0: 50, 14: -20, 16: 50, 18: 200}
    heater = blocks.ElectricHeater(rating="1 MW", outlet_temperature="90 degC", efficiency=1)
    plant = with_store(market(prices, export_limit="1.5 MW", import_limit="0 MW"), pump=heater)
    with_device(with_engine(with_charger(plant, "charging.set_flow -> pump.set_flow")), Panel())
    summary, net, heat = run(plant, "grid.net", "pump.heat")
    assert net[8:12] == pytest.approx(1.5)
    assert heat[8:12] == pytest.approx(1, rel=1e-3)
    assert net[14:16] == pytest.approx(0, abs=1e-4)
    assert heat[14:16] == pytest.approx(1, rel=1e-3)
    assert summary["curtailed_MWh"] + summary["bought_electricity_MWh"] < 1e-4


def test_a_users_battery_trades_by_its_own_model():
    plant = with_device(market({0: 50, 3: 10, 5: 20, 6: 50, 19: 100, 21: 50}), Battery())
    summary, net = run(plant, "grid.net")
    assert net[[3, 4, 5, 19, 20]] == pytest.approx([-1, -1, -0.5, 1, 1])
    assert summary["revenue"] == pytest.approx(200 - 20 - 10)


def test_a_users_generator_idles_through_a_dip_that_costs_less_than_a_start():
    plant = with_device(market({0: 20, 8: 200, 10: 60, 12: 200, 14: 20}), Genset())
    summary, net = run(plant, "grid.net")
    assert net == pytest.approx([0] * 8 + [1, 1, 0.5, 0.5, 1, 1] + [0] * 10)
    assert summary["operating_cost"] == pytest.approx(80)


def test_a_site_load_that_the_plan_cannot_see_is_pointed_out():
    plant = with_device(market({0: 10, 6: 90}, import_limit="1 MW"), Battery())
    plant.add("site", daily({0: 0.9, 3: 0}, "MW")).connect("site.value -> grid.loads")
    assert 'add "site.value -> device_d.site_load"' in run(plant)[0]["warnings"][0]
    summary, net = run(plant.connect("site.value -> device_d.site_load"), "grid.net")
    assert (summary["warnings"], net.min()) == ([], pytest.approx(-1, rel=1e-4))


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"rating": 1.0}, "some of the keys"),
        ({"power": "1 MW"}, "a number, in SI"),
        ({"power": 1.0, "min_load": 2}, "between 0 and 1"),
        ({"power": 1.0, "profile": None}, "a Series"),
        ({"power": 1.0, "capacity": 1.0}, "for a store"),
        ({"heat": 1.0}, "join its store"),
    ],
)
def test_a_faulty_model_is_refused(model, words):
    plant = with_device(market({0: 10}), Genset())
    with (
        mock.patch.object(Genset, "linear_model", lambda self, run: model),
        pytest.raises(fs.InputError, match=words),
    ):
        plant.check()


def test_sun_following_derates_and_stops_for_an_outage():
    plant = with_engine(with_store(market({0: 10}), charge=0.9)).set(
        "engine_d.type", "SunFollowing"
    )
    _, load = run(with_outage(plant, "engine_d", {0: 0.5, 1: 0.9, 2: 1, 3: 0}), "engine_d.load")
    assert load[:4] == pytest.approx([0.5, 0, 0, 1])


def test_a_demand_goes_unmet_in_an_outage():
    plant = with_demand(with_charger(with_store(market({0: 10}), charge=0.9)), {0: 0.2})
    _, heat = run(with_outage(plant, "serving", {0: 0, 1: 0.5, 2: 1, 3: 0}), "town.heat")
    assert heat[:4] == pytest.approx([0.2, 0.1, 0, 0.2])


def test_a_demand_that_is_out_of_service_is_neither_bought_for_nor_a_conflict():
    plant = with_demand(with_charger(with_store(market({0: 10}))), {0: 0, 6: 1})
    with_outage(plant, "serving", {0: 0, 12: 1}).connect("works.value -> charging.outage")
    summary, heat = run(plant, "town.heat")
    assert heat[6:12] == pytest.approx(1)
    assert summary["blocks"]["charging"]["days_in_conflict"] == 0
    assert summary["bought_electricity_MWh"] == pytest.approx((6 + 0.2) / 3, rel=0.01)


def test_a_demand_that_no_plan_foresaw_is_met_all_the_same():
    plant = with_demand(with_charger(with_store(market({0: 10, 6: 100}))), {0: 0}).remove("wants")
    _, heat = run(plant.add("wants", Surprise()).connect("wants.value -> town.demand"), "town.heat")
    assert heat[12:] == pytest.approx(1)


def test_a_backup_fires_only_while_its_heat_is_the_cheaper():
    plant = with_demand(with_charger(with_store(market({0: 30, 6: 300}))), {0: 2})
    plant.add("boiler", blocks.FiredHeater(rating="3 MW", outlet_temperature="90 degC", min_load=0))
    plant.connect("feed.outlet -> boiler.inlet", "boiler.outlet -> hot.inlet", "boiler -> serving")
    summary, net, fired = run(plant, "grid.net", "boiler.heat")
    assert net == pytest.approx([-1] * 6 + [0] * 18, abs=1e-6)
    assert not fired[1:8].any()
    assert fired.sum() == pytest.approx(48 - 18 + summary["stored_heat_MWh"], rel=1e-3)


def test_a_field_that_the_plan_cannot_see_is_pointed_out():
    plant = fs.load("tower_price_dispatch").disconnect("receiver.available -> dispatch.solar")
    (warning,) = plant.check()
    assert 'add "receiver.available -> dispatch.solar"' in warning


def test_a_start_does_not_ramp_through_the_export_limit():
    plant = with_engine(with_store(market({0: -99, 18: 100}, export_limit="0.35 MW"), charge=0.9))
    plant.set("engine_d.start_ups", [{"after": "0 h", "warming": "20 min", "ramp": "10 min"}])
    summary, net = run(plant, "grid.net")
    assert net[19:23] == pytest.approx(0.35)
    assert summary["curtailed_MWh"] < 1e-6


def test_the_plan_learns_what_a_turbine_really_gives():
    prices = market({0: 10, 16: 100}, export_limit="0.6 MW").set("simulation.duration", "4 day")
    plant = with_engine(with_charger(with_store(prices))).set("engine.type", WinterEngine)
    (curtailed,) = run(plant, "grid.curtailed")[1:]
    by_day = curtailed.reshape(4, 24).sum(axis=1)
    assert by_day[0] > 0.5
    assert by_day[3] < 0.2 * by_day[0]


def test_a_users_load_runs_while_its_product_is_worth_the_electricity():
    plant = market({0: 20, 12: 80, 18: 40}).add("cell", Electrolyser())
    plant.add("buyer", blocks.PlannedLoad()).connect("cell.power -> grid.loads", "cell -> buyer")
    assert run(plant, "grid.net")[1] == pytest.approx([-2] * 12 + [0] * 6 + [-2] * 6)


def test_what_a_full_store_is_taken_to_hold_does_not_depend_on_the_step():
    plant = fs.load("carnot_battery")
    runs = (plant.set("simulation.max_step", step).run(days=2) for step in ("1 h", "3 min"))
    long, short = (float(each["charging.full_store"][-1]) for each in runs)
    assert short == pytest.approx(long, rel=0.02)


def test_a_plan_lowers_a_demand_charge():
    def bill(charge):
        plant = with_store(market({0: 10, 6: 40}, demand_charge=f"{charge} USD/kW"))
        summary, net = run(with_demand(with_charger(plant), {0: 0, 12: 0.6}), "grid.net")
        return summary["electricity_cost"] - summary.get("demand_cost", 0), -net.min(), summary

    (_, blind_peak, _), (energy, peak, summary) = bill(0), bill(31)
    assert blind_peak == pytest.approx(1)
    # The day's 7.2 MWh of heat and the reserve of 0.2 MWh are spread over all 24 hours.
    assert peak == pytest.approx(7.4 / 3 / 24, rel=0.02)
    assert summary["demand_cost"] == pytest.approx(1e3 * peak, rel=1e-3)
    assert energy + summary["demand_cost"] < 0.25 * 1e3 * blind_peak
    assert summary["delivered_heat_MWh"] == pytest.approx(7.2, rel=1e-3)


def test_a_leaky_store_is_filled_late_rather_than_cheaply():
    def hour_of_charging(loss):
        plant = with_demand(
            with_charger(with_store(market({0: 20, 1: 90, 20: 22, 21: 90}))), {0: 0, 22: 1}
        )
        return int(
            run(plant.set("tank.loss_coefficient", f"{loss} W/m^2/K"), "grid.net")[1].argmin()
        )

    assert (hour_of_charging(0), hour_of_charging(10)) == (0, 20)


class AirSourceHeatPump(HeatPump):
    """Gives 3 MW, at a COP of 2 in a frost and of 4 at 20 °C."""

    def step(self, now):
        super().step(now)
        self.power = 3e6 * self.load / (2 + (now.weather("temperature") - 273.15) / 10)
        self.ambient = 3e6 * self.load - self.power


def test_a_heat_pump_is_planned_for_the_warm_hours():
    plant = with_charger(with_store(market({0: 50}), charge=0.1, pump=AirSourceHeatPump()))
    with_demand(plant, {0: 0, 21: 1}).set("weather", "daggett")
    results = plant.run()
    hour = int(np.asarray(results["pump.power"]).argmax())
    air = read_weather("daggett").column("temperature")[:24]
    assert air[hour] == air.max()


def test_a_backup_is_planned_with_its_own_fuel_and_losses():
    def fuel(excess_air):
        plant = with_demand(with_charger(with_store(market({0: 120}))), {0: 1})
        boiler = blocks.FiredHeater(
            rating="3 MW",
            outlet_temperature="90 degC",
            fuel="hydrogen",
            stack_temperature="200 degC",
            excess_air=excess_air,
        )
        plant.add("boiler", boiler).connect(
            "feed.outlet -> boiler.inlet", "boiler.outlet -> hot.inlet"
        )
        return run(plant.connect("boiler -> charging"))[0]["fuel_MWh"]

    # The heat pump's heat costs 40 USD/MWh, and the boiler's 30 over its efficiency.
    assert fuel(0.1) > 24
    assert fuel(5) == 0


def test_a_turbine_runs_curtailed_below_an_export_limit_that_its_least_load_exceeds():
    plant = fs.load("tower_price_dispatch").set("grid.export_limit", "30 MW")
    results = plant.run(start="06-10", days=1)
    assert results["grid.net"].max() == pytest.approx(30)
    assert results.summary["curtailed_MWh"] > 0

import pytest

import flowsheet as fs
from flowsheet.blocks import Grid, Schedule


class Dynamo(fs.Block):
    wanted = fs.SignalIn(fs.Power)
    drive = fs.EnergyIn()
    power = fs.PowerOut()

    def step(self, now):
        self.power = self.drive = self.wanted


def day(*wires, **grid):
    """10 MW from 06:00 to 18:00 and a steady load of 2 MW, in one row of output."""
    rig = fs.Flowsheet(simulation={"duration": "24 h", "output_step": "24 h"})
    rig.add("sun", Schedule(daily=[["00:00", "0 MW"], ["06:00", "10 MW"], ["18:00", "0 MW"]]))
    rig.add("market", Schedule(daily=[["00:00", "20 USD/MWh"], ["12:00", "50 USD/MWh"]]))
    rig.add("tariff", Schedule(constant="100 USD/MWh")).add("load", Schedule(constant="2 MW"))
    rig.add("dynamo", Dynamo()).add("grid", Grid(**grid))
    rig.connect("sun.value -> dynamo.wanted", "dynamo.power -> grid.power")
    return rig.connect("load.value -> grid.loads", *wires).run().summary


def test_purchases_are_at_the_price_of_sales_unless_they_have_their_own():
    one = day("market.value -> grid.price")
    assert (one["sold_electricity_MWh"], one["bought_electricity_MWh"]) == pytest.approx((96, 24))
    assert (one["revenue"], one["electricity_cost"]) == pytest.approx((72 * 35, 24 * 35))
    two = day("market.value -> grid.price", "tariff.value -> grid.purchase_price")
    assert (two["revenue"], two["electricity_cost"]) == pytest.approx((96 * 35 - 2400, 2400))
    assert day()["revenue"] is None


@pytest.mark.parametrize("limit", [0, 5])
def test_what_passes_the_export_limit_is_curtailed(limit):
    summary = day("market.value -> grid.price", export_limit=f"{limit} MW")
    assert summary["curtailed_MWh"] == pytest.approx(12 * (8 - limit))
    assert summary["revenue"] == pytest.approx((12 * limit - 24) * 35)
    assert summary["energy_residual"] < 1e-12
    assert not summary["warnings"]


def test_passing_the_import_limit_is_told_though_the_mean_hides_it():
    (warning,) = day(import_limit="1.5 MW")["warnings"]
    assert "6 MWh above its import_limit of 1.5 MW" in warning
    assert not day(import_limit="2 MW")["warnings"]


def buyer(load, days, **grid):
    plant = fs.Flowsheet(simulation={"duration": f"{days} day"}).add("grid", Grid(**grid))
    return plant.add("site", Schedule(**load)).connect("site.value -> grid.loads")


def test_each_month_is_charged_for_its_peak_over_the_interval():
    spikes = [
        ["0 h", "1 MW"],
        ["100 h", "7 MW"],
        ["100 h + 5 min", "1 MW"],
        ["40 day", "2 MW"],
        ["41 day", "1 MW"],
    ]
    rates = [f"{10 * month} USD/kW" for month in range(1, 13)]
    summary = buyer({"values": spikes}, 31 + 28 + 15.5, demand_charge=rates).run().summary
    assert summary["demand_cost"] == pytest.approx(10 * 3000 + 20 * 2000 + 30 * 1000 / 2)
    assert summary["electricity_cost"] == -summary["revenue"] == summary["demand_cost"]


def test_bought_electricity_carries_carbon_dioxide():
    plant = buyer({"constant": "2 MW"}, 1, co2_intensity="300 kg/MWh")
    assert plant.run().summary["co2_kg"] == pytest.approx(48 * 300)
    plant.set("grid.co2_intensity", None).add(
        "mix", Schedule(daily=[["00:00", "400 g/kWh"], ["06:00", "0 g/kWh"]])
    )
    summary = plant.connect("mix.value -> grid.set_co2_intensity").run().summary
    assert summary["co2_kg"] == pytest.approx(12 * 400)


@pytest.mark.parametrize("start", ["00:00", "00:10", "00:30"])
def test_a_meters_intervals_follow_the_clock_whenever_the_run_starts(start):
    rig = fs.Flowsheet(weather="daggett", simulation={"start": f"01-10 {start}", "duration": "1 d"})
    rig.add("load", Schedule(daily=[["00:00", "0 MW"], ["09:00", "4 MW"], ["10:00", "0 MW"]]))
    rig.add("grid", Grid(demand_charge="10 USD/kW", demand_interval="1 h"))
    summary = rig.connect("load.value -> grid.loads").run().summary
    assert summary["demand_cost"] == pytest.approx(10 * 4000 / 31)

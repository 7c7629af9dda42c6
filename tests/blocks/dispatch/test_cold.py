"""Cold stores under the controllers that run hot ones."""

import numpy as np
import pytest

import flowsheet as fs
from benchmarks.validation.water_parts import LIQUID
from flowsheet import blocks

SPRING = {"start": "04-15", "days": 3}  # The store then holds more than the dear hours need.
ICE = {"holds": "cold", "filler": "ice", "fluid": "INCOMP::MEG-30%", "usable_temperature": "8 degC"}
ICE |= {"height": "8 m", "diameter": "6.5 m", "particle_diameter": "5 cm", "porosity": 0.4}
ICE |= {"hot_temperature": "13 degC", "cold_temperature": "-6 degC", "cells": 16, "shells": 3}


def mirrored(is_cold, controller):
    """A source, a store and a load. The cold plant is the hot one, mirrored about 50 °C."""
    full, usable, empty = (f"{100 - each if is_cold else each} degC" for each in (70, 62, 40))
    store = {"fluid": LIQUID, "height": "4 m", "diameter": "2 m", "usable_temperature": usable}
    store |= {"hot_temperature": empty if is_cold else full, "initial_temperature": full}
    store |= {"cold_temperature": full if is_cold else empty, "holds": ("heat", "cold")[is_cold]}
    source = blocks.Chiller if is_cold else blocks.ElectricHeater
    load = blocks.CoolingLoad if is_cold else blocks.HeatLoad
    plant = fs.Flowsheet(simulation={"duration": "2 day", "output_step": "1 h"})
    plant.add("tank", blocks.StratifiedTank(**store)).add("user", load(return_temperature=empty))
    plant.add("source", source(rating="150 kW", outlet_temperature=full))
    plant.add("demand", blocks.Schedule(daily=[["00:00", "20 kW"], ["08:00", "90 kW"]]))
    plant.add(
        "prices", blocks.Schedule(daily=[[f"{h:02}:00", f"{50 + h} USD/MWh"] for h in range(24)])
    )
    plant.add("tee", blocks.Splitter()).add("join", blocks.Mixer()).add("grid", blocks.Grid())
    before, after = ("tee", "join") if is_cold else ("join", "tee")
    return plant.add("control", controller).connect(
        *("tee.outlet -> tank.top", "tank.bottom -> join.inlet", "demand.value -> user.demand"),
        *(f"user.outlet -> {before}.inlet", f"{before}.outlet -> source.inlet"),
        *(f"source.outlet -> {after}.inlet", f"{after}.outlet -> user.inlet"),
        *("source.power -> grid.loads", "prices.value -> grid.price"),
        *("source -> control", "tank -> control"),
    )


@pytest.mark.parametrize("is_planned", [False, True])
def test_a_cold_plant_is_the_mirror_image_of_a_hot_one(is_planned):
    def run(is_cold):
        if is_planned:
            return mirrored(is_cold, blocks.PlannedLoad()).run()
        plant = mirrored(is_cold, blocks.DemandFollowing(reserve="50 kWh"))
        return plant.connect("user -> control").run()

    hot, cold = run(False), run(True)
    assert np.ptp(hot["tank.usable_heat"].values) > 0.2
    for name in "tank.usable_heat", "tank.room":
        assert cold[name].values == pytest.approx(hot[name].values, abs=2e-3)
    assert cold["source.cooling"].values == pytest.approx(hot["source.heat"].values, abs=2e-3)
    assert cold.summary["unmet_MWh"] == pytest.approx(hot.summary["unmet_MWh"], abs=1e-3)


def shifted(results, product="cooling"):
    """The share of the product that is made outside the dear hours, once all of it is delivered."""
    assert results.summary["unmet_MWh"] < 1e-3 * results.summary[f"delivered_{product}_MWh"]
    assert results.warnings == []
    bought = results["grid.bought"].values.reshape(-1, 24)
    return 1 - bought[:, 14:20].sum() / bought.sum()


def test_chilled_water_keeps_the_chiller_out_of_the_dear_hours():
    plant = fs.load("chilled_water").set("economics.part_year", "scale")
    results = plant.run(**SPRING)
    assert shifted(results) > 0.9
    yearly = sum(results.summary["blocks"]["economics"]["yearly_cost"].values())
    cooling = 1e3 * results.summary["delivered_cooling_MWh"] * 365 / 3
    assert results.summary["lcoc_per_kWh"] == pytest.approx(yearly / cooling)
    assert "lcoh_per_kWh" not in results.summary


@pytest.mark.parametrize("is_cold", [False, True])
def test_a_store_that_is_usable_over_two_kelvins_still_serves_the_dear_hours(is_cold):
    plant = mirrored(is_cold, blocks.PlannedLoad())
    plant.set("tank.usable_temperature", "32 degC" if is_cold else "68 degC")
    plant.set("tank.cells", 40).set("demand.daily", [["00:00", "20 kW"]])
    tariff = [["00:00", "50 USD/MWh"], ["14:00", "200 USD/MWh"], ["20:00", "50 USD/MWh"]]
    product = ("heat", "cooling")[is_cold]
    assert shifted(plant.set("prices.daily", tariff).run(), product) > 0.9
    # A margin as wide as the span has the source follow the demand, for 18 cheap hours of 24.
    assert shifted(plant.set("control.supply_margin", "2 K").run(), product) < 0.8


def test_a_demand_charge_levels_the_chiller():
    def peak(charge):
        plant = fs.load("chilled_water").set("grid.demand_charge", charge)
        return plant.run(**SPRING)["grid.bought"].values.max()

    assert peak("15 USD/kW") < 0.7 * peak(None)


def iced():
    plant = fs.load("chilled_water").set("grid.demand_charge", None).remove("tank")
    plant.add("tank", blocks.PackedBedTank(**ICE, initial_temperature="-6 degC"))
    plant.connect(
        "warm_header.outlet -> tank.top", "tank.bottom -> cold_header.inlet", "tank -> plan"
    )
    plant.set("chiller.outlet_temperature", "-6 degC").set("plan.min_return_temperature", "-3 degC")
    plant.add("vessel", blocks.Sink(temperature="13 degC"))
    return plant.connect("warm_header.outlet -> vessel.inlet")


def test_ice_that_is_never_made_for_want_of_a_limit_is_named():
    plant = iced().set("plan.min_return_temperature", None)
    warnings = plant.set("tank.initial_temperature", None).run(start="04-15", days=1).warnings
    assert any("give a lower min_return_temperature" in each for each in warnings)


def test_ice_does_so_in_a_sixth_of_the_volume():
    results = iced().run(**SPRING)
    assert shifted(results) > 0.9
    assert results.summary["blocks"]["tank"]["peak_latent_utilisation"] > 0.5


def test_a_chiller_meets_its_data_sheet_and_gains_from_cool_air(wired):
    def cop(air):
        chiller = f"Chiller, rating: 1 MW, outlet_temperature: 7 degC, ambient_temperature: {air}"
        source = "Source, fluid: water, temperature: 12 degC, flow: 10 kg/s"
        results = wired("a.outlet -> x.inlet", "x.outlet -> b.inlet", a=source, x=chiller, b="Sink")
        totals = results.run().summary["blocks"]["x"]
        return totals["cooling_MWh"] / totals["power_MWh"]

    assert [cop("35 degC"), cop("20 degC")] == pytest.approx([3, 3 * 45 / 30])


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("plan.max_return_temperature", "9 degC", "min_return_temperature"),
        ("tank.usable_temperature", "4 degC", "above the cold_temperature"),
    ],
)
def test_a_limit_that_suits_a_hot_store_is_refused(key, value, words):
    with pytest.raises(fs.InputError, match=words):
        fs.load("chilled_water").set(key, value).run(days=1)

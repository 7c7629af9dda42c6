import pytest

from flowsheet import Flowsheet, InputError
from flowsheet.blocks import ElectricHeater, FiredHeater, HeatLoad, Schedule, Sink, Source

KG_PER_MW = 1e6 / (1520 * 100)  # Of salt, over 100 K.


def line(block, flow=None, temperature="300 degC"):
    return (
        Flowsheet(simulation={"duration": "1 h"})
        .add("supply", Source(fluid="solar_salt", temperature=temperature, flow=flow))
        .add("it", block)
        .add("drain", Sink(temperature="300 degC"))
        .connect("supply.outlet -> it.inlet", "it.outlet -> drain.inlet")
    )


def totals(flowsheet):
    summary = flowsheet.run().summary
    assert summary["energy_residual"] < 1e-12
    return summary["blocks"]["it"]


def fired(megawatts, **changes):
    heater = FiredHeater(rating="10 MW", outlet_temperature="400 degC", **changes)
    return totals(line(heater, f"{megawatts * KG_PER_MW} kg/s"))


@pytest.mark.parametrize(("needed", "given"), [(4, 4), (15, 10), (-4, 4), (0, 0)])
def test_an_electric_heater_gives_what_its_stream_needs_within_its_rating(needed, given):
    heater = ElectricHeater(rating="10 MW", outlet_temperature="400 degC", efficiency=0.8)
    result = totals(line(heater, f"{needed * KG_PER_MW} kg/s"))
    assert (result["heat_MWh"], result["power_MWh"]) == pytest.approx((given, given / 0.8))


def test_a_fired_heater_burns_by_its_heat_balance():
    """Mabrouk's eq. 16 for methane, with a mean specific heat of the flue gas."""
    result = fired(5, fuel="methane", stack_temperature="225 degC", fuel_price="20 USD/MWh")
    useful = 0.98 * 50.03e6 - (1 + 1.15 * 17.24) * 1115 * 200
    assert result["fuel_flow_kg"] == pytest.approx(5e6 * 3600 / useful, rel=3e-3)
    assert result["co2_kg"] == pytest.approx(result["fuel_flow_kg"] * 44.01 / 16.04, rel=1e-3)
    assert result["fuel_cost"] == pytest.approx(20 * result["fuel_heat_MWh"])


def test_excess_air_and_a_hot_stack_cost_fuel():
    usual = fired(5)["fuel_heat_MWh"]
    assert fired(5, excess_air="50 %")["fuel_heat_MWh"] > 1.03 * usual
    assert fired(5, stack_temperature="150 degC")["fuel_heat_MWh"] < 0.93 * usual


def test_below_its_turndown_it_cycles_and_its_casing_stays_hot():
    least, low = fired(2), fired(0.5)
    assert (least["burner_hours"]["firing"], low["burner_hours"]["cycling"]) == (1, 1)
    assert low["heat_MWh"] == pytest.approx(0.5)
    assert low["heat_loss_MWh"] == pytest.approx(least["heat_loss_MWh"])
    assert fired(0)["fuel_heat_MWh"] == 0


def test_a_fuel_by_species_or_by_elements_is_the_same_fuel():
    by_mass = {
        "composition": {"carbon": 0.7487, "hydrogen": 0.2513},
        "heating_value": "50.03 MJ/kg",
    }
    by_moles = fired(5, composition={"methane": "100 %"})
    assert fired(5, **by_mass)["co2_kg"] == pytest.approx(by_moles["co2_kg"], rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"composition": {"methane": 0.5}}, "composition: the shares"),
        ({"composition": {"methane": 1}, "fuel": "diesel"}, "not both"),
        ({"heating_value": "40 MJ/kg"}, "goes with a composition"),
        ({"outlet_temperature": "700 degC"}, "outside its range"),
    ],
)
def test_an_impossible_heater_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        line(FiredHeater(rating="1 MW", **changes), "1 kg/s").check()


@pytest.mark.parametrize(("supply", "share"), [(400, 1), (325, 0.5), (290, 0)])
def test_a_load_meets_its_demand_until_the_supply_is_too_cold(supply, share):
    load = HeatLoad(return_temperature="300 degC", min_supply_temperature="350 degC")
    flowsheet = line(load, temperature=f"{supply} degC").add("demand", Schedule(constant="2 MW"))
    result = totals(flowsheet.connect("demand.value -> it.demand"))
    assert (result["heat_MWh"], result["unmet_MWh"]) == pytest.approx((2 * share, 2 - 2 * share))

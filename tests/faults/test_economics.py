"""Faults that users have met in other tools' accounts."""

import pytest

import flowsheet


@pytest.fixture(scope="module")
def two_days():
    plant = flowsheet.load("solar_two_thermocline.yaml")
    return plant, plant.run(days=2)


def repriced(two_days, **values):
    plant, results = two_days[0].copy(), two_days[1]
    for key, value in values.items():
        plant.set(key.replace("__", "."), value)
    return plant.run(days=2, reuse=results).summary


def test_a_part_year_withholds_its_cost_or_says_how_it_was_scaled(two_days):
    """SolarTherm 15."""
    withheld = two_days[1].summary
    assert withheld["lcoe_per_kWh"] is None
    assert "2 days are not whole years" in withheld["blocks"]["economics"]["basis"]
    scaled = repriced(two_days, economics__part_year="scale")
    assert "scaled by 182.5" in scaled["blocks"]["economics"]["basis"]
    sold = 0.9 * 182.5 * 1e3 * scaled["net_electricity_MWh"]
    expected = (0.075 * scaled["capital_cost"] + 65 * 100e3) / sold + 0.003
    assert scaled["lcoe_per_kWh"] == pytest.approx(expected)


def test_the_discounting_convention_is_stated(two_days):
    """SolarTherm 30."""
    summary = repriced(two_days, economics__fixed_charge_rate=None, economics__discount_rate="6 %")
    assert "year zero" in summary["blocks"]["economics"]["convention"]
    assert "real discount rate of 6 %" in summary["blocks"]["economics"]["convention"]


def test_a_users_cost_takes_the_place_of_the_estimate(two_days):
    capital = repriced(two_days, tank__cost="1e6 USD", field__tower_cost="0 USD")
    capital = capital["blocks"]["economics"]["capital"]
    assert (capital["tank"], capital["field"]) == pytest.approx((1e6, 200 * 1.17e6))

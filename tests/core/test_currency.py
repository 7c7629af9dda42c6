"""Dollars under another currency, and the file of cash flows."""

import csv

import pytest

import flowsheet as fs
from flowsheet.blocks import Economics, Schedule


class Spares(fs.Parameters):
    each: fs.Cost = fs.si("10 USD")
    carriage: fs.Cost = fs.si("5 USD")


class Gadget(fs.Block):
    body: fs.Cost = fs.si("1000 USD")
    local: fs.Cost = fs.si("300 EUR")
    extras: tuple[fs.Cost, ...] = (40, 60)
    spares: Spares = Spares(each="20 USD")
    wage: fs.CashFlow = fs.si("2 USD/h")
    wages = fs.Output(fs.CashFlow, total="operating_cost")

    def step(self, now):
        self.wages = self.wage

    def capital_cost(self):
        return self.body + self.local + sum(self.extras) + self.spares.each + self.spares.carriage


def workshop(**settings):
    rig = fs.Flowsheet(simulation={"duration": "1 h"}, **settings)
    return rig.add("gadget", Gadget()).add("economics", Economics())


def test_any_blocks_defaults_are_converted_and_what_is_given_is_not():
    rig = workshop(currency="EUR", us_dollar="0.5 EUR")
    results = rig.run()
    assert results.summary["capital_cost"] == pytest.approx(0.5 * 1125 + 300)
    assert (results.summary["operating_cost"], results.warnings) == (pytest.approx(1), [])
    rig.set("gadget.body", "100 USD + 7 EUR").set("gadget.spares", {"each": "8 EUR"})
    assert rig.run(reuse=results).summary["capital_cost"] == pytest.approx(57 + 300 + 50 + 8 + 2.5)
    again = rig.set("us_dollar", "2 EUR").run(reuse=results)
    assert again.summary["operating_cost"] == pytest.approx(4)


def test_a_fault_in_the_settings_does_not_make_one_of_every_sum_in_dollars():
    rig = workshop(currency="EUR", us_dollar="0.5 EUR", weather="nowhere.csv")
    with pytest.raises(fs.InputError) as refusal:
        rig.set("gadget.body", "100 USD").check()
    (fault,) = refusal.value.faults
    assert "nowhere.csv" in fault


def test_with_no_rate_the_defaults_are_a_finding():
    (finding,) = workshop(currency="EUR").check()
    assert finding.startswith("gadget.body, gadget.extras, gadget.spares.each, gadget.spares.c")
    assert "gadget.wage: left to a default in USD" in finding
    assert "gadget.local: left to a default in EUR" in workshop().check()[0]
    with pytest.raises(fs.InputError, match="the flowsheet is in dollars"):
        workshop(us_dollar="0.9 USD").check()


@pytest.mark.parametrize("name", ["tower_project_finance", "process_heat"])
def test_every_sum_of_a_bundled_plant_follows_the_rate(name, tmp_path):
    plant = fs.load(name).set("economics.part_year", "scale")
    if "tower" in name:
        plant.add("market", Schedule(constant="90 USD/MWh")).connect("market.value -> grid.price")
    dollars = plant.run(start="06-21", days=1).summary
    plant.set("currency", "SEK").set("us_dollar", "10 SEK").save(tmp_path / "kronor.yaml")
    kronor = fs.load(tmp_path / "kronor.yaml").run(start="06-21", days=1).summary
    for key in "capital_cost", "lcoe_per_kWh", "lcoh_per_kWh", "npv", "revenue", "fuel_cost":
        assert (kronor.get(key) or 0) == pytest.approx(10 * (dollars.get(key) or 0))
    assert kronor["warnings"] == dollars["warnings"]


def test_a_default_that_counts_for_nothing_is_no_finding():
    plant = fs.load("process_heat").set("currency", "EUR")
    assert "tank.price_level" in plant.check()[0]
    plant.set("tank.cost_per_energy", "30 EUR/kWh").set("field.cost", "2e6 EUR")
    plant.set("heater.cost_per_power", "90 EUR/kW").set("heater.fuel_price", "50 EUR/MWh")
    assert plant.check() == []


def test_the_cash_flows_are_saved_and_go_with_the_run_that_gave_them(tmp_path):
    plant = fs.load("tower_project_finance").set("economics.part_year", "scale")
    results = plant.run(start="06-21", days=1)
    results.save(tmp_path)
    with (tmp_path / "cash_flows.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["year"] for row in rows] == [str(year) for year in range(26)]
    value = sum(float(row["present_value [USD]"]) for row in rows)
    assert value == pytest.approx(results.summary["npv"])

    plain = plant.set("economics.finance", None).run(start="06-21", days=1, reuse=results)
    plain.save(tmp_path)
    assert not (tmp_path / "cash_flows.csv").exists()
    (tmp_path / "cash_flows.csv").write_text("mine", encoding="utf-8")
    plain.save(tmp_path)
    assert (tmp_path / "cash_flows.csv").exists()

"""The figures of a page reconcile, and suit its plant."""

from pathlib import Path

import pytest

import flowsheet
from benchmarks import accounts
from flowsheet.cli.plants import _show_summary
from flowsheet.core.results.energy_flows import Node
from flowsheet.core.results.exergy import Audit
from flowsheet.report import figures
from flowsheet.report.energy import energy_flows
from flowsheet.report.record import Record
from flowsheet.report.run_report import run_page
from flowsheet.report.sankey import sankey
from flowsheet.report.wording import number

STORED = Path(__file__).parents[1] / "stored"
PLANTS = "carnot_battery", "district_heating", "tower_pv_hybrid", "tower_project_finance"


@pytest.fixture(scope="module")
def runs():
    return {name: accounts.short_run(name, 2) for name in (*PLANTS, "chilled_water", 0, 3, 5)}


def opening(results):
    return {name: (value, unit) for name, value, unit in run_page(Record(results)).headlines}


def labels(results):
    return [each.text for each in figures(results)["Energy flows"].layout.annotations]


def test_the_figures_reconcile(runs):
    """`python -m benchmarks.accounts` does the same for every plant and 30 layouts."""
    assert {name: found for name, run in runs.items() if (found := accounts.faults(run))} == {}


@pytest.mark.parametrize("key", ["fuel_MWh", "delivered_heat_MWh"])
def test_a_figure_that_does_not_reconcile_is_noticed(runs, monkeypatch, key):
    results = runs["district_heating"]
    monkeypatch.setitem(results.summary, key, results.summary[key] + 0.1)
    assert [each.partition(":")[0] for each in accounts.faults(results)] == ["totals", "headlines"]


def test_a_store_that_trades_shows_what_it_bought_and_sold(runs):
    shown = opening(runs["carnot_battery"])
    assert list(shown)[:3] == ["Electricity bought", "Electricity sold", "Round trip"]
    assert not {"Net electricity", "Direct normal irradiation"} & set(shown)
    drawn = " ".join(labels(runs["carnot_battery"]))
    assert "Electricity bought" in drawn and "Electricity sold" in drawn


def test_a_heat_plant_shows_its_solar_share_and_no_revenue_that_is_only_a_bill(runs):
    shown = opening(runs["district_heating"])
    assert 0 < shown["Solar share of the heat"][0] <= 100
    assert shown["Availability in the yearly money"] == (90, "%")
    assert not any(name.startswith(("Net", "Revenue", "Yearly profit")) for name in shown)


def test_the_hybrid_draws_its_heater_and_curtails_as_much_as_its_diagram_says(runs):
    results = runs["tower_pv_hybrid"]
    assert any("<b>heater</b>" in each for each in labels(results))
    flows = energy_flows(Record(results))
    drawn = sum(energy for (_, end), energy in flows.items() if end.term == "curtailed")
    assert drawn == pytest.approx(results.summary["curtailed_MWh"]) and drawn > 1


def test_the_terminal_opens_as_the_page_does(runs, capsys):
    for name in PLANTS:
        _show_summary(runs[name])
        printed = " ".join(capsys.readouterr().out.replace("-", "−").split())
        for words, (value, unit) in opening(runs[name]).items():
            assert f"{words} {number(value)} {unit}".replace("-", "−").strip() in printed


def test_the_chart_of_exergy_adds_up_to_the_plants_total(runs):
    results = runs["tower_project_finance"]
    chart = figures(results)["Exergy destroyed"]
    assert chart.layout.xaxis.title.text == "Exergy destroyed [GWh]"
    assert 1e3 * sum(chart.data[0].x) == pytest.approx(
        results.summary["exergy"]["destroyed_MWh"], 1e-4
    )


def test_a_loop_is_drawn_whole():
    sun, a, b, out = Node("a", "sun"), Node("a"), Node("b"), Node("b", "loss")
    plot = sankey({(a, b): 14.0, (sun, a): 10.0, (b, out): 10.0, (b, a): 4.0}, 10.0, {"b"})
    for drawn in plot.first, plot.first["narrow"]:
        assert {"a → b: 14,000 kWh · 140.0%", "b → a: 4,000 kWh · 40.0%"} <= {
            t["text"] for t in drawn["data"]
        }
    assert "runs back" in plot.note and "is a store" in plot.note


@pytest.mark.parametrize("folder", ["version_1", "version_1_battery"])
def test_results_of_the_releases_draw_their_gross_flows(folder):
    stored = flowsheet.open_results(STORED / folder)
    flows, summary = energy_flows(Record(stored)), stored.summary
    sold = sum(each for (_, end), each in flows.items() if end.total == "sold_electricity")
    bought = sum(each for (end, _), each in flows.items() if end.total == "bought_electricity")
    assert sold > 0 and sold - bought == pytest.approx(summary["net_electricity_MWh"])
    assert "Energy flows" in figures(stored)
    assert opening(stored).get("Capacity factor", (0,))[0] >= 0
    assert "Energy flows of B" in figures(stored, beside=STORED / "version_1")


def test_an_accumulators_water_does_not_dilute_the_solar_share():
    results = flowsheet.load("direct_steam.yaml").run(start="06-11", days=2)
    summary = results.summary
    fired = summary["heater_heat_MWh"] / summary["delivered_heat_MWh"]
    assert summary["solar_fraction"] == pytest.approx(1 - fired, abs=0.01)
    assert not accounts.faults(accounts.short_run("direct_steam.yaml", 0.5))


def test_trace_heat_is_supplied_once():
    plant = flowsheet.load("process_heat.yaml").set("field.min_temperature", "165 degC")
    plant.add("grid", flowsheet.blocks.Grid()).connect("field.power -> grid.loads")
    summary = plant.run(days=0.25).summary
    supplied = summary["exergy"]["supplied_MWh"]
    assert summary["blocks"]["field"]["trace_heat_MWh"] > 0 and "other" not in supplied
    assert supplied["electricity"] == pytest.approx(summary["bought_electricity_MWh"])


def test_a_combined_cycle_feeds_its_own_pumps_and_keeps_its_name():
    results = flowsheet.load("solar_combined_cycle.yaml").run(days=0.1)
    assert results.summary["exergy"]["supplied_MWh"].get("electricity", 0) < 1e-9
    record = Record(results)
    assert not [source for source, _ in energy_flows(record) if source.term == "power"]
    (cycle,) = record.plant["design"]["cycles"]
    air = next(each for each in record.plant["charts"] if each["title"].endswith("of Air"))
    assert air["block"] == cycle["name"] and "gas_turbine.combustor" in air["lines"]


def test_a_store_that_is_charged_by_a_motor_has_a_round_trip():
    summary = flowsheet.load("pumped_heat.yaml").run(days=1).summary
    ratio = summary["sold_electricity_MWh"] / summary["bought_electricity_MWh"]
    assert summary["round_trip_efficiency"] == pytest.approx(ratio)


def test_a_revenue_that_lacks_the_sales_of_heat_is_no_headline():
    plant = flowsheet.load("solar_hot_water.yaml")
    plant.add("panels", flowsheet.blocks.Photovoltaics(rating="5 kW"))
    plant.connect("panels.power -> grid.power")
    name = "Revenue, less electricity bought"
    assert name in opening(plant.run(days=0.5))
    assert name not in opening(plant.set("economics.heat_price", "90 USD/MWh").run(days=0.5))


def test_a_store_that_heaters_charge_has_no_effectiveness_for_the_sun():
    plant = flowsheet.load("tower_pv_hybrid").set("receiver.rating", "1 kW")
    assert plant.run(start="06-10", days=1).summary["storage_effectiveness"] is None


@pytest.mark.parametrize(("made", "findings"), [(1e-6, 0), (1e6, 1)])
def test_rounding_in_an_idle_plant_is_not_exergy_from_nothing(made, findings):
    block = flowsheet.blocks.Sink()
    audit = Audit({}, {"heat": made}, destroyed={block: -made}, doubts={block: 0.0})
    assert len(list(audit.findings())) == findings

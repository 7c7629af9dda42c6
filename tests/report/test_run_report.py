import numpy as np
import pytest

import flowsheet
from flowsheet.blocks import Grid, Schedule
from flowsheet.cli.plants import _show_summary
from flowsheet.common.errors import InputError, SimulationError
from flowsheet.core.results.recorded import Recorded
from flowsheet.report import figures, plot, write_report
from flowsheet.report.record import Record, Sampling
from flowsheet.report.run_report import run_page
from flowsheet.report.views import notebook_view
from flowsheet.report.wording import measure

MARKUP = "<script>alert(1)</script><b>&amp;"


def plots_of(results):
    return {each.title: each.figures for each in run_page(Record(results)).plots()}


def test_fields_get_a_slider_over_the_run_and_stay_within_their_share_of_the_page():
    tower = flowsheet.load("solar_two_thermocline").set("tank.type", "PackedBedTank2D")
    results = tower.set("simulation.output_step", "4 min").run(days=1)
    shown = figures(results)["In section: tank.fluid_temperature_field"]
    steps = shown.layout.sliders[0].steps
    assert [each.type for each in shown.data] == ["heatmap", "contour", "contour"]
    assert shown.layout.xaxis.title.text == "Radius [m]"
    assert steps[-1].label == "02 Jan 00:00"
    assert 100 < len(steps) <= 240_000 / (3 * 64 * 8)
    assert steps[-1].args[0]["z"][0] == pytest.approx(
        results["tank.fluid_temperature_field"][-1].values
    )


def test_the_tower_has_every_section(tower_results):
    page = run_page(Record(tower_results))
    filled = [title for title, items in page.sections.items() if items]
    assert filled == [
        *("Plant", "Energy", "Exergy", "Output", "Time series", "Profiles"),
        *("Cycle", "Costs", "Ledger", "Inputs"),
    ]
    titles = " ".join(each.title for each in page.plots())
    assert "T–s diagram" in titles and "T–Q diagram" in titles and "Capital cost" in titles
    operation = plots_of(tower_results)["Operation"][""]
    assert "dispatch.mode" in [trace["name"] for trace in operation["data"]]


@pytest.mark.parametrize("run", ["tower_results", "dish_results"])
def test_plotly_accepts_every_figure_and_each_axis_has_a_unit(run, request):
    for figure in figures(request.getfixturevalue(run)).values():
        for axis in (*figure.select_xaxes(), *figure.select_yaxes()):
            is_named = axis.type in ("category", "date") or axis.ticktext
            assert is_named or axis.visible is False or axis.title.text.endswith("]")


def test_a_small_plant_of_own_blocks_is_shown_in_kilowatts(dish_results):
    plots = plots_of(dish_results)
    days = plots["Energy by day"][""]
    assert days["layout"]["yaxis"]["title"]["text"] == "Energy [kWh]"
    collected = days["data"][0]
    assert collected["x"] == ["01 Jan", "02 Jan", "03 Jan"]
    assert sum(collected["y"]) == pytest.approx(0.6 * 50 * dish_results.summary["dni_kWh_m2"])
    chart = plots[f"Cracks {MARKUP} (=1+1)"][""]
    assert chart["layout"]["xaxis"]["title"]["text"] == "Load [kW]"
    assert list(chart["data"][0]["x"]) == [0, 4]


def test_a_profile_is_mapped_over_height_and_time(dish_results):
    [figure] = plots_of(dish_results)["Through time: =1+1.temperature"].values()
    [heatmap] = figure["data"]
    stored = dish_results["=1+1.usable"].values * 3.6e9
    assert heatmap["z"] == pytest.approx(26.85 + np.outer(heatmap["y"], stored) / 1e7, rel=1e-5)
    assert str(heatmap["x"][0]) == "1990-01-01T01:00:00"  # The end of the first interval.


def test_names_stay_text_and_nothing_is_fetched(dish_results, tmp_path, read_page):
    write_report(dish_results, tmp_path / "report.html")
    page = read_page(tmp_path / "report.html")
    tags = [tag for tag, _ in page.elements]
    assert tags.count("script") == 3 and not {"img", "b", "i"} & set(tags)
    assert "</title><script>alert(1)</script> =1+1" in page.text
    assert f"=1+1 {MARKUP}" in page.text
    targets = [each[key] for _, each in page.elements for key in ("src", "href") if key in each]
    assert all(target.startswith(("#", "data:")) for target in targets)


def test_a_notebook_gets_headlines_and_a_diagram_but_no_script(dish_results, read_page):
    page = read_page(notebook_view(dish_results))
    tags = [tag for tag, _ in page.elements]
    assert "svg" in tags and "script" not in tags and "Net electricity" in page.text


@pytest.mark.parametrize("hours", [1, 30])
def test_a_partial_run_says_so(dish, hours, tmp_path, read_page):
    with pytest.raises(SimulationError) as failure:
        dish.set("=1+1.fails_after", hours).run()
    write_report(failure.value.partial, tmp_path / "report.html")
    assert f"the run stopped after {hours} hours" in read_page(tmp_path / "report.html").text


def test_a_plant_that_delivers_is_not_padded_with_its_blocks_figures():
    plant = flowsheet.load("chilled_water").remove("economics")
    names = [each.name for each in run_page(Record(plant.run(start="07-01", days=1))).headlines]
    assert names == ["Cooling delivered", "Electricity bought", "Cost of electricity bought"]


def test_a_plant_with_no_weather_and_no_energy():
    plant = flowsheet.Flowsheet(simulation={"duration": "4 h", "output_step": "1 h"})
    plant.add("flow", Schedule(values=[["0 h", "5 kg/s"], ["2 h", "1 kg/s"]]))
    figure = plots_of(plant.run())["Operation"][""]
    assert figure["layout"]["xaxis"]["title"]["text"] == "Time [h]"
    assert list(figure["data"][0]["y"]) == [5, 5, 1, 1]


def stretched(results, count, minutes):
    """The same plant with a long record of noise, which cannot be stored in less."""
    random = np.random.default_rng(0)
    arrays = dict(results._recorded)
    for name, each in arrays.items():
        if each.dimensions[0] == "time":
            shape = (count, *each.values.shape[1:])
            noise = random.random(shape, np.float32)
            arrays[name] = each._replace(values=(noise > 0.5) * 1 if each.choices else noise)
    hours = np.arange(count) * minutes / 60
    arrays["hour"], arrays["duration"] = Recorded(hours, "h"), Recorded(hours * 0 + hours[1], "h")
    arrays["time"] = arrays["time"]._replace(values=631152000 + 3600 * hours)
    summary = results.summary | {"hours": count * minutes / 60}
    return flowsheet.Results(summary, results.plant, arrays, results._inputs)


@pytest.mark.parametrize(("count", "minutes"), [(8784, 60), (45_000, 1)])
def test_a_report_stays_under_10_mb(tower_results, count, minutes, tmp_path):
    write_report(stretched(tower_results, count, minutes), tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 10e6


def test_joined_intervals_keep_the_energy_and_are_round(dish_results):
    record = Record(stretched(dish_results, 10_007, 1))
    sampling = Sampling(record, 400)
    power = record.values("engine.power")
    hours = (sampling.ends - sampling.starts) / np.timedelta64(1, "h")
    assert sampling.hours == 0.5
    assert sampling.means(power) @ hours == pytest.approx(power.sum() / 60)


def test_months_of_several_years_stay_apart(dish_results):
    plots = plots_of(stretched(dish_results, 1461, 24 * 60))
    months, years = (plots[f"Energy by {each}"][""]["data"][0] for each in ("month", "year"))
    assert months["x"][::24] == ["Jan 1990", "Jan 1992"]
    assert years["x"] == ["1990", "1991", "1992", "1993"]


def test_plot_gives_the_named_series(dish_results):
    figure = plot(dish_results, "engine.power", "=1+1.usable")
    assert figure.data[0].y == pytest.approx(dish_results["engine.power"].values * 1e3)
    assert figure.layout.yaxis2.title.text == "Energy [kWh]"
    with pytest.raises(InputError, match=r'did you mean "engine\.power"'):
        plot(dish_results, "engine.powr")


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("net_electricity_MWh", 5e5, ("Net electricity", "GWh", 1e-3)),
        ("capacity_MWh", 2300, ("Capacity", "MWh", 1)),
        ("rating_MW", 0.01, ("Rating", "kW", 1e3)),
        ("conductance_kW_K", 7, ("Conductance", "kW/K", 1)),
        ("capital_cost", 7e8, ("Capital cost", "million EUR", 1e-6)),
        ("net_efficiency", 0.4, ("Net efficiency", "%", 100)),
    ],
)
def test_units_suit_the_size(key, value, expected):
    assert measure(key, value, "EUR") == expected


def test_each_axis_is_named_by_what_it_carries_and_each_hover_box_has_units(tower_results):
    plots = figures(tower_results)
    axes = {
        trace.name: plots["Operation"].layout[f"yaxis{trace.yaxis[1:]}"].title.text
        for trace in plots["Operation"].data
    }
    assert axes["Net electricity"] == axes["Own use of electricity"] == "Electricity [MW]"
    assert axes["Solar heat collected"] == "Heat [MW]"
    hovers = {trace.name: trace.hovertemplate for trace in plots["Operation"].data}
    assert hovers["Net electricity"].endswith("} MW") and hovers["DNI"].endswith("} W/m²")
    mapped = plots["Through time: tank.fluid_temperature"].data[0].hovertemplate
    assert "} m<br>" in mapped and "} °C" in mapped
    assert all(t.hovertemplate or t.hoverinfo for each in plots.values() for t in each.data)


def test_every_blocks_series_can_be_plotted_however_long_the_run(tower_results):
    results = stretched(tower_results, 8760, 60)
    offered = plots_of(results)["Series of one block"]
    shown = {(block, trace["name"]) for block, each in offered.items() for trace in each["data"]}
    outputs = Record(results).of_kind("Output", "State", "EnergyIn", "EnergyOut", "Mode")
    assert {tuple(name.rsplit(".", 1)) for name in outputs} <= shown


def test_each_of_several_years_has_its_row_on_the_page_and_its_column_in_the_terminal(capsys):
    plant = flowsheet.Flowsheet(simulation={"duration": "2 year", "output_step": "365 day"})
    plant.add("use", Schedule(values=[["0 h", "1 MW"], ["8760 h", "3 MW"]])).add("grid", Grid())
    results = plant.connect("use.value -> grid.loads").run()
    table = run_page(Record(results)).sections["Output"][0]
    assert table.header == ["Year", "Length of the run [h]", "Electricity bought [GWh]"]
    assert table.rows == pytest.approx(np.array([(1, 8760, 8.76), (2, 8760, 26.28)]))
    _show_summary(results)
    assert "Electricity bought [GWh] 8.76 26.28" in " ".join(capsys.readouterr().out.split())

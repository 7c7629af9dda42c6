from pathlib import Path
from typing import Annotated

import numpy as np
import pytest

import flowsheet
from flowsheet import InputError
from flowsheet.studies import open_study, optimize
from flowsheet.studies.goals import SearchVariable
from flowsheet.studies.runner import Runner

pytestmark = pytest.mark.usefixtures("jobs")
SPACE = {"panel.area": "100 m^2..900 m^2", "panel.rows": "1..9"}
BOWL = "blocks.panel.bowl"  # 1 + (area / 100 m² - 3.7)² + (rows - 4.2)²


@pytest.fixture
def farm(farm, weather_file):
    return farm.set("hours", 10).set("weather", weather_file("site.csv", 1))


def best(study):
    return study.data.isel(case=study.findings["best"])


@pytest.mark.parametrize(("method", "budget"), [("model", 20), ("evolution", 60)])
def test_continuous_and_integer_variables(farm, method, budget):
    study = optimize(
        farm, SPACE, minimize=BOWL, evaluations=budget, method=method, out="out", workers=1
    )
    assert best(study)["panel.area"].item() == pytest.approx(370, abs=3)
    assert best(study)["panel.rows"].item() == 4
    assert set(study.table["status"]) == {"ok"}
    assert len(study.cases) <= budget
    assert study.table["best"].sum() == 1
    again = flowsheet.load("out/best.yaml").run().summary["blocks"]["panel"]["bowl"]
    assert again == best(study)[BOWL].item()


def test_a_constraint_holds_the_optimum_at_its_limit(farm):
    area = {"panel.area": "-200 m^2..900 m^2"}  # Some designs are invalid.
    study = optimize(
        farm, area, maximize="net_electricity_MWh", subject_to="capital_cost<=5e4", workers=1
    )
    assert study.findings["optimum"]["binding"] == ["capital_cost<=50000"]
    assert len(study.cases) < 35  # It stops by itself, well within its budget of 50.
    assert 497 < best(study)["panel.area"].item() <= 500
    assert "invalid" in study["status"]


def test_a_pareto_front(farm):
    farm.set("panel.rows", 4)
    study = optimize(
        farm, {"panel.area": SPACE["panel.area"]}, minimize=["capital_cost", BOWL], evaluations=50
    )
    areas = best(study)["panel.area"].values
    assert len(areas) > 10
    assert (np.diff(areas) > 0).all()
    assert areas[[0, -1]] == pytest.approx([100, 370], abs=25)


def test_a_few_choices_are_all_tried(farm):
    study = optimize(
        farm, {"panel.rows": "2..8 step 2", "panel.temper": "works,fails"}, minimize=BOWL
    )
    assert len(study.cases) == 8
    assert study.cases[study.findings["best"][0]]["values"]["panel.rows"] == "4"


def test_the_seed_fixes_the_search_and_an_interrupted_one_resumes(farm, jobs):
    def search(**options):
        return optimize(farm, SPACE, minimize=BOWL, evaluations=15, **options)

    def interrupt_after(limit):
        def progress(share):
            if share > limit:
                raise KeyboardInterrupt

        return progress

    whole = search(out="whole", workers=3)
    jobs.clear()
    for limit, workers in (0.7, 3), (0.1, 8):
        with pytest.raises(KeyboardInterrupt):
            search(out="cut", progress=interrupt_after(limit), workers=workers)
    assert not open_study("cut").about["complete"]
    search(out="cut", workers=1)
    assert len(jobs) == 15
    assert Path("cut/optimize.csv").read_bytes() == Path("whole/optimize.csv").read_bytes()
    assert (
        optimize(farm, SPACE, minimize=BOWL, evaluations=1, seed=1).cases[0]["values"]
        != whole.cases[0]["values"]
    )


def test_the_winner_of_representative_days_keeps_its_constraint_on_every_day(farm):
    farm.set("hours", 72)
    area = {"panel.area": "100 m^2..200 m^2 step 5 m^2"}
    per_area = farm.run().summary["net_electricity_MWh"] / 100
    for name, relation, winner in (("minimize", ">=", "155 m^2"), ("maximize", "<=", "150 m^2")):
        goal = {
            name: "capital_cost",
            "subject_to": f"net_electricity_MWh{relation}{152 * per_area}",
        }
        study = optimize(farm, area, **goal, representative_days=1)
        case = study.cases[study.findings["best"][0]]
        assert case["values"]["panel.area"] == winner
        assert "representative_days" not in case["summary"]


def test_every_worker_gets_a_case_in_each_round(farm, monkeypatch):
    rounds, run = [], Runner.run
    monkeypatch.setattr(Runner, "run", lambda *given: rounds.append(len(given[1])) or run(*given))
    optimize(farm, SPACE, minimize=BOWL, evaluations=16, workers=4)
    assert rounds == [8, 4, 4]


def test_failures_and_named_choices_are_searched_around(farm):
    space = {"panel.area": SPACE["panel.area"], "panel.temper": "fails,works"}
    study = optimize(farm, space, minimize=BOWL, evaluations=20, workers=1)
    assert best(study)["panel.area"].item() == pytest.approx(370, abs=5)
    assert 0 < (study.table["status"] == "failed").sum() < len(study.cases) / 2


class Boiler(flowsheet.Block):
    """It costs least at 6 MW, unless it is not built at all. Its cost has a ripple."""

    sized_by = ("rating",)
    rating: Annotated[flowsheet.Power, flowsheet.Range(above=0)]
    ripple: flowsheet.Number = 5e-4
    fumes = flowsheet.Output(flowsheet.MassFlow, total="co2")

    def start(self, run):
        run.warn(self, f"it is of {self.rating / 1e6:g} MW")

    def capital_cost(self):
        return (1e4 + 100 * (self.rating / 1e6 - 6) ** 2) * (1 + self.ripple * np.sin(self.rating))


def test_a_search_drops_a_device_that_does_not_pay(farm):
    farm.add("boiler", Boiler(rating="1 MW"))
    goal = {"minimize": "capital_cost", "subject_to": "co2_kg<=100", "workers": 1}
    found = optimize(farm, {"boiler.rating": "0 MW..10 MW"}, **goal).findings
    assert found["optimum"]["variables"]["boiler.rating"]["bound"] == "zero"
    assert not any("boiler" in each for each in found["warnings"])


def test_the_optimum_of_a_rough_objective_knows_its_flatness_and_its_own_warnings(farm):
    farm.add("boiler", Boiler(rating="1 MW"))
    space = {"boiler.rating": "1 MW..10 MW", "panel.area": "100 m^2..200 m^2"}
    study = optimize(farm, space, minimize="capital_cost", evaluations=20, workers=1)
    assert best(study)["capital_cost"].item() == pytest.approx(2e4, rel=5e-4)
    rating, area = study.findings["optimum"]["variables"].values()
    low, high = (float(each.split()[0]) for each in rating["nearly_best"])
    assert 6 - 1.5 < low < 6 < high < 6 + 1.5  # There the cost is 1% up, with the ripple.
    assert (rating["bound"], area["bound"]) == (None, "lower")
    own, *_, bound = study.findings["warnings"]
    assert sum("it is of" in each for each in study.findings["warnings"]) == 1
    assert own == f"boiler: it is of {rating['value']}"
    assert bound.startswith("panel.area: the best design lies on its lower bound, 100 m^2")


@pytest.mark.parametrize(("ripple", "stops_early"), [(0, True), (0.02, False)])
def test_only_a_smooth_objective_ends_a_search_before_its_budget(farm, ripple, stops_early):
    farm.add("boiler", Boiler(rating="1 MW", ripple=ripple))
    space = {"boiler.rating": "1 MW..10 MW"}
    study = optimize(farm, space, minimize="capital_cost", evaluations=36, workers=1)
    assert (len(study.cases) < 36) == stops_early


def test_constraints_that_nothing_meets(farm):
    study = optimize(farm, {"panel.rows": [1, 2]}, minimize=BOWL, subject_to="capital_cost<1")
    assert study.findings["best"] == []


@pytest.mark.parametrize(
    ("variables", "goal", "words", "runs"),
    [
        ({"panel.rows": "3..3"}, {"minimize": BOWL}, "no choice", 0),
        ({"panel.rows": (1, 9)}, {"minimize": BOWL}, "ambiguous", 0),
        ({"panel.row": "1..9"}, {"minimize": BOWL}, 'did you mean "rows"', 0),
        (SPACE, {}, "no objective", 0),
        (SPACE, {"minimize": BOWL, "subject_to": "revenue=1"}, "no constraint", 0),
        (SPACE, {"minimize": BOWL, "subject_to": "revenue>1 USD"}, "plain number", 0),
        (SPACE, {"minimize": BOWL, "method": "modle"}, 'did you mean "model"', 0),
        (SPACE, {"minimize": [BOWL, "revenue"], "method": "model"}, "one objective", 0),
        (SPACE, {"minimize": "lcoe"}, 'did you mean "lcoe_per_kWh"', 1),
        (SPACE, {"minimize": "lcoe_per_kWh"}, "whole year", 12),
    ],
)
def test_a_bad_goal_is_refused_and_leaves_the_folder_free(farm, jobs, variables, goal, words, runs):
    with pytest.raises(InputError, match=words):
        optimize(farm, variables, **goal, out="out", workers=1)
    assert len(jobs) == runs
    optimize(farm, {"panel.rows": [1, 2]}, minimize=BOWL, out="out")


def test_rounding_breaks_no_limit_and_the_nearest_miss_is_named(farm, caplog):
    areas = {"panel.area": ["1.1 m^2", "2 m^2"]}  # In floating point, 100 × 1.1 is above 110.
    study = optimize(farm, areas, minimize=BOWL, subject_to="capital_cost<=110", workers=1)
    assert best(study)["capital_cost"].item() > 110
    optimize(farm, areas, minimize=BOWL, subject_to="capital_cost<=109", workers=1)
    assert "the nearest, panel.area=1.1 m^2, has capital_cost of 110;" in caplog.text


class Peak(flowsheet.Block):
    """A supply that falls short only in a run of over four days, as if at a rare peak."""

    size: flowsheet.Number = 1.0

    def step(self, now):
        self._days = (now.time + now.duration) / 86400

    def summarise(self, outcome):
        return {"paid": self.size, "short": max(9 - self.size, 0.0) * (self._days > 4)}


def test_a_limit_that_only_every_day_breaks_leads_to_a_poorer_design():
    plant = flowsheet.Flowsheet().set("weather", "daggett")
    plant.add("peak", Peak())
    goal = {"minimize": "blocks.peak.paid", "subject_to": "blocks.peak.short<=0"}
    sizes = {"peak.size": [1, 2, 3, 9, 10]}
    study = optimize(plant, sizes, **goal, days=6, representative_days=2, workers=1)
    assert best(study)["peak.size"].item() == 9
    assert "broke them on every day" in study.findings["warnings"][0]
    assert study.findings["optimum"]["variables"]["peak.size"]["nearly_best"] == ["9"]


@pytest.mark.parametrize(("method", "budget"), [("model", 20), ("evolution", 50)])
def test_a_limit_that_is_kept_by_a_result_of_zero_is_closed_in_on(method, budget):
    plant = flowsheet.Flowsheet(simulation={"duration": "5 d", "output_step": "5 d"})
    goal = {"minimize": "blocks.peak.paid", "subject_to": "blocks.peak.short<=0"}
    options = {"method": method, "evaluations": budget, "seed": 1, "workers": 1}
    study = optimize(plant.add("peak", Peak()), {"peak.size": "0.0..100.0"}, **goal, **options)
    assert 9 <= best(study)["peak.size"].item() < 9.25
    assert study.findings["optimum"]["binding"] == ["blocks.peak.short<=0"]


def test_a_result_of_zero_does_not_hold_back_a_winner_that_nothing_beats():
    plant = flowsheet.Flowsheet(simulation={"duration": "5 d", "output_step": "5 d"})
    goal = {"maximize": "blocks.peak.paid", "subject_to": "blocks.peak.short<=0"}
    study = optimize(plant.add("peak", Peak()), {"peak.size": [1, 9, 20]}, **goal, workers=1)
    assert study.findings["optimum"]["binding"] == []


@pytest.mark.parametrize(
    ("span", "share", "bound"),
    [("0 kW..9 kW", 0.0, "zero"), ("0 kW..9 kW", 0.001, None), ("1 kW..9 kW", 0.001, "lower")],
)
def test_a_size_next_to_zero_is_on_no_bound_that_could_be_widened(span, share, bound):
    assert SearchVariable.read("boiler.rating", span).bound_at(share) == bound

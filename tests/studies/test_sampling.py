import numpy as np
import pytest
from scipy import stats

from flowsheet import InputError
from flowsheet.studies import open_study, uncertainty
from flowsheet.studies.distributions import Distribution

pytestmark = pytest.mark.usefixtures("jobs")


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("normal(600 degC, 9 degF)", stats.norm(600, 5)),
        ("normal(90 %, 5 %, 80 %, 95 %)", stats.truncnorm(-2, 1, 90, 5)),
        ("uniform(1 m, 300 cm)", stats.uniform(1, 2)),
        ("triangular(1, 2, 5)", stats.triang(0.25, 1, 4)),
        ("lognormal(2, 1)", stats.lognorm(np.sqrt(np.log(1.25)), scale=2 / np.sqrt(1.25))),
    ],
)
def test_quantiles_against_scipy(text, law):
    shares = [0.01, 0.2, 0.5, 0.9]
    ours = [float(Distribution.read("key", text).at(each).split()[0]) for each in shares]
    assert ours == pytest.approx(law.ppf(shares), abs=1e-3 * law.std())


def test_p90_and_ranking_against_the_closed_form(farm, jobs, weather_file):
    # The capital is the sum of two normal costs, with variances in the ratio 16 to 9.
    laws = {
        "panel.price": "normal(100 USD/m^2, 3 USD/m^2)",
        "economics.other_capital.road": "normal(5000 USD, 400 USD)",
        "economics.availability": "uniform(80 %, 100 %)",
    }
    farm.set("hours", 1).set("weather", weather_file("site.csv", 1))
    study = uncertainty(farm, laws, out="out")
    capital = study.findings["statistics"]["capital_cost"]
    assert capital["mean"] == pytest.approx(15000)
    assert [capital["P90"], capital["P50"], capital["P10"]] == pytest.approx(
        stats.norm(15000, 500).ppf([0.1, 0.5, 0.9]),
        abs=130,  # 1.5 standard errors of 100 samples.
    )
    ranking = study.findings["ranking"]["capital_cost"]
    assert list(ranking.values()) == pytest.approx([0.64, 0.36, 0], abs=1e-3)
    assert next(iter(ranking)) == "economics.other_capital.road"
    assert len(jobs) == 1
    assert open_study("out").findings == study.findings


def test_weather_years_alone_run_once_each(farm, weather_file):
    years = [weather_file(f"{n}.csv", factor) for n, factor in enumerate((1, 0.5, 0.75))]
    study = uncertainty(farm, {"weather": years})
    output = study["net_electricity_MWh"].values
    assert len(output) == 3
    assert study.findings["statistics"]["net_electricity_MWh"]["P50"] == output[2]
    assert study.findings["ranking"]["net_electricity_MWh"] == {"weather": 1}


def test_weather_is_ranked_among_the_other_inputs(farm, weather_file):
    years = [weather_file("clear.csv", 1), weather_file("hazy.csv", 0.8)]
    laws = {"panel.efficiency": "uniform(0.18, 0.22)", "weather": years}
    study = uncertainty(farm, laws, samples=20)
    of_weather, of_efficiency = (0.1 / 0.9) ** 2, 0.2**2 / 12
    share = study.findings["ranking"]["net_electricity_MWh"]["weather"]
    assert share == pytest.approx(of_weather / (of_weather + of_efficiency), abs=0.03)
    assert study.table["weather"].value_counts().tolist() == [10, 10]


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("normal(10 m^2, 20 m^2)", "samples are invalid"),
        ("nromal(1 m^2, 1 m^2)", 'did you mean "normal"'),
        ("uniform(2 m^2, 1 m^2)", "empty"),
        ("normal(100 m^2)", "incomplete"),
        ("normal(100 m^2, 5 %)", "not as a share"),
        ("normal(100 m^2, 0,5 m^2)", "unit to each"),
        ("1 m^2..2 m^2", "uniform"),
    ],
)
def test_a_bad_distribution_is_refused_before_any_case_runs(farm, jobs, law, words):
    with pytest.raises(InputError, match=words):
        uncertainty(farm, {"panel.area": law}, samples=10)
    assert not jobs

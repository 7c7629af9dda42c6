"""Against the function of Ishigami and Homma (1990), with a = 7 and b = 0.1."""

import pytest

import flowsheet as fs
from benchmarks.validation.ishigami import EXACT, LAWS, Ishigami, estimates

pytestmark = pytest.mark.usefixtures("jobs")


class WithAnIdleInput(Ishigami):
    idle: fs.Number = 0.0

    def summarise(self, outcome):
        if self.idle > 1:
            raise fs.SimulationError("it is too idle")
        return super().summarise(outcome)


@pytest.fixture
def plant():
    return fs.Flowsheet(simulation={"duration": "1 min"}).add("f", WithAnIdleInput())


def test_the_indices_converge_to_the_closed_form():
    found = estimates(8192, 0)
    for name, exact in EXACT.items():
        assert found[name] == pytest.approx(exact, abs=0.005)


def test_the_intervals_of_a_study_cover_the_closed_form(plant):
    indices = fs.sensitivity(plant, LAWS, samples=64).findings["indices"]["blocks.f.value"]
    for name, exact in EXACT.items():
        for key, value in zip(LAWS, exact, strict=True):
            assert indices[key][name]["low"] < value < indices[key][name]["high"]
    assert indices["f.z"]["total"]["low"] > 0.05  # Though it explains nothing alone.


def test_a_screening_tells_an_idle_input_from_one_that_acts_only_with_another(plant, caplog):
    study = fs.sensitivity(plant, {"f.idle": "uniform(0, 1.15)"} | LAWS, screen=True)
    effects = {k: each["effect"] for k, each in study.findings["indices"]["blocks.f.value"].items()}
    assert (len(study.cases), list(effects)[-1]) == (8 * 5, "f.idle")
    assert [effects[key]["low"] > 0 for key in LAWS] == [True] * 3
    assert effects["f.idle"]["high"] == 0
    assert "only 4 of the 8 samples could be used" in caplog.text


@pytest.mark.parametrize(
    ("laws", "samples", "words"), [(LAWS, 100, "give 128"), ({"f.x": "0,1"}, 8, "two or more")]
)
def test_refusals(plant, laws, samples, words):
    with pytest.raises(fs.InputError, match=words):
        fs.sensitivity(plant, laws, samples=samples)

"""Fits of a line in time, whose least squares have a closed form."""

import dataclasses
import json

import numpy as np
import pytest
from scipy import signal, stats

import flowsheet as fs
from benchmarks.validation.water_parts import LIQUID
from flowsheet.blocks import Pipe, Schedule, Sink, Source
from flowsheet.cli import main
from flowsheet.report import figures
from flowsheet.studies.fitting.confidence import Confidence
from flowsheet.studies.fitting.experiments import Measured
from flowsheet.studies.fitting.fronts import moving_front, shorten_output_step
from flowsheet.studies.fitting.least_squares import LeastSquares
from flowsheet.studies.fitting.noise import gradient_covariance
from flowsheet.studies.fitting.wild_readings import wild_rows

BLOCK = """
import math
import flowsheet as fs

class Line(fs.Block):
    level: fs.Number = 1.0
    slope: fs.Number = 1.0
    gain: fs.Number = 1.0
    idle: fs.Number = 1.0
    film: fs.Number = 1e12
    jitter: fs.Number = 0.0
    breaks: fs.Number = 1e9
    count: int = 1
    value = fs.State(fs.Number)

    def start(self, run):
        self.value = self.level + 1 / self.film

    def step(self, now):
        if self.slope > self.breaks:
            raise fs.SimulationError("too steep")
        hours = (now.time + now.duration) / 3600
        rough = math.sin(1e7 * (self.slope + 2 * self.gain + 3 * self.idle) * hours)
        self.value = self.level + 1 / self.film + self.gain * self.slope * hours
        self.value += self.jitter * rough
"""
HOURS = np.arange(20.0)
NOISE = np.random.default_rng(0).normal(0, 0.1, 20)
BOTH = {"line.level": "0..9", "line.slope": "0..5"}


@pytest.fixture
def rig(tmp_path, monkeypatch, jobs):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.py").write_text(BLOCK)

    def make(values=3 + 2 * HOURS + NOISE, name="rig", entries=({},), **block):
        rows = "".join(f"{hour},{value}\n" for hour, value in enumerate(values))
        (tmp_path / f"{name}.csv").write_text("time [h],v\n" + rows)
        entry = {"file": f"{name}.csv", "column": "v", "series": "line.value"}
        plant = {
            "version": 1,
            "python": ["line.py"],
            "simulation": {"duration": "19 h", "output_step": "1 h"},
            "blocks": {"line": {"type": "Line", **block}},
            "measurements": [entry | each for each in entries],
        }
        (tmp_path / f"{name}.yaml").write_text(json.dumps(plant))
        return f"{name}.yaml"

    return make


def test_values_and_intervals_are_those_of_a_regression(rig):
    found = fs.fit(rig(), BOTH).findings
    line = stats.linregress(HOURS, 3 + 2 * HOURS + NOISE)
    exact = (line.intercept, line.intercept_stderr), (line.slope, line.stderr)
    for each, (value, error) in zip(found["parameters"].values(), exact, strict=True):
        assert each["value"] == pytest.approx(value, abs=0.01 * error)
        # Twenty points cannot rule out that their errors persist.
        assert 1 <= (each["high"] - each["low"]) / 2 / (stats.t.ppf(0.975, 18) * error) < 4
    assert (found["warnings"], found["converged"]) == ([], True)


def test_a_perfect_log_is_as_uncertain_as_it_is_said_to_be(rig):
    study = fs.fit(rig(3 + 2 * HOURS, entries=[{"uncertainty": 0.5}]), BOTH)
    assert width(study) == pytest.approx(2 * 1.96 * 0.5 / (20 * HOURS.var()) ** 0.5, rel=1e-3)
    correlation = study.findings["correlation"]["line.level"]["line.slope"]
    assert correlation == pytest.approx(-HOURS.mean() / np.mean(HOURS**2) ** 0.5, rel=1e-3)


@pytest.mark.parametrize(("memory", "white"), [(0, 0), (0.9, 0), (0.97, 1)])
def test_intervals_cover_the_truth_though_errors_persist(memory, white):
    random, hours = np.random.default_rng(1), np.arange(60.0)
    slopes = np.linalg.qr(np.column_stack([hours**0, np.exp(-hours / 20)]))[0]
    log = Measured("", "", "", None, slice(0, 60), hours, 0 * hours)
    ratios = []
    for _ in range(30):
        errors = signal.lfilter([(1 - memory**2) ** 0.5], [1, -memory], random.normal(size=260))
        errors = errors[200:] + white * 0.5 * random.normal(size=60)
        covariance = gradient_covariance([log], slopes, errors)
        ratios += [*np.abs(slopes.T @ errors) / np.sqrt(np.diag(covariance))]
    assert np.mean(np.array(ratios) < 1.96) >= 0.8
    assert np.median(ratios) > 0.3


@pytest.mark.parametrize(("logs", "keys", "stated"), [(1, 1, None), (2, 1, None), (1, 2, 0.1)])
def test_intervals_of_four_points_cover_the_truth(logs, keys, stated):
    """In one log or two, or with an uncertainty that is understated ten times."""
    random, hours, each = np.random.default_rng(2), np.arange(1.0, 5.0), 4 // logs
    slopes = np.linalg.qr(np.column_stack([hours, hours**0])[:, :keys])[0]
    rows = [slice(first, first + each) for first in range(0, 4, each)]
    measured = [Measured(str(r), "", "", stated, r, hours[r], 0 * hours[r]) for r in rows]
    covered = []
    for errors in random.normal(size=(200, 4)):
        left = errors - slopes @ slopes.T @ errors
        errors = errors / (stated or np.sqrt(left @ left / (4 - keys)))
        deviation = np.sqrt(gradient_covariance(measured, slopes, errors)[0, 0])
        covered.append(abs(slopes[:, 0] @ errors) < 1.96 * deviation)
    assert 0.92 <= np.mean(covered) < 1  # Two standard errors below 95%.


@pytest.mark.parametrize(
    ("faults", "named"),
    [
        ({7: 40}, [7]),
        ({0: -5}, [0]),
        ({7: 0.4}, []),
        ({7: -17, 8: -19}, [7, 8]),
        ({17: -37, 18: -39, 19: -41}, [17, 18, 19]),
        ({7: 900, 8: -19}, [7, 8]),
    ],
)
def test_a_wild_reading_is_named_and_the_rest_are_fitted(rig, faults, named):
    values = 3 + 2 * HOURS + NOISE + [faults.get(hour, 0) for hour in HOURS]
    found, sound = fs.fit(rig(values), BOTH).findings, ~np.isin(HOURS, named)
    assert [each["hour"] for each in found["wild_readings"]] == named
    slope = stats.linregress(HOURS[sound], values[sound]).slope
    assert found["parameters"]["line.slope"]["value"] == pytest.approx(slope, abs=1e-3)


def test_a_front_that_comes_a_row_late_is_no_wild_reading():
    hours = np.arange(40.0)
    log = Measured("", "", "", None, slice(0, 40), hours, 0 * hours, 100.0 * (hours >= 20))
    residuals = np.resize(NOISE, 40) - 100 * (hours == 20)
    assert wild_rows(log, np.ones((40, 1)), residuals, 1.0) == []
    spike = dataclasses.replace(log, readings=100.0 * (hours == 20))
    assert wild_rows(spike, np.ones((40, 1)), residuals, 1.0) == [20]


def pipe_with_a_front(folder, **simulation):
    """A front passes 28 m of pipe in 117 s, so between the readings at 90 and 120 s after it."""
    seconds = np.arange(30, 420, 30)
    readings = np.where(seconds < 30 + 117, 20, 70) + np.resize(NOISE, len(seconds))
    table = np.column_stack([seconds, readings])
    np.savetxt(folder / "pipe.csv", table, "%g", ",", header="time [s],T [degC]", comments="")
    log = {"file": str(folder / "pipe.csv"), "column": "T", "series": "pipe.outlet.temperature"}
    plant = fs.Flowsheet(simulation={"duration": "420 s"} | simulation).set("measurements", [log])
    plant.add("inlet", Schedule(values=[["0 s", "20 degC"], ["30 s", "70 degC"]]))
    plant.add("supply", Source(fluid=LIQUID, flow="0.3 kg/s")).add("drain", Sink())
    plant.add("pipe", Pipe(length="15 m", diameter="40 mm"))
    plant.connect("inlet.value -> supply.set_temperature", "supply.outlet -> pipe.inlet")
    return plant.connect("pipe.outlet -> drain.inlet")


def test_a_front_in_a_wire_allows_every_delay_between_two_readings(tmp_path, jobs):
    study = fs.fit(pipe_with_a_front(tmp_path), {"pipe.length": "10..50 m"}, out=tmp_path / "out")
    found, speed = study.findings["parameters"]["pipe.length"], 0.3 / (1000 * np.pi * 0.02**2)
    assert [found["low"] / speed, found["high"] / speed] == pytest.approx([90, 120], abs=1.5)
    assert fs.load(tmp_path / "out" / "best.yaml").get("simulation.output_step") == "1 s"


def test_a_stated_output_step_is_kept(tmp_path):
    assert not shorten_output_step(pipe_with_a_front(tmp_path, output_step="30 s"), 30.0)


@pytest.mark.parametrize(("delays", "gap"), [([10, 10], None), ([10, 12], 3600)])
def test_only_a_front_that_the_keys_move_needs_a_shorter_step(delays, gap):
    log = Measured("", "", "", None, slice(0, 20), HOURS, 0 * HOURS, 50.0 * (HOURS >= 10) + NOISE)
    models = np.array([[40.0], [60.0]]) * (np.c_[delays] <= HOURS)
    assert moving_front(log, models - log.readings) == gap


def width(study, key="line.slope"):
    found = study.findings["parameters"][key]
    return found["high"] - found["low"]


def test_a_log_that_is_listed_twice_says_no_more(rig):
    once, twice = (fs.fit(rig(level=3, entries=[{}] * n), {"line.slope": "0..5"}) for n in (1, 2))
    assert width(twice) == pytest.approx(width(once), rel=0.02)


def test_a_product_is_not_split_and_an_idle_key_is_not_determined_despite_noise(rig):
    keys = BOTH | {"line.gain": "0.5..4", "line.idle": "0..2"}
    found = fs.fit(rig(jitter=0.02), keys).findings
    level, slope, gain, idle = found["parameters"].values()
    assert (slope["confounded_with"], gain["confounded_with"]) == (["line.gain"], ["line.slope"])
    assert [each["determined"] for each in (level, slope, gain, idle)] == [True, *[False] * 3]
    assert slope["value"] * gain["value"] == pytest.approx(2, rel=0.01)
    assert 2 < level["low"] < 3 < level["high"] < 4
    assert "line.slope and line.gain cannot be told apart" in found["warnings"][0]
    assert "line.idle is not determined" in found["warnings"][-1]


def test_a_key_whose_effect_fades_has_no_upper_limit(rig):
    errors = NOISE - NOISE.mean() + 1 / 15
    plant = rig(3 + 2 * HOURS + errors, level=3, slope=2, entries=[{"uncertainty": 0.2}])
    film = fs.fit(plant, {"line.film": "1..1e4"}).findings["parameters"]["line.film"]
    assert (film["value"], film["high"]) == (pytest.approx(15, rel=0.01), 1e4)


def test_a_bound_and_a_wall_of_failures_are_reported(rig):
    found = fs.fit(rig(level=3), {"line.slope": "0..1.5"}).findings
    assert found["parameters"]["line.slope"]["value"] == 1.5
    assert "sits on its upper bound" in found["warnings"][0]
    found = fs.fit(rig(level=3, slope=1, breaks=1.5), {"line.slope": "0..5"}).findings
    assert "have no results" in found["warnings"][-1]


def test_held_out_points_are_scored_and_move_nothing(rig):
    entries = {"between": ["0 h", "9 h"]}, {"between": ["10 h", "19 h"], "held_out": True}
    found = fs.fit(rig(3 + 2 * HOURS + 5 * (HOURS > 9), entries=entries), BOTH).findings
    assert [each["value"] for each in found["parameters"].values()] == pytest.approx([3, 2], 1e-4)
    assert [m["rms"] for m in found["measurements"].values()] == pytest.approx([0, 5], abs=1e-3)
    assert "was held out" in found["warnings"][0]


def test_experiments_that_disagree_widen_the_interval(rig):
    plants = [rig(3 + slope * HOURS + NOISE, f"rig{slope}", level=3) for slope in (2, 3)]
    slope = fs.fit(plants, {"line.slope": "0..5"}).findings["parameters"]["line.slope"]
    assert slope["low"] < 2 < 3 < slope["high"]


def test_the_command_fits_two_experiments_and_resumes(rig, jobs, capsys, tmp_path):
    files = rig(), rig(7 + 2 * HOURS - NOISE, "other", [{"name": "<b>$$x"}])
    keys = "line.slope=0..5", "rig:line.level=0..9", "other:line.level=0..9"
    for is_resumed in False, True:
        jobs.clear()
        with pytest.raises(SystemExit) as stopped:
            main(["fit", *files, *keys, "--out", "out"])
        assert (stopped.value.code, not jobs) == (0, is_resumed)
    assert "95% intervals" in capsys.readouterr().out
    study = fs.open_study("out")
    values = [each["value"] for each in study.findings["parameters"].values()]
    assert values == pytest.approx([2, 3, 7], abs=0.05)
    assert set(study.table["experiment"]) == {"rig", "other"}
    (tmp_path / "other.csv").unlink()
    for file, name in ("best", "rig:line.value"), ("best_other", "other:<b>$x"):
        (again,) = fs.load(f"out/{file}.yaml").run().summary["measurements"].values()
        assert again["rms"] == study.findings["measurements"][name]["rms"]
    measured, model, residual = figures(study)["rig:line.value"].data
    assert np.allclose(model.y - measured.y, residual.y)
    assert "<b>$x" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_an_interrupted_fit_ends_as_an_unbroken_one(rig, jobs):
    keys = {"line.slope": "0..5"}

    def interrupt(share):
        if len(jobs) == 6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fs.fit(rig(level=3), keys, out="out", progress=interrupt)
    assert figures("out") == {}
    resumed = fs.fit("rig.yaml", keys, out="out")
    assert len(jobs) == len(resumed.cases)
    assert resumed.findings == fs.fit("rig.yaml", keys).findings


@pytest.mark.parametrize(
    ("keys", "entries", "words"),
    [
        ({"line.slope": "1,2"}, [{}], "give a range with no step"),
        ({"line.count": "1..5"}, [{}], "cannot be fitted"),
        ({"line.slop": "1..5"}, [{}], "did you mean"),
        ({"rog:line.slope": "1..5"}, [{}], 'no experiment "rog"'),
        ({"rig:line.slope": "1..5"} | BOTH, [{}], "given twice"),
        (BOTH, [], "nothing to fit to"),
        (BOTH, [{"held_out": True}], "0 points cannot determine 2 keys"),
        (BOTH, [{"between": ["0 h", "2 h"]}], 'give its "uncertainty"'),
        (BOTH, [{"between": ["30 h", "40 h"]}], "does not overlap"),
    ],
)
def test_refusals_leave_the_folder_free(rig, keys, entries, words):
    with pytest.raises(fs.InputError, match=words):
        fs.fit(rig(entries=entries), keys, out="out")
    assert not any(case["status"] == "ok" for case in stored("out"))


def stored(folder):
    try:
        return fs.open_study(folder).cases
    except fs.InputError:
        return []


class Front:
    """A log of a front that comes at hour 9.5. Its height is that delay times a gain of 2."""

    def __init__(self, blur):
        self.measured = [Measured("", "", "", 0.1, slice(0, 20), HOURS, 0 * HOURS)]
        self.tried, self._blur = {}, blur

    def residuals(self, points):
        self.tried |= dict.fromkeys(map(tuple, points))
        delay, gain = (np.array(points) * [40, 4]).T[:, :, None]
        model = delay * gain * np.clip((HOURS - delay) / self._blur, 0, 1)
        return model - 19 * (HOURS > 9.5) - NOISE / 10


def test_a_delay_between_two_readings_leaves_what_it_scales_in_doubt():
    """The search has ended on the steep edge where the front just meets a reading."""
    front = Front(blur=0.02)
    search = LeastSquares(front, np.array([9 / 40, 19 / 9 / 4]))
    search.steps[0] = 2e-4
    search.residuals(*search.shares + np.array([[-0.08, 0], [0.08, 0]]))  # As a search has run.
    delays, gains = Confidence(search, front).ends * [[40], [4]]
    assert delays == pytest.approx([9, 10], abs=0.1)
    assert gains == pytest.approx([19 / 10, 19 / 9], abs=0.03)

import logging
from pathlib import Path

import pytest

from flowsheet import open_study
from flowsheet.cli import main
from flowsheet.report import figures, write_report

AREAS = "panel.area=100 m^2,200 m^2"


@pytest.fixture
def command(capsys, monkeypatch, jobs, home):
    for name in ("handlers", "propagate", "level"):  # The command takes over the logger.
        logger = logging.getLogger("flowsheet")
        monkeypatch.setattr(logger, name, getattr(logger, name))

    def command(name, *arguments):
        with pytest.raises(SystemExit) as exit:
            main([name, "farm.yaml", *arguments, "--no-report"])
        out, err = capsys.readouterr()  # The workers' code runs here, so its printing shows.
        return exit.value.code, out.replace("Blocks may print.\n", ""), err

    return command


def test_sweep_with_set_weather_and_days(command, weather_file):
    options = [
        "--set",
        "panel.efficiency=1",
        "--weather",
        weather_file("dark.csv", 0),
        "--days",
        "2",
    ]
    status, out, err = command("sweep", AREAS, "panel.temper=works,fails", *options)
    header, first, *rest = Path("farm_sweep/sweep.csv").read_text(encoding="utf-8").splitlines()
    row = dict(zip(header.split(","), first.split(","), strict=False))
    assert (status, len(rest)) == (0, 3)
    assert (row["panel.area"], row["hours"], row["dni_kWh_m2"]) == ("100 m^2", "48.0", "0.0")
    assert "sweep.csv" in out
    assert "failed: panel.area=200 m^2, panel.temper=fails" in err
    study = open_study("farm_sweep")
    assert study.about["notes"] == {"weather": "dark.csv", "panel.efficiency": "1"}
    write_report(study, "page.html")
    assert "panel.efficiency" in Path("page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["panel.aera=1 m^2"], 2, 'did you mean "area"'),
        (["panel.area="], 2, "no values"),
        (["panel.area=1", "m^2"], 2, "quote"),
        ([AREAS, "--set", "panel.area=1 m^2"], 2, "twice"),
        (["panel.temper=fails"], 1, "no case gave results"),
    ],
)
def test_exit_statuses(command, arguments, status, words):
    code, _, err = command("sweep", *arguments)
    assert code == status
    assert words in err
    assert "Traceback" not in err


def test_optimize_shows_the_best_case(command):
    arguments = ["optimize", "panel.rows=3..5", "--minimize", "blocks.panel.bowl"]
    status, out, _ = command(*arguments)
    assert (status, out.splitlines()[2].split()[:3]) == (0, ["4", "ok", "8.33"])
    assert command(*arguments, "--subject-to", "revenue>1e9", "--out", "other")[0] == 1


def test_optimize_says_when_the_winner_is_on_a_bound_and_how_far_off_its_days_are(command):
    days = "--set", "hours=96", "--representative-days", "2"
    _, out, err = command("optimize", "panel.rows=1..3", "--minimize", "blocks.panel.bowl", *days)
    assert "on its upper bound" in out
    assert "panel.rows: the best design lies on its upper bound, 3; widen" in err
    assert "against every day, with panel.rows=3" in out


def test_a_screening_shows_the_effects_and_has_a_page(command):
    keys = "panel.efficiency=uniform(0.1, 0.2)", "panel.rows=1,2"
    status, out, _ = command("sensitivity", *keys, "--screen", "--samples", "4")
    assert (status, out.splitlines()[0]) == (
        0,
        "What moves net_electricity_MWh, with 95% intervals",
    )
    assert out.splitlines()[3].split() == ["panel.rows", "0", "0", "0"]
    assert any("Net electricity" in title for title in figures("farm_sensitivity"))


def test_uncertainty_shows_p90_and_the_ranking(command):
    status, out, _ = command("uncertainty", "panel.efficiency=uniform(0.1, 0.2)", "--samples", "5")
    assert status == 0
    assert "P90" in out
    assert "panel.efficiency" in out
    assert Path("farm_uncertainty/uncertainty.csv").exists()


def test_a_study_in_which_nothing_changes_says_so(command):
    keys = "panel.label=a,b", "panel.temper=works,waits"
    status, _, err = command("sensitivity", *keys, "--screen", "--samples", "4")
    assert (status, "None of the plant's figures changed" in err) == (0, True)

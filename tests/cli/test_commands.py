import json
import subprocess
import sys

import pytest

from flowsheet.cli import main

TOWER = "solar_two_thermocline.yaml"
SUMMARY_KEYS = """format hours dni_kWh_m2 net_electricity_MWh capacity_factor solar_heat_MWh
discarded_heat_MWh storage_effectiveness starts fuel_MWh co2_kg_per_kWh lcoe_per_kWh revenue
energy_residual mass_residual blocks"""
CRASHING = """
from flowsheet import Block

class Crash(Block):
    def step(self, now):
        return 1 / (3600 - now.time)
"""


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(list(arguments))
        return stopped.value.code or 0, *capsys.readouterr()

    return command


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def test_run_writes_the_promised_files_which_run_again(command, tmp_path):
    status, out, err = command("run", TOWER, "--days", "2", "--set", "tank.diameter=28 m")
    folder = tmp_path / "solar_two_thermocline_results"
    assert status == 0
    assert "bundled" in err
    assert "Net electricity" in out
    assert "\033" not in out
    assert len(out.splitlines()) < 24
    files = {"summary.json", "timeseries.csv", "results.nc", "flowsheet.yaml", "report.html"}
    assert files <= {each.name for each in folder.iterdir()}
    assert set(SUMMARY_KEYS.split()) <= set(summary_in(folder))
    assert command("run", str(folder / "flowsheet.yaml"), "--out", "again", "--no-report")[0] == 0
    assert summary_in(tmp_path / "again") == summary_in(folder)
    assert not (tmp_path / "again" / "report.html").exists()


def test_the_table_and_exact_agree(command, tmp_path):
    for out, flags in (("table", []), ("exact", ["--exact"])):
        assert command("run", TOWER, "--days", "3", "--no-report", "--out", out, *flags)[0] == 0
    table, exact = (summary_in(tmp_path / out)["net_electricity_MWh"] for out in ("table", "exact"))
    assert table != exact
    assert table == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "solar_two_thermoclin.yaml"], f'did you mean "{TOWER}"?'),
        (["run", TOWER, "--set", "tank.diameter=28 MW"], "is a power; expected a length"),
        (["run", TOWER, "--set", "tnak.diameter=28 m"], 'did you mean "tank.diameter"?'),
        (["run", TOWER, "--set", "tank.diametre=28 m"], 'did you mean "diameter"?'),
        (["run", TOWER, "--set", "tank.diameter"], "write KEY=VALUE"),
        (["run", TOWER, "--start", "02-30"], "02-30"),
        (["run", TOWER, "--days", "0"], "must be at least"),
        (["run", TOWER, "--weather", "nowhere.csv"], "there is no file"),
        (["blocks", "Reciever"], 'did you mean "Receiver"?'),
        (["examples", "sandia"], 'did you mean "sandia_tank.yaml"?'),
    ],
)
def test_bad_input_exits_with_2_and_leaves_nothing(command, tmp_path, arguments, words):
    status, out, err = command(*arguments)
    assert (status, out) == (2, "")
    assert words in err
    assert "Traceback" not in err
    assert not list(tmp_path.iterdir())


def test_a_users_own_fault_shows_its_line_and_spares_earlier_results(command, tmp_path):
    (tmp_path / "crash.py").write_text(CRASHING)
    (tmp_path / "plant.yaml").write_text(
        "python: crash.py\nsimulation: {duration: 2 h}\nblocks: {mine: {type: Crash}}"
    )
    assert command("run", "plant.yaml", "--set", "simulation.duration=30 min", "--out", "r")[0] == 0
    status, _, err = command("run", "plant.yaml", "--out", "r")
    assert status == 1
    assert 'crash.py", line 6' in err
    assert "mine failed at hour 1 with ZeroDivisionError" in err
    assert "stage.py" not in err
    assert summary_in(tmp_path / "r")["hours"] == 0.5
    assert summary_in(tmp_path / "r" / "partial")["hours"] == 1


def test_design_gives_the_dissertations_steam_cycle(command):
    (cycle,) = json.loads(command("design", TOWER, "--json")[1])["cycles"]
    assert (cycle["heat_MW"], cycle["efficiency"]) == pytest.approx((270.9, 0.4115), rel=5e-3)
    assert "exergy" in command("design", TOWER)[1]


def test_an_example_is_copied_with_its_parts_and_never_over_changes(command, tmp_path):
    assert "sandia_tank.yaml" in command("examples")[1]
    assert command("examples", "solar_two_two_tank")[0] == 0
    part = tmp_path / "parts" / "solar_two_steam_cycle.yaml"
    part.write_text(part.read_text(encoding="utf-8") + "oops: 1\n", encoding="utf-8")
    assert "oops" in command("check", "solar_two_two_tank.yaml")[2]
    assert command("examples", "solar_two_two_tank")[0] == 2
    assert "oops" in part.read_text(encoding="utf-8")


def test_an_example_is_copied_with_the_files_that_it_reads(command, tmp_path):
    assert command("examples", "small_trough_loop")[0] == 0
    assert (tmp_path / "parts" / "tap_water.csv").is_file()


def test_whatever_is_listed_can_be_copied_and_a_plant_then_needs_no_bundled_file(command, tmp_path):
    from flowsheet.core.loading.document import Document
    from flowsheet.core.loading.layout import Layout

    names = [word for word in command("examples")[1].split() if word.endswith(".yaml")]
    assert "parts/trough_circuit.yaml" in names
    for count, name in enumerate(names):
        folder = tmp_path / str(count)
        assert command("examples", name, "--out", str(folder))[0] == 0
        assert (folder / name).is_file()
        if "/" not in name:
            files = Layout.of(Document.read(folder / name)).files
            assert all(each.resolve().is_relative_to(folder.resolve()) for each in files)


def test_the_schema_accepts_the_bundled_plants_and_refuses_a_misspelt_key(command):
    import jsonschema
    import yaml

    from flowsheet.core.loading.document import bundled_folder

    validator = jsonschema.Draft202012Validator(json.loads(command("schema")[1]))
    for path in bundled_folder().rglob("*.yaml"):
        document = yaml.safe_load(path.read_text(encoding="utf-8"))
        if path.parent.name != "parts" or "ports" in document:  # A base leaves keys to be given.
            validator.validate(document)
    assert not validator.is_valid({"blocks": {"a": {"type": "Sink", "flw": "1 kg/s"}}})


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], "numpy pydantic rich"),
        (["run", TOWER, "--days", "2", "--no-report"], "CoolProp pint pvlib pandas xarray plotly"),
    ],
)
def test_a_warm_command_skips_the_heavy_imports(command, arguments, unwanted):
    assert command(*arguments)[0] == 0
    script = "import atexit, sys, flowsheet.cli\n"
    script += "atexit.register(lambda: print(*sys.modules))\nflowsheet.cli.main()"
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, check=True
    )
    assert not set(unwanted.split()) & set(done.stdout.decode().splitlines()[-1].split())


def test_a_run_that_loads_coolprop_exits_quietly(tmp_path):
    arguments = ["run", TOWER, "--days", "0.5", "--exact", "--no-report"]
    command = [sys.executable, "-m", "flowsheet.cli", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert b"leaked" not in done.stderr


LEAKY = """
import flowsheet as fs

class Leaky(fs.Block):
    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet)

    def step(self, now):
        self.outlet.carry(self.inlet, -1e4)
"""
LINE = """
version: 1
python: [own.py]
simulation: {duration: 6 h, output_step: 6 h, max_step: 6 h}
blocks:
  a: {type: Source, fluid: water, temperature: 80 degC, flow: 1 kg/s}
  b: {type: Sink}
  x: {type: %s}
connections: [a.outlet -> x.inlet, x.outlet -> b.inlet]
"""
COOLING = """
import flowsheet as fs

class Body(fs.Block):
    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet)
    energy = fs.StoredEnergy()
    heat = fs.EnergyOut(total="delivered_heat")

    def step(self, now):
        self.heat = self.energy / 3e4
        self.energy += (1e5 - self.heat) * now.duration
        self.outlet.carry(self.inlet, -1e5)
"""


def test_a_run_whose_balance_is_out_says_so_first_and_fails(command, tmp_path):
    (tmp_path / "own.py").write_text(LEAKY, encoding="utf-8")
    (tmp_path / "line.yaml").write_text(LINE % "Leaky", encoding="utf-8")
    status, out, err = command("run", "line.yaml")
    assert status == 1
    assert err.split("Warning: ")[1].startswith("The results are wrong: 0.06 MWh vanish")
    assert "Plant balance error" in out
    page = (tmp_path / "line_results" / "report.html").read_text(encoding="utf-8")
    assert '<p class="alert">The results are wrong' in page


def test_the_check_of_accuracy_names_the_block_and_a_setting_that_mends_it(command, tmp_path):
    (tmp_path / "own.py").write_text(COOLING, encoding="utf-8")
    (tmp_path / "line.yaml").write_text(LINE % "Body", encoding="utf-8")
    changes = []
    for _ in range(3):
        status, out, err = command("check", "line.yaml", "--accuracy", "--days", "1", *changes)
        if "has no faults" in out:
            break
        assert "Warning: x: delivered_heat_MWh changes by" in err
        changes = ["--set", err.split('set "')[1].split('"')[0]]
    assert changes == ["--set", "simulation.max_step=300 s"]
    assert (status, "Heat delivered" in out, "Warning" in err) == (0, True, False)


GRID = """
import flowsheet as fs

class Plate(fs.Block):
    rows: int = 1
    columns: int = 1
    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet)
    heat = fs.EnergyOut(total="delivered_heat")

    def finer_parameters(self):
        return {"rows": 2, "columns": 2}

    def step(self, now):
        self.heat = 1e4 * min(self.rows, self.columns)
        self.outlet.carry(self.inlet, -self.heat)
"""


def test_the_check_of_accuracy_advises_all_settings_if_none_helps_alone(command, tmp_path):
    (tmp_path / "own.py").write_text(GRID, encoding="utf-8")
    (tmp_path / "line.yaml").write_text(LINE % "Plate", encoding="utf-8")
    err = " ".join(command("check", "line.yaml", "--accuracy")[2].split())
    assert "changes by +50.0% at finer settings, and no one setting makes most of that" in err
    assert '"x.rows=2" and "x.columns=2"' in err


def test_days_are_refused_by_a_check_that_runs_nothing(command):
    status, _, err = command("check", TOWER, "--days", "2")
    assert (status, "--accuracy" in err) == (2, True)

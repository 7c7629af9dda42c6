"""Real processes, and a real cluster on the loopback interface."""

import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from flowsheet import InputError
from flowsheet.studies import cluster, open_study, sweep

VALUES = {"panel.area": "100 m^2,200 m^2", "panel.temper": "works,fails,waits"}
CLUSTER = """
from distributed import LocalCluster
cluster = LocalCluster(
    n_workers=2, threads_per_worker=1, processes=False, protocol="tcp://", host="127.0.0.1",
    dashboard_address="127.0.0.1:0", local_directory=".",
)
print(cluster.scheduler_address, flush=True)
input()
"""
SCRIPT = """
from __future__ import annotations
import flowsheet
from flowsheet import Block, Output, Parameters, Power

print("The script runs.")
SHARE = 0.5

class Lamp(Parameters):
    rating: Power

class Lamps(Block):
    lamp: Lamp
    power = Output(Power, total="net_electricity")

    def step(self, now):
        self.power = SHARE * self.lamp.rating

plant = flowsheet.Flowsheet().add("lamps", Lamps(lamp={"rating": "1 MW"}))
plant.set("simulation.duration", "2 h")
study = flowsheet.sweep(plant, {"lamps.lamp.rating": ["1 MW", "3 MW"]}, workers=1)
print(study.table["net_electricity_MWh"].tolist(), *study.table["message"])
"""


def wait_until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def address(tmp_path):
    """Of a scheduler with two workers, which run in another process and an empty folder."""
    pytest.importorskip("distributed")
    (folder := tmp_path / "dask").mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", CLUSTER], cwd=folder, **pipes) as process:
        yield process.stdout.readline().strip()
        process.kill()


def test_serial_parallel_resumed_and_cluster_sweeps_agree(farm, home, weather_file, address):
    farm.set("weather", weather_file("site.csv", 0.9)).set(
        "panel.diary", str(home.parent / "diary")
    )
    outs = {name: home.parent / name for name in ("serial", "parallel", "resumed", "cluster")}
    study = sweep(farm, VALUES, workers=1, out=outs["serial"])
    assert study.table["status"].tolist() == ["ok", "failed", "ok"] * 2
    sweep(farm, VALUES, workers=2, out=outs["parallel"])

    # The command is killed while its third case waits.
    (home / "wait").touch()
    (diary := home.parent / "diary").unlink()
    keys = [f"{key}={values}" for key, values in VALUES.items()]
    command = [sys.executable, "-m", "flowsheet.cli", "sweep", "farm.yaml", *keys, "--workers", "1"]
    command += ["--weather", "site.csv", "--set", f"panel.diary={diary}", "--out", outs["resumed"]]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as child:
        wait_until(lambda: child.poll() or (outs["resumed"] / "cases" / "1.json").exists())
        child.kill()
        child.communicate(timeout=200)  # The pipe closes only when the worker has gone too.
    assert open_study(outs["resumed"]).table["status"].tolist()[:3] == ["ok", "failed", "pending"]
    (home / "wait").unlink()
    diary.unlink()
    sweep(farm, VALUES, workers=1, out=outs["resumed"])
    assert diary.read_text(encoding="utf-8").split() == ["100", "200", "200", "200"]

    def hide_the_files(share):
        for name in ("farm.yaml", "panel.py", "site.csv"):
            (home / name).unlink(missing_ok=True)

    sweep(farm, VALUES, cluster=address, out=outs["cluster"], progress=hide_the_files)
    assert len({(out / "sweep.csv").read_bytes() for out in outs.values()}) == 1


def test_a_script_with_its_own_block_needs_no_main_guard(tmp_path):
    Path(script := tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=200)
    assert (done.stdout + done.stderr).split("\n") == ["The script runs.", "[1.0, 3.0]  ", ""]


def test_a_scheduler_that_does_not_answer(farm, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_TO_CONNECT", 0.2)
    with socket.socket() as silent, pytest.raises(InputError, match="no scheduler answers"):
        silent.bind(("127.0.0.1", 0))
        sweep(farm, VALUES, cluster=f"tcp://127.0.0.1:{silent.getsockname()[1]}", out="out")
    assert not Path("out").exists()

import pickle
import shutil
from pathlib import Path

import pytest

import flowsheet
from flowsheet.studies import runner, worker


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The user's folder, which is also the current one."""
    shutil.copytree(Path(__file__).parent / "farm", tmp_path / "home")
    monkeypatch.chdir(tmp_path / "home")
    return tmp_path / "home"


@pytest.fixture
def farm(home):
    return flowsheet.load("farm.yaml")


@pytest.fixture
def weather_file(home):
    """Writes the first days of the bundled year, with the DNI scaled."""
    bundled = Path(flowsheet.weather.__file__).parent / "data" / "daggett.csv"
    lines = bundled.read_text(encoding="utf-8").splitlines()

    def write(name, factor):
        rows = [line.split(",") for line in lines[3 : 3 + 72]]
        scaled = [",".join([*row[:5], str(float(row[5]) * factor), *row[6:]]) for row in rows]
        (home / name).write_text("\n".join(lines[:3] + scaled), encoding="utf-8")
        return name

    return write


@pytest.fixture
def jobs(monkeypatch, tmp_path):
    """Runs the workers' code in this process, which saves starting them, and lists the jobs."""
    jobs = []

    class Here:
        def __init__(self, workers):
            self.files = worker._Files(tmp_path)

        def run(self, given, contents):
            self.files.contents = contents
            for count, job in reversed(list(enumerate(given))):
                jobs.append(job)
                yield count, list(worker._replies(pickle.loads(pickle.dumps(job)), self.files))

        def close(self):
            pass

    monkeypatch.setattr(runner, "LocalExecutor", Here)
    return jobs

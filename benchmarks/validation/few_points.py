"""`flowsheet fit` on logs of only four readings, where an interval of 1.96 standard errors would
cover the truth 86% of the time. A mixed tank cools from 80 °C, and is read after 6, 12, 24 and 36
hours. The readings are its exact exponential, plus white noise of 0.3 K with seeds 0 to 399. The
fit looks for the loss coefficient, from half of the truth.

The target is 95% less two standard errors of so many trials. An interval that is too wide would
meet it too, so its width is set against that of the textbook's regression, with Student's t.
"""

import math
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
from scipy import stats

import flowsheet
from flowsheet.blocks import Sink, Source, StratifiedTank
from flowsheet.studies import runner, worker

from .table import Row
from .water_parts import TANK

TITLE = "Fitting to four points"
TRIALS, NOISE, KEY, TRUTH = 400, 0.3, "tank.loss_coefficient", 2.0
HOURS = np.array([6, 12, 24, 36])
AREA = 2 + 4 * math.sqrt(math.pi)  # Of the lid, the floor and the wall, in m².
DECAY = TRUTH * AREA * 3600 * HOURS / (2000 * 4000)
EXACT, SLOPES = 20 + 60 * np.exp(-DECAY), -60 * np.exp(-DECAY) * DECAY / TRUTH


class ThisProcess:
    """Runs a study's cases here, since a worker would take longer to start than the fit takes."""

    def __init__(self, folder):
        self._files = worker._Files(folder)

    def run(self, jobs, contents):
        self._files.contents = contents
        return ((count, list(worker._replies(job, self._files))) for count, job in enumerate(jobs))

    def close(self):
        pass


def fit_here(plant, ranges, folder):
    """Return the parameters that a fit finds."""
    with mock.patch.object(runner, "LocalExecutor", lambda workers: ThisProcess(Path(folder))):
        return flowsheet.fit(plant, ranges).findings["parameters"]


def fitted(errors):
    """Return the ends of the interval, from readings with these errors (K)."""
    losses = {"loss_coefficient": f"{TRUTH / 2} W/m^2/K", "ambient_temperature": "20 degC"}
    tank = StratifiedTank(**TANK, **losses, cells=1, initial_temperature="80 degC")
    plant = flowsheet.Flowsheet(simulation={"duration": "36 h", "output_step": "1 h"})
    plant.add("tank", tank).add("drain", Sink())
    plant.add("supply", Source(temperature="20 degC", flow="0 kg/s"))
    plant.connect("supply.outlet -> tank.top", "tank.bottom -> drain.inlet")
    with tempfile.TemporaryDirectory() as folder:
        file, table = Path(folder, "log.csv"), np.column_stack([HOURS, EXACT + errors])
        np.savetxt(file, table, "%.4f", ",", header="time [h],T [degC]", comments="")
        log = {"file": str(file), "column": "T", "series": "tank.top_temperature"}
        found = fit_here(plant.set("measurements", [log]), {KEY: "0.2..10 W/m^2/K"}, folder)[KEY]
    return found["low"], found["high"]


def rows(trials=TRIALS):
    errors = np.array([np.random.default_rng(seed).normal(0, NOISE, 4) for seed in range(trials)])
    lows, highs = np.transpose([fitted(each) for each in errors])
    misses = errors @ SLOPES / (SLOPES @ SLOPES)
    scatters = np.linalg.norm(errors - np.outer(misses, SLOPES), axis=1) / math.sqrt(3)
    textbook = stats.t.ppf(0.975, 3) * scatters / np.linalg.norm(SLOPES)
    covered = np.mean((lows <= TRUTH) & (highs >= TRUTH))
    least = 0.95 - 2 * math.sqrt(0.95 * 0.05 / trials)
    yield Row(
        f"95% intervals that cover the truth, of {trials}",
        f"{np.mean(np.abs(misses) <= textbook):.1%} by the textbook",
        f"{covered:.1%}",
        target=f"≥ {least:.1%}",
        met=covered >= least,
    )
    ratio = np.median((highs - lows) / 2 / textbook)
    yield Row(
        "Median width, over the textbook's", "1", f"{ratio:.2f}", f"{ratio - 1:+.0%}"
    ).if_large("Wider by design: four points cannot rule out that their errors persist")

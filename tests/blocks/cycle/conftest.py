import pytest

import flowsheet
from flowsheet.blocks import Grid, Schedule, Sink, Source


class Rig:
    """A bundled cycle between a source and a sink. In a key of `values`, `__` stands for a dot."""

    def __init__(self, part, oil="therminol_vp1", **values):
        values = {key.replace("__", "."): value for key, value in values.items()}
        sky = {"clear_sky": {"days": 1}, "latitude": "35 deg"}
        self.plant = plant = flowsheet.Flowsheet(weather=sky, simulation={"duration": "1 h"})
        plant.add("cycle", f"parts/{part}.yaml", **values).add("load", Schedule(constant=1))
        plant.add("source", Source(fluid=oil, temperature="300 degC")).add("sink", Sink())
        plant.add("grid", Grid()).connect("cycle.power -> grid.power", "load.value -> cycle.load")
        plant.connect("source.outlet -> cycle.inlet", "cycle.outlet -> sink.inlet")

    def design(self):
        """The report, with each stream also under the name of the port that feeds it."""
        (cycle,) = self.plant.design()["cycles"]
        return cycle | {each["source"].removeprefix("cycle."): each for each in cycle["streams"]}

    def run(self, degrees, load=1.0, air=25, exact=True):
        plant = self.plant.set("source.temperature", f"{degrees} degC").set("load.constant", load)
        self.results = plant.set("weather.clear_sky.temperature", f"{air} degC").run(exact=exact)
        assert self.results.summary["energy_residual"] < 1e-6
        series = self.results
        return lambda name: float(series[f"cycle.{name}"][0])


@pytest.fixture
def rig():
    return Rig

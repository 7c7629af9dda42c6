"""A cycle alone, between a source and a sink."""

import flowsheet
from flowsheet.blocks import Grid, Schedule, Sink, Source


def rig(part, fluid, load=1.0, **values):
    """`load` is a constant or the rows of a schedule; `values` go to the part."""
    plant = flowsheet.Flowsheet(simulation={"duration": "10 min"})
    plant.add("cycle", f"parts/{part}.yaml", **values)
    plant.add("source", Source(fluid=fluid, temperature="300 degC"))
    plant.add("load", Schedule(**{"values" if isinstance(load, list) else "constant": load}))
    return (
        plant.add("sink", Sink())
        .add("grid", Grid())
        .connect("source.outlet -> cycle.inlet", "cycle.outlet -> sink.inlet")
        .connect("load.value -> cycle.load", "cycle.power -> grid.power")
    )


def steam_like_tespy(load=1.0):
    """Solar Two's power block with the salt and the turbine law that TESPy has."""
    laws = {f"{stage}_turbine.flow_law": "ellipse" for stage in ("high", "low")}
    return rig(
        "solar_two_steam_cycle", "INCOMP::NaK", load, hot="595 degC", cold="305 degC", **laws
    )


def designed(plant):
    """The cycle's design report, with each stream under the name of the port that feeds it."""
    design = plant.design()
    (cycle,) = design["cycles"]
    streams = {s["source"].removeprefix("cycle."): s for s in reversed(cycle["streams"])}
    return cycle | {"from": streams, "sizes": design["sizes"]}


def settled(plant, degrees, load):
    """A function giving any of the cycle's series, in the results' units, at this supply."""
    plant = plant.copy().set("source.temperature", f"{degrees} degC").set("load.constant", load)
    results = plant.run(exact=True)
    return lambda name: float(results[f"cycle.{name}"][0])

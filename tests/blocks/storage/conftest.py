import pytest

import flowsheet
from flowsheet.blocks import Schedule, Sink, Source


@pytest.fixture
def stand():
    """Wire stores in series between a hot and a cold reservoir. `flows` are (hour, kg/s)."""

    def stand(*stores, flows, hours, fluid="solar_salt", hot=600, cold=300, output_step="10 min"):
        plant = flowsheet.Flowsheet(
            simulation={"duration": f"{hours} h", "output_step": output_step}
        )
        plant.add("pump", Schedule(values=[[f"{at} h", f"{flow} kg/s"] for at, flow in flows]))
        plant.add("above", Source(fluid=fluid, temperature=f"{hot} degC"))
        plant.add("below", Sink(temperature=f"{cold} degC"))
        upstream = "above.outlet"
        for count, store in enumerate(stores):
            name = f"tank{count or ''}"
            plant.add(name, store).connect(f"{upstream} -> {name}.top")
            upstream = f"{name}.bottom"
        return plant.connect(f"{upstream} -> below.inlet", "pump.value -> above.set_flow")

    return stand


@pytest.fixture
def vessel():
    """What every store needs."""
    sizes = {"height": "6 m", "diameter": "3 m"}
    return sizes | {"hot_temperature": "600 degC", "cold_temperature": "300 degC"}


@pytest.fixture
def bed(vessel):
    return vessel | {"filler": "quartzite", "particle_diameter": "1 cm", "porosity": 0.22}

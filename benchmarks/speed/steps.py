"""Each bundled year at the default settings, against the same with `simulation.max_step` at 3
minutes. A row is the greater difference of two: in net electricity or heat delivered, and in fuel.
"""

from concurrent.futures import ProcessPoolExecutor

import flowsheet

from .timing import Limit
from .variations import plants

TITLE = "What the long steps cost in accuracy"
FIGURES = "net_electricity_MWh", "delivered_heat_MWh", "fuel_MWh"
CAUSES = {
    "carnot_battery": "its plans differ at the same profit, probably in hours that only break even"
}


def difference(name):
    plant = flowsheet.load(name)
    usual, fine = plant.run().summary, plant.set("simulation.max_step", "3 min").run().summary
    return max(abs(usual[key] / fine[key] - 1) for key in FIGURES if fine.get(key))


def rows():
    with ProcessPoolExecutor(2) as pool:
        for name, found in zip(plants(), pool.map(difference, plants()), strict=True):
            yield Limit(f"`{name}.yaml`", 100 * found, "%", 0.3, CAUSES.get(name, ""))

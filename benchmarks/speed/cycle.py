"""Solar Two's steam cycle at one load after another, each a random share of 35% to 100% of the
design flow, with no table. Both sides solve the same equations on IAPWS-95, from the solution
before. TESPy's time is that of `solve("offdesign")`, with its design kept in memory. Ours is a
whole `--exact` run over its number of loads, so it includes compiling the plant and designing it.
"""

import numpy as np

from ..cycle_rigs import steam_like_tespy
from .timing import Race, timed

TITLE = "One off-design solve"
OUR_LOADS, THEIR_LOADS = 600, 30


def rows():
    from ..tespy_cycles import Steam

    loads = np.random.default_rng(0).uniform(0.35, 1, OUR_LOADS).tolist()
    plant = steam_like_tespy([[f"{hour} h", load] for hour, load in enumerate(loads)])
    plant.set("source.temperature", "595 degC").set("simulation.duration", f"{OUR_LOADS} h")
    plant.set("simulation.output_step", "1 h")
    peer = Steam(595, 305)
    theirs = timed(3, lambda: [peer.at_load(load) for load in loads[:THEIR_LOADS]])
    ours = timed(3, lambda: plant.run(exact=True))
    times = theirs / THEIR_LOADS, ours / OUR_LOADS
    cause = "each equation and each state of the steam is a call in Python"
    yield Race("The steam cycle, warm", "TESPy", *times, target=10, cause=cause)

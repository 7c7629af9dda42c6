"""`flowsheet sweep` of 32 whole years of the thermocline tower, with tanks of 8 diameters and 4
heights, timed as one command with `--no-report`. The time includes starting the command and its
workers. A smaller sweep fills the caches first. Each worker is a process with one BLAS thread.
"""

from collections.abc import Iterator

from .timing import Race, process

TITLE = "Sweeps"
_SWEEP = ("sweep", "solar_two_thermocline.yaml", "--no-report")
_TANKS = ("tank.diameter=28 m..42 m step 2 m", "tank.height=9 m..12 m step 1 m")


def rows() -> Iterator[Race]:
    process(*_SWEEP, "tank.diameter=28 m,42 m", "tank.height=9 m,12 m")
    two, one = (process(*_SWEEP, *_TANKS, "--workers", count)[0] for count in ("2", "1"))
    yield Race("32 tower years on two workers", "one worker", one, two, 1.7)

"""Where a run stands in the day, for blocks that follow the clock."""

from __future__ import annotations

import numpy as np

from ..common.units import DAY
from ..core import Run


def first_time_of_day(run: Run) -> int:
    """Return the seconds since midnight at which a run begins, with its warm-up."""
    clock = run.weather.start if run.has_weather else np.datetime64(-round(run.warm_up), "s")
    return int(clock.astype(int)) % DAY

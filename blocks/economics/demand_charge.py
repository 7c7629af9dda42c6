"""A charge on each month's peak of purchases."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from ...common.units import DAY
from ...core import Quantity, Range, Run, Series

ChargeRate = Annotated[
    float, Quantity("a charge for each month's peak", "USD/kW", Range(at_least=0))
]

_MONTHS = DAY * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def monthly_charges(run: Run, rates: Sequence[float]) -> Series:
    """Return the charge per W of peak for each month of a run, from the time that it begins.

    `rates` are those of January to December. A month that is only partly in the run is charged in
    proportion. A run with no weather begins on 1 January.
    """
    if run.has_weather:
        step, months = run.weather.step, run.weather.times.astype("datetime64[M]").astype(int) % 12
    else:
        days = (np.arange(0, run.duration, DAY) - run.warm_up) % _MONTHS.sum()
        step, months = DAY, np.searchsorted(_MONTHS.cumsum(), days, "right")
    times = np.union1d(np.flatnonzero(np.diff(months, prepend=-1)) * step, run.warm_up)
    months = months[(times // step).astype(int)]
    shares = np.minimum(np.diff(times, append=run.duration) / _MONTHS[months], 1.0)
    return Series(times, shares.clip(0) * np.asarray(rates)[months])


def metered(
    start: float, duration: float, power: float, interval: float, energy: float
) -> tuple[float, float]:
    """Add a step's steady purchases to the `energy` that a meter has counted in its interval.

    Returns the greatest mean power of the intervals that the step completes, and the energy
    counted in the interval that it leaves open.
    """
    first, last = ((time + 1e-3) // interval for time in (start, start + duration))
    if first == last:
        return 0.0, energy + power * duration
    mean = (energy + power * ((first + 1) * interval - start)) / interval
    return max(mean, power * (last > first + 1)), power * (start + duration - last * interval)

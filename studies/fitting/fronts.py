"""Find a log's sharp fronts that the fitted parameters move, and an output step to keep them.

The model is interpolated between its outputs, which spreads a front over two of them. A fit would
keep that spread clear of the readings on either side, and so rule out delays that they allow.
"""

from __future__ import annotations

import numpy as np

from ...core.flowsheet import Flowsheet
from ...core.loading.calendar import plan_run
from ...core.loading.logs import read_logs, step_for
from ...materials.properties import Floats
from .experiments import Measured

_HIGH = 0.2  # The least height of a front, as a share of its log's span.
_SHARP = 3.0  # It is also so many times the changes just before it and just after.
_NEAR = 3  # Rows on either side, among which the model's front is looked for.
_PARTS = 40  # Output steps between two readings, so that the spread takes 5% of that time.
_MOST_OUTPUTS = 20_000


def moving_front(log: Measured, residuals: Floats) -> float | None:
    """Return the least time (s) between two readings that a front passes, if the keys move it.

    Parameters
    ----------
    log : Measured
        A log of instants.
    residuals : ndarray
        Its residuals in its own unit, with a row for each point that the search has tried.
    """
    if np.ptp(log.heights) or len(log.hours) < 4:
        return None
    order = np.argsort(log.hours)
    models = (log.readings + residuals[np.isfinite(residuals).all(axis=1)])[:, order]
    changes, modelled = np.diff(log.readings[order]), np.diff(models)
    sizes = np.pad(np.abs(changes), 1)
    least = np.maximum(_HIGH * np.ptp(log.readings), _SHARP * np.maximum(sizes[:-2], sizes[2:]))
    gaps = []
    for row in np.flatnonzero(np.abs(changes) > least):
        first = max(row - _NEAR, 0)
        steepest = (modelled[:, first : row + _NEAR + 1] * changes[row]).argmax(axis=1)
        if np.ptp(steepest):
            gaps.append(3600 * float(np.diff(log.hours[order])[row]))
    return min(gaps, default=None)


def shorten_output_step(plant: Flowsheet, gap: float) -> bool:
    """Fit a plant's output step to a front within a `gap` (s), and return whether that changed it.

    A step that the flowsheet states is kept.
    """
    parts = plant._parts()
    if parts.settings.simulation.output_step:
        return False
    run, usual = plan_run(parts.settings.simulation, parts.weather)
    step = step_for(read_logs(parts.settings.measurements or [], run), usual, run.duration)
    wanted = max(round(gap) / _PARTS, run.duration / _MOST_OUTPUTS, 1.0)
    shorter = max(each for each in range(1, int(wanted) + 1) if step % each == 0 or each == 1)
    if shorter < step:
        plant.set("simulation.output_step", f"{shorter} s")
    return shorter < step

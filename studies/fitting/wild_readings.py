"""Find the few readings of a log that are faults of the logger, and would throw a fit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...materials.properties import Floats
from .experiments import Measured

_MOST = 0.05  # The share of a log that may be wild, though one reading always may.
_BURST = 3  # So many may be wild in a short log too, if they are at most a quarter of it.
_DEVIATIONS = 10.0  # By which a wild reading misses the model, at the least.
_GAP = 3.0  # It also misses by so many times more than any sound reading does.
_CHANCE = 1e-4  # That noise alone gives a short log a wild reading.
_REWEIGHTINGS = 30


def wild_rows(log: Measured, jacobian: Floats, residuals: Floats, weight: float) -> list[int]:
    """Return the positions in a log of the readings that no value of the keys can explain.

    The worst rows are held back in turn, and the others fitted again by the slopes. A wild reading
    then lies far outside the others' scatter. It is also a spike in the log itself, which a steep
    front that the model puts at the wrong time is not.

    Parameters
    ----------
    log : Measured
        The log to examine.
    jacobian, residuals : ndarray
        The weighted slopes and residuals of all the logs, at the fitted values.
    weight : float
        One over the standard deviation of this log's readings, in their unit.
    """
    from scipy import stats

    sizes = _robust_misses(jacobian, residuals)[log.rows]
    worst = np.argsort(-sizes, kind="stable")
    for count in _suspect_counts(sizes[worst]):
        suspects, freedom = worst[:count], len(worst) - count - jacobian.shape[1]
        if freedom < 3:
            continue
        sound = np.ones(len(residuals), bool)
        sound[log.rows.start + suspects] = False
        move = np.linalg.lstsq(jacobian[sound], residuals[sound], rcond=1e-6)[0]
        misses = np.abs(residuals - jacobian @ move)[log.rows]
        others = misses[sound[log.rows]]
        scatter = max(np.sqrt(others @ others / freedom), 1.0 if log.uncertainty else 0.0)
        deviations = max(_DEVIATIONS, stats.t.isf(_CHANCE / len(worst), freedom))
        is_far = misses[suspects].min() > max(deviations * scatter, _GAP * others.max())
        if is_far and (_spikes(log, suspects) * weight > misses[suspects] / 2).all():
            return sorted(suspects.tolist())
    return []


def _robust_misses(jacobian: Floats, residuals: Floats) -> Floats:
    """Return the sizes of the residuals that the least absolute deviations would leave.

    Wild readings pull least squares towards themselves, and then no longer stand out.
    """
    misses = np.abs(residuals)
    for _ in range(_REWEIGHTINGS):
        roots = np.maximum(misses, 1e-3 * np.median(misses) + 1e-12) ** -0.5
        move = np.linalg.lstsq(jacobian * roots[:, None], residuals * roots, rcond=1e-6)[0]
        misses = np.abs(residuals - jacobian @ move)
    return misses


def _suspect_counts(misses: Floats) -> Iterator[int]:
    """Yield the numbers of rows to suspect: each that ends at a gap in falling misses, and one.

    The greatest comes first, or a very wild reading would hide a less wild one.
    """
    most = max(int(_MOST * len(misses)), min(_BURST, len(misses) // 4), 1)
    for count in range(most, 0, -1):
        if count == 1 or misses[count - 1] > 2 * misses[count]:
            yield count


def _spikes(log: Measured, suspects: np.typing.NDArray[np.intp]) -> Floats:
    """Return how far each suspect lies outside the range of the sound readings on either side."""
    by_height = len(np.unique(log.heights)) > len(np.unique(log.hours))
    order = np.lexsort((log.heights, log.hours) if by_height else (log.hours, log.heights))
    places = np.argsort(order)[suspects]
    sound = np.setdiff1d(np.arange(len(order)), places)
    beside = np.clip(np.searchsorted(sound, places) + np.array([[-1], [0]]), 0, len(sound) - 1)
    neighbours, readings = log.readings[order[sound[beside]]], log.readings[suspects]
    return np.asarray(np.maximum(readings - neighbours.max(0), neighbours.min(0) - readings))

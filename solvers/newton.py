"""Newton's method for small, dense, badly scaled systems whose equations may be redundant.

Steps are judged by the next Newton correction and not by the residuals (Deuflhard 2004, §3.3), so
the equations need no scale. The unknowns should be of order one.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Function = Callable[[Floats], Floats]

TOLERANCE = 1e-8  # Of the last correction, which is still applied.
_NOISE = 1e-7  # Corrections this small that will not shrink come from rounding in the equations.
_LONGEST_STEP = 2.0
_SINGULAR = 1e-9
_WELL_CONDITIONED = 1e9


class InverseJacobian(NamedTuple):
    """A Jacobian's pseudo-inverse, and the lengths of the Jacobian's rows."""

    inverse: Floats
    scales: Floats

    @classmethod
    def of(cls, jacobian: Floats) -> InverseJacobian:
        scales = row_scales(jacobian)
        return cls(_pseudo_inverse(jacobian / scales[:, None]) / scales, scales)


def _pseudo_inverse(matrix: Floats) -> Floats:
    """Return a matrix's pseudo-inverse, by the normal equations where they are accurate.

    The singular values cost ten times as much, and a hundred times on a busy machine, for LAPACK
    spreads them over threads.
    """
    with contextlib.suppress(np.linalg.LinAlgError):
        inverse = np.linalg.inv(matrix.T @ matrix)
        if np.abs(inverse).max(initial=0.0) < _WELL_CONDITIONED:
            return inverse @ matrix.T
    return np.asarray(np.linalg.pinv(matrix, _SINGULAR), dtype=np.float64)


class NotConvergedError(Exception):
    """The error for a search that found no root.

    `residuals` are those at the last point `x`, each as the distance to where it would be zero.
    `reason` is the complaint of the equations, if the search was stopped by one.
    """

    def __init__(self, x: Floats, residuals: Floats | None, reason: Exception | None) -> None:
        self.x, self.residuals, self.reason = x, residuals, reason


def row_scales(jacobian: Floats) -> Floats:
    """Return the length of each row of a Jacobian, or one where a row is empty."""
    lengths = np.sqrt((jacobian * jacobian).sum(axis=1))
    return np.where(lengths > 0, lengths, 1.0)


def solve(
    residuals: Function,
    jacobian: Function,
    x: Floats,
    slope: InverseJacobian | None = None,
    most: int = 60,
    tolerance: float = TOLERANCE,
) -> tuple[Floats, InverseJacobian]:
    """Return a root of the residuals, and an inverse Jacobian for the next call near it.

    Outside their domain, the functions raise ValueError. The inverse is kept up by Broyden's update
    for as long as that converges fast. The search gives up after the `most` Jacobians.
    """
    errors, reason, noise = None, None, max(tolerance, _NOISE)
    jacobians = 0
    try:
        errors = residuals(x)
        while jacobians < most or slope:
            if fresh := slope is None:
                jacobians += 1
            slope = slope or InverseJacobian.of(jacobian(x))
            step = -slope.inverse @ errors
            size = np.abs(step).max(initial=0.0)
            found, reason = (
                (None, None) if size < tolerance else _damp_step(residuals, x, step, slope, fresh)
            )
            if found:
                slope = _broyden_update(slope, found[0] - x, found[1] - errors, found[2])
                x, errors = found[:2]
            elif size < noise and np.abs(errors / slope.scales).max(initial=0.0) < 10 * noise:
                return x + step, slope
            elif fresh:
                break
            else:
                slope = None
        errors = errors / row_scales(jacobian(x))
    except ValueError as error:
        errors, reason = None, error
    raise NotConvergedError(x, errors, reason)


def _damp_step(
    residuals: Function, x: Floats, step: Floats, slope: InverseJacobian, fresh: bool
) -> tuple[tuple[Floats, Floats, float] | None, Exception | None]:
    """Damp a Newton step until the next correction is smaller.

    The first result is the new point, its residuals and the correction's ratio to this step; or
    None if no damping helps. The second is any complaint of the equations. A Jacobian that is not
    `fresh` is not worth damping for.
    """
    length, reason = np.sqrt(step @ step), None
    share = min(1.0, _LONGEST_STEP / np.abs(step).max())
    for _ in range(12 if fresh and length > _NOISE else 1):
        try:
            errors = residuals(trial := x + share * step)
            correction = slope.inverse @ errors
            ratio = float(np.sqrt(correction @ correction) / length)
            if ratio < 1 - share / 4:
                return (trial, errors, ratio), None
        except ValueError as error:
            reason = error
        share /= 2
    return None, reason


def _broyden_update(
    slope: InverseJacobian, moved: Floats, changed: Floats, ratio: float
) -> InverseJacobian | None:
    """Return the inverse after Broyden's update, or None if convergence is too slow for it."""
    if ratio > 0.4:
        return None
    expected = slope.inverse @ changed
    gain = np.outer(moved - expected, moved @ slope.inverse) / (moved @ expected)
    return InverseJacobian(slope.inverse + gain, slope.scales)

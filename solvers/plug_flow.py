"""Fluid that moves along a pipe without mixing, as parcels that cool towards their surroundings.

Each parcel moves exactly with the flow, so a front keeps its edge and its time in a step of any
length. `parcels` holds their masses and their enthalpies, from the inlet on; unused ones are last,
and have no mass.
"""

from __future__ import annotations

import math

import numpy as np

from ..common.compiled import kernel
from ..materials.properties import Floats

PARCELS = 96
_SLIVER = 1e-4  # Of what moves in a step. A front this near the outlet has arrived.
_PIECES = 32  # What enters in one step is cut into pieces no larger than the content over this.


@kernel
def advance(
    parcels: Floats, moved: float, entering: float, outside: float, decay: float
) -> tuple[float, float, float, float, float, float]:
    """Pass `moved` kg, which are negative if they go towards the inlet.

    Enthalpy above `outside` falls by exp(−decay) over the step. Returns the mean enthalpy that
    leaves (with no flow, that at the outlet), the J held, and the enthalpies at the inlet, at the
    outlet, and the least and the greatest.
    """
    sense, moved = (1 if moved >= 0 else -1), abs(moved)
    count = np.count_nonzero(parcels[0])
    masses, leads = parcels[0, :count][::sense], parcels[1, :count][::sense] - outside
    content, lead = masses.sum(), entering - outside
    staying = min(moved, content)

    # From here on, the first parcel is at the end where the fluid enters.
    work = np.empty((2, PARCELS + _PIECES + 1))
    kept = min(math.ceil(_PIECES * staying / content), _PIECES) if moved > 1e-14 * content else 0
    for index in range(kept):
        age = decay * staying / moved / kept
        work[0, index], work[1, index] = staying / kept, lead * _mean_decay(age * index, age)

    heat = gone = 0.0
    last = count - 1
    rest = masses[last]
    while kept and last >= 0 and gone < moved:
        part = min(rest, moved - gone)
        heat += part * leads[last] * _mean_decay(decay * gone / moved, decay * part / moved)
        if part < rest:
            gone, rest = moved, rest - part
        else:
            gone, last = gone + part, last - 1
            rest = masses[last]
    if moved > content:
        heat += (moved - content) * lead * math.exp(-decay * content / moved)
    leaving = heat / moved if kept else leads[-1] * _mean_decay(0.0, decay)

    left = math.exp(-decay)
    for index in range(last + 1):
        work[0, kept] = rest if index == last else masses[index]
        work[1, kept] = leads[index] * left
        kept += 1
    kept = _merge(work, kept, 1e-9 * content)
    parcels[:] = 0.0
    parcels[0, :kept] = work[0, :kept][::sense]
    parcels[1, :kept] = work[1, :kept][::sense] + outside
    held = parcels[1, :kept]
    energy = (parcels[0, :kept] * held).sum()
    return leaving + outside, energy, held[0], held[-1], held.min(), held.max()


@kernel
def first_front(
    parcels: Floats,
    moved: float,
    entering: float,
    outside: float,
    decay: float,
    least: float,
    most_blur: float,
) -> tuple[float, float]:
    """Find the first jump of over `least` J/kg that `advance` would bring to the outlet, and that
    the step's mean would blur by over `most_blur`.

    Returns the share of the step after which it arrives, and that blur (J/kg); or one and zero.
    """
    sense, moved = (1 if moved >= 0 else -1), abs(moved)
    count = np.count_nonzero(parcels[0])
    masses, enthalpies = parcels[0, :count][::sense], parcels[1, :count][::sense]
    gone = 0.0
    for index in range(count - 1, -1, -1):
        gone += masses[index]
        if gone >= moved:
            break
        following = enthalpies[index - 1] if index else entering
        # Parcels that have cooled for unlike times differ in the pipe, but not as they leave.
        aged = decay * (masses[index] + (masses[index - 1] if index else 0.0)) / (2 * moved)
        jump = abs(enthalpies[index] - outside - (following - outside) * math.exp(-aged))
        jump *= math.exp(-decay * gone / moved)
        share = gone / moved
        if jump > least and share > _SLIVER and share * (1 - share) * jump > most_blur:
            return share, share * (1 - share) * jump
    return 1.0, 0.0


@kernel
def _mean_decay(first: float, span: float) -> float:
    """Return the mean of exp(−x), from `first` and over `span`."""
    return math.exp(-first) * (-math.expm1(-span) / span if span > 0 else 1.0)


@kernel
def _merge(parcels: Floats, count: int, sliver: float) -> int:
    """Join the neighbours that differ least, by mass and enthalpy, until they fit."""
    masses, values = parcels[0], parcels[1]
    while count > 1:
        best, least = count - 2, math.inf
        if masses[count - 1] > sliver:  # One that rounding left would show at the outlet.
            if count <= PARCELS:
                break
            for index in range(count - 1):
                one, other = masses[index], masses[index + 1]
                loss = one * other / (one + other) * (values[index] - values[index + 1]) ** 2
                if loss < least:
                    best, least = index, loss
        mass = masses[best] + masses[best + 1]
        values[best] += (values[best + 1] - values[best]) * masses[best + 1] / mass
        masses[best] = mass
        count -= 1
        for index in range(best + 1, count):
            masses[index], values[index] = masses[index + 1], values[index + 1]
    return count

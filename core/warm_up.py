"""Simulate the stretch before a run that is not counted: for a time, or until it repeats itself."""

from __future__ import annotations

import itertools
import logging
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..common.units import YEAR
from .graph.build import Parts
from .loading.calendar import period_of
from .model.block import Block, declared
from .model.declarations import StoredEnergy
from .model.roles import StoreRole
from .model.standard_names import role_of
from .plant import Plant
from .results.comparison import Comparisons

_PERIODIC = 2e-3  # Of a period's throughput: how much the stores may gain or lose in it.
# A small store in a large plant is judged by this many times its own turnover instead, unless that
# is under this share of the throughput.
_TURNOVERS, _NEGLIGIBLE = 5, 5e-3
_FIRST_PERIODS, _MOST_PERIODS = 4, 32


def warmed_up(
    parts: Parts, build: Callable[[], Parts], progress: Callable[[float], None] | None
) -> Plant:
    """Return a plant that stands at the start of what is counted. `build` makes more such parts."""
    if (warm_up := parts.settings.simulation.warm_up) == "periodic":
        return _warm_up_periodically(parts, build, period_of(parts.weather))
    plant = Plant(parts, float(warm_up))
    if warm_up:
        Comparisons(plant)  # It refuses what cannot be compared, before any time is spent.
        plant.advance(plant.run.warm_up, progress or (lambda share: None))
        plant.begin_counting()
    return plant


def _warm_up_periodically(parts: Parts, build: Callable[[], Parts], period: float) -> Plant:
    """Return a plant that has been warmed up until each period repeats the last. A plant's
    forecasts are made for a known length. So the state is handed on to a plant with a longer
    warm-up whenever that runs out, and at last to one whose warm-up is just what was needed.
    """
    plant, word = Plant(parts, _FIRST_PERIODS * period), "year" if period == YEAR else "period"
    Comparisons(plant)
    held, earlier_losses = _energy_held(plant), np.zeros(1)
    for count in itertools.count(1):
        logging.getLogger("flowsheet").info(f"Warming up: {word} {count}.")
        plant.advance(count * period, lambda share: None)
        plant.close_books()
        gain, held = _energy_held(plant) - held, _energy_held(plant)
        # The ground round a store warms for years, and that shows only in the store's losses.
        losses = np.array([plant.recorder.energy.lost_by[each.name] for each in _stores(plant)])
        changes = *abs(gain).sum(axis=1), abs(losses - earlier_losses).sum()
        drift, earlier_losses = max(changes) / plant.recorder.energy.throughput, losses
        drift = max(drift, _worst_own_drift(plant, gain[0]))
        if drift <= _PERIODIC or count == _MOST_PERIODS:
            break
        if count * period >= plant.run.warm_up:
            plant = plant.continued_in(Plant(build(), 2 * count * period))
        plant.recorder.restart(is_counting=False)
    plant = plant.continued_in(Plant(build(), count * period))
    plant.begin_counting()
    if drift > _PERIODIC:
        plant.warnings.append(
            f"simulation.warm_up: after {count} {word}s the stores still change by {drift:.1%} of "
            "what passes through in each; start them nearer to where they end"
        )
    return plant


def _worst_own_drift(plant: Plant, gains: NDArray[np.float64]) -> float:
    """Return the greatest of the blocks' gains of energy, each over its turnover and losses."""
    books = plant.recorder.energy
    own = [books.turnover[each.name] + abs(books.lost_by[each.name]) for each in plant.blocks]
    scales = _TURNOVERS * np.array(own)
    return float((abs(gains) / scales.clip(min=_NEGLIGIBLE * books.throughput)).max())


def _stores(plant: Plant) -> list[Block]:
    return [each for each in plant.blocks if (role := role_of(each, StoreRole)) and role.stored]


def _energy_held(plant: Plant) -> NDArray[np.float64]:
    """Return two rows: the energy in each block, and the usable heat in it if it is a store."""
    energies = [sum(getattr(b, name) for name in declared(b, StoredEnergy)) for b in plant.blocks]
    roles = ((block, role_of(block, StoreRole)) for block in plant.blocks)
    usable = [
        getattr(block, role.stored.name) if role and role.stored else 0.0 for block, role in roles
    ]
    return np.array([energies, usable], dtype=float)

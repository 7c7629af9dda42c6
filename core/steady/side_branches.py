"""A flow or a load below the table's least, in a network that can run without it.

A turbine goes on when its extraction shuts, and a geothermal cycle when its solar boost sets. The
equations are singular there, so the last of the table is continued in a straight line, along which
every balance still holds.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ...solvers.newton import Floats
from .model import LEAST, NetworkModel
from .structure import Structure
from .system import NoSolutionError

_STRIDE = 0.25  # Along an axis, over which the slope is taken.
_NO_HEAT = 1e-6  # Of a fluid's heat at design.


class _Passage(NamedTuple):
    """A fluid from outside: the places in a row of its flows and of the heats that it gains, and
    the axes of the enthalpies with which it enters."""

    flows: list[int]
    heats: list[int]
    inlets: list[int]


class SideBranches:
    """The continuation of a network's table down to zero, in drives that it can do without.

    Coordinates and rows are those of the `NetworkModel`.
    """

    def __init__(self, model: NetworkModel, structure: Structure) -> None:
        self._model, index = model, model.rows.index
        self._working = [
            index[f"{w.label}.flow"] for w, s in structure.streams.items() if s.has_pressure
        ]
        axes = {axis.key: number for number, axis in enumerate(model.axes)}
        self._passages: list[_Passage] = []
        for passage in structure.passages:
            crossing = [wire for wire in passage if wire in structure.boundary]
            if leaving := [wire for wire in crossing if not structure.enters(wire)]:
                flows = [index[f"{wire.label}.flow"] for wire in passage]
                heats = [index[f"{wire.label}.energy"] for wire in leaving]
                inlets = [axes[structure.enthalpies[w].label] for w in crossing if w not in leaving]
                self._passages.append(_Passage(flows, heats, inlets))
        self._stops: dict[int, _Passage] = {}
        self._are_spare = functools.cache(self._can_stop)

    def spare(self, axes: Iterable[int]) -> frozenset[int]:
        """Return those of these drives that the network can run without."""
        return frozenset(axis for axis in axes if self._are_spare(frozenset([axis])))

    def divide(self, shares: Mapping[int, float]) -> tuple[float, dict[int, float]]:
        """Return the share of the time that the network runs, and the spare drives' shares then.

        `shares` are the drives' shares of their least values.
        """
        spare = self.spare(shares)
        running = min((shares[axis] for axis in shares.keys() - spare), default=1.0)
        if spare and not self._are_spare(spare):  # Each is, but not all at once.
            running = min(running, max(shares[axis] for axis in spare))
        return running, {axis: shares[axis] / running for axis in spare if shares[axis] < running}

    def _can_stop(self, axes: frozenset[int]) -> bool:
        """Return whether some branch would keep most of its design flow if these drives stopped."""
        point = [LEAST * (number in axes) for number in range(len(self._model.axes))]
        try:
            least = self._row(point)
            if not self._working or (len(axes) == 1 and not self._follows(min(axes), point, least)):
                return False
            flows = self.below(point, dict.fromkeys(axes, 0.0))[self._working]
        except (NoSolutionError, np.linalg.LinAlgError):
            return False
        before = least[self._working]
        kept = (flows > 0.5 * before) & (before > 0.02 * before.max())
        return bool(kept.any() and flows.min() > -0.02 * before.max())

    def _follows(self, axis: int, point: list[float], least: Floats) -> bool:
        """Find the fluid that stops with a drive, and return whether its heat stops too.

        A cycle's only source or sink passes much the same heat at any flow.
        """
        shut = least + self._change(point, axis, least)
        stopped = [
            p for p in self._passages if (abs(shut[p.flows]) < abs(least[p.flows]) / 10).all()
        ]
        if stopped:
            self._stops[axis], heats = stopped[0], stopped[0].heats
            return len(stopped) == 1 and abs(shut[heats].sum()) < 0.5 * abs(least[heats].sum())
        return self._model.axes[axis].kind != "flow"

    def below(self, point: list[float], shares: Mapping[int, float]) -> Floats:
        """Return the network's flows and powers with some drives below the table's least.

        `shares` are those drives' shares of the least, at which `point` has them. A flow that is
        driven from outside is left as it is there.
        """
        # A fluid that stands still may have any temperature, at which a flow might be impossible.
        still = [self._stops[axis] for axis in shares.keys() & self._stops if not shares[axis]]
        point = [0.0 if any(n in p.inlets for p in still) else x for n, x in enumerate(point)]
        least = self._row(point)
        changes = np.array([self._change(point, axis, least) for axis in shares])
        # Each goes as far as makes its heat follow its flow, so that no flow carries no heat.
        slopes, wanted = np.eye(len(shares)), 1 - np.array(list(shares.values()))
        for number, axis in enumerate(shares):
            heats = self._stops[axis].heats if axis in self._stops else []
            if abs(least[heats].sum()) > _NO_HEAT * abs(self._model.design_row[heats].sum()):
                slopes[number] = changes[:, heats].sum(axis=1)
                wanted[number] *= -least[heats].sum()
        row = least + np.linalg.solve(slopes, wanted) @ changes
        for axis in shares.keys() & self._stops:
            flows, is_driven = self._stops[axis].flows, self._model.axes[axis].kind == "flow"
            # An output that repeats the flow, such as `coolant_flow`, stops with it.
            repeats = np.isclose(least, least[flows[0]], 1e-6, 0) & self._model.rows.is_rate
            change = changes[list(shares).index(axis)]
            repeats &= np.isclose(change, change[flows[0]], 1e-3, 0)  # Unlike a twin's.
            row[repeats] = least[repeats] * shares[axis]
            row[flows] = least[flows] * (1.0 if is_driven else shares[axis])
        return np.asarray(row)

    def _change(self, point: list[float], axis: int, least: Floats) -> Floats:
        """Return the change in flows and powers, from the least of a drive to none of it."""
        ahead = self._row([x + _STRIDE * (number == axis) for number, x in enumerate(point)])
        own = self._model.axes[axis]
        strides = (own.design / own.width + LEAST) / _STRIDE
        return np.asarray((least - ahead) * strides * self._model.rows.is_rate)

    def _row(self, point: list[float]) -> Floats:
        row, factor = self._model(point)
        return np.where(self._model.rows.is_power, factor * row, row)

"""The residuals of all experiments, as a function of the unknowns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.errors import InputError, SimulationError
from ...materials.properties import Floats
from ..runner import Case, Runner, values_for
from .unknowns import Unknown

Record = dict[str, Any]


@dataclass(frozen=True)
class Measured:
    """A log that is fitted to.

    `rows` are its place among all the residuals. Each point has its `hours` into the run, its
    `heights` in m, and its measured value in `readings`, which are in the series' `unit`.
    """

    experiment: str
    name: str
    unit: str
    uncertainty: float | None
    rows: slice
    hours: Floats
    heights: Floats
    readings: Floats = field(default_factory=lambda: np.empty(0))


class Experiments:
    """The experiments of a fit, each run once at any point. A point is a share of each range.

    An experiment that is wholly held out runs only when it is scored.

    Attributes
    ----------
    measured : list of Measured
        The logs that are fitted to, which have `size` points in all.
    used : dict
        For each of those, by its experiment and its name, which of its points count.
    tried : dict
        Its keys are the points that have been run, in order.
    """

    def __init__(self, runner: Runner, unknowns: Mapping[str, Unknown]) -> None:
        self._runner, self._unknowns = runner, unknowns
        self._records: dict[tuple[str, ...], Record] = {}
        self.measured: list[Measured] = []
        self.size = 0
        self.tried: dict[tuple[float, ...], None] = {}
        self.used: dict[tuple[str, str], NDArray[np.bool_]] = {}

    def values(self, shares: Floats) -> dict[str, object]:
        """Return the keys' values at a point, as a flowsheet would hold them."""
        pairs = zip(self._unknowns.items(), shares.tolist(), strict=True)
        return {key: unknown.at(share) for (key, unknown), share in pairs}

    def cases(self, shares: Floats) -> list[Case]:
        """Return a case for each experiment, which will keep its measured and modelled points."""
        values, runner = self.values(shares), self._runner
        return [runner.case(values, experiment=name, keep="points") for name in runner.experiments]

    def score(self, shares: Floats) -> dict[str, Record]:
        """Run every experiment, and insist on results."""
        records = dict(zip(self._runner.experiments, self._run(self.cases(shares)), strict=True))
        for name, record in records.items():
            if record["status"] != "ok":
                values = ", ".join(f"{key}={value}" for key, value in record["values"].items())
                kind = InputError if record["status"] == "invalid" else SimulationError
                raise kind(
                    f"{name} has no results with {values}: {record['message']}; give the flowsheet "
                    "values, within the ranges, with which it runs"
                )
            self._records[self._key(name, shares)] = record
        return records

    def begin(self, shares: Floats) -> dict[str, Record]:
        """Score the starting point, and learn from it what was measured."""
        records = self.score(shares)
        for experiment, record in records.items():
            for name, figures in record["summary"]["measurements"].items():
                if not figures["held_out"]:
                    points = record["points"][name]
                    hours = np.array(points["hour"])
                    heights = np.array(points.get("height_m", 0 * hours))
                    rows = slice(self.size, self.size + len(hours))
                    about = experiment, name, figures["unit"], figures["uncertainty"]
                    self.measured.append(
                        Measured(*about, rows, hours, heights, np.array(points["measured"]))
                    )
                    self.used[experiment, name] = np.ones(len(hours), bool)
                    self.size = rows.stop
        return records

    def set_aside(self, log: Measured, rows: Sequence[int]) -> None:
        """Leave some of a log's points out of the fit, by their positions in it."""
        used, self.size = self.used[log.experiment, log.name], 0
        used[np.flatnonzero(used)[list(rows)]] = False
        for place, each in enumerate(self.measured):
            columns = {name: getattr(each, name) for name in ("hours", "heights", "readings")}
            if (each.experiment, each.name) == (log.experiment, log.name):
                columns = {name: np.delete(column, rows) for name, column in columns.items()}
            within = slice(self.size, self.size + len(columns["hours"]))
            self.measured[place], self.size = replace(each, rows=within, **columns), within.stop

    def forget(self) -> None:
        """Forget the points that were run, since the experiments have changed."""
        self._records.clear()
        self.tried.clear()

    def residuals(self, points: Sequence[Floats]) -> Floats:
        """Return a row of residuals for each point, in the logs' units; NaN if a run failed."""
        fitted = dict.fromkeys(each.experiment for each in self.measured)
        wanted = {self._key(name, point): (name, point) for point in points for name in fitted}
        new = {key: each for key, each in wanted.items() if key not in self._records}
        cases = [
            self._runner.case(self.values(point), experiment=name, keep="residuals")
            for name, point in new.values()
        ]
        self._records |= zip(new, self._run(cases), strict=True)
        self.tried |= {tuple(point.tolist()): None for point in points}
        table = np.full((len(points), self.size), np.nan)
        for row, point in zip(table, points, strict=True):
            for each in self.measured:
                record = self._records[self._key(each.experiment, point)]
                if record["status"] == "ok":
                    row[each.rows] = self._residuals_of(each, record)
        return table

    def _residuals_of(self, measured: Measured, record: Record) -> Floats:
        residuals = np.array(record["residuals"].get(measured.name, ()), float)
        used = self.used[measured.experiment, measured.name]
        if len(residuals) != len(used):
            self._runner.forget()
            raise InputError(
                f'measurement "{measured.name}": the keys change how many of its points lie in the '
                'run; give it a "between" that all their values cover'
            )
        return residuals[used]

    def _run(self, cases: Sequence[Case]) -> list[Record]:
        return self._runner.run(cases) if cases else []

    def _key(self, experiment: str, shares: Floats) -> tuple[str, ...]:
        return experiment, *map(str, values_for(experiment, self.values(shares)).values())

"""A plant's forecasts as the programme takes them: means over periods, in its own units."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...common.units import HOUR
from ...core import Run, Series
from ...solvers.dispatch import programme
from ...solvers.dispatch.linear import Array
from ...solvers.dispatch.units import UnitOutlook
from .assembly import Assembly
from .parts import Device, GridConnection

# A plan is detailed until the next noon, by when the night's decision to stop has shown its cost.
DETAILED = 30 * HOUR


def period_of(connections: Iterable[GridConnection], duration: float) -> float:
    """Return the longest of 60, 30, 20 and 15 minutes over which the prices hold.

    Under a demand charge or an import limit, the site's load must hold too.
    """
    series = [
        each
        for one in connections
        for each in (
            one.price,
            one.purchase_price,
            *(one.site_load if one.meter.demand_charges.read() or one.limits[1] < np.inf else ()),
        )
    ]
    changes = np.concatenate([each.times[1:][np.diff(each.values) != 0] for each in series])
    changes = changes[(changes > 0) & (changes < duration)].round()
    fitting = (period for period in (HOUR, HOUR / 2, HOUR / 3) if not (changes % period).any())
    return next(fitting, HOUR / 4)


class Forecasts:
    """Arrays with a value for each period of the run, and for a `horizon` beyond it.

    Power is counted in `scale`, energy in periods of that, and prices per such energy.
    """

    def __init__(self, run: Run, plant: Assembly, period: float, horizon: float) -> None:
        self.period = period
        self.scale = max(max(abs(d.unit.heat), abs(d.unit.power)) for d in plant.devices) or 1.0
        self.energy = self.scale * period
        self._edges = np.arange(0, run.duration + horizon + 2 * period, period)
        self.in_run = self._edges[:-1] < run.duration
        self.markets = [self._meter_outlook(each) for each in plant.connections]
        self.supplies = [
            np.maximum(self._period_means(s.supply), 0) / self.scale for s in plant.reservoirs
        ]
        self.demands = [
            self._period_means(d for d in each.demands.values() if isinstance(d, Series))
            / self.scale
            for each in plant.reservoirs
        ]
        ones = np.ones(len(self.in_run))
        profiles = (each.model.profile for each in plant.devices)
        self.profiles = [self._period_means([each]) if each else ones for each in profiles]
        self.units = list(map(self._unit_outlook, plant.devices, self.profiles))

    def _period_means(self, parts: Iterable[Series]) -> Array:
        """Return the mean of their sum in each period. Nothing counts after the run's end."""
        zeros = np.zeros(len(self.in_run))
        return sum((each.means(self._edges) for each in parts), zeros) * self.in_run

    def _meter_outlook(self, connection: GridConnection) -> programme.MeterOutlook:
        return programme.MeterOutlook(
            self._period_means([connection.price]) * self.energy,
            self._period_means([connection.purchase_price]) * self.energy,
            self._period_means(connection.site_load) / self.scale,
        )

    def _unit_outlook(self, device: Device, profile: Array) -> UnitOutlook:
        outage = device.controller and device.controller.forecast("outage")
        most = 1 - self._period_means([outage] if outage else []).clip(0, 1)
        if device.most:
            most = np.minimum(most, self._period_means([device.most]) / abs(device.unit.heat))
        cost = device.model.cost
        costs = self._period_means([cost]) if isinstance(cost, Series) else np.full(len(most), cost)
        shares = device.in_weather and np.array([s.means(self._edges) for s in device.in_weather])
        return UnitOutlook(most * profile, costs * self.period, None, shares)

    def peak_charges(
        self, connection: GridConnection, ahead: slice, peak: float
    ) -> tuple[Array, Array]:
        """Return the peak that each period's month has had, and the charge for raising it.

        A month's charge stands in its last period. A higher peak serves for the rest of its month,
        so a plan bears only the share of the charge that its own periods make of that rest.
        """
        charges: Series = connection.meter.demand_charges.read()
        times, end = self._edges[ahead], float(self._edges[:-1][self.in_run][-1] + self.period)
        months = np.searchsorted(charges.times[1:], times + 1.0)
        is_last = np.diff(months, append=-1) != 0
        ends = np.minimum(np.append(charges.times[1:], np.inf), end)[months]
        begins = np.maximum(charges.times[months], times[0])
        share = (np.minimum(times + self.period, ends) - begins) / np.maximum(ends - begins, 1.0)
        peaks = np.where(months == months[0], peak / self.scale, 0.0)
        return peaks, is_last * share.clip(0) * charges.values[months] * self.scale

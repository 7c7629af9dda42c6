"""What a plant's devices should do: a mixed-integer linear programme on HiGHS.

Units take heat from stores or give it, and give power to meters or take it. Time is counted in
periods, and energy in periods of any one power that suits the plant's size. In period t:

    stored[t] = (1 - loss) stored[t-1] + (at most the supply[t]) - demand[t] - (the units' heat)[t]
    sold[t] - bought[t] = (the units' power)[t] - site_load[t]

The programme maximises the sales less the purchases and the units' costs and any charge on the
peak of purchases, plus a value for the heat that is left at the end.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import SimulationError
from .branch_and_bound import Infeasible, Solution, minimise
from .linear import NOTHING, Array, Indices, Linear, LinearProgramme, terms
from .units import DispatchUnit, Periods, UnitModel, UnitOutlook

# Money now is preferred by a little, so that equal prices do not leave heat waiting for ever.
_DISCOUNT = 0.9995
# Heat left at the end is worth this share of the mean price: it may yet be discarded.
_LEFTOVER_VALUE = 0.7
# What a shortfall costs, over the most that anything else is worth.
_PENALTY = 1e3
_NODES = 60
_SMALL = 1e-6


class StoreSpec(NamedTuple):
    """What the programme knows of a store, whatever the outlook."""

    has_demand: bool = False
    reserve: float = 0.0
    """The heat that the store holds if it can, whatever the prices."""
    loss: float = 0.0
    """The share of its heat that the store loses in a period."""


class MeterSpec(NamedTuple):
    """What the programme knows of a meter, whatever the outlook."""

    export_limit: float = math.inf
    import_limit: float = math.inf
    has_tariff: bool = False
    """Whether the price of purchases ever differs from that of sales."""
    has_demand_charge: bool = False


class StoreOutlook(NamedTuple):
    """A store's present heat and capacity, and its supply and demand in each period."""

    stored: float
    capacity: float
    supply: Array
    """The free heat in each period, such as the sun's, which may be discarded."""
    demand: Array


class MeterOutlook(NamedTuple):
    """A meter's prices and fixed load in each period."""

    price: Array
    purchase_price: Array
    site_load: Array
    """The power that is drawn whatever the plan; negative if it is generated."""
    peak_charges: tuple[Array, Array] | None = None
    """Two arrays: the peak that each period's month has had; and, in the last period of each month,
    the charge for each unit by which that peak is raised."""


class Outlook(NamedTuple):
    """The plant's state and its forecasts, in the order of the programme's own lists."""

    units: Sequence[UnitOutlook]
    stores: Sequence[StoreOutlook]
    meters: Sequence[MeterOutlook]
    goes_on: bool = True
    """Whether anything comes after the horizon, for which to keep heat."""


class Conflict(NamedTuple):
    """The period and the limits at which a plan falls short, if no plan keeps to all the limits."""

    period: int
    """The first period in which something falls short."""
    limits: list[tuple[str, int]]
    """The limits that are in the way: each a kind, and the number of the unit, store or meter that
    has it."""


class DispatchPlan(NamedTuple):
    """The programme's solution: for each unit, store or meter, an array over the firm periods."""

    load: list[Array]
    """The load to ask of each unit. A start or a cool supply holds it below that."""
    power: list[Array]
    drawn: list[Array]
    """The heat that the units take from each store."""
    net: list[Array]
    value: float
    """The objective, over the whole horizon."""
    conflict: Conflict | None
    """The conflict, if no plan keeps to all limits. This plan then falls short by as little as it
    can."""
    peak: list[Array]
    """The most that each meter may buy without a higher demand charge than this plan's."""
    gap: float
    """The share by which the best plan could be worth more than this one, at most."""
    basis: Any = None
    """HiGHS's last basis, from which the next plan is found more quickly."""


class _StoreModel:
    """A store's columns, and the rows of its balance of heat."""

    def __init__(self, model: LinearProgramme, store: StoreSpec, number: int, horizon: int) -> None:
        self._model, self._store, self._number = model, store, number
        self.stored = model.add_columns(horizon)
        self.short = model.add_columns(horizon * store.has_demand, 0.0)
        self._low = model.add_columns(horizon if store.reserve else 0, math.inf)

    def join(self, units: list[UnitModel]) -> None:
        self._all_units, horizon = units, len(self.stored)
        self._units = [each for each in units if each.unit.store == self._number]
        balance = terms(self.stored, 1, self._store.loss - 1) - terms(self.short)
        self._rows = self._model.add_rows(balance, horizon)
        if reserve := self._store.reserve:
            self._model.add_rows(terms(self.stored, -1) - terms(self._low), horizon, -reserve)

    @property
    def drawn(self) -> Linear:
        """The heat that the units take from it."""
        return sum((each.heat_from(self._number) for each in self._all_units), NOTHING)

    def prepare(self, outlook: StoreOutlook, whole: Outlook, values: Array) -> None:
        model, given = self._model, -outlook.demand
        given[0] += (1 - self._store.loss) * outlook.stored
        model.add_terms(self._rows, self.drawn)
        model.upper[self.stored], model.upper[self.short] = outlook.capacity, 0.0
        model.row_lower[self._rows], model.row_upper[self._rows] = given, given + outlook.supply
        for each in self._units:
            each.cool(outlook.stored, outlook.supply)
        self.most_short = outlook.demand[: len(self.short)]
        worth = [
            np.maximum(whole.meters[unit.meter].price, 0).mean() * unit.power / unit.heat
            for unit in (each.unit for each in self._units)
            if unit.heat > 0 and unit.power > 0 and whole.goes_on
        ]
        discount = _DISCOUNT ** (len(self.stored) - 1)
        values[self.stored[-1]] += _LEFTOVER_VALUE * max(worth, default=0.0) * discount
        if self._low.size:
            dearest = max(np.abs(each.purchase_price).max() for each in whole.meters)
            values[self._low] -= 2 * max(dearest, np.abs(values).max()) or 1.0


class _MeterModel:
    """A meter's columns and rows.

    With one price and no limit it needs no rows: the units' power is simply paid for.
    """

    def __init__(
        self, model: LinearProgramme, meter: MeterSpec, units: list[UnitModel], horizon: int
    ) -> None:
        self._model, self._meter, self._units = model, meter, units
        self._span = sum(abs(each.unit.power) for each in units)
        # A turbine whose least output is above the export limit can run only by being curtailed.
        self._least_spill = 0.0
        for unit in (each.unit for each in units):
            least = unit.idle_power + unit.min_load * (unit.power - unit.idle_power)
            self._least_spill = max(self._least_spill, least - meter.export_limit)
        count = horizon * (meter != MeterSpec())
        self.sold, self.bought, self.short, self._spilt = (
            model.add_columns(count) for _ in range(4)
        )
        traded = terms(self.sold) + terms(self._spilt) - terms(self.bought) - terms(self.short)
        self._rows = model.add_rows(-1.0 * traded, count, equal=True)
        self._selling = model.add_columns(horizon * meter.has_tariff)
        # The excess over the month's earlier peak is at least each purchase's, and never falls.
        count = horizon * meter.has_demand_charge
        self._excess = model.add_columns(count, math.inf)
        self._below_peak = model.add_rows(terms(self.bought) - terms(self._excess), count)
        self._rising = model.add_rows(terms(self._excess, -1, 1), count)

    @property
    def power(self) -> Linear:
        """The power that the units give the meter, as a linear expression."""
        return sum((each.power for each in self._units), NOTHING)

    def forbid_both(self, site_load: float) -> None:
        """Add the rows that keep a meter from buying and selling in the same period."""
        count, most = len(self._selling), self._span + site_load
        sold, bought = min(most, self._meter.export_limit), min(most, self._meter.import_limit)
        self._model.add_rows(terms(self.sold) - terms(self._selling, sold), count)
        self._model.add_rows(terms(self.bought) + terms(self._selling, bought), count, bought)

    def prepare(self, outlook: MeterOutlook, discount: Array, values: Array) -> None:
        model, meter = self._model, self._meter
        self.most_short = np.maximum(outlook.site_load - meter.import_limit, 0)[: len(self.short)]
        if not self._rows.size:
            values += self.power.worth(outlook.price * discount, len(values))
            return
        model.row_lower[self._rows] = model.row_upper[self._rows] = outlook.site_load
        model.upper[self.sold], model.upper[self.bought] = meter.export_limit, meter.import_limit
        model.upper[self.short] = 0.0
        surplus = np.maximum(-outlook.site_load - meter.export_limit, 0)
        model.upper[self._spilt] = surplus + self._least_spill
        values[self.sold] += outlook.price * discount
        values[self.bought] -= outlook.purchase_price * discount
        model.add_terms(self._rows, self.power)
        if outlook.peak_charges:
            model.row_upper[self._below_peak], charges = outlook.peak_charges
            model.row_upper[self._rising[1:]] = np.where(charges[:-1] > 0, math.inf, 0.0)
            values[self._excess] -= charges

    def peak(self, outlook: MeterOutlook, solution: Array, firm: int) -> Array:
        """Return the peak of each firm period's month, or infinity where that is not charged."""
        if not outlook.peak_charges:
            return np.full(firm, math.inf)
        peaks, charges = outlook.peak_charges
        lasts = np.flatnonzero(charges)
        excess = np.append(solution[self._excess[lasts]], math.inf)
        return np.asarray(peaks[:firm] + excess[np.searchsorted(lasts, np.arange(firm))])

    def binaries(self, outlook: MeterOutlook, firm: int) -> Indices:
        cheaper_to_buy = np.flatnonzero((outlook.purchase_price < outlook.price)[:firm])
        return self._selling[cheaper_to_buy]


class Programme:
    """A plant's programme, built once and solved again for each new outlook.

    `site_load` is the largest that any meter's fixed load will be, of either sign.
    """

    def __init__(
        self,
        units: Sequence[DispatchUnit],
        stores: Sequence[StoreSpec],
        meters: Sequence[MeterSpec],
        periods: Periods,
        site_load: float = 0.0,
    ) -> None:
        self._periods, self._model = periods, LinearProgramme()
        model, horizon = self._model, periods.horizon
        self._stores = [_StoreModel(model, each, n, horizon) for n, each in enumerate(stores)]
        levels = {number: each.stored for number, each in enumerate(self._stores)}
        self._units = [
            UnitModel(model, each, periods, None if each.store is None else levels[each.store])
            for each in units
        ]
        for store in self._stores:
            store.join(self._units)
        self._meters = [
            _MeterModel(model, meter, [u for u in self._units if u.unit.meter == number], horizon)
            for number, meter in enumerate(meters)
        ]
        for each in self._meters:
            each.forbid_both(site_load)
        self._discount = np.asarray(_DISCOUNT ** np.arange(horizon), dtype=np.float64)

    def plan(self, outlook: Outlook, basis: Any = None) -> DispatchPlan:
        """Return the best use of the plant, or raise SimulationError if HiGHS finds none at all."""
        firm, conflict = self._periods.firm, None
        values, self._basis = np.zeros(len(self._model.upper)), basis
        self._model.drop_terms()
        for unit, ahead in zip(self._units, outlook.units, strict=True):
            price, number = outlook.meters[unit.unit.meter].price, unit.unit.store
            supply = 0 * price if number is None else outlook.stores[number].supply
            unit.prepare(ahead, price, supply, self._discount, values)
        meters = list(zip(self._meters, outlook.meters, strict=True))
        for meter, market in meters:
            meter.prepare(market, self._discount, values)
        for store, state in zip(self._stores, outlook.stores, strict=True):
            store.prepare(state, outlook, values)
        binaries = np.concatenate(
            [each.binaries for each in self._units] + [m.binaries(o, firm) for m, o in meters]
        )
        try:
            solution, gap = self._solve(values, binaries)
        except Infeasible:
            (solution, conflict), gap = self._fall_short(values, binaries), 0.0
        return DispatchPlan(
            [each.command(solution) for each in self._units],
            [each.power.at(solution, firm) for each in self._units],
            [each.drawn.at(solution, firm) for each in self._stores],
            [meter.power.at(solution, firm) - each.site_load[:firm] for meter, each in meters],
            float(values @ solution),
            conflict,
            [meter.peak(each, solution, firm) for meter, each in meters],
            gap,
            self._highs.getBasis(),
        )

    def _solve(self, values: Array, binaries: Indices) -> Solution:
        self._highs = self._model.build(values)
        if self._basis is not None and self._basis.valid:
            self._highs.setBasis(self._basis)
        nodes = _NODES * max(sum(bool(each.unit.starts) for each in self._units), 1)
        return minimise(self._highs, binaries, self._model.upper[binaries], nodes=nodes)

    def _fall_short(self, values: Array, binaries: Indices) -> tuple[Array, Conflict]:
        """Let demands go unmet, and loads that no plan commands pass the import limit."""
        shortfall = np.zeros(len(values))
        parts: list[_StoreModel | _MeterModel] = [*self._stores, *self._meters]
        for part in parts:
            self._model.upper[part.short] = part.most_short
            shortfall[part.short] = self._discount[: len(part.short)]
        limits = self._binding_limits(self._solve(-shortfall, binaries[:0]).values)
        penalty = _PENALTY * (np.abs(values).max() or 1.0)
        solution = self._solve(values - penalty * shortfall, binaries).values
        short = [np.flatnonzero(solution[part.short] > _SMALL) for part in parts]
        names = [("demand", n) for n in range(len(self._stores))]
        names += [("site_load", n) for n in range(len(self._meters))]
        if not (wanting := [name for name, when in zip(names, short, strict=True) if when.size]):
            raise SimulationError("HiGHS found the dispatch programme both infeasible and feasible")
        # If loads between off and the least would do, it is the least loads that are in the way.
        least = [("min_load", n) for n, each in enumerate(self._units) if each.unit.min_load]
        return solution, Conflict(int(np.concatenate(short).min()), wanting + (limits or least))

    def _binding_limits(self, solution: Array) -> list[tuple[str, int]]:
        """Return the limits that keep the least shortfall from being less, by their dual values."""
        found, upper = self._highs.getSolution(), self._model.upper
        columns, rows = np.array(found.col_dual), np.array(found.row_dual)
        tight = (columns < -_SMALL) & (solution >= upper - _SMALL)
        limits = [("import_limit", n) for n, m in enumerate(self._meters) if tight[m.bought].any()]
        limits += [
            ("import_limit", n)
            for n, meter in enumerate(self._meters)
            if (solution[meter.short] > _SMALL).any() and ("import_limit", n) not in limits
        ]
        limits += [("capacity", n) for n, s in enumerate(self._stores) if tight[s.stored].any()]
        for number, unit in enumerate(self._units):
            held = tight[unit.load]
            held[: len(unit.rating_rows)] |= np.abs(rows[unit.rating_rows]) > _SMALL
            if held.any():
                limits.append(("rating", number))
        return limits

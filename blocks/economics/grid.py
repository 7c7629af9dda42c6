"""The meter at which the plant's electricity is sold and bought."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Mapping
from typing import Annotated

import numpy as np

from ...common.units import DAY
from ...core import (
    Block,
    CashFlow,
    Duration,
    Energy,
    EnergyOut,
    Fraction,
    InputError,
    MassFlow,
    MeterRole,
    Neighbour,
    Outcome,
    Output,
    PlantView,
    Power,
    PowerIn,
    Price,
    Quantity,
    Range,
    Run,
    Series,
    SignalIn,
    Size,
    State,
    Step,
    si,
)
from .._clock import first_time_of_day
from .demand_charge import ChargeRate, metered, monthly_charges

Co2Intensity = Annotated[float, Quantity("a mass per energy", "kg/MWh", Range(at_least=0))]

_TOLERANCE = 1e-4  # A load that is held at the limit is so only as closely as its loop settles.


class Grid(Block):
    """Takes the plant's own use from its gross output, and sells the rest or buys the lack.

    Examples
    --------
    >>> from flowsheet.blocks import Grid
    >>> grid = Grid(rating="100 MW", parasitics="10 %")
    """

    rating: Annotated[Power, Range(above=0)] | None = None
    """The nameplate net output, against which the capacity factor is counted."""
    parasitics: Fraction = 0.0
    """The share of the gross output that feeds whatever is not wired to `loads`. Where some
    generators have dispatchers, it is a share of theirs. A motor bears none."""
    export_limit: Power | None = None
    """The most power that the plant can sell. Any more is curtailed."""
    import_limit: Power | None = None
    """The most power that the plant may buy. The grid cannot switch loads off, so any more draws a
    warning."""
    demand_charge: ChargeRate | tuple[ChargeRate, ...] | None = None
    """The price of each month's peak of purchases, such as `15 USD/kW`, or twelve such prices."""
    demand_interval: Annotated[Duration, Range(above=0)] = si("15 min")
    """The interval over which purchases are averaged to find the month's peak."""
    co2_intensity: Co2Intensity | None = None
    """The carbon dioxide that comes with the electricity bought, such as `350 kg/MWh`."""

    power = PowerIn(optional=True)
    """The gross output of the generators. A plant that only buys leaves this unwired."""
    loads = SignalIn(Power, default=0.0, many=True)
    """The power that pumps, fans and heaters draw."""
    connected = SignalIn(Fraction, default=1.0, many=min)
    """The share of the time for which the generators are connected: zero while a turbine warms up.
    From a dispatcher, it acts on that one's generators alone."""
    price = SignalIn(Price, default=0.0)
    """The price of the electricity that is sold."""
    purchase_price = SignalIn(Price, default=0.0)
    """The price of the electricity that is bought: by default, `price`."""
    set_co2_intensity = SignalIn(Co2Intensity, default=0.0)
    """The `co2_intensity` as a signal, where it changes with time."""
    net = EnergyOut(total="net_electricity")
    """The net output that is sold. It is negative while the plant buys."""
    sold = Output(Power, total="sold_electricity")
    """The net output, while it is positive."""
    bought = Output(Power, total="bought_electricity")
    """The power that is bought: the part of the plant's own use that its generators do not
    cover."""
    curtailed = EnergyOut(total="curtailed")
    """The power that is generated above the export limit, and not sold."""
    overdrawn = Output(Power)
    """The part of what is bought that is above the import limit."""
    own_use = EnergyOut(total="own_use")
    """The power that the parasitics and the loads take."""
    bypassed = EnergyOut()
    """The work that is forgone while the generator is not connected."""
    net_rating = Size(Power, total="net_rating")
    """The nameplate net output, as `rating` gives it."""
    revenue = Output(CashFlow, total="revenue")
    """The sales less the purchases."""
    purchases = Output(CashFlow, total="electricity_cost")
    """The cost of the electricity that is bought, with any demand charge."""
    demand_cost = Output(CashFlow, total="demand_cost")
    """The demand charge. It is booked whenever the month's peak rises."""
    peak = State(Power)
    """The month's peak of purchases so far, where there is a demand charge."""
    co2 = Output(MassFlow, total="co2")
    """The carbon dioxide of what is bought."""
    _metered = State(Energy)
    """The energy that has been bought in the present `demand_interval`."""
    _month = State()
    """The number of the month that the `peak` is of."""

    role = MeterRole(
        power=power,
        loads=loads,
        connected=connected,
        price=price,
        purchase_price=purchase_price,
        net=net,
        own_use=own_use,
        curtailed=curtailed,
        bypassed=bypassed,
        export_limit="export_limit",
        import_limit="import_limit",
        parasitics="parasitics",
        demand_charges="_charges",
        peak=peak,
    )

    _charges: Series | None = None

    def configure(self) -> None:
        if isinstance(self.demand_charge, tuple) and len(self.demand_charge) != 12:
            raise InputError("demand_charge: give one rate, or twelve from January to December")

    def start(self, run: Run) -> None:
        if self.co2_intensity is not None and self.is_wired("set_co2_intensity"):
            raise InputError("co2_intensity: set_co2_intensity is wired too; keep one of them")
        if self.co2_intensity is None and not self.is_wired("set_co2_intensity"):
            self.declare(co2=Output(MassFlow))
        self.set_co2_intensity = self.co2_intensity or self.set_co2_intensity
        if self.demand_charge:
            self._charges = monthly_charges(run, np.broadcast_to(self.demand_charge, 12).tolist())
            self._month_ends = [*self._charges.times[1:].tolist(), math.inf]
            self._first_time_of_day = first_time_of_day(run)  # The meter follows the clock.
        else:
            self.declare(demand_cost=Output(CashFlow))
        self.net_rating = self.rating or 0.0
        self._has_tariff = self.is_wired("purchase_price")
        if not (self._has_tariff or self.is_wired("price") or self._charges):
            self.declare(revenue=Output(CashFlow), purchases=Output(CashFlow))
        self._most_sold = math.inf if self.export_limit is None else self.export_limit
        self._most_bought = math.inf if self.import_limit is None else self.import_limit
        self._clock: Callable[[float], str] = lambda time: run.clock(run.warm_up + time)
        self._feeds = self._gated_feeds(run)

    def _gated_feeds(self, run: Run) -> list[tuple[Neighbour, list[Neighbour], bool]]:
        """Return each generator, the signals that connect it, and whether it bears parasitics.

        The list is empty if there is only one, for which the plain sums will do.
        """
        feeds, gates = run.neighbours(self, "power"), run.neighbours(self, "connected")
        plant = PlantView.of(run)
        commands = [[plant.driven(end.block) for end in plant.commanded(g.block)] for g in gates]
        scopes = [{g for user in users for g in plant.generators(user)} for users in commands]
        dispatched = {feed.block for feed in feeds if any(feed.block in each for each in scopes)}
        found = [
            (
                feed,
                [
                    gate
                    for gate, own in zip(gates, scopes, strict=True)
                    if not own or feed.block in own
                ],
                feed.block in dispatched or not dispatched,
            )
            for feed in feeds
        ]
        is_plain = len(found) == 1 and found[0][1] == gates
        return [] if is_plain else found

    def step(self, now: Step) -> None:
        # A motor draws its power whether or not the generators are connected.
        bearing = self.connected * max(self.power, 0.0)
        gross = bearing + min(self.power, 0.0)
        if self._feeds:
            gross = bearing = 0.0
            for feed, gates, bears in self._feeds:
                power = feed.read()
                if power > 0:
                    power *= min([gate.read() for gate in gates], default=1.0)
                    bearing += bears * power
                gross += power
        self.bypassed = self.power - gross
        self.own_use = self.parasitics * bearing + self.loads
        surplus = gross - self.own_use
        if surplus >= 0:
            self.net = self.sold = min(surplus, self._most_sold)
            self.curtailed = surplus - self.sold
            self.revenue = self.sold * self.price
        else:
            self.net, self.bought = surplus, -surplus
            self.overdrawn = max(self.bought - self._most_bought, 0.0)
            self.purchases = self.bought * (self.purchase_price if self._has_tariff else self.price)
            self.revenue, self.co2 = -self.purchases, self.bought * self.set_co2_intensity
        if self._charges:
            self._charge_for_peak(now, self._charges)

    def _charge_for_peak(self, now: Step, charges: Series) -> None:
        month = bisect.bisect(self._month_ends, now.time + 1e-3)
        now.stop_at(self._month_ends[month])
        before = self.peak if month == self._month else 0.0
        mean, self._metered = metered(
            self._first_time_of_day + now.time,
            now.duration,
            self.bought,
            self.demand_interval,
            self._metered,
        )
        self.peak, self._month = max(before, mean), month
        self.demand_cost = charges.values.item(month) * (self.peak - before) / now.duration
        self.purchases += self.demand_cost
        self.revenue -= self.demand_cost

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        totals = outcome.totals[self.name]
        lost = totals["bypassed_MWh"]
        kept = totals["net_MWh"] + totals["own_use_MWh"] + totals["curtailed_MWh"]
        if lost > max(kept, 0.0) / 3 and outcome.duration >= 7 * DAY:
            outcome.warn(
                self,
                f"{lost / (lost + kept):.0%} of the generators' work was thrown away while they "
                "were not connected; check the starts' warming, and what is wired to "
                '"connected"',
            )
        if self.import_limit is not None:
            self._check_imports(outcome, self.import_limit)
        priced = {"priced_sales_MWh": totals["sold_MWh"]} if self.is_wired("price") else {}
        if priced or self.is_wired("purchase_price"):
            priced["priced_purchases_MWh"] = totals["bought_MWh"]
        return priced

    def _check_imports(self, outcome: Outcome, limit: float) -> None:
        peak = outcome.extremes(self, "bought")[1]
        if peak > limit * (1 + _TOLERANCE) + 1.0:
            over = outcome.series(self, "overdrawn")
            first = int((over > _TOLERANCE * over.max()).argmax())
            outcome.warn(
                self,
                f"it bought {outcome.totals[self.name]['overdrawn_MWh']:.4g} MWh above its "
                f"import_limit of {limit / 1e6:.4g} MW, first in the interval from "
                f"{self._clock(float(outcome.durations[:first].sum()))}, and up to "
                f"{peak / 1e6:.4g} MW in all; raise the limit, or hold the loads below it",
            )

"""Ask whether a run makes sense. The ledger cannot: a plant that does nothing balances perfectly.

Every question is put to what blocks declare, and to the steps rather than the output rows.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.errors import listed
from ...common.state import Remembering
from ...common.units import DAY, HOUR, MWH
from ..graph.junctions import valve_of
from ..graph.left_out import LeftOut
from ..graph.wires import End
from ..loading import bus
from ..model.block import Block, declared
from ..model.declarations import Output, PowerOut, SignalIn, State, StoredEnergy, Total, Variable
from ..model.roles import StoreRole
from ..model.standard_names import electricity_drawn, role_of
from ..plant import Plant
from .foreign_money import unconverted_defaults

Floats = NDArray[np.float64]

_IDLE = 4 * DAY  # Longer than any weekend.
_OVER_RATING = 1.15  # Cool air and idle pumps can lift a plant this far above its nameplate.
_MOST_DISCARDED, _MOST_UNMET, _MOST_UNPAID = 2 / 3, 0.01, 0.002
_MOST_STARTS_A_DAY = 8
_METERS_AGREE = 1e-4  # A meter in a loop is as exact as that loop settles.
_MOST_OVERDRAWN = 0.1  # Of the most that a store has held.
_MOST_LEFT_OVER = 0.03  # Of the heat that a plant uses.


class _Spell(NamedTuple):
    """How long something has been so, in all, and since when."""

    seconds: float = 0.0
    first: float = 0.0


class Findings(Remembering):
    """The watcher of a run for results that make no sense. It is shown every step, through `watch`;
    `found` then says what it saw, when, and what to try."""

    _remembered = "_spells", "_last_used", "_peak"

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._tagged = tagged_ends(plant)
        self._pipes: dict[Block, list[str]] = defaultdict(list)
        for wire in plant.pipes:
            for end in wire.source, wire.target:
                self._pipes[end.block].append(f"{wire.label}.flow")
        self._deliveries = [*self._tagged["delivered_heat"], *self._tagged["delivered_cooling"]]
        self._uses = [*self._tagged["used_heat"], *self._deliveries]
        self._uses += [End(b, name) for b in self._pipes for name in declared(b, PowerOut)]
        self._commands: dict[End, list[str]] = defaultdict(list)
        for wire in plant.parts.wires:
            port, block = wire.target.port, wire.target.block
            if not isinstance(port, SignalIn) or block not in self._pipes or valve_of(block):
                continue
            if port.throttle or wire.target in (
                _end_of_term(block, bus.LOAD),
                _end_of_term(block, bus.SHARE),
            ):
                self._commands[wire.target].append(str(wire.source))
        self._outages = [w.source for w in plant.parts.wires if w.target.name == bus.OUTAGE]
        self._supplies = {end: self._supply_of(end) for end in self._tagged["unmet"]}
        self._spells: dict[str, tuple[float, float]] = {}
        self._last_used = 0.0
        ratings = self._tagged["net_rating"]
        self._rating = (
            sum(getattr(*end) for end in ratings) if all(getattr(*e) for e in ratings) else 0
        )
        self._peak = 0.0

    def watch(self, columns: Mapping[str, Floats], times: Floats, durations: Floats) -> None:
        """Take in a run of steps."""

        def total(names: Any) -> Floats:
            found = (columns[str(name)] for name in names if str(name) in columns)
            return sum(found, np.zeros_like(times))

        def note(topic: str, when: NDArray[np.bool_]) -> None:
            if when.any():
                seconds, first = self._spells.get(topic, (0.0, float(times[when][0])))
                self._spells[topic] = seconds + float(durations[when].sum()), first

        for end, sources in self._commands.items():
            asked = total(sources) > 0
            still = ~np.any([columns[name] for name in self._pipes[end.block]], axis=0)
            note(f"{end} asked", asked)
            note(f"{end} still", asked & still)
        for network in self._plant.networks:
            note(network.name, columns[f"{network.name} is passed by"] > 0)
        in_use = np.any([total([end]) > 0 for end in self._uses] or [times >= 0], axis=0)
        in_use |= total(self._outages) > 0  # It is no fault to stand while out of service.
        used_at = np.maximum.accumulate(np.where(in_use, times + durations, self._last_used))
        self._last_used, discarding = float(used_at[-1]), total(self._tagged["discarded_heat"]) > 0
        note("discarding", discarding)
        note("idle", discarding & (times - used_at > _IDLE))
        for end, supply in self._supplies.items():
            note(str(end), total([end]) > _MOST_UNMET * np.abs(total(supply)))
        if self._rating:
            net = total(self._tagged["net_electricity"])
            self._peak = max(self._peak, float(net.max()))
            note("over", net > _OVER_RATING * self._rating)

    def found(self, summary: Mapping[str, Any]) -> list[str]:
        """Return the warnings that follow from the steps watched and from the summary's totals."""
        figures = defaultdict(float, {k: v for k, v in summary.items() if isinstance(v, float)})
        questions = [
            self._command_warnings,
            self._range_warnings,
            self._heat_use_warnings,
            self._rating_warnings,
            self._unpaid_warnings,
        ]
        questions += [self._cold_supply_warnings, self._operation_warnings, self._warm_up_warnings]
        return [finding for question in questions for finding in question(figures)]

    def _spell(self, topic: str) -> _Spell:
        return _Spell(*self._spells.get(topic, ()))

    def _when(self, topic: str) -> str:
        spell = self._spell(topic)
        first = self._plant.counted.clock(spell.first)
        return f"for {spell.seconds / HOUR:.4g} h, first at {first}"

    def _names(self, tag: Total) -> str:
        return listed(dict.fromkeys(end.block.name for end in self._tagged[tag]))

    def _total_mwh(self, end: End) -> float:
        return self._plant.recorder.intervals.integrals[str(end)] / MWH

    def _command_warnings(self, figures: Mapping[str, float]) -> Iterator[str]:
        tripped = {b for each in self._plant.networks if each.has_tripped for b in each.blocks}
        for end in (each for each in self._commands if each.block not in tripped):
            asked, still = (self._spell(f"{end} {each}").seconds for each in ("asked", "still"))
            is_chosen = "planned_revenue" in figures
            if not (asked or is_chosen) and self._last_used and figures["hours"] >= 14 * 24:
                yield (
                    f"{end.block.name}: it was never given a {end.name}; check what "
                    f"{listed(self._commands[end])} waits for, such as a reserve that is out of "
                    "reach"
                )
            # A plain `load` may be a mere permission, of which a block need not always make use.
            if still and (
                still > 0.02 * asked if getattr(end.port, "throttle", 0) else still == asked
            ):
                yield (
                    f"{end.block.name}: it was given a {end.name} but nothing flowed through it, "
                    f"{self._when(f'{end} still')}; check what else limits its flow"
                )

    def _cold_supply_warnings(self, figures: Mapping[str, float]) -> Iterator[str]:
        for network in self._plant.networks:
            if self._spell(network.name).seconds > 0.005 * figures["hours"] * HOUR:
                yield (
                    f"{network.name}: its supply was too cold to run on, and passed by unused, "
                    f"{self._when(network.name)}; feed it hotter, or design it for a colder "
                    f"supply. At first, {network.cold.complaint}"
                )

    def _range_warnings(self, figures: Mapping[str, float]) -> Iterator[str]:
        """Yield a warning for each input of a share that left its range. A throttle may ask for
        more than the design, and a block may warn of it first."""
        extremes = self._plant.recorder.intervals.extremes
        for wire in self._plant.parts.wires:
            port, (block, name) = wire.target.port, wire.target
            if not isinstance(port, SignalIn) or port.kind.limits.at_most is None:
                continue
            low, high = extremes.get(str(wire.source), (0.0, 0.0))
            worst = high if high > port.kind.limits.at_most + 1e-6 else low
            is_told = any(
                w.startswith(f"{block.name}:") and name in w for w in self._plant.warnings
            )
            limit = port.kind.limits.complaint(round(worst, 6), port.kind)
            if limit and not is_told and not (port.throttle and worst > 0):
                yield (
                    f"{block.name}: its {name} {limit}, but {wire.source} reached "
                    f"{port.kind.show(worst)}; limit that, with a Curve for instance"
                )

    def _heat_use_warnings(self, figures: Mapping[str, float]) -> Iterator[str]:
        discarded, collected = figures["discarded_heat_MWh"], figures["solar_heat_MWh"]
        is_expected = self._uses and (discarded or not _rests_by_plan(figures))
        never = is_expected and not self._last_used and figures["hours"] >= 24
        users = listed(dict.fromkeys(end.block.name for end in self._uses[:3]))
        if self._spell("idle").seconds or (never and discarded):
            yield (
                f"{self._names('discarded_heat')}: heat was discarded while {users} stood idle for "
                f"days, {self._when('discarding' if never else 'idle')}; check that the controller "
                "can start it: its limits of temperature, and its reserve"
            )
        elif never and figures["hours"] >= 72:
            yield f"{users}: nothing was used in the whole run; check the source and the controller"
        elif figures["hours"] >= 30 * 24 and discarded > _MOST_DISCARDED * (discarded + collected):
            yield (
                f"{self._names('discarded_heat')}: {discarded / (discarded + collected):.0%} of "
                f"the heat was discarded, {self._when('discarding')}; the store or the load is too "
                "small for the field"
            )
        for end, supply in self._supplies.items():
            unmet, supplied = self._total_mwh(end), max(sum(map(self._total_mwh, supply)), 0.0)
            if unmet > _MOST_UNMET * (unmet + supplied):
                yield (
                    f"{end.block.name}: {unmet / (unmet + supplied):.1%} of the demand was not "
                    f"met, {self._when(str(end))}; unless another warning names the cause, enlarge "
                    "the backup, the store or the source"
                )

    def _supply_of(self, unmet: End) -> list[End]:
        """Return the outputs that supply a demand: what a load gets itself; for a controller, the
        heat that it reads, or else what is made."""
        heats = self._deliveries
        read = {w.source for w in self._plant.parts.wires if w.target.block is unmet.block}
        own = [end for end in heats if end.block is unmet.block or end in read]
        return own or self._tagged["net_electricity"] or heats

    def _rating_warnings(self, figures: Mapping[str, float]) -> Iterator[str]:
        if self._spell("over").seconds > 0.005 * figures["hours"] * HOUR:
            passed = f"by over {_OVER_RATING - 1:.0%} {self._when('over')}"
        elif self._rating and figures["capacity_factor"] > 1.05:
            passed = "on average"
        else:
            return
        yield (
            f"{self._names('net_rating')}: the net output passed the rating of "
            f"{self._rating / 1e6:.4g} MW {passed}, and reached {self._peak / 1e6:.4g} MW; the "
            "capacity factor and the costs that go by the rating are wrong until it is corrected"
        )

    def _unpaid_warnings(self, figures: Mapping[str, float]) -> Iterator[str]:
        draws = draws_of(self._plant)
        unpaid = unmetered(self._plant, figures["own_use_MWh"])  # Economics may have paid.
        product = abs(figures["net_electricity_MWh"]) + sum(map(self._total_mwh, self._deliveries))
        has_accounts = self._tagged["own_use"] or figures["capital_cost"]
        if has_accounts and unpaid > _MOST_UNPAID * product + 1e-9:
            loose = [
                e for e in draws if self._total_mwh(e) > 0 and not e.block.is_wired(e.name)
            ] or draws
            worst = max(loose, key=self._total_mwh)
            yield (
                f"{worst.block.name}: the plant draws {unpaid:.4g} MWh of electricity that nobody "
                f'pays for; wire "{worst}", and any other power drawn, to the "loads" of a Grid'
            )

    def _operation_warnings(self, figures: Mapping[str, float]) -> Iterator[str]:
        extremes, days = self._plant.recorder.intervals.extremes, figures["hours"] / 24
        for end in self._tagged["solar_heat"] if figures["dni_kWh_m2"] > 10 else ():
            if extremes.get(str(end), (0, 1))[1] <= 0:
                yield (
                    f"{end.block.name}: it gave no heat in {days:.3g} days of sun; check its size "
                    "against its losses and its least load, and what defocuses it"
                )
        roles = {block: role_of(block, StoreRole) for block in self._plant.blocks}
        stores = [End(b, r.stored.name) for b, r in roles.items() if r and r.stored and r.room]
        for end in stores if days >= 7 and not _rests_by_plan(figures) else ():
            if extremes[str(end)][1] <= 0:
                yield (
                    f"{end.block.name}: it never held usable heat; check that its source is hotter "
                    "than its usable_temperature, and has heat to spare"
                )
        for end in stores:
            least, most = extremes.get(str(end), (0.0, 0.0))
            if -least > _MOST_OVERDRAWN * most > 0:
                yield (
                    f"{end}: it fell to {least / MWH:.4g} MWh, so the store gave heat that it did "
                    "not hold; join it, and all that draws on it, to a dispatcher"
                )
        for end in self._tagged["starts"] if days >= 2 else ():
            if (
                rate := (extremes[str(end)][1] - self._plant.initial[str(end)]) / days
            ) > _MOST_STARTS_A_DAY:
                yield (
                    f"{end.block.name}: it made {rate:.3g} starts a day; let it wait for more heat "
                    "before it starts, with a longer reserve, or a longer look_ahead if it has none"
                )

    def _warm_up_warnings(self, figures: Mapping[str, float]) -> Iterator[str]:
        """Yield a warning for each store that ends far from where it began. Costs take the run for
        every year of a life, so its stores should end as they began."""
        plant, heats = self._plant, ("used_heat_MWh", "delivered_heat_MWh", "solar_heat_MWh")
        is_costed = any(key in figures for key in ("lcoe_per_kWh", "lcoh_per_kWh", "yearly_profit"))
        moved = max(*(figures[key] for key in heats), figures["sold_electricity_MWh"])
        for block in plant.blocks if is_costed and moved else ():
            role = role_of(block, StoreRole)
            usable = (
                [role.stored.name] if role and role.stored.name in declared(block, State) else []
            )
            # Any loss counts, but a gain only if it is of use, as the ground's warming is not.
            gains = [
                sum(getattr(block, n) - plant.initial[f"{block.name}.{n}"] for n in names) / MWH
                for names in (declared(block, StoredEnergy), usable)
                if names
            ]
            gain = min(gains, default=0.0)
            if abs(gain) > _MOST_LEFT_OVER * moved:
                way = "more" if gain > 0 else "less"
                cure = "lengthen" if plant.parts.settings.simulation.warm_up else "give"
                yield (
                    f"{block.name}: it ends with {abs(gain):.4g} MWh {way} than it began with, "
                    f"which is {abs(gain) / moved:.0%} of the heat that the plant used, and the "
                    f"costs count that in every year; {cure} simulation.warm_up, or make it "
                    '"periodic"'
                )


def _rests_by_plan(figures: Mapping[str, float]) -> bool:
    """Return whether a plan found nothing that pays."""
    return figures.get("planned_revenue") == 0


def tagged_ends(plant: Plant) -> dict[Total | None, list[End]]:
    """Return the blocks' variables, by their `total`. A tag that none has gives an empty list."""
    ends: dict[Total | None, list[End]] = defaultdict(list)
    for block in (each for each in plant.blocks if not isinstance(each, LeftOut)):
        for name, variable in declared(block, Variable).items():
            ends[variable.total].append(End(block, name))
    return ends


def draws_of(plant: Plant) -> list[End]:
    """Return the outputs that are electricity which the plant's blocks draw."""
    return [End(block, name) for block in plant.blocks for name in electricity_drawn(block)]


def unmetered(plant: Plant, own_use: float) -> float:
    """Return the electricity (MWh) that the blocks drew beyond this own use of the meters."""
    meters = {end.block for end in tagged_ends(plant)["own_use"]}
    wired = {wire.source for wire in plant.parts.wires if wire.target.block in meters}
    drawn = {end: plant.recorder.intervals.integrals[str(end)] / MWH for end in draws_of(plant)}
    # A negative load lowers the own use, and leaves nothing unpaid.
    found = min(sum(drawn.values()) - own_use, sum(drawn[e] for e in drawn if e not in wired))
    return found if found > _METERS_AGREE * sum(map(abs, drawn.values())) else 0.0


def _end_of_term(block: Block, signal: bus.Signal) -> End | None:
    """Return the port of a block that stands for a term of a role, if it has that."""
    role = role_of(block, signal.role)
    return End(block, name) if role and (name := role.names().get(signal.term)) else None


def findings_before(plant: Plant) -> Iterator[str]:
    """Yield warnings of settings that can have no effect, of defaults in a foreign currency, and of
    what is amiss at a design point."""
    yield from unconverted_defaults(plant)
    yield from _uncommanded_warnings(plant)
    for network in plant.networks:
        yield from network.report["warnings"]
    read = {column for network in plant.networks for column in network.weather_at_design}
    given = plant.parts.settings.simulation.design_weather.model_fields_set
    for column in sorted(given - read):
        yield (
            f"simulation.design_weather.{column}: no cycle's design reads this, so it has no "
            "effect; "
            'leave it out, or give the condenser "cooling" that follows the weather'
        )


def _uncommanded_warnings(plant: Plant) -> Iterator[str]:
    """Yield a warning for each device that was left off its controller, unless that wire was
    disconnected by name."""
    cut = {target for _, target in plant.parts.layout.cuts}
    for signal in bus.DEFOCUS, bus.CONNECTED:
        givers = [block for block in plant.blocks if signal.port in declared(block, Output)]
        idle = [block for block in givers if not block.is_wired(signal.port)]
        for block in plant.blocks if idle else ():
            end = _end_of_term(block, signal)
            if end and not block.is_wired(end.name) and str(end) not in cut:
                yield (
                    f"{block.name}: {idle[0].name}.{signal.port} does not reach it, and so has no "
                    f'effect; add "{block.name} -> {idle[0].name}"'
                )

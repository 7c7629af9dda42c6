"""The plant's accounts of energy and exergy, and the headline figures that follow from them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.state import Remembering
from ...common.units import MWH
from ..model.block import Block, declared
from ..model.declarations import EnergyIn, EnergyOut, PowerOut, Variable
from ..model.roles import MeterRole, StoreRole
from ..model.standard_names import role_of, sunlight_taken
from ..plant import Plant
from .description import graph_of
from .energy_flows import FROM_STORE, WITH_FLUID, EnergyFlows, Flows, Node, as_rows, shares_from
from .exergy import Exergy

Floats = NDArray[np.float64]

_TRIFLE = 0.02  # Of the energy that enters the plant.
# A store trades if this much of its charge was bought, and this much of the sales came from it.
_BOUGHT_CHARGE, _STORED_SALES = 0.1, 0.5
_MAJOR = ("solar_heat", "heater_heat", "mirror_area")


class Accounts(Remembering):
    """The flows of energy and exergy, which are shown every step and then go into the summary."""

    _remembered = "_flows", "_exergy", "_is_weighted"

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        cycles = {each.name: [block.name for block in each.blocks] for each in plant.networks}
        self._flows = EnergyFlows(graph_of(plant.parts), cycles)
        self._exergy = Exergy(plant, self._flows.loads)
        self._is_weighted = False
        ends = (e for w in plant.parts.wires if w.carries != "signal" for e in (w.source, w.target))
        self._devices = {end.block for end in ends}
        self._devices |= {
            b for b in plant.blocks for v in declared(b, Variable).values() if v.energy
        }

    def watch(self, columns: Mapping[str, Floats], times: Floats, durations: Floats) -> None:
        """Take in a run of steps."""
        weights = self._plant.run._weights_at(times + durations / 2)
        self._flows.add(columns, durations * weights)
        # Stores do not carry over between representative days, so those have no exergy balance.
        self._is_weighted = isinstance(weights, np.ndarray)
        if not self._is_weighted:
            self._exergy.add(columns, durations)

    def figures(self, summary: Mapping[str, Any]) -> dict[str, Any]:
        """Return the flows of energy, and those of the ratios that apply to this plant."""
        flows = self._flows.totals()
        figures: dict[str, Any] = {"solar_fraction": self._solar_fraction(flows)}
        if self._trades_electricity(flows):
            ratio = _total(flows, "sold_electricity") / _total(flows, "bought_electricity")
            figures["round_trip_efficiency"] = ratio
        factor = summary.get("capacity_factor")
        if factor is not None and (factor < 0 or "round_trip_efficiency" in figures):
            rated = summary["net_rating_MW"] * summary["hours"]
            figures["capacity_factor"] = _total(flows, "sold_electricity") / MWH / rated
        return figures | {"energy_flows_MWh": as_rows(flows, 1 / MWH)}

    def audit_exergy(self, summary: dict[str, Any], totals: dict[str, Any]) -> list[str]:
        """Add the exergy to a run's summary and its blocks' totals, and return any findings."""
        if self._is_weighted or not (audit := self._exergy.audit()).throughput:
            return []
        for block, destroyed in audit.destroyed.items():
            if block in self._devices:
                totals[block.name]["exergy_destroyed_MWh"] = destroyed / MWH
        summary["exergy"] = {
            "dead_state_degC": self._exergy.dead_state - 273.15,
            "supplied_MWh": {name: each / MWH for name, each in audit.supplied.items()},
            "delivered_MWh": {name: each / MWH for name, each in audit.delivered.items()},
            "destroyed_MWh": sum(audit.destroyed.values()) / MWH,
            "balance_error": audit.error,
        }
        return list(audit.findings())

    def other_heat(self) -> tuple[float, float]:
        """Return the heat (MWh) that pumps and the air gave the fluids, and that stores gave up."""
        flows, apart = self._flows.totals(), set()
        for block in self._plant.blocks:
            if _totals_of(block) & {*_MAJOR, "used_heat"} or role_of(block, MeterRole):
                apart.add(self._flows.owners[block.name])
        integrals, pumped = self._plant.recorder.intervals.integrals, 0.0
        piped = {wire.source.block for wire in self._plant.pipes}
        for block in self._plant.blocks:
            if block in piped and self._flows.owners[block.name] not in apart:
                variables = declared(block, Variable).items()
                if not any(each.mass > 0 for _, each in variables):
                    gains = [
                        each.energy * integrals[f"{block.name}.{name}"]
                        for name, each in variables
                        if isinstance(each, EnergyIn | EnergyOut)
                    ]
                    pumped += max(sum(gains), 0.0)
        return pumped / MWH, _energy_released(flows) / MWH

    def cost_findings(self, costs: Mapping[str, float]) -> Iterator[str]:
        """Yield a finding for each negative cost, and for each major device that has none."""
        groups = defaultdict(list)
        for block in self._plant.blocks:
            groups[self._flows.owners[block.name]].append(block)
            if costs[block.name] < 0:
                yield (
                    f"{block.name}: its capital cost is negative, at {costs[block.name]:,.0f}; "
                    "correct its estimate, or give it a cost"
                )
        flows = self._flows.totals()
        entering = sum(energy for (source, _), energy in flows.items() if source.term)
        for owner, blocks in groups.items():
            is_priced = any(costs[each.name] or each.cost is not None for each in blocks)
            passing = sum(each for ends, each in flows.items() if Node(owner) in ends) / 2
            is_busy = passing > _TRIFLE * entering
            major = [b for b in blocks if _is_store(b) or (is_busy and _is_major(b))]
            if major and not is_priced:
                yield (
                    f"{major[0].name}: {'this store' if _is_store(major[0]) else 'it'} has no "
                    'cost, and is missing from the capital; give it a "cost", of zero if it is '
                    "paid for already"
                )

    def _sunlight(self) -> set[Node]:
        return {
            Node(block.name, name, declared(block, EnergyIn)[name].total)
            for block in self._plant.blocks
            for name in sunlight_taken(block)
        }

    def _solar_fraction(self, flows: Flows) -> float | None:
        """Return the share of the delivered heat that can be traced back to sunlight."""
        origins = self._sunlight() | {
            Node(self._flows.owners[block.name])
            for block in self._plant.blocks
            if "solar_heat" in _totals_of(block) and not declared(block, EnergyIn)
        }
        delivered = {n: each for (_, n), each in flows.items() if n.total == "delivered_heat"}
        if not (origins and delivered):
            return None
        shares = shares_from(origins, {e: flows[e] for e in flows if e[0].term != WITH_FLUID})
        return sum(shares[n] * each for n, each in delivered.items()) / sum(delivered.values())

    def _trades_electricity(self, flows: Flows) -> bool:
        """Return whether the plant buys electricity to store, and sells what it has stored."""
        sold, bought = (_total(flows, f"{way}_electricity") for way in ("sold", "bought"))
        if not (sold and bought) or self._sunlight() or _total(flows, "fuel"):
            return False
        stores = {Node(self._flows.owners[b.name]) for b in self._plant.blocks if _is_store(b)}
        purchases = {source for source, _ in flows if source.total == "bought_electricity"}
        paid, stored = shares_from(purchases, flows), shares_from(stores, flows)
        via_stores = sum(
            stored[n] * e for (_, n), e in flows.items() if n.total == "sold_electricity"
        )
        is_charged = any(paid.get(store, 0.0) > _BOUGHT_CHARGE for store in stores)
        return is_charged and via_stores > _STORED_SALES * sold


def _total(flows: Flows, tag: str) -> float:
    """Return the energy that enters or leaves the plant under one of the summary's totals."""
    return sum(energy for ends, energy in flows.items() if tag in (ends[0].total, ends[1].total))


def _energy_released(flows: Flows) -> float:
    """Return the energy that the blocks held at the start, and no longer hold."""
    return sum(energy for (source, _), energy in flows.items() if source.term == FROM_STORE)


def _totals_of(block: Block) -> set[str | None]:
    return {each.total for each in declared(block, Variable).values()}


def _is_store(block: Block) -> bool:
    role = role_of(block, StoreRole)
    return bool(role and role.stored and role.room)  # A heel or a header has no capacity.


def _is_major(block: Block) -> bool:
    """Return whether a block collects the sun, heats a fluid or makes power."""
    return bool(
        _totals_of(block) & set(_MAJOR) or sunlight_taken(block) or declared(block, PowerOut)
    )

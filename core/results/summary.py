"""The totals of a run: each block's own, and the plant's, from the blocks' `total` tags."""

from __future__ import annotations

import itertools
from collections import defaultdict
from typing import Any, cast

import numpy as np

from ...common.json_data import jsonable
from ...common.units import HOUR, KWH, MWH
from ..loading.calendar import year_ends
from ..model.binding import binding
from ..model.blame import blaming
from ..model.block import Block, declared
from ..model.declarations import EnergyIn, MassIn, Mode, Output, PowerOut, Size, State, Variable
from ..model.quantities import CashFlow, MassFlow, Power, kind_of
from ..model.run import Outcome
from ..plant import Plant
from .accounts import Accounts
from .balance import balance_findings
from .findings import Findings, findings_before, tagged_ends, unmetered

FORMAT = 1

# The keys that every summary has, if only as null.
_ALWAYS = (
    *("hours", "dni_kWh_m2", "net_electricity_MWh", "capacity_factor"),
    *("solar_heat_MWh", "discarded_heat_MWh", "storage_effectiveness", "starts"),
    *("fuel_MWh", "co2_kg_per_kWh", "lcoe_per_kWh", "revenue"),
    *("plant_balance_error", "energy_residual", "mass_residual"),
)
# How the integral of a rate is named and scaled.
_INTEGRALS = ((Power, "_MWh", MWH), (MassFlow, "_kg", 1.0), (CashFlow, "", 1.0))


def summarise(
    plant: Plant, findings: Findings, accounts: Accounts, *, partial: bool
) -> dict[str, Any]:
    """Return the content of summary.json. The blocks' own figures are left out of a partial
    run's."""
    settings, durations = plant.parts.settings, plant.series["duration"]
    summary: dict[str, Any] = {"format": FORMAT, "name": settings.name, "partial": partial}
    summary |= {"currency": settings.currency, **dict.fromkeys(_ALWAYS)}
    duration = round(float(durations.sum()), 6)
    tagged: dict[str, float] = defaultdict(float)
    totals = {block.name: _totals(block, plant, tagged) for block in plant.blocks}
    summary |= tagged | _ratios(tagged, plant, duration, accounts)
    summary |= accounts.figures(summary)
    if len(years := _yearly_totals(plant)) > 1:
        summary["years"] = years
    if settings.us_dollar:
        summary["us_dollar"] = settings.us_dollar
    if unpaid := unmetered(plant, tagged.get("own_use_MWh", 0.0)):
        summary["unmetered_MWh"] = unpaid

    intervals, warnings = plant.recorder.intervals, [*plant.warnings, *findings_before(plant)]

    def in_si(name: str) -> Any:
        kind = intervals.kinds.get(name) or intervals.profile_kinds.get(name)
        return kind.to_si(plant.series[name]) if kind else plant.series[name]

    outcome = Outcome(duration, summary, {}, totals, durations, in_si, warnings, intervals.extremes)
    second_law = []
    if not partial:
        outcome.costs = {block.name: _cost(block) for block in plant.blocks}
        # Blocks with no ports do the accounts, so they need all the others' figures.
        for block in sorted(plant.blocks, key=lambda block: not binding(block).declarations):
            with blaming(block):
                totals[block.name] |= block.summarise(outcome)
        second_law = accounts.audit_exergy(summary, totals)
        if "capital_cost" in summary:
            warnings += accounts.cost_findings(outcome.costs)
    warnings = [*balance_findings(plant), *warnings, *findings.found(jsonable(summary))]
    warnings += second_law  # Last, since any other finding may be its cause.
    return dict(
        jsonable(summary | {"steps": plant.recorder.steps, "warnings": warnings, "blocks": totals})
    )


def _cost(block: Block) -> float:
    with blaming(block):
        return block.capital_cost() if block.cost is None else block.cost


def _totals(block: Block, plant: Plant, tagged: dict[str, float]) -> dict[str, Any]:
    totals: dict[str, Any] = {}
    for name, output in declared(block, Output).items():
        if found := _total(block, output, plant):
            suffix, value = found
            totals[name + suffix] = value
            if output.total:
                tagged[output.total + suffix] += value
    for name, mode in declared(block, Mode).items():
        hours = plant.recorder.intervals.mode_times[f"{block.name}.{name}"] / HOUR
        totals[f"{name}_hours"] = dict(zip(mode.choices, hours, strict=True))
    return totals


def _total(
    block: Block, output: Variable, plant: Plant, rows: slice | None = None
) -> tuple[str, float] | None:
    """Return the unit that ends a total's name, and a size, a state's last value or a rate's
    integral: over the run, or over some `rows` of it."""
    if isinstance(output, Size):
        return output.kind.key(""), output.kind.from_si(getattr(block, output.name))
    name = f"{block.name}.{output.name}"
    if isinstance(output, State):
        if not output.total:
            return None
        values, first = plant.series[name], rows.start if rows else 0
        before = (values[first - 1] if first else plant.initial[name]) * (output.total == "starts")
        return output.kind.key(""), values[rows or slice(None)][-1] - before
    for rate, suffix, per_unit in _INTEGRALS:
        if (kind := kind_of(rate)) and kind.scale.dimensions == output.kind.scale.dimensions:
            if rows:
                means = output.kind.to_si(plant.series[name][rows])
                return suffix, float(means @ plant.series["duration"][rows]) / per_unit
            return suffix, plant.recorder.intervals.integrals[name] / per_unit
    return None


def _yearly_totals(plant: Plant) -> list[dict[str, float]]:
    """Return the tagged totals of each year that has been begun, from the recorded intervals."""
    durations, run = plant.series["duration"], plant.counted
    ends = np.searchsorted(durations.cumsum() - durations / 2, year_ends(run))
    spans = [slice(*pair) for pair in itertools.pairwise([0, *ends]) if pair[0] < pair[1]]
    years = []
    for rows in spans if len(spans) > 1 else ():
        year: dict[str, float] = defaultdict(float, hours=durations[rows].sum() / HOUR)
        for tag, tagged in tagged_ends(plant).items():
            for end in tagged if tag else ():
                if found := _total(end.block, cast(Variable, end.port), plant, rows):
                    year[f"{tag}{found[0]}"] += found[1]
        if year.get("net_rating_MW") and "net_electricity_MWh" in year:
            year["capacity_factor"] = (
                year["net_electricity_MWh"] / year["net_rating_MW"] / year["hours"]
            )
        years.append(dict(year))
    return years


def _ratios(
    tagged: dict[str, float], plant: Plant, duration: float, accounts: Accounts
) -> dict[str, Any]:
    figures = {
        "hours": duration / HOUR,
        "energy_residual": plant.recorder.energy.report()["residual"],
        "plant_balance_error": abs(plant.recorder.energy.plant_error),
        "mass_residual": plant.recorder.mass.report()["residual"],
        "peak_heat_in_pipes_MWh": plant.recorder.wire_errors.peak / MWH,
    }
    if plant.counted.has_weather and (weather := plant.counted.weather).has("dni"):
        seconds = np.clip(duration - np.arange(len(weather)) * weather.step, 0, weather.step)
        seconds = seconds * plant.counted._weights_at(
            (np.arange(len(weather)) + 0.5) * weather.step
        )
        figures["dni_kWh_m2"] = weather.column("dni") @ seconds / KWH
    net = tagged.get("net_electricity_MWh")
    ratings = [getattr(*end) for end in tagged_ends(plant)["net_rating"]]
    if net is not None and ratings and all(ratings):
        figures["capacity_factor"] = net / tagged["net_rating_MW"] / figures["hours"]
    sunlight = figures.get("dni_kWh_m2", 0.0) * tagged.get("mirror_area_m2", 0.0) / 1e3
    solar = tagged.get("solar_heat_MWh", 0.0)
    no_hot_inflow = _heat_brought_in(plant) <= 0.01 * solar * MWH
    if net is not None and sunlight and no_hot_inflow and _only_heat_from_mirrors(tagged, plant):
        figures["solar_to_electric_efficiency"] = net / sunlight
    if net and net > 0 and "co2_kg" in tagged:
        figures["co2_kg_per_kWh"] = tagged["co2_kg"] / (net * 1e3)
    is_stored = solar and {"stored_heat_MWh", "used_heat_MWh"} <= tagged.keys()
    if is_stored and no_hot_inflow and not _is_used_twice(plant):
        # Flueckiger 2013, eq. 5.21, less the heat that did not come from the sun.
        held = sum(plant.initial.get(str(end), 0.0) for end in tagged_ends(plant)["stored_heat"])
        pumped, released = accounts.other_heat()
        used = tagged["used_heat_MWh"] - tagged.get("heater_heat_MWh", 0.0) - pumped
        if used >= 0:  # If heaters gave more than was used, the sun's share cannot be told.
            figures["storage_effectiveness"] = used / (solar + max(held / MWH, released))
    return figures


def _only_heat_from_mirrors(tagged: dict[str, float], plant: Plant) -> bool:
    """Return whether no heater helps, and no block makes electricity of its own, as photovoltaics
    do."""
    makers = [block for block in plant.blocks if declared(block, PowerOut)]
    return not tagged.get("heater_heat_MWh") and not any(declared(b, EnergyIn) for b in makers)


def _heat_brought_in(plant: Plant) -> float:
    """Return the heat (J) brought in by the fluids that leave the plant cooler than they came."""
    integrals, circuits = plant.recorder.intervals.integrals, defaultdict[int, float](float)
    ends = {end.block: w.circuit for w in plant.pipes for end in (w.source, w.target)}
    for block, circuit in ends.items():
        for name in declared(block, EnergyIn) if declared(block, MassIn) else ():
            circuits[circuit] += integrals[f"{block.name}.{name}"]
    return sum(max(heat, 0.0) for heat in circuits.values())


def _is_used_twice(plant: Plant) -> bool:
    """Return whether a cycle, such as a heat pump's, may pass heat on to another user."""
    users = {end.block for end in tagged_ends(plant)["used_heat"]}
    return any(each.gives_heat and users - set(each.blocks) for each in plant.networks)

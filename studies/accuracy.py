"""Compare a run with one at much finer settings, and find what is to blame for a large change."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..common.errors import listed
from ..core.flowsheet import Flowsheet
from ..core.results.results import Results
from ..core.stepping.thresholds import USUAL_TOLERANCE

LARGE_CHANGE = 0.01
# Of the greatest energy. A smaller one is judged as if it were this large.
LEAST_ENERGY = 0.02
_MOSTLY = 0.5  # Of a change, which one setting must make to be advised alone.
_FIRST_SIGN = 0.2  # Of the greatest difference between two runs' states.

Figures = Callable[[Mapping[str, Any]], Mapping[str, float]]


class Change(NamedTuple):
    """A figure as it stands and at finer settings, and the share by which it changes."""

    usual: float
    fine: float
    share: float


@dataclass
class Accuracy:
    """The outcome of a check: the finer `settings`, each figure's change, and what is to blame."""

    settings: dict[str, object]
    figures: dict[str, Change]
    findings: list[str]
    currency: str


def finer_settings(plant: Flowsheet, *, with_tables: bool = True) -> dict[str, object]:
    """Return much finer values for the simulation's settings and for the blocks' own, by key."""
    parts = plant._parts()
    usual = parts.settings.simulation
    settings: dict[str, object] = {
        "simulation.max_step": f"{max(min(usual.max_step, 3600) / 12, 0.1):g} s",
        "simulation.max_temperature_change": f"{usual.max_temperature_change / 8:g} K",
        "simulation.event_tolerance": (
            f"{max((usual.event_tolerance or USUAL_TOLERANCE) / 20, 0.1):g} s"
        ),
    }
    if with_tables and not usual.exact:
        settings["simulation.table_tolerance"] = max(usual.table_tolerance / 4, 1e-6)
    for name, block in parts.blocks.items():
        settings |= {f"{name}.{key}": value for key, value in block.finer_parameters().items()}
    return settings


def compare_with_finer(
    plant: Flowsheet, run: Callable[[str, Flowsheet], Results], figures: Figures
) -> Accuracy:
    """Run a plant as it stands and at finer settings. If a figure changes much, try each alone.

    `run` takes a title for its progress and a plant. `figures` picks those of a summary to compare.
    """
    usual = run("Simulating", plant)
    settings = finer_settings(plant, with_tables=bool(usual.plant["design"]["cycles"]))
    fine = run("Simulating at finer settings", with_settings(plant, settings))
    found = changes(figures(usual.summary), figures(fine.summary))
    worst = max(found, key=lambda key: abs(found[key].share), default=None)
    findings = []
    if worst and abs(found[worst].share) > LARGE_CHANGE:
        alone = {
            key: run(f"Simulating with a finer {key}", with_settings(plant, {key: value}))
            for key, value in settings.items()
        }
        left = {
            key: abs(figures(each.summary).get(worst, 0.0) - found[worst].fine)
            for key, each in alone.items()
        }
        key = min(left, key=left.__getitem__)
        mended = 1 - left[key] / abs(found[worst].usual - found[worst].fine)
        cause, advised = f"{key} alone makes {mended:.0%} of that", [key]
        if mended < _MOSTLY:
            cause, advised = "no one setting makes most of that", list(settings)
        advice = listed(f'"{each}={settings[each]}"' for each in advised)
        findings.append(
            f"{_block_to_blame(key, usual, alone[key])}: {worst} changes by "
            f"{found[worst].share:+.1%} at finer settings, and {cause}; set {advice}, and "
            "check again"
        )
    return Accuracy(settings, found, findings, usual.summary["currency"])


def with_settings(plant: Flowsheet, settings: Mapping[str, object]) -> Flowsheet:
    """Return a copy of a plant with new values for some keys."""
    plant = plant.copy()
    for key, value in settings.items():
        plant.set(key, value)
    return plant


def changes(usual: Mapping[str, float], fine: Mapping[str, float]) -> dict[str, Change]:
    """Return how each figure changes. One that a run lacks is taken as zero there."""
    pairs = {key: (usual.get(key, 0.0), fine.get(key, 0.0)) for key in {**usual, **fine}}
    energies = [abs(each) for key, pair in pairs.items() if key.endswith("_MWh") for each in pair]
    found = {}
    for key, (before, after) in pairs.items():
        size = max(abs(before), abs(after))
        if key.endswith("_MWh"):
            size = max(size, LEAST_ENERGY * max(energies))
        found[key] = Change(before, after, (after - before) / size if size else 0.0)
    return found


def _block_to_blame(key: str, usual: Results, finer: Results) -> str:
    """Return the block that a setting belongs to, or else the one whose state it first changes."""
    if not key.startswith("simulation."):
        return key.rpartition(".")[0]
    if key == "simulation.table_tolerance":
        return " and ".join(cycle["name"] for cycle in usual.plant["design"]["cycles"])
    for kind in "StoredEnergy", "State", "Output":
        differences = {
            (block, name): _difference(usual, finer, f"{block}.{name}")
            for block, about in usual.plant["blocks"].items()
            for name, declaration in about["declarations"].items()
            if declaration["is"] == kind
        }
        if greatest := max((each.max() for each in differences.values()), default=0.0):
            signs = [
                (rows[0], -each[rows[0]], block)
                for (block, _), each in differences.items()
                if len(rows := np.flatnonzero(each >= _FIRST_SIGN * greatest))
            ]
            return str(min(signs)[2])
    return str(usual.summary["name"])


def _difference(usual: Results, finer: Results, name: str) -> Any:
    """Return how far two runs' series differ in each row, as a share of their range."""
    one, other = (each._recorded[name].values for each in (usual, finer))
    rows = min(len(one), len(other))  # A rig may end its run when it likes.
    return np.abs(one[:rows] - other[:rows]) / (np.ptp([*one, *other]) or 1.0)

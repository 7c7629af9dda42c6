"""Say whether a run's balances close, and where they do not."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from ...common.units import MWH
from ..plant import Plant

_MOST_BALANCE_ERROR, _MOST_RESIDUAL = 1e-3, 1e-6


def is_wrong(summary: Mapping[str, Any]) -> bool:
    """Return whether a run's balance is so far out that its first warning says it is wrong."""
    return bool((summary.get("plant_balance_error") or 0.0) > _MOST_BALANCE_ERROR)


def balance_findings(plant: Plant) -> Iterator[str]:
    """Yield first that the results are wrong, if they are, and then each balance that is out."""
    recorder = plant.recorder
    if abs(error := recorder.energy.plant_error) > _MOST_BALANCE_ERROR:
        amount = abs(error) * recorder.energy.throughput / MWH
        fate = "vanish" if error > 0 else "come from nothing"
        yield (
            f"The results are wrong: {amount:.3g} MWh {fate}, which is {abs(error):.2%} of the "
            f"plant's throughput. {_place_of_error(plant)}"
        )
    for name, balance in (("energy", recorder.energy), ("mass", recorder.mass)):
        report = balance.report()
        if report["residual"] > _MOST_RESIDUAL:
            worst = max(report["blocks"], key=report["blocks"].get)
            yield (
                f"{worst}: its {name} balance is out by {report['blocks'][worst]:.2g} of the "
                "plant's throughput; declare all that it stores, gains and loses"
            )


def _place_of_error(plant: Plant) -> str:
    """Name the block or the wire that has the largest part in the error, with what to do."""
    report, wires = plant.recorder.energy.report(), plant.recorder.wire_errors.by_wire
    block = max(report["blocks"], key=report["blocks"].get)
    if report["residual"] * report["throughput"] >= abs(sum(wires.values())):
        return f"The error is in the block {block}, whose own balance does not close"
    wire = max(plant.pipes, key=lambda each: abs(wires.get(each.label, 0.0)))
    return (
        f"The error is in the wire {wire}, whose loop did not settle; if a block there switches on "
        "a value in the loop, let it read a State instead"
    )

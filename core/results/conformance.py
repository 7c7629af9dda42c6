"""The check that every block must pass, put to it where it stands in a running plant.

At a few unlike moments of the run the block is taken aside and tried with its flows as they are,
stopped and reversed, with the step repeated, and with the step in two halves.
"""

from __future__ import annotations

import functools
import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...common.errors import FlowsheetError
from ..model.binding import binding
from ..model.block import Block, declared
from ..model.declarations import Drift, Mode, Output, Size, State
from ..model.run import Step
from ..plant import Plant
from ..stepping.harness import BALANCES, ENTHALPIES, BlockHarness

_SAMPLES_OF_A_KIND, _MOST_SAMPLES = 2, 24
_ROUNDING = 1e-7
# A halved step may differ by this share of what the step did, and of the value's range in the run.
_OF_THE_CHANGE, _OF_THE_RANGE = 0.15, 0.02


def conformance_faults(plant: Plant) -> list[str]:
    """Run the plant, and say how each block that fails the check does so."""
    examiners = [
        _Examiner(plant, unit) for unit in plant.units if type(unit).step is not Block.step
    ]
    plant.advance(plant.run.duration, lambda share: None)
    plant.finish()
    faults = [fault for examiner in examiners for fault in examiner.verdict()]
    named = {fault.partition(":")[0] for fault in faults}
    for name, balance in (("energy", plant.recorder.energy), ("mass", plant.recorder.mass)):
        faults += [
            f"{block}: its {name} balance is out by {residual:.2g} of the plant's throughput"
            for block, residual in balance.report()["blocks"].items()
            if residual > 1e-6 and block not in named
        ]
    return faults


class _Examiner:
    """Takes the place of a block's `step`, and passes each call on."""

    def __init__(self, plant: Plant, block: Block) -> None:
        self._plant, self._block, self._step = plant, block, block.step
        self._seen: Counter[object] = Counter()
        self._faults: dict[str, str] = {}
        self._halved: list[tuple[str, float, float, str]] = []
        self._last = -math.inf
        block.step = self  # type: ignore[method-assign]

    def __call__(self, now: Step) -> None:
        block, harness = self._block, BlockHarness(self._block, self._plant.flows, self._plant.run)
        modes = [getattr(block, name) for name in declared(block, Mode)]
        kind = (
            *modes,
            *(np.sign(stream.flow) for stream in harness.inwards),
            now.time // 21_600 % 4,
        )
        if now.time > self._last and self._seen[kind] < _SAMPLES_OF_A_KIND and self._has_room():
            self._seen[kind] += 1
            self._last = now.time
            self._examine(harness, now)
        self._step(now)

    def _has_room(self) -> bool:
        return self._seen.total() < _MOST_SAMPLES

    def _examine(self, harness: BlockHarness, now: Step) -> None:
        when, usual = f"at {self._plant.run.clock(now.time)}", dict(harness.given)
        whole = functools.partial(harness.step, now.time, now.duration, now.row)
        first = self._try_and_undo(harness, whole, "as it stands", when)
        uncut = harness.asked.end == now.time + now.duration
        for factor, words in (0.0, "with no flow"), (-1.0, "with its flows reversed"):
            harness.given = {stream: factor * flow for stream, flow in usual.items()}
            if any(usual.values()):
                self._try_and_undo(harness, whole, words, when)
        harness.given = usual
        if (
            first is None
            or (again := self._try_and_undo(harness, whole, "as it stands", when)) is None
        ):
            return
        for name in (*declared(self._block, Output), ENTHALPIES):
            if not np.allclose(first[name], again[name], rtol=_ROUNDING, atol=1e-9):
                self._faults.setdefault(
                    "repeated",
                    f"a repeated step gives another {name}, {when}; whatever it carries from step "
                    "to step must be a State, a Mode or an ArrayState",
                )
        if uncut:
            self._compare_half_steps(harness, now, first, when)

    def _try_and_undo(
        self, harness: BlockHarness, call: Callable[[], dict[str, Any]], how: str, when: str
    ) -> dict[str, Any] | None:
        """Return a call's values and undo it; None if the block refuses in words, which it may, or
        fails."""
        try:
            with harness.undone():
                found = call()
        except FlowsheetError:
            return None
        except Exception as error:
            self._faults.setdefault(how, f"{how}, it fails with {type(error).__name__}, {when}")
            return None
        for name, value in found.items():
            if not isinstance(value, str) and name in (*BALANCES, *declared(self._block, Output)):
                if not np.isfinite(value).all():
                    self._faults.setdefault(how, f"{how}, {name} is not finite, {when}")
                elif name in BALANCES and binding(self._block).is_device:
                    held = found[f"{name} holds"]
                    if abs(sum(value)) > _ROUNDING * sum(map(abs, value)) + 1e-12 * held + 1e-9:
                        self._faults.setdefault(how, f"{how}, {name} does not close, {when}")
        return found

    def _compare_half_steps(
        self, harness: BlockHarness, now: Step, whole: dict[str, Any], when: str
    ) -> None:
        block, half = self._block, now.duration / 2
        before = {name: getattr(block, name) for name in declared(block, State)}
        try:
            with harness.undone():
                one, other = (harness.step(t, half, now.row) for t in (now.time, now.time + half))
        except Exception:  # Whatever it is would have shown in the whole step too, or will.
            return
        if any(one[name] != other[name] for name in declared(block, Mode)):
            return  # It has switched, on seeing its state halfway.
        for name, output in declared(block, Output).items():
            if not isinstance(output, Size | Drift):
                halved = other[name] if name in before else (one[name] + other[name]) / 2
                change = abs(whole[name] - before.get(name, 0.0))
                difference = abs(halved - whole[name])
                if output.energy or output.mass or name not in before:
                    self._halved.append((name, difference, change, when))
                # Any other state may be a point's value, and is judged only if it ignores the time.
                elif change > _ROUNDING * abs(halved) and math.isclose(
                    halved - whole[name], whole[name] - before[name]
                ):
                    self._halved.append((name, math.inf, change, when))

    def verdict(self) -> Iterator[str]:
        """Return the block's faults. Call it after the run, which tells each value's range."""
        block, extremes = self._block, self._plant.recorder.intervals.extremes
        for name, difference, change, when in self._halved:
            least, greatest = extremes.get(f"{block.name}.{name}", (0.0, 0.0))
            spread = max(greatest - least, _ROUNDING * abs(greatest))
            if difference > _OF_THE_CHANGE * change + _OF_THE_RANGE * spread:
                self._faults.setdefault(
                    "halved",
                    f"two half steps give another {name} than one whole step, {when}; let it go by "
                    "now.duration, and solve it so that a long step is as good as short ones",
                )
        return (f"{block.name}: {fault}" for fault in self._faults.values())

"""The two ways a run can go wrong, and the wording that they share."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from typing import Any


class FlowsheetError(Exception):
    """Base of every error that flowsheet raises on purpose."""


class InputError(FlowsheetError):
    """Bad input. Each fault is one message that says where, what and what to do."""

    @property
    def faults(self) -> tuple[str, ...]:
        return self.args

    def __str__(self) -> str:
        return "\n".join(self.faults)


class SimulationError(FlowsheetError):
    """The input was accepted, but the plant could not be simulated.

    Like a `KeyboardInterrupt`, it leaves `Flowsheet.run` with the results so far as `partial`.
    """

    partial: Any = None


def suggest(name: object, choices: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest choice, or else the choices."""
    known = sorted(set(choices))
    by_lower_case = {choice.lower(): choice for choice in known}
    wanted = str(name).lower()[:200]
    near = difflib.get_close_matches(wanted, by_lower_case, n=1, cutoff=0.6)
    near = near or [choice for choice in by_lower_case if len(wanted) > 2 and wanted in choice]
    if near:
        return f'did you mean "{by_lower_case[near[0]]}"?'
    if not known:
        return "there is none to choose from"
    return "choose from " + ", ".join(known[:20]) + (", …" if len(known) > 20 else "")


def listed(names: Iterable[str]) -> str:
    """Names as a sentence gives them: "a, b and c"."""
    *most, last = list(names) or ["nothing"]
    return f"{', '.join(most)} and {last}" if most else last

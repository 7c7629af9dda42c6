"""Why a network has no solution, in an engineer's words."""

from __future__ import annotations

import contextlib

import numpy as np

from ...common.errors import listed
from ...solvers.newton import Floats, NotConvergedError
from ..model.binding import binding
from ..model.block import declared, streams_at
from ..model.declarations import Inlets
from ..model.standard_names import FLOW_EQUATIONS
from . import counting, specifications
from .structure import MASS_BALANCE, NetworkMember
from .system import System

_UNMET = 1e-7
_MOST_NAMED = 8


def too_few(system: System, matrix: Floats) -> str | None:
    """Return a message on the unknowns that nothing fixes, with the parameters that would.

    The result is None if the matrix leaves nothing free.
    """
    count = matrix.shape[1] - counting.rank(matrix)
    if not count:
        return None
    loose = [system.unknowns[index] for index in counting.free_columns(matrix)]
    blocks = dict.fromkeys(block for slot in loose for block in slot.blocks)
    cures = [
        f"{block.name}.{name}"
        for block in (blocks if system.hook == "design" else ())
        for name in specifications.left_out(block)
        if _would_help(system, matrix, system.structure.members[block], name)
    ]
    some = "one" if count == 1 else "some"
    advice = f"; give {some} of {', '.join(cures[: 2 * _MOST_NAMED])}" if cures else ""
    labels = listed(slot.label for slot in loose[:3])
    return f"{_specifications(count)} too few: nothing fixes {labels}{advice}"


def _would_help(system: System, matrix: Floats, member: NetworkMember, name: str) -> bool:
    trial = specifications.trial_for(member, name)
    if trial is None or not specifications.accepts(member.block, name, trial):
        return False
    with specifications.given(member.block, name, trial), contextlib.suppress(ValueError):
        added = [key == name for key, _ in member.equations("design")]
        rows = counting.pattern(System(system.structure, "design", system.unknowns), [member])
        return counting.rank(np.vstack([matrix, rows[added]])) > counting.rank(matrix)
    return False


def too_many(system: System, matrix: Floats, unmet: Floats | None = None) -> str | None:
    """Return a message on the specifications that compete, or None if none do.

    Those that agree do not compete: `unmet` has the equations' residuals.
    """
    names = system.names()
    is_given = np.array([name in binding(member.block).given for member, name in names], bool)
    is_balance = counting.of_one_kind(system, matrix) & ~is_given
    if unmet is not None:
        is_balance |= np.abs(unmet) < _UNMET
    count = (~is_balance).sum() + counting.rank(matrix[is_balance]) - counting.rank(matrix)
    if count <= 0:
        return None
    rivals = [i for i in counting.redundant_rows(matrix) if names[i][1] != MASS_BALANCE]
    rivals.sort(key=lambda i: bool(is_balance[i]))
    optional = [
        f"{names[i][0].block.name}.{names[i][1]}" for i in rivals if counting.is_optional(*names[i])
    ]
    named = optional or [f"{names[i][0].block.name} ({names[i][1]})" for i in rivals]
    meetings = sorted(
        {
            names[i][0].block.name
            for i in rivals
            if is_balance[i] and _is_junction_pressure_row(names[i][0], system, matrix[i])
        }
    )
    throttle = (
        f", or put a Throttle in a stream that reaches {' or '.join(meetings)} at a higher pressure"
        if meetings
        else ""
    )
    named = list(dict.fromkeys(named))[:_MOST_NAMED]
    advice = _how_to_govern([names[i] for i in rivals]) if count == 1 else None
    fault = f"{_specifications(count)} too many: {listed(named)}"
    if len(named) == 1:
        return f"{fault} cannot hold with the rest; {advice or 'leave it out'}{throttle}"
    advice = advice or f"leave {'one' if count == 1 else count} out"
    return f"{fault} cannot all hold; {advice}{throttle}"


def _how_to_govern(rivals: list[tuple[NetworkMember, str]]) -> str | None:
    """Return advice for a load that sets a flow which nozzles between held pressures fix too."""
    nozzles, loads, held = (
        [member.block.name for member, name in rivals if name == equation]
        for equation in FLOW_EQUATIONS
    )
    if not (nozzles and held and len(loads) == 1):
        return None
    return (
        f"the pressures fix the flow through {nozzles[0]}, so for {loads[0]}.load to set it, give "
        f"{nozzles[0]}.inlet_pressure, and have a Throttle with no parameters before it"
    )


def _is_junction_pressure_row(member: NetworkMember, system: System, row: Floats) -> bool:
    """Return whether the row is of pressures alone, in a block where several streams meet."""
    several = any(
        len(streams_at(member.block, name)) > 1 for name in declared(member.block, Inlets)
    )
    return several and {system.unknowns[i].kind for i in np.flatnonzero(row)} == {"pressure"}


def _specifications(count: int) -> str:
    return f"{count} specification{'s' * int(count > 1)}"


def failure(system: System, error: NotConvergedError) -> str:
    """Say where a search ended: its worst residuals, and any complaint that stopped it."""
    reason = f" ({error.reason})" if error.reason else ""
    if error.residuals is None:
        return str(error.reason)
    system.residuals(error.x)
    names, sizes = system.names(), np.abs(error.residuals)
    order = [index for index in np.argsort(-sizes)[:3] if sizes[index] >= 0.1 * sizes.max()]
    worst = [f"{names[i][0].block.name} ({names[i][1]}, residual {sizes[i]:.2g})" for i in order]
    return f"the equations of {listed(worst)} cannot be met{reason}"

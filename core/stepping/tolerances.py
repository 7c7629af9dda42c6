"""How closely the links of a loop that holds a store must agree.

A loop with no store is pure algebra, and is solved almost exactly. But a store's outlet is only a
mean over the step, so nothing is gained by agreeing on it more closely than that is known.
"""

from __future__ import annotations

import networkx as nx

from ..graph.readings import StreamGauge
from ..model.block import declared
from ..model.declarations import MassIn
from .calls import BlockCall
from .links import Circuit, Conduit, ShareLink
from .plan import Plan

USUAL_DRIFT = 40.0  # K. The usual limit on an outlet's drift in a step.
# Shares of a circuit's spread of enthalpies, at that limit.
_FROM_A_RESERVOIR, _IN_A_CLOSED_CIRCUIT, _IN_AN_OPEN_CIRCUIT = 1e-2, 1e-3, 1e-6
_SHARE, _SIGNAL = 2e-4, 1e-5


def loosen(plan: Plan, max_drift: float) -> None:
    """Set the tolerances in the stages that hold a store. Most go with `max_drift` (K)."""
    scale = max_drift / USUAL_DRIFT
    gauged = {block.stream for block in plan.calls if isinstance(block, StreamGauge)}
    for stage in plan.stages:
        calls = [task for task in stage.tasks if isinstance(task, BlockCall)]
        if not any(call.is_store for call in calls):
            continue
        closed = closed_circuits(stage.conduits)
        for conduit in stage.conduits:
            for sense, end in (1, conduit.wire.source), (-1, conduit.wire.target):
                if conduit.circuit not in closed:
                    tolerance = _IN_AN_OPEN_CIRCUIT
                elif plan.calls[end.block].is_reservoir and conduit.stream not in gauged:
                    tolerance, conduit.along(sense).is_smooth = _FROM_A_RESERVOIR, True
                else:
                    tolerance = _IN_A_CLOSED_CIRCUIT
                conduit.along(sense).tolerance = scale * tolerance
        for link in (link for call in calls for link in call.outputs.values()):
            if isinstance(link, ShareLink):
                link.tolerance = scale * (_SHARE if closed else _IN_AN_OPEN_CIRCUIT)
            elif not link.is_conserved:
                link.tolerance = _SIGNAL


def closed_circuits(conduits: list[Conduit]) -> set[Circuit]:
    """Return the circuits in which fluid can come back to a block without leaving the plant."""
    graph = nx.DiGraph()
    for conduit in conduits:
        blocks = conduit.wire.source.block, conduit.wire.target.block
        if not any(declared(block, MassIn) for block in blocks):
            graph.add_edge(*((conduit.circuit, block) for block in blocks))
    loops = (loop for loop in nx.strongly_connected_components(graph) if len(loop) > 1)
    return {circuit for loop in loops for circuit, _ in loop}

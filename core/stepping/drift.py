"""Judge a step's length by how far the blocks' outlets moved in it.

A wire carries one mean for a step. So a vessel that is renewed many times in the step ends at the
mean of its inlet. If that is its own outlet come round again, the whole circuit runs ahead of its
true temperature by half the drift, for as long as the step lasts. That *lead* is limited too.
"""

from __future__ import annotations

import math
from collections.abc import Collection

from ..graph.wires import End
from ..model.block import declared
from ..model.declarations import Drift, StoredEnergy
from .calls import BlockCall
from .links import Circuit
from .plan import Plan
from .source_code import packed, weighted_sum
from .tasks import StepCode
from .tolerances import USUAL_DRIFT, closed_circuits

# At the usual limit on drift, a step of an hour may lead by this share of its circuit's span.
_MOST_LEAD = 0.01
_LEAST_SPAN = 20.0  # K
_RESERVOIR_SPAN = 200.0  # K. A store gives its drift as if it spanned this much.


def write_drift(code: StepCode, plan: Plan, limit: float) -> None:
    """Write `drift(duration)`, which returns the worst drift as a multiple of its `limit` (K)."""
    closed = closed_circuits(list(plan.conduits.values()))
    with code.under("def drift(duration):"):
        code.add("most = 0.0")
        for block, call in plan.calls.items():
            for name in declared(block, Drift):
                with code.under(f"if drift := abs({code.attribute(block, name)}):"):
                    _write_lead(code, call, closed, limit)
                    code.add("if drift > most: most = drift")
        code.add(f"return most / {code.name(limit)}")


def _write_lead(code: StepCode, call: BlockCall, closed: Collection[Circuit], limit: float) -> None:
    """Write the line that allows for the lead, if the block holds heat in a closed circuit."""
    conduits = [port.conduit for port in call.ports if port.conduit.circuit in closed]
    if not (conduits and call.is_store):
        return
    rates = [(f"abs({code.given(each.flow)})", each.circuit.kelvin / 2) for each in conduits]
    gains: dict[str, float] = {}
    for name in declared(call.block, StoredEnergy):
        gains[code.attribute(call.block, name)] = 1.0
        gains[code.memory.saved_value(code, End(call.block, name))] = -1.0
    circuit = code.name(conduits[0].circuit)
    span = repr(_RESERVOIR_SPAN) if call.is_reservoir else f"{circuit}.spread / {circuit}.kelvin"
    arguments = "drift", weighted_sum(rates), weighted_sum(gains), span, "duration"
    code.add(f"drift = {code.name(_with_lead)}{packed([*arguments, code.name(limit)])}")


def _with_lead(
    drift: float, capacity_rate: float, gain: float, span: float, duration: float, limit: float
) -> float:
    """Return a drift (K), or the one that would be as bad as the lead which comes of it.

    `capacity_rate` is that of the flow through the block (W/K), `gain` the heat that it stored in
    the step (J), and `span` the range of its circuit's temperatures (K).
    """
    if not (carried := drift * capacity_rate * duration):
        return drift
    # In a mixed vessel, `carried` over `gain` is the number of renewals. This is within a fifth of
    # the exact lead for any number.
    lead = drift / 2 * carried / (carried + 5 * abs(gain))
    excess = lead * duration / 3600 / (_MOST_LEAD * max(span, _LEAST_SPAN))
    return max(drift, math.sqrt(excess * USUAL_DRIFT * limit))  # Like a drift, it goes with time.

"""What the user is told of a network that cannot run as it is asked to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set

from ...common.errors import listed
from ...materials.properties import ZERO_CELSIUS
from ..model.declarations import Variable
from .model import AIR_TEMPERATURES, TURNDOWN, Axis
from .structure import Structure


def point_in_words(structure: Structure, axes: Sequence[Axis], point: Sequence[float]) -> str:
    """Return a network's inputs at a point of its table, each with its name and unit."""
    return listed(
        _input_in_words(structure, axis, axis.design + coordinate * axis.width)
        for axis, coordinate in zip(axes, point, strict=True)
    )


def _input_in_words(structure: Structure, axis: Axis, value: float) -> str:
    for wire, slot in structure.enthalpies.items():
        if slot.label == axis.key:
            return f"{wire.target} at {wire.stream.temperature_at(value) - ZERO_CELSIUS:.1f} degC"
    for end, slot in structure.inputs.items():
        if slot.label == axis.key and isinstance(end.port, Variable):
            return f"{axis.key} at {end.port.kind.show(value)}"
    if axis.key in AIR_TEMPERATURES:
        return f"the weather's {axis.key} at {value - ZERO_CELSIUS:.1f} degC"
    return f"{axis.key} at {value:.4g}{' kg/s' if axis.kind == 'flow' else ''}"


def turndown_warning(
    shares: Mapping[Axis, float], sources: Set[str], *, uses_power: bool
) -> str | None:
    """Return a warning if one low flow or load turns a network down, though another is high.

    `shares` has each flow and load that it cannot do without, as a share of its design. `sources`
    are the keys of the flows that bring it heat.
    """
    drives = [(share, axis) for axis, share in shares.items()]
    least, starved = min(drives, default=(1.0, None))
    if starved is None or least >= TURNDOWN:
        return None
    loads = [(share, axis) for share, axis in drives if axis.kind != "flow"]
    if loads:  # A flow may stop while any load is off; a load, only with all the others.
        most, fed = min(loads) if starved.kind == "flow" else max(loads)
    else:  # With no demand for its heat, it is right to turn down.
        rivals = [(share, axis) for share, axis in drives if {axis.key, starved.key} <= sources]
        most, fed = max(rivals, default=(0.0, starved))
    if most <= 2 * TURNDOWN:
        return None
    advice = (
        "feed both together, with a Splitter that leads straight to the exchangers, or give each "
        "a cycle of its own"
    )
    if uses_power and fed.kind != "flow":
        advice = 'for a heat pump that follows this flow, give "heat_led: true" and no load'
    return (
        f"{starved.key} is at {least:.0%} of its design, which turns all of it down, though "
        f"{fed.key} is at {most:.0%}; {advice}"
    )

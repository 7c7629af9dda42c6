"""A field of parabolic troughs."""

from __future__ import annotations

from collections.abc import Mapping

from ...core import (
    InputError,
    Length,
    Outcome,
    State,
    TemperatureDifference,
    si,
)
from ...materials.properties import Floats
from ...solvers.troughs import bowing, optics
from .loop_field import LoopField, Mirrors
from .trough_parts import TroughCollector


class TroughField(LoopField):
    """Identical loops of parabolic troughs in parallel, with their headers and pump.

    With `outlet_temperature` it varies its flow to hold that temperature, and recirculates while it
    cannot. With `flow` too, the flow is fixed and the outlet may rise to `max_temperature`. With
    neither, it heats whatever flow it is sent.

    Examples
    --------
    >>> from flowsheet.blocks import TroughField
    >>> trough_field = TroughField(loops=4, loop_length="600 m", outlet_temperature="390 degC")
    """

    collector: TroughCollector = "LS-2"  # type: ignore[assignment]
    """The collector's make, `LS-2` or `SkyTrough`, or keys that change one of them."""
    row_pitch: Length = si("15 m")
    """The distance from the axis of one row to the next."""

    peak_wall_difference = State(TemperatureDifference)
    """The most so far by which the absorber's lit side has been hotter than its dark side."""

    def _mirrors(self, incidence: Floats, rotation: Floats) -> Mirrors:
        collector = self.collector
        if self.row_pitch < self.collector.width:
            raise InputError(
                f"row_pitch: rows {self.row_pitch:g} m apart would collide; give at least the "
                f"collector's width, {self.collector.width:g} m"
            )
        unbroken = min(collector.length, self.loop_length)
        modifier = optics.incidence_factor(incidence, collector.incidence_modifier)
        modifier *= optics.end_factor(incidence, collector.focal_length, collector.width, unbroken)
        if not self.test_stand:
            modifier *= optics.unshaded(rotation, self.row_pitch, collector.width, self.loops)
            modifier *= rotation < collector.max_rotation
        width = collector.width * collector.mirror_fraction
        offset = bowing.centroid(collector.width, collector.focal_length, collector.intercept)
        return Mirrors(width, self.row_pitch, collector.efficiency, modifier, abs(offset))

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        """Return the absorber's sag and its greatest bow between two brackets, in mm."""
        collector, receiver, span = self.collector, self.receiver, self.receiver.span
        outer, inner = receiver.absorber_diameter, receiver.absorber_inner_diameter
        temperature = outcome.extremes(self, "cold_temperature")[1]
        difference = self.peak_wall_difference
        spans = max(round(min(collector.length, self.loop_length) / span), 1)
        of_bow, of_sag = bowing.welded(spans)
        bow = 1e3 * of_bow * bowing.bow(difference, outer, span, temperature)
        sag = 1e3 * of_sag * bowing.sag(outer, inner, span, temperature)
        # Under a high sun both are downwards.
        if bow - sag > (gap := 1e3 * (receiver.glass_inner_diameter - outer) / 2):
            flow = "min_flow" if self.outlet_temperature and not self.flow else "flow"
            outcome.warn(
                self,
                f"the absorber would touch its glass: its lit side is up to {difference:.0f} K "
                f"hotter than its dark side, which bends it {bow - sag:.1f} mm in a gap of "
                f"{gap:.1f} mm; raise the {flow} in each loop, or min_temperature if the fluid is "
                "viscous when cold, or shorten receiver.span",
            )
        return {**super().summarise(outcome), "absorber_sag_mm": sag, "absorber_bow_mm": bow}

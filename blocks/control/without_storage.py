"""Run the turbine straight from the receiver."""

from __future__ import annotations

from ...core import Fraction, MassFlow, Output, SignalIn, Step
from .turbine_control import TurbineControl


class WithoutStorage(TurbineControl):
    """Runs the turbine while the sun gives its least load, and discards what it cannot take."""

    rated_flow = SignalIn(MassFlow)
    """What the cycle draws at full load."""
    flow = Output(MassFlow)
    """The most that the receiver may send."""
    defocus = Output(Fraction)
    """Always one, for a plant with no store is always full."""

    def step(self, now: Step) -> None:
        super().step(now)
        self.flow, self.defocus = self.load * self.rated_flow, 1.0

    def _may_start(self, now: Step) -> bool:
        return self._least_sun(now) >= self.min_load * self.rated_heat

    def _is_spent(self, now: Step) -> bool:
        return self.solar < self.min_load * self.rated_heat

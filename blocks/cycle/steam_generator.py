"""The three exchangers that raise steam (Flueckiger 2013, §5.3.2).

Off design the superheater sets the load. The evaporator and the preheater then have surface to
spare, which is bypassed or shut off, so that each still delivers what it did at design.
"""

from __future__ import annotations

from ...core import Conditions, Equations, Fraction, SignalIn, Temperature
from ._states import saturated, superheat_of
from ._surface import Heater, Sections, temperature_of


class _Stage(Heater):
    sections: Sections = 1
    """Of equal heat; one gives the plain log mean."""


class Preheater(_Stage):
    """Brings the feed to the boil."""

    hot_outlet_temperature: Temperature | None = None
    """Held at every load, by the flow of heat-transfer fluid."""

    def _balances(self) -> Equations:
        yield from temperature_of("hot_outlet", self.hot_outlet, self.hot_outlet_temperature)
        yield "saturation", saturated(self.cold_outlet, 0)
        yield from super()._balances()


class Evaporator(_Stage):
    """Boils the working fluid to saturated vapour."""

    def _balances(self) -> Equations:
        yield "saturation", saturated(self.cold_outlet, 1)
        yield from super()._balances()


class Superheater(_Stage):
    """Holds the design's superheat, at the greatest flow that its surface and `load` allow.

    If `load` is not wired, the flow of heat-transfer fluid must be decided outside the cycle.
    """

    load = SignalIn(Fraction, default=1.0, throttle=True)
    """The most vapour that is wanted, as a share of the design flow."""

    def size(self) -> None:
        super().size()
        self._superheat = superheat_of(self.cold_outlet)

    def off_design(self, now: Conditions) -> Equations:
        steam = self.cold_outlet
        yield from self._balances()
        yield "superheat", superheat_of(steam) - self._superheat
        if self.is_wired("load"):
            yield "load", min(self._surplus() / 100, self.load - steam.flow / steam.design.flow)

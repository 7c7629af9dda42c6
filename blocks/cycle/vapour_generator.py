"""Exchangers that heat a working fluid in one pass, whatever its phase."""

from __future__ import annotations

import math
from typing import Annotated, ClassVar

from ...core import (
    Conditions,
    ConverterRole,
    Equations,
    Fraction,
    InputError,
    MassFlow,
    Number,
    Range,
    Run,
    SignalIn,
    Temperature,
)
from ...materials.properties import celsius
from ...solvers.exchangers.counterflow import edges, least
from ._states import boiling, quality_of, superheat_of, superheated
from ._surface import ROUNDING, CycleHeater, Pinch, Sections, temperature_of
from .throttle import Throttle

_NEAR_THE_HOT_END = 0.999
_FAN_GAS = 10.0  # kg/m³: a heat-transfer fluid that is thinner than this is moved by a fan.


class _OnceThrough(CycleHeater):
    """The base of the heaters that take the working fluid through in one pass."""

    approach: Pinch | None = None
    """The hot inlet's temperature less the cold outlet's, at design."""
    hot_outlet_temperature: Temperature | None = None
    """The temperature at which the hot stream leaves, at design."""

    def design(self, now: Conditions) -> Equations:
        yield from temperature_of("hot_outlet", self.hot_outlet, self.hot_outlet_temperature)
        yield from super().design(now)
        if self.approach:
            yield "approach", self._approach() - self.approach

    def guess(self, now: Conditions) -> Equations:
        if self.approach:  # In enthalpy, which unlike temperature does not stand still in boiling.
            wanted = self.cold_outlet.enthalpy_at(self.hot_inlet.temperature - self.approach)
            yield "approach", self.cold_outlet.enthalpy - wanted

    def _approach(self) -> float:
        return self.hot_inlet.temperature - self.cold_outlet.temperature

    def _check_source(self, pinch: float) -> None:
        """Raise ValueError if the heat source is too cold to give the outlet with this pinch."""
        source, outlet = self.hot_inlet.temperature, self.cold_outlet
        if not self._approach() < pinch - ROUNDING:
            return
        fluid, cold = outlet.working_fluid, f"its heat source, at {celsius(source)}, is"
        if (quality_of(outlet) or 0) > 0 and source < fluid.saturation_temperature(outlet.pressure):
            raise ValueError(
                f"{cold} colder than the boiling point, for {boiling(outlet)}; use a hotter "
                "source, a lower pressure or another fluid"
            )
        margin = f" with a pinch of {pinch:g} K" if pinch else ""
        raise ValueError(f"{cold} too cold to deliver {celsius(outlet.temperature)}{margin}")

    def verify(self) -> None:
        if not self._is_sized:
            self._check_source(0.0)
        super().verify()


class VapourGenerator(_OnceThrough):
    """Preheats, evaporates and superheats in one pass, or heats a supercritical fluid or a gas.

    Off design it is fed as much working fluid as it can bring to the design's approach or, if that
    was the smaller of the two, to the design's superheat. Fed wet, as a heat pump's evaporator is,
    it always holds the superheat. Behind a Throttle, and with nothing else to set the source's
    flow, it cools the source to the design's outlet or by the design's drop, whichever is more; air
    always by that drop. It draws more where that would freeze the source, and if the flow is set,
    the cycle trips there. Its feed is throttled to keep a compressor's least pressure ratio.

    Examples
    --------
    >>> from flowsheet.blocks import VapourGenerator
    >>> vapour_generator = VapourGenerator(pinch="10 K", hot_inlet_temperature="150 degC")
    """

    pinch: Pinch | None = None
    """The least temperature difference anywhere in it, at design. It fixes the hot outlet."""
    hot_inlet_flow: Annotated[MassFlow, Range(above=0)] | None = None
    """The flow of the hot stream at design."""
    max_feed: Annotated[Number, Range(at_least=1)] | None = None
    """The greatest flow of working fluid, as a share of the design's. Spare surface is then
    bypassed."""
    max_temperature: Temperature | None = None
    """The highest temperature at which the working fluid leaves off design, however hot the
    source."""

    load = SignalIn(Fraction, default=1.0, throttle=True)
    """The flow of heat-transfer fluid, as a share of the design's. If this is not wired, the plant
    decides."""

    role = ConverterRole(load=load, flow="hot_flow", rated_flow="rated_hot_flow")
    gives_way: ClassVar = {"lift": "heat transfer", "freezing the source": "hot outlet"}

    def configure(self) -> None:
        super().configure()
        if self.pinch and self.approach and self.approach < self.pinch:
            raise InputError(f"approach: it cannot be less than the pinch, {self.pinch:g} K")

    def start(self, run: Run) -> None:
        super().start(run)
        self._is_throttled = any(
            isinstance(end.block, Throttle) for end in run.neighbours(self, "cold_inlet")
        )

    def design(self, now: Conditions) -> Equations:
        if self.hot_inlet_flow:
            yield "hot_inlet_flow", self.hot_inlet.flow - self.hot_inlet_flow
        yield from super().design(now)
        if self.pinch:
            if self.approach is None and self.hot_inlet_temperature:
                self._check_source(self.pinch)
            pinch = min(self._approach(), self.pinch)
            yield "pinch", self.hot_outlet.enthalpy - self._lowest_return(pinch)

    def verify(self) -> None:
        if self.pinch and not self._is_sized:
            self._check_source(self.pinch)
        if not self._is_sized and self._overheat() > ROUNDING:
            raise ValueError(
                f"it delivers {celsius(self.cold_outlet.temperature)} at design, which is above "
                "its max_temperature; raise that, or lower the design's"
            )
        super().verify()

    def _overheat(self) -> float:
        return self.cold_outlet.temperature - (self.max_temperature or math.inf)

    def _lowest_return(self, pinch: float) -> float:
        """Return the hot outlet's least enthalpy at which the two sides stay `pinch` apart.

        The hot side is a straight line in enthalpy. Unlike the pinch itself, this still moves when
        the hot end is as close.
        """
        supply, cold = self.hot_inlet, self._paths()[1].side()

        def slope(share: float) -> float:
            needed = supply.enthalpy_at(cold.temperature(share) + pinch)
            return (supply.enthalpy - needed) / (1 - share)

        shares = [min(share, _NEAR_THE_HOT_END) for share in edges(self.sections, cold.kinks)]
        return supply.enthalpy - least(slope, shares)[0]

    def size(self) -> None:
        super().size()
        self._design_approach, self._design_superheat = self._approach(), math.inf
        if (quality_of(self.cold_outlet) or 0) >= 1:
            self._design_superheat = round(superheat_of(self.cold_outlet), 4)
            if (quality_of(self.cold_inlet) or 0) > 0:
                self._design_approach = math.inf

    def off_design(self, now: Conditions) -> Equations:
        yield from self._balances()
        if self._design_superheat < self._design_approach:
            excess = superheated(self.cold_outlet, self._design_superheat, sliding=True)
            yield "superheat", max(excess, 1e3 * self._overheat())
        else:
            yield "approach", min(self._approach() - self._design_approach, -self._overheat())
        surplus = self._surplus()
        if self.max_feed:
            feed = self.cold_inlet.flow / self.cold_inlet.design.flow
            surplus = min(surplus, 100 * (self.max_feed - feed))
        yield "heat transfer", surplus
        if self.is_wired("load"):
            yield "load", self.hot_flow - self.load * self.rated_hot_flow
        elif self._is_throttled and self.decides(self.hot_inlet):
            yield "hot outlet", self.hot_outlet.enthalpy - self._usual_return()

    def _usual_return(self) -> float:
        """Return the enthalpy (J/kg) at which a source leaves if nothing sets its flow."""
        source, designed = self.hot_inlet, self.hot_outlet.design.enthalpy
        warmer = source.enthalpy - source.design.enthalpy
        is_gas = not source.has_pressure and source.fluid.density(source.temperature) < _FAN_GAS
        return designed + (warmer if is_gas else min(warmer, 0.0))

    def limits(self, now: Conditions) -> Equations:
        if self._is_throttled and not self.hot_inlet.has_pressure:
            freezing = self.hot_inlet.fluid.freezing_point
            if freezing and self.rated_return_temperature >= freezing:
                yield "freezing the source", self.hot_outlet.temperature / freezing - 1


class Reheater(_OnceThrough):
    """Heats the working fluid between two turbines. Off design it passes what its surface can.

    Examples
    --------
    >>> from flowsheet.blocks import Reheater
    >>> reheater = Reheater(approach="15 K")
    """

    sections: Sections = 2
    """The number of sections of equal heat in which the exchanger is solved. They are cut again
    wherever a stream starts or stops boiling."""

    def off_design(self, now: Conditions) -> Equations:
        yield from self._balances()
        yield "heat transfer", self._surplus()

"""The second side of a condenser or a gas cooler, where a fluid of the plant takes its heat."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Annotated

from ...core import (
    Conditions,
    Equations,
    Inlet,
    InputError,
    MassFlow,
    Outlet,
    PressureDrop,
    Range,
    Run,
    SteadyBlock,
    Temperature,
)
from ._states import quality_of, superheat_of, superheated
from ._stream_path import StreamPath
from ._surface import ExchangerSurface, Pinch, temperature_of

_MOST_HEAT = 1.0001  # Of the design's.
_MOST_FLOW, _LEAST_HEAT = 4.0, 1e-3  # Of the coolant's flow and of the heat, at design.
# J/kg for the whole design flow. It only puts a limit on the flow on the scale of an enthalpy.
_FLOW_AS_ENTHALPY = 1e5


class PipedCoolant(ExchangerSurface):
    """An exchanger whose coolant may be a fluid of the plant, wired to its coolant ports."""

    pinch: Pinch | None = None
    """The least temperature difference to a piped coolant, at design."""
    coolant_inlet_temperature: Temperature | None = None
    """The temperature at which a piped coolant enters, at design."""
    coolant_outlet_temperature: Temperature | None = None
    """The temperature at which a piped coolant leaves, at design. It is held at every load, unless
    the plant sets the coolant's flow, or that would take four times the design's (twice,
    before a Stack)."""
    coolant_inlet_flow: Annotated[MassFlow, Range(above=0)] | None = None
    """The flow of a piped coolant, at design."""
    coolant_pressure_drop: PressureDrop = 0.0
    """The pressure that a piped coolant loses at design, if it is a working fluid. It goes with the
    square of the flow."""
    heat_led: bool = False
    """Whether the cycle runs as hard as keeps the coolant's design outlet, up to the design's
    heat and within its compressors' limits. A load or a pump then sets the coolant's flow, and the
    cycle takes no `load`."""

    inlet = Inlet()
    """The cycle's exhaust. Join several in a Mixer."""
    outlet = Outlet(flow_of=inlet)
    """The cooled working fluid, for the pump, the compressor or the throttle."""
    coolant_inlet = Inlet(side="coolant", optional=True)
    """An optional coolant that takes the heat: a heat-transfer fluid, or another working fluid."""
    coolant_outlet = Outlet(flow_of=coolant_inlet, side="coolant", optional=True)
    """The piped coolant, warmed."""

    gives_way = dict.fromkeys(("capacity", "pressure", "temperature"), "heat_led")

    _is_piped = _compressor_gives_way = False

    def start(self, run: Run) -> None:
        self._is_piped = self.is_wired("coolant_inlet")
        if self._is_piped and self.decides(self.coolant_inlet):
            feeds = [end.block for end in run.neighbours(self, "inlet")]
            self._compressor_gives_way = any(
                each.gives_way.get("coolant flow") and each.is_wired("load")
                for each in feeds
                if isinstance(each, SteadyBlock)
            )
        if not self._is_piped:
            own = PipedCoolant.__annotations__
            self._refuse_parameters(
                own, "this is for a piped coolant; wire coolant_inlet and coolant_outlet"
            )
        elif self.heat_led and self.decides(self.coolant_inlet):
            self._refuse_parameters(
                ["heat_led"], "this needs a HeatLoad or a pump to set the coolant's flow"
            )
        elif self.coolant_inlet.has_pressure:
            self._drops["cold"] = self.coolant_pressure_drop
        else:
            self._refuse_parameters(
                ["coolant_pressure_drop"], "give this to the coolant's own pump"
            )

    def _refuse_parameters(self, names: Iterable[str], advice: str) -> None:
        """Refuse the first of these parameters that the user has given, with this advice."""
        for name in names:
            if getattr(self, name) != getattr(type(self), name):
                raise InputError(f"{name}: {advice}")

    def _heat_released(self) -> float:
        """Return the heat in W that the working fluid gives up."""
        return self.inlet.flow * (self.inlet.enthalpy - self.outlet.enthalpy)

    def _working_path(self) -> StreamPath:
        return StreamPath.cooled(self.inlet, self.outlet, self._drop("hot", self.inlet))

    def _paths(self) -> tuple[StreamPath, StreamPath]:
        cold, warmed = self.coolant_inlet, self.coolant_outlet
        return self._working_path(), StreamPath.heated(cold, warmed, self._drop("cold", cold))

    def _piped_balances(self) -> Equations:
        cold, warmed = self.coolant_inlet, self.coolant_outlet
        if cold.has_pressure:
            yield "pressure drop", cold.pressure - warmed.pressure - self._drop("cold", cold)
        yield "energy", cold.flow * (warmed.enthalpy - cold.enthalpy) - self._heat_released()

    def _piped_design(self) -> Equations:
        cold, warmed = self.coolant_inlet, self.coolant_outlet
        if self.coolant_inlet_flow:
            yield "coolant_inlet_flow", cold.flow - self.coolant_inlet_flow
        yield from temperature_of("coolant_inlet", cold, self.coolant_inlet_temperature)
        yield from temperature_of("coolant_outlet", warmed, self.coolant_outlet_temperature)
        yield from self._piped_balances()
        if self.pinch:
            yield "pinch", self._profile().pinch()[0] - self.pinch

    def size(self) -> None:
        super().size()
        self._superheat, self._design_heat = None, self._heat_released()
        if self._is_piped and self.coolant_inlet.has_pressure:
            before, after = quality_of(self.coolant_inlet), quality_of(self.coolant_outlet)
            if (before or 0) < 1 <= (after or 0):
                self._superheat = round(superheat_of(self.coolant_outlet), 4)

    def limits(self, now: Conditions) -> Equations:
        """Yield a heat pump's limit as its coolant returns nearly as hot as it is to leave."""
        if self._compressor_gives_way and self._superheat is None:
            cold = self.coolant_inlet
            yield "coolant flow", 1 - cold.flow / (_MOST_FLOW * cold.design.flow)
            yield "least heat", self._heat_released() / self._design_heat - _LEAST_HEAT

    def _unless_bypassed(self, surplus: float) -> float:
        """Return the residual of the heat transfer, from the surface's surplus in K."""
        return surplus

    def _piped_off_design(self) -> Equations:
        cold, warmed = self.coolant_inlet, self.coolant_outlet
        yield from self._piped_balances()
        surplus = self._surplus_between(self._heat_released(), self.inlet, cold)
        yield "heat transfer", self._unless_bypassed(surplus)
        if self._superheat is not None:  # It boils the coolant, and is fed as much as it can.
            yield "superheat", superheated(warmed, self._superheat, sliding=True)
        elif self.decides(cold):
            excess = warmed.enthalpy - warmed.design.enthalpy
            if not self._compressor_gives_way:  # A warm return would need an endless flow.
                spare_flow = _MOST_FLOW - cold.flow / cold.design.flow
                excess = min(excess, _FLOW_AS_ENTHALPY * spare_flow)
            yield "coolant's outlet", excess
        if self.heat_led:
            # The margin keeps the limit's corner off the design point.
            beyond = (self._heat_released() - _MOST_HEAT * self._design_heat) / cold.flow
            yield "heat_led", max(warmed.enthalpy - warmed.design.enthalpy, beyond)

"""Where vapour turns to liquid."""

from __future__ import annotations

from ...core import (
    Conditions,
    EnergyOut,
    Equations,
    Inlet,
    Inlets,
    Outlet,
    Pressure,
    SteadyBlock,
    Stream,
    WorkingFluid,
)


def _saturated_liquid(stream: Stream) -> tuple[str, float]:
    return "saturation", stream.enthalpy - stream.working_fluid.saturated_enthalpy(
        stream.pressure, 0
    )


class Condenser(SteadyBlock):
    """Condenses the working fluid at a fixed pressure."""

    fluid: WorkingFluid
    """The cycle's working fluid."""
    pressure: Pressure
    """At every load."""

    inlet = Inlet()
    """Exhaust."""
    outlet = Outlet(flow_of=inlet)
    """Saturated liquid."""
    heat = EnergyOut()
    """Rejected."""

    def design(self, now: Conditions) -> Equations:
        yield "pressure", self.inlet.pressure - self.pressure
        yield "pressure drop", self.outlet.pressure - self.inlet.pressure
        yield _saturated_liquid(self.outlet)
        self.heat = self.inlet.flow * (self.inlet.enthalpy - self.outlet.enthalpy)


class Deaerator(SteadyBlock):
    """An open feedwater heater: it draws the steam that brings its water to the boil."""

    inlet = Inlets()
    """Water, and steam bled from the turbine."""
    outlet = Outlet(flow_of=inlet)
    """Saturated liquid."""

    def design(self, now: Conditions) -> Equations:
        for inlet in self.inlet:
            yield "pressure", inlet.pressure - self.outlet.pressure
        yield _saturated_liquid(self.outlet)
        yield (
            "energy",
            sum(each.flow * (each.enthalpy - self.outlet.enthalpy) for each in self.inlet),
        )

"""The user of steam."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from ...core import (
    Block,
    CashFlow,
    Conditions,
    EnergyOut,
    Equations,
    Fraction,
    Inlet,
    InputError,
    Outcome,
    Outlet,
    Output,
    Power,
    Price,
    Range,
    Run,
    SignalIn,
    Size,
    Step,
    Stream,
    Temperature,
)
from ...materials.isobar import in_its_phase
from ...materials.properties import celsius
from ..piping.junctions import Splitter
from .steam_ends import SteamSink
from .throttle import Throttle
from .turbine import Turbine


class SteamLoad(SteamSink):
    """Condenses steam at a stated pressure, and counts what that gives as heat delivered.

    Examples
    --------
    >>> from flowsheet.blocks import SteamLoad
    >>> steam_load = SteamLoad(rating="2 MW", pressure="6 bar")
    """

    rating: Annotated[Power, Range(above=0)] | None = None
    """The heat that the load takes at design."""
    return_temperature: Temperature | None = None
    """The temperature of the condensate: by default, its boiling point."""

    inlet = Inlet()
    """The steam that is to be condensed."""
    outlet = Outlet(flow_of=inlet, optional=True)
    """The condensate, at the steam's pressure. If this is not wired, it leaves the plant."""
    price = SignalIn(Price, default=0.0)
    """The price of the heat that is delivered."""
    heat = EnergyOut(total="delivered_heat")
    """The heat that is delivered."""
    revenue = Output(CashFlow, total="revenue")
    """The value of the delivered heat, at its price."""
    rated_heat = Size(Power)
    """The heat that is delivered at design."""

    def start(self, run: Run) -> None:
        if not self.is_wired("price"):
            self.declare(revenue=Output(CashFlow))
        if _is_extraction(run, self):  # It may stop while the turbine runs on.
            self.declare(load=SignalIn(Fraction, default=1.0))
        super().start(run)
        if not self.inlet.has_pressure:
            self.rated_heat = self.rating or self.rated_flow * self._usual_drop()

    def _condensate_enthalpy(self) -> float:
        """Return the enthalpy of the condensate, where the fluid's pressure is held."""
        fluid = self.inlet.fluid
        if not fluid.boiling:
            raise InputError(f"{fluid.name} does not condense; use a HeatLoad")
        if not self.return_temperature:
            return fluid.boiling[0]
        cold, bubble = in_its_phase(fluid, self.return_temperature), fluid.boiling[0]
        if cold > fluid.temperature(bubble):
            raise self._too_hot_a_return(fluid.temperature(sum(fluid.boiling) / 2))
        return fluid.enthalpy(cold)

    def _too_hot_a_return(self, boiling: float) -> InputError:
        return InputError(
            f"return_temperature: nothing would condense at {celsius(self.return_temperature or 0)}"
            f", for the steam is saturated at {celsius(boiling)}; lower it, or raise the pressure"
        )

    def step(self, now: Step) -> None:
        super().step(now)
        inlet, fluid = self.inlet, self.inlet.fluid
        meant = inlet.usual_enthalpy
        if meant and fluid.boiling and inlet.flow and max(meant, inlet.enthalpy) < fluid.boiling[0]:
            now.warn(
                self,
                f"it is fed liquid, for its supply is set to {celsius(fluid.temperature(meant))} "
                f"and boils at {celsius(fluid.temperature(fluid.boiling[0]))}; give the heater or "
                'the field "outlet_quality: 1" in the place of its outlet_temperature',
            )

    def _usual_drop(self) -> float:
        condensate, boiling = self._condensate_enthalpy(), self.inlet.fluid.boiling or (0.0, 0.0)
        return max(self.inlet.usual_enthalpy or 0.0, boiling[1]) - condensate

    def _stated_flow(self) -> float | None:
        return self.flow or (self.rating and self.rating / self._usual_drop())

    def _exchange(self, stream: Stream) -> None:
        condensate = min(self._condensate_enthalpy(), stream.enthalpy)
        self.heat = stream.flow * (stream.enthalpy - condensate)
        self.revenue = self.heat * self.price
        if self.is_wired("outlet"):
            self.outlet.enthalpy = condensate
        else:
            self.mass, self.energy = -stream.flow, -stream.flow * condensate

    def _common_equations(self) -> Equations:
        steam = self.inlet
        if self.return_temperature:
            condensate = self.fluid.enthalpy(self.pressure, self.return_temperature)
        else:
            condensate = self.fluid.saturated_enthalpy(self.pressure, 0)
        self.heat = steam.flow * (steam.enthalpy - condensate)
        self.revenue = self.heat * self.price
        yield from super()._common_equations()
        self.energy = -steam.flow * condensate
        if self.is_wired("outlet"):
            self.mass = self.energy = 0.0
            yield "pressure drop", self.outlet.pressure - steam.pressure
            yield "condensate", self.outlet.enthalpy - condensate

    def design(self, now: Conditions) -> Equations:
        cold, fluid = self.return_temperature, self.fluid
        if cold and fluid.boils_at(self.pressure):
            boiling = fluid.saturation_temperature(self.pressure)
            if cold > boiling:
                raise self._too_hot_a_return(boiling)
        yield from super().design(now)
        if self.rating:
            yield "rating", self.heat - self.rating

    def size(self) -> None:
        super().size()
        self.rated_heat = self.heat

    def verify(self) -> None:
        if self.heat <= 0:
            raise ValueError(
                f"it would be fed liquid at {celsius(self.inlet.temperature)}, and get no heat"
            )

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        sold = outcome.totals[self.name]["heat_MWh"]
        return {"priced_heat_MWh": sold} if self.is_wired("price") else {}


def _is_extraction(run: Run, load: Block) -> bool:
    """Return whether only throttles and splitters part a load from a turbine's inlet."""
    blocks = [load]
    for block in blocks:
        for end in run.neighbours(block):
            if end.port == "inlet" and isinstance(end.block, Turbine) and block is not load:
                return True
            is_steam = block is not load or end.own_port == "inlet"
            if is_steam and isinstance(end.block, Splitter | Throttle) and end.block not in blocks:
                blocks.append(end.block)
    return False

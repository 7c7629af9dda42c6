"""Where a cycle gives up its waste heat, and where vapour turns to liquid."""

from __future__ import annotations

from typing import Annotated

from ...core import (
    Chart,
    Conditions,
    EnergyIn,
    EnergyOut,
    Equations,
    Inlets,
    InputError,
    MassFlow,
    Outlet,
    Output,
    Power,
    Pressure,
    PressureDrop,
    Range,
    Run,
    SteadyBlock,
    Temperature,
    TemperatureDifference,
    WorkingFluid,
)
from ...materials.properties import celsius
from ...solvers.exchangers.counterflow import edges, least
from ._cooling import AmbientCooling
from ._piped_coolant import PipedCoolant
from ._states import saturated
from ._stream_path import StreamPath
from ._surface import Pinch, Sections
from .air_ends import Stack

_NEAR_THE_COLD_END = 1e-3
_NO_HEAT = 10.0  # J/kg
_LEAST_COOLANT, _MOST_COOLANT = 0.01, 2.0  # Of the design's flow, before a Stack.
# J/kg for the whole design flow. It only puts the least flow on the scale of an enthalpy.
_TRICKLE_AS_ENTHALPY = 1e6


class _Cooler(PipedCoolant):
    """The base of the exchangers that cool a working fluid: by air, water or a piped coolant."""

    fluid: WorkingFluid
    """The cycle's working fluid."""
    pressure: Pressure | None = None
    """The outlet's pressure at design."""
    temperature: Temperature | None = None
    """The outlet's temperature at design."""
    approach: Pinch | None = None
    """The outlet's temperature less the entering coolant's, at design."""
    pressure_drop: PressureDrop = 0.0
    """The pressure that the working fluid loses at design. It goes with the square of the flow."""
    cooling: AmbientCooling | None = None
    """The air or water that takes the heat. Without it or a piped coolant, the outlet stays as at
    design."""
    rating: Annotated[Power, Range(above=0)] | None = None
    """The heat that the working fluid gives up, at design."""

    heat = EnergyOut()
    """The heat that is rejected, with the work of the fans and pumps; or else that passed to the
    piped coolant."""
    power = EnergyIn()
    """The electricity that the fans and pumps draw. Wire it to the generator's or the grid's
    `loads`."""
    coolant_flow = Output(MassFlow)
    """The flow of cooling air or water, or of the piped coolant."""

    def configure(self) -> None:
        super().configure()
        cooling = self.cooling
        self._drops = {"hot": self.pressure_drop, "cold": 0.0}
        if cooling is None:
            return
        self._drops["cold"] = cooling.design_pressure_drop
        if self.shell_and_tube and (cooling.coolant == "air" or cooling.pressure_drop is not None):
            raise InputError("shell_and_tube: this cools with water, and finds its pressure drop")
        if cooling.temperature and "min_temperature" in cooling.model_fields_set:
            raise InputError("cooling: a fixed temperature needs no min_temperature")

    def start(self, run: Run) -> None:
        super().start(run)
        if self._is_piped:
            if self.cooling:
                raise InputError("cooling: the coolant ports are wired too; keep one of them")
            self.declare(heat=Output(Power))
        elif not self.cooling:
            self._refuse_parameters(
                ("approach", "shell_and_tube", "cost_per_conductance", "sections"),
                'this needs, say, "cooling: {coolant: water}", or wires to the coolant ports',
            )

    def _outlet_at(self, temperature: float) -> float:
        """Return a residual that is zero when the outlet has this temperature."""
        raise NotImplementedError

    def _common_equations(self) -> Equations:
        """Yield the equations that hold both at design and off design."""
        drop = self._drop("hot", self.inlet)
        yield "pressure drop", self.inlet.pressure - self.outlet.pressure - drop

    def design(self, now: Conditions) -> Equations:
        if self.pressure:
            yield "pressure", self.outlet.pressure - self.pressure
        if self.temperature:
            yield "temperature", self._outlet_at(self.temperature)
        if self.cooling and self.approach:
            yield "approach", self._outlet_at(self.cooling.inlet_temperature(now) + self.approach)
        yield from self._common_equations()
        if self.rating:
            yield "rating", self._heat_released() - self.rating
        if self._is_piped:
            self.heat, self.power = self._heat_released(), 0.0
            self.coolant_flow = self.coolant_inlet.flow
            if self.approach:
                yield "approach", self._outlet_at(self.coolant_inlet.temperature + self.approach)
            yield from self._piped_design()
            return
        if self.cooling:
            entering = self.cooling.inlet_temperature(now)
            self._set_coolant(
                self.cooling,
                entering,
                self._heat_released() / self._most_coolant_rise(self.cooling, entering),
            )
        else:
            self.power = 0.0
        self.heat = self._heat_released() + self.power

    def _most_coolant_rise(self, cooling: AmbientCooling, entering: float) -> float:
        """Return the most enthalpy (J/kg) that the coolant can gain and keep the pinch."""
        hot, enthalpy = self._working_path().side(), cooling.fluid.enthalpy
        approach = hot.temperature(0) - entering
        pinch = cooling.pinch or approach / 3
        if approach <= max(pinch, 0):
            margin = f" with a pinch of {pinch:g} K" if cooling.pinch else ""
            raise ValueError(
                f"{cooling.coolant} at {celsius(entering)} cannot cool it to "
                f"{celsius(hot.temperature(0))}{margin}; raise its temperature or pressure"
            )

        def slope(share: float) -> float:
            return (enthalpy(hot.temperature(share) - pinch) - enthalpy(entering)) / share

        return least(slope, [max(s, _NEAR_THE_COLD_END) for s in edges(self.sections, hot.kinks)])[
            0
        ]

    def _set_coolant(self, cooling: AmbientCooling, entering: float, flow: float) -> None:
        """Set the coolant's path and flow, and the power that moves it."""
        enthalpy = cooling.fluid.enthalpy(entering)
        self._coolant = StreamPath(
            cooling.fluid, flow, (enthalpy, enthalpy + self._heat_released() / flow)
        )
        self.coolant_flow = flow
        self.power = flow * cooling.work(entering, self._drops["cold"])

    def _paths(self) -> tuple[StreamPath, StreamPath]:
        return super()._paths() if self._is_piped else (self._working_path(), self._coolant)

    def size(self) -> None:
        if self.cooling or self._is_piped:
            super().size()
        self._is_sized, self._design_coolant_flow = True, self.coolant_flow

    def off_design(self, now: Conditions) -> Equations:
        yield from self._common_equations()
        if self._is_piped:
            self.coolant_flow, self.power = self.coolant_inlet.flow, 0.0
            yield from self._piped_off_design()
        elif self.cooling:
            share = self.inlet.flow / self.inlet.design.flow if self.cooling.staged else 1.0
            entering = self.cooling.inlet_temperature(now)
            self._set_coolant(self.cooling, entering, share * self._design_coolant_flow)
            mean_difference = self._heat_released() / (share * self.conductance)
            yield "heat transfer", self._unless_bypassed(self._profile().surplus(mean_difference))
        else:
            yield "outlet", self._outlet_as_designed()
        self.heat = self._heat_released() + self.power

    def _outlet_as_designed(self) -> float:
        """Return a residual that is zero when the outlet is as it was at design."""
        raise NotImplementedError

    def verify(self) -> None:
        drop = self.inlet.enthalpy - self.outlet.enthalpy
        if drop < -_NO_HEAT:
            raise ValueError("the working fluid would have to gain heat in it")
        if (self.cooling or self._is_piped) and (drop > _NO_HEAT or not self._is_sized):
            super().verify()

    def charts(self) -> list[Chart]:
        return super().charts() if self.cooling or self._is_piped else []


class Condenser(_Cooler):
    """Condenses the working fluid to saturated liquid.

    Give one of `pressure`, `temperature` and `approach`. With `cooling`, the pressure then follows
    the weather and the load. With its coolant ports wired, `pinch` will do too, and the pressure
    follows the coolant and the load.

    Examples
    --------
    >>> from flowsheet.blocks import Condenser
    >>> condenser = Condenser(temperature="40 degC", fluid="water")
    """

    subcooling: Annotated[TemperatureDifference, Range(at_least=0)] = 0.0
    """How far the outlet is below its bubble point, at every load."""
    sections: Sections = 2
    """The number of sections of equal heat in which the exchanger is solved. They are cut again
    where the exhaust starts to condense."""

    def _outlet_at(self, temperature: float) -> float:
        return self.outlet.pressure - self.fluid.saturation_pressure(temperature + self.subcooling)

    def guess(self, now: Conditions) -> Equations:
        if self.pinch:
            condensing = self.coolant_outlet.temperature + self.pinch
            yield "pinch", self._outlet_at(condensing - self.subcooling)

    def _common_equations(self) -> Equations:
        yield from super()._common_equations()
        outlet = self.outlet
        if outlet.pressure > self.fluid.critical_pressure:
            raise ValueError(
                f"{self.fluid.name} cannot condense above its critical "
                f"{celsius(self.fluid.critical_temperature)}; use another fluid, or a GasCooler "
                "with a pressure"
            )
        if self.subcooling:
            bubble = outlet.working_fluid.saturation_temperature(outlet.pressure)
            yield "subcooling", outlet.enthalpy - outlet.enthalpy_at(bubble - self.subcooling)
        else:
            yield "saturation", saturated(outlet, 0)

    def _outlet_as_designed(self) -> float:
        return self.outlet.pressure - self.outlet.design.pressure


class GasCooler(_Cooler):
    """Cools a gas or a supercritical fluid. Give a `temperature` or an `approach`.

    Off design the outlet's pressure is held, by changing the charge of fluid in the loop, unless a
    Stack sets it. With `cooling`, its temperature follows the weather and the load; or it follows
    a piped coolant. Gas that arrives colder than it could leave passes unchanged.

    Examples
    --------
    >>> from flowsheet.blocks import GasCooler
    >>> gas_cooler = GasCooler(temperature="32 degC", fluid="CO2", pressure="77 bar")
    """

    sections: Sections = 20
    """The number of sections of equal heat in which the exchanger is solved. Near the critical
    point, where the temperature is far from linear, many are needed."""

    def _outlet_at(self, temperature: float) -> float:
        return self.outlet.enthalpy - self.outlet.enthalpy_at(temperature)

    def guess(self, now: Conditions) -> Equations:
        if self.pinch:
            yield "pinch", self._outlet_at(self.coolant_inlet.temperature + self.pinch)

    def off_design(self, now: Conditions) -> Equations:
        yield "pressure", self.outlet.pressure - self.outlet.design.pressure
        yield from super().off_design(now)

    def start(self, run: Run) -> None:
        super().start(run)
        after = run.neighbours(self, "outlet")
        is_vented = any(isinstance(end.block, Stack | GasCooler) for end in after)
        self._is_open = is_vented and self.fluid.name == "Air"

    def optional_equations(self) -> list[str]:
        return ["pressure"] if self._is_open else []

    def _piped_off_design(self) -> Equations:
        cold, warmed = self.coolant_inlet, self.coolant_outlet
        if not (self._is_open and self._superheat is None and self.decides(cold)):
            yield from super()._piped_off_design()
            return
        # A warm return would need an endless flow, so the exhaust goes round the surface instead.
        yield from self._piped_balances()
        surplus = self._unless_bypassed(
            self._surplus_between(self._heat_released(), self.inlet, cold)
        )
        spare_flow = _MOST_COOLANT - cold.flow / cold.design.flow
        yield "heat transfer", min(surplus, 100 * spare_flow)  # A hundredth counts as a kelvin.
        # A cool exhaust would stop the flow, so a trickle leaves below its setting instead.
        excess = warmed.enthalpy - max(warmed.design.enthalpy, cold.enthalpy)
        lacking_flow = _LEAST_COOLANT - cold.flow / cold.design.flow
        yield "coolant's outlet", max(excess, _TRICKLE_AS_ENTHALPY * lacking_flow)

    def _outlet_as_designed(self) -> float:
        return self.outlet.enthalpy - min(self.outlet.design.enthalpy, self.inlet.enthalpy)

    def _unless_bypassed(self, surplus: float) -> float:
        return max(surplus, (self.outlet.enthalpy - self.inlet.enthalpy) / 1e3)


class Deaerator(SteadyBlock):
    """An open feedwater heater: it draws the steam that brings its water to the boil.

    Examples
    --------
    >>> from flowsheet.blocks import Deaerator
    >>> deaerator = Deaerator()
    """

    inlet = Inlets()
    """The water, and the steam that is bled from the turbine."""
    outlet = Outlet(flow_of=inlet)
    """The feedwater, as saturated liquid."""

    def design(self, now: Conditions) -> Equations:
        for inlet in self.inlet:
            yield "pressure", inlet.pressure - self.outlet.pressure
        yield "saturation", saturated(self.outlet, 0)
        given = sum(each.flow * (each.enthalpy - self.outlet.enthalpy) for each in self.inlet)
        yield "energy", given

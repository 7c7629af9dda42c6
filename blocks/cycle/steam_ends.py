"""Where steam, or any other working fluid, begins and ends."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Annotated, ClassVar, cast

from ...core import (
    Conditions,
    ConverterRole,
    EnergyIn,
    Equations,
    Fraction,
    Inlet,
    InputError,
    MassFlow,
    MassIn,
    Outlet,
    Output,
    Pressure,
    Range,
    Run,
    SignalIn,
    SimulationError,
    Size,
    SteadyBlock,
    Step,
    Stream,
    Temperature,
    TemperatureDifference,
    WorkingFluid,
)
from ...materials.isobar import in_its_phase
from ...materials.saturation import Saturation
from ._states import superheated

_TRICKLE = 1e-6  # kg/s


class _SteamBoundary(SteadyBlock):
    """The base of the blocks at which a working fluid enters or leaves the plant."""

    fluid: WorkingFluid = cast(WorkingFluid, "Water")
    """The working fluid."""
    pressure: Pressure
    """The pressure, which is held at every load."""
    flow: Annotated[MassFlow, Range(above=0)] | None = None
    """The flow at design. It always holds, unless a `load` or the rest of the plant decides."""

    load = SignalIn(Fraction, default=1.0, throttle=True)
    """The flow, as a share of the design's. If this is not wired, the rest of the plant decides."""
    steam_flow = Output(MassFlow)
    """The flow along the block's wire."""
    rated_flow = Size(MassFlow)
    """The flow at design."""
    mass = MassIn()
    """The flow into the plant, which is negative if it leaves."""
    energy = EnergyIn()
    """The enthalpy that enters the plant with that flow."""

    role = ConverterRole(load=load, rated_flow=rated_flow)
    gives_way: ClassVar[Mapping[str, str]] = {"drum pressure": "load"}

    def _stream(self) -> Stream:
        raise NotImplementedError

    def _pressure_equation(self) -> tuple[str, float]:
        """Return the equation that fixes the pressure off design."""
        return "held pressure", self._stream().pressure - self.pressure

    def _design_pressure(self) -> float:
        return self.pressure

    def _common_equations(self) -> Equations:
        """Yield the equations that hold both at design and off design, and set the outputs."""
        self.steam_flow = self._stream().flow
        yield from ()

    def flows_set(self) -> list[Stream]:
        is_led = self.is_wired("load") and not self._stream().has_pressure
        return [self._stream()] if is_led else []

    def flows_offered(self) -> list[Stream]:
        return [self._stream()] if self._stated_flow() else []

    def _stated_flow(self) -> float | None:
        """Return the flow at full load that follows from its own parameters, if any does."""
        return self.flow

    def start(self, run: Run) -> None:
        if not self._stream().has_pressure:
            self.rated_flow = self._stated_flow() or 0.0
            if self.is_wired("load") and not self.rated_flow:
                raise InputError("flow: the load is a share of this, so give it")

    def step(self, now: Step) -> None:
        """Step outside any cycle, where a neighbour with a state holds the pressure."""
        stream = self._stream()
        if self.decides(stream):
            stream.flow = max(self.load, 0.0) * self.rated_flow
        if stream.flow < -_TRICKLE:
            raise SimulationError(
                f"its flow runs backwards, at {stream.flow:.3g} kg/s; let the rest of the plant "
                "give it as much as it takes"
            )
        self.steam_flow = stream.flow
        self._exchange(stream)

    def _exchange(self, stream: Stream) -> None:
        """Set the outputs for the fluid that crosses the plant's boundary in a step."""
        self.mass, self.energy = -stream.flow, -stream.flow * stream.enthalpy

    def design(self, now: Conditions) -> Equations:
        yield "pressure", self._stream().pressure - self._design_pressure()
        yield from self._common_equations()
        if self.flow:
            yield "flow", self.steam_flow - self.flow

    def size(self) -> None:
        self.rated_flow = self.steam_flow

    def off_design(self, now: Conditions) -> Equations:
        yield self._pressure_equation()
        yield from self._common_equations()
        if self.is_wired("load"):
            yield "load", self.steam_flow / self.rated_flow - self.load
        elif self.flow:
            yield "stated flow", self.steam_flow - self.flow

    def optional_equations(self) -> list[str]:
        return ["stated flow"]


class SteamSource(_SteamBoundary):
    """Gives steam or feedwater at a stated pressure: by default, saturated vapour.

    Examples
    --------
    >>> from flowsheet.blocks import SteamSource
    >>> steam_source = SteamSource(pressure="10 bar", temperature="200 degC")
    """

    temperature: Temperature | None = None
    """The temperature of the fluid, if it is superheated vapour or subcooled liquid."""
    quality: Fraction | None = None
    """The vapour's share of the mass."""
    sliding_from: Pressure | None = None
    """The pressure at design, if it is not held. It then follows `drum_pressure` down to
    `pressure`, and is throttled only as far as a `load` needs."""

    outlet = Outlet()
    """The fluid that enters the plant."""
    drum_pressure = SignalIn(Pressure, default=0.0)
    """An optional higher pressure at which the steam is saturated, before it is throttled to
    `pressure`."""

    def configure(self) -> None:
        if self.temperature and self.quality is not None:
            raise InputError("quality: give this or a temperature, not both")
        if not self.temperature and self.quality is None:
            self.quality = 1.0
        if self.sliding_from and self.sliding_from < self.pressure:
            raise InputError(
                f"sliding_from: the pressure slides down to {self.pressure / 1e5:.4g} bar, so give "
                "at least that"
            )
        self.declare(drum_pressure=SignalIn(Pressure, default=self._design_pressure()))

    def start(self, run: Run) -> None:
        if self.temperature and self.is_wired("drum_pressure"):
            raise InputError("temperature: drum_pressure is wired too; keep one of them")
        if self.sliding_from and not self.is_wired("drum_pressure"):
            raise InputError("sliding_from: wire the pressure that it follows to drum_pressure")
        if self.sliding_from and not self.outlet.has_pressure:
            raise InputError(
                "sliding_from: a device with a state holds its outlet's pressure, so remove this"
            )
        super().start(run)
        if not self.outlet.has_pressure:
            self._exchange(self.outlet)

    def _design_pressure(self) -> float:
        return self.sliding_from or self.pressure

    def _pressure_equation(self) -> tuple[str, float]:
        if self.sliding_from:
            return "open valve", self.outlet.pressure - self._drum_pressure()
        return super()._pressure_equation()

    def _drum_pressure(self) -> float:
        return max(self.drum_pressure, self.pressure)

    def optional_equations(self) -> list[str]:
        return ["open valve", *super().optional_equations()]

    def limits(self, now: Conditions) -> Equations:
        if self.sliding_from:
            margin = self._drum_pressure() - self.outlet.pressure
            yield "drum pressure", margin / self.sliding_from

    def _exchange(self, stream: Stream) -> None:
        if self.temperature:
            stream.temperature = in_its_phase(stream.fluid, self.temperature)
        elif not (ends := stream.fluid.boiling):
            raise InputError(f"temperature: {stream.fluid.name} does not boil, so give this")
        else:
            if self.drum_pressure > self.pressure:
                drum = _saturation(self.fluid).at_pressure(self.drum_pressure)
                ends = drum.liquid_enthalpy, drum.vapour_enthalpy
            stream.enthalpy = ends[0] + (self.quality or 0.0) * (ends[1] - ends[0])
        self.mass, self.energy = stream.flow, stream.flow * stream.enthalpy

    def _stream(self) -> Stream:
        return self.outlet

    def _common_equations(self) -> Equations:
        outlet = self.outlet
        self.mass, self.energy = outlet.flow, outlet.flow * outlet.enthalpy
        yield from super()._common_equations()
        if self.temperature:
            enthalpy = self.fluid.enthalpy(self.pressure, self.temperature)
        else:
            enthalpy = self.fluid.saturated_enthalpy(self._drum_pressure(), self.quality or 0.0)
        yield "enthalpy", outlet.enthalpy - enthalpy


class SteamSink(_SteamBoundary):
    """Takes steam or condensate away at a stated pressure. It is not counted as heat delivered.

    Examples
    --------
    >>> from flowsheet.blocks import SteamSink
    >>> steam_sink = SteamSink(pressure="3 bar")
    """

    superheat: TemperatureDifference | None = None
    """How far the steam is above its dew point at design; zero for saturated vapour."""

    inlet = Inlet()
    """The fluid that leaves the plant."""

    def _stream(self) -> Stream:
        return self.inlet

    def _common_equations(self) -> Equations:
        self.mass, self.energy = -self.inlet.flow, -self.inlet.flow * self.inlet.enthalpy
        return super()._common_equations()

    def design(self, now: Conditions) -> Equations:
        yield from super().design(now)
        if self.superheat is not None:
            yield "superheat", superheated(self.inlet, self.superheat)


@functools.cache
def _saturation(fluid: WorkingFluid) -> Saturation:
    return Saturation(fluid, 0.92 * fluid.critical_pressure)

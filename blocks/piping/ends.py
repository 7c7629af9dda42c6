"""Where fluid enters and leaves the plant."""

from __future__ import annotations

from ...core import (
    Block,
    ConverterRole,
    EnergyIn,
    Fluid,
    Inlet,
    InputError,
    MassFlow,
    MassIn,
    Outlet,
    Run,
    SignalIn,
    Step,
    Stream,
    Temperature,
)
from ...materials.isobar import in_its_phase


class _FluidBoundary(Block):
    fluid: Fluid | None = None
    """The fluid, unless the wires bring one."""
    temperature: Temperature | None = None
    """The temperature of the fluid that it gives."""
    flow: MassFlow | None = None
    """The flow along the wire. Without it or `set_flow`, the rest of the plant decides."""

    set_flow = SignalIn(MassFlow, default=0.0)
    """The flow as a signal, in the place of `flow`."""
    set_temperature = SignalIn(Temperature, default=0.0)
    """The temperature as a signal, in the place of `temperature`."""
    mass = MassIn()
    """The flow into the plant."""
    energy = EnergyIn()
    """The enthalpy that this flow brings into the plant."""

    role = ConverterRole(set_flow=set_flow)

    def _flows_set(self, stream: Stream) -> list[Stream]:
        return [stream] if self.flow is not None or self.is_wired("set_flow") else []

    def _start(self, stream: Stream) -> None:
        for name in ("flow", "temperature"):
            if getattr(self, name) is not None and self.is_wired(f"set_{name}"):
                raise InputError(f"{name}: set_{name} is wired too; keep one of them")
        self.set_flow = self.flow or self.set_flow
        self.set_temperature = self.temperature or self.set_temperature
        self._sets_flow = self.decides(stream)
        if self._sets_flow:
            stream.fixed_flow = self.flow

    def _exchange(self, stream: Stream, inwards: int) -> None:
        if self._sets_flow:
            stream.flow = self.set_flow
        self.mass = inwards * stream.flow
        if self.mass > 0 or (self.mass == 0 and inwards > 0):
            if not self.set_temperature:
                raise InputError('fluid flows out of it, so it needs a "temperature"')
            stream.temperature = in_its_phase(stream.fluid, self.set_temperature)
        self.energy = self.mass * stream.enthalpy


class Source(_FluidBoundary):
    """Gives fluid at a set temperature. It takes the fluid back if the flow reverses."""

    outlet = Outlet()
    """The fluid that goes into the plant."""

    def flows_set(self) -> list[Stream]:
        return self._flows_set(self.outlet)

    def start(self, run: Run) -> None:
        self._start(self.outlet)
        if self.temperature is None and not self.is_wired("set_temperature"):
            raise InputError("temperature: give it, or wire a signal to set_temperature")
        if self.set_temperature:
            self.outlet.temperature = in_its_phase(self.outlet.fluid, self.set_temperature)

    def step(self, now: Step) -> None:
        self._exchange(self.outlet, 1)


class Sink(_FluidBoundary):
    """Takes fluid away. If the flow reverses, it gives fluid at its temperature."""

    inlet = Inlet()
    """The fluid that goes out of the plant."""

    def flows_set(self) -> list[Stream]:
        return self._flows_set(self.inlet)

    def start(self, run: Run) -> None:
        self._start(self.inlet)

    def step(self, now: Step) -> None:
        self._exchange(self.inlet, -1)

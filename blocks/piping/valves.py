"""Three-way valves. Each gives a share, and the engine divides the flow and mixes the fluid."""

from __future__ import annotations

from ...core import (
    Block,
    ConverterRole,
    Duration,
    Fraction,
    Inlet,
    InputError,
    Outlet,
    Output,
    Run,
    SignalIn,
    State,
    Step,
    Temperature,
)
from ...materials.isobar import in_its_phase
from ._shares import within_its_range

# K. Between branches that are closer than this, a thermostat's action is spread over this much.
_BAND = 0.1
_FLUSHING = 3600.0  # s, for which a hot branch that has cooled may be the colder.


class _Commanded(Block):
    share = SignalIn(Fraction)
    """The share of the flow that does not take the bypass, from 0 to 1."""

    role = ConverterRole(load=share)

    def step(self, now: Step) -> None:
        self.share = within_its_range(self, "share", now)


class MixingValve(_Commanded):
    """A three-way valve that joins two flows, in the proportion that a signal gives."""

    inlet = Inlet()
    """The branch that gives the `share` of the flow."""
    bypass = Inlet()
    """The branch that gives the rest of the flow."""
    outlet = Outlet(flow_of=(inlet, bypass), share="share")
    """The mixture."""


class DivertingValve(_Commanded):
    """A three-way valve that divides a flow, in the proportion that a signal gives."""

    outlet = Outlet()
    """The branch that takes the `share` of the flow."""
    bypass = Outlet()
    """The branch that takes the rest of the flow."""
    inlet = Inlet(flow_of=(outlet, bypass), share="share")
    """The whole flow."""


class ThermostaticValve(Block):
    """A three-way valve that mixes a hot and a cold flow to a set temperature, as far as it can."""

    temperature: Temperature | None = None
    """The temperature that the mixture should have."""
    reversible: bool = False
    """Whether the valve finds out which branch is the hotter. Otherwise it opens `hot` whenever the
    mixture is too cold, as a thermostat does, and so flushes a pipe that has cooled."""

    hot = Inlet()
    """The branch that opens to warm the mixture."""
    cold = Inlet()
    """The branch that opens to cool the mixture."""
    outlet = Outlet(flow_of=(hot, cold), share="share")
    """The mixture. A flow that runs backwards leaves by `hot`."""
    set_temperature = SignalIn(Temperature, default=0.0)
    """The mixture's temperature as a signal, in the place of `temperature`."""
    share = Output(Fraction)
    """The share of the flow that comes through `hot`."""
    _time_swapped = State(Duration)
    """The time for which the hot branch has been too cold while the cold one was too hot."""

    def start(self, run: Run) -> None:
        if (self.temperature is None) != self.is_wired("set_temperature"):
            raise InputError("temperature: give it or wire a signal to set_temperature, not both")
        fluid = self.outlet.fluid
        if self.temperature and (violation := fluid.out_of_range(self.temperature)):
            raise InputError(f"temperature: {violation}; change it, or use another fluid")
        self.set_temperature = self.temperature or self.set_temperature
        self._band = _BAND * fluid.specific_heat(self.set_temperature)

    def step(self, now: Step) -> None:
        hot, cold, flow = self.hot.enthalpy, self.cold.enthalpy, self.outlet.flow
        wanted = self.outlet.enthalpy_at(in_its_phase(self.outlet.fluid, self.set_temperature))
        spread = max(abs(hot - cold) if self.reversible else hot - cold, self._band)
        lean = min(max((wanted - (hot + cold) / 2) / spread, -0.5), 0.5)
        if self.reversible:
            lean *= (hot - cold) / spread
        self.share = 1.0 if flow < 0 else 0.5 + lean

        is_swapped = flow > 0 and hot + self._band < wanted < cold - self._band
        if is_swapped and self._time_swapped >= _FLUSHING and not self.reversible:
            now.warn(
                self,
                "its hot branch is colder than it should give, and its cold one hotter, so it "
                'misses that temperature; swap their wires, or give "reversible: true"',
            )
        self._time_swapped = self._time_swapped + now.duration if is_swapped else 0.0

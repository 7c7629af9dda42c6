"""A cooler that gives a fluid's heat to the air."""

from __future__ import annotations

from typing import Annotated

from ...core import (
    Block,
    CostPerPower,
    Efficiency,
    EnergyOut,
    Fluid,
    Fraction,
    Inlet,
    InputError,
    MassFlow,
    Outlet,
    Output,
    Power,
    PressureDrop,
    Range,
    Run,
    SignalIn,
    Step,
    Temperature,
    TemperatureDifference,
    si,
)
from ...materials.isobar import in_its_phase
from ...materials.named_fluids import fluid_named
from ...solvers.exchangers.rated import Entering, passed_heat, share_at_zero, surplus
from .heat_exchanger import effectiveness, mean_specific_heat

_FAN_BAND = 1.0  # K. The fans stop over this much, as the fluid comes down to the air.
_ROUNDING = 1e-9  # kg/s, which flows that cancel may leave.


class DryCooler(Block):
    """Finned coils with fans, in counterflow, by the effectiveness–NTU method.

    The fans go on and off to hold the outlet temperature, and draw power in proportion. The
    coils even that out, so the flow of air and the UA count by their means. A working fluid, which
    may condense, is solved in sections that share one coefficient.
    """

    sized_by = ("rating",)

    rating: Annotated[Power, Range(above=0)]
    """The heat given at the design point, where the air warms as much as the fluid cools."""
    approach: Annotated[TemperatureDifference, Range(above=0)] = 10.0
    """The fluid's outlet above the entering air, at the design point. UA is `rating` over this."""
    cooling_range: Annotated[TemperatureDifference, Range(above=0)] = 10.0
    """How much the fluid cools at the design point. It fixes the flow of air."""
    outlet_temperature: Temperature | None = None
    """The lowest temperature to which the fluid is cooled. By default, it is cooled as far as it
    can be."""
    ambient_temperature: Temperature | None = None
    """The temperature of the air; by default, the weather's."""
    fluid: Fluid | None = None
    """The fluid, unless the wires bring one."""
    air_pressure_drop: PressureDrop = si("100 Pa")
    """The pressure against which the fans work."""
    fan_efficiency: Efficiency = 0.6
    """The efficiency of the fans, with their motors."""
    cost_per_power: CostPerPower = si("80 USD/kW")
    """The cost for each unit of the rating. The default is an assumption."""

    inlet = Inlet()
    """The warm fluid."""
    outlet = Outlet(flow_of=inlet)
    """The cooled fluid."""
    set_temperature = SignalIn(Temperature, default=0.0)
    """The outlet's temperature as a signal, in the place of `outlet_temperature`."""
    fans = SignalIn(Fraction, default=1.0)
    """The share of the time for which the fans may run."""
    heat = EnergyOut()
    """The heat given to the air."""
    air_flow = Output(MassFlow)
    """The flow of air through the coils."""
    power = Output(Power)
    """The electricity that the fans draw; wire it to the grid's `loads`."""

    def start(self, run: Run) -> None:
        if self.outlet_temperature and self.is_wired("set_temperature"):
            raise InputError("outlet_temperature: set_temperature is wired too; keep one of them")
        if not (self.ambient_temperature or run.has_weather):
            raise InputError('ambient_temperature: give this, or add "weather: daggett" or a file')
        if not self.ambient_temperature:
            run.weather.column("temperature")
        self.set_temperature = self.outlet_temperature or self.set_temperature
        self._air = fluid_named("air")

    def step(self, now: Step) -> None:
        flow, air = abs(self.inlet.flow), self.ambient_temperature or now.weather("temperature")
        source = self.inlet if self.inlet.flow >= 0 else self.outlet
        lead, drop, running = source.temperature - air, 0.0, 0.0
        setting = in_its_phase(source.fluid, self.set_temperature)
        wanted = source.enthalpy - source.enthalpy_at(setting)
        if min(lead, wanted, self.fans) > 0:
            running = min(self.fans, 1.0, lead / _FAN_BAND)
            if source.fluid.pressure and flow > _ROUNDING:
                hot = Entering(source.fluid, source.enthalpy, flow)
                drop, running = self._in_sections(hot, air, wanted, running)
            else:
                specific_heat = mean_specific_heat(source.fluid, source.temperature, air)
                most, rate = specific_heat * lead, flow * specific_heat
                drop = most * self._approach_share(rate, running)
                if drop > wanted:
                    drop, running = wanted, self._running_for(wanted / most, rate, running)
        self.heat = flow * drop
        end = self.outlet if source is self.inlet else self.inlet
        end.enthalpy = source.enthalpy - drop
        self.air_flow = self.rating / self.cooling_range / self._air.specific_heat(air)
        self.air_flow *= running if flow > _ROUNDING else 0.0
        volume_flow = self.air_flow / self._air.density(air)
        self.power = volume_flow * self.air_pressure_drop / self.fan_efficiency

    def _in_sections(
        self, hot: Entering, air: float, wanted: float, running: float
    ) -> tuple[float, float]:
        """Return a working fluid's drop in J/kg, up to that wanted, and the share of the fans."""
        conductance, entering = running * self.rating / self.approach, self._air.enthalpy(air)
        air_flow = running * self.rating / self.cooling_range / self._air.specific_heat(air)

        def cold(share: float) -> Entering:
            return Entering(self._air, entering, share * air_flow)

        drop = passed_heat(conductance, hot, cold(1.0)) / hot.flow
        if drop <= wanted:
            return drop, running
        share = share_at_zero(lambda x: surplus(wanted * hot.flow, x * conductance, hot, cold(x)))
        return wanted, share * running

    def _approach_share(self, rate: float, running: float) -> float:
        """Return how far a flow of `rate` W/K gets towards the air, at this share of the fans."""
        if not rate:
            return 1.0
        lesser, greater = sorted((rate, running * self.rating / self.cooling_range))
        conductance = running * self.rating / self.approach
        return effectiveness(conductance, lesser, greater, counterflow=True) * lesser / rate

    def _running_for(self, approached: float, rate: float, high: float) -> float:
        """Return the share of the fans at which a flow gets so far towards the air."""
        low = 0.0
        for _ in range(40):
            middle = (low + high) / 2
            too_far = self._approach_share(rate, middle) > approached
            low, high = (low, middle) if too_far else (middle, high)
        return high

    def capital_cost(self) -> float:
        return self.cost_per_power * self.rating

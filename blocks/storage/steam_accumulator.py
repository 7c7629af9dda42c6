"""The sliding-pressure (Ruths) steam accumulator."""

from __future__ import annotations

import math
from typing import Annotated, cast

import numpy as np

from ...core import (
    Conductance,
    CostPerMass,
    Drift,
    Energy,
    EnergyIn,
    EnergyOut,
    Fraction,
    InputError,
    MassFlow,
    MassIn,
    Output,
    Power,
    Pressure,
    Range,
    Run,
    SignalIn,
    SimulationError,
    Size,
    State,
    Step,
    StoredEnergy,
    StoredMass,
    StoreRole,
    Temperature,
    Volume,
    WorkingFluid,
    si,
)
from ...materials.saturation import Saturation
from ..piping._surroundings import Surrounded

_HYSTERESIS = 0.1  # Of the range of pressure.
_RELIEF = 1.02  # Of the greatest pressure.
_LEEWAY = 0.05  # Of the pressure of a source or a sink.
_HIGHEST_LEVEL = 0.98
# A user at sliding pressure has the pressure of the step's start. At the usual limit on drift, this
# weight keeps the fall in a step to 1 K, or about 2% of the pressure.
_SLIDING_DRIFT = 40.0
_STEEL_DENSITY, _STEEL_STRESS = 7850.0, 140e6  # kg/m³, and the Pa that a boiler plate is allowed.


class SteamAccumulator(Surrounded):
    """A vessel of boiling water and its steam, in equilibrium. Its steel holds no heat.

    Steam reaches it through a SteamSink and leaves through a SteamSource, whose `mass` and `energy`
    are wired to it; `parts/steam_accumulator.yaml` has the three together. Water is drained above a
    level of 98%, and made up below half of `fill`.
    """

    volume: Annotated[Volume, Range(above=0)]
    """The inner volume of the vessel."""
    max_pressure: Pressure
    """The pressure when it is full. A relief valve opens 2% above this."""
    min_pressure: Pressure
    """The pressure when it is spent."""
    initial_pressure: Pressure | None = None
    """The pressure at the start; by default, the `min_pressure`."""
    fill: Annotated[Fraction, Range(above=0, at_most=0.95)] = 0.9
    """The water's share of the volume, when it is full."""
    loss_conductance: Conductance = 0.0
    """The UA to the surroundings."""
    fluid: WorkingFluid = cast(WorkingFluid, "Water")
    """The fluid that it holds."""
    steel_cost_per_mass: CostPerMass = si("6 USD/kg")
    """The cost for each mass of the shell that its pressure needs, installed with its fittings and
    insulation."""

    drawn_mass = SignalIn(MassFlow, many=True)
    """The `mass` of its source and its sink."""
    drawn_energy = SignalIn(Power, many=True)
    """The `energy` of its source and its sink."""
    pressure = State(Pressure)
    """The pressure of the steam."""
    temperature = State(Temperature)
    """The temperature of water and steam."""
    level = State(Fraction)
    """The water's share of the volume."""
    usable_heat = State(Energy, total="stored_heat")
    """The heat that its water gives up, down to the least pressure."""
    capacity = Size(Energy)
    """The `usable_heat` when it is full."""
    accepting = Output(Fraction)
    """A flag that is one, except from when the vessel is full until a tenth of its range of
    pressure is free."""
    supplying = Output(Fraction)
    """A flag that is one, except from when the vessel is spent until it has regained a tenth of its
    range of pressure."""
    was_full = State(Fraction)
    """A flag that is one while the vessel is not `accepting`."""
    was_spent = State(Fraction)
    """A flag that is one while the vessel is not `supplying`."""
    mass = MassIn()
    """The steam and water that enter, less those that leave."""
    energy = EnergyIn()
    """The enthalpy that comes with the steam and water, but for what is vented."""
    make_up = Output(MassFlow)
    """The water that is added at 20 °C. It is negative for boiling water that is drained."""
    vented = EnergyOut(total="discarded_heat")
    """The heat lost through the relief valve."""
    loss = EnergyOut()
    """The heat lost to the surroundings."""
    stored_mass = StoredMass()
    """The mass of the water and the steam."""
    stored_energy = StoredEnergy()
    """The internal energy of the water and the steam."""
    drift = Drift()

    role = StoreRole(stored=usable_heat, supply_temperature=temperature)

    def configure(self) -> None:
        if self.min_pressure >= self.max_pressure:
            raise InputError("min_pressure: this must be below the max_pressure")
        if self.max_pressure > (highest := 0.9 * self.fluid.critical_pressure):
            raise InputError(f"max_pressure: this must be below {highest / 1e5:.4g} bar, to boil")
        if (self.initial_pressure or 0.0) > self.max_pressure:
            raise InputError("initial_pressure: this cannot be above the max_pressure")

    def start(self, run: Run) -> None:
        self._find_air(run, loses_heat=self.loss_conductance > 0)
        self._ends = run.neighbours(self, "drawn_mass")
        self._sliding_ends = [e for e in self._ends if getattr(e.block, "sliding_from", None)]
        self._curve = curve = Saturation(self.fluid, _RELIEF * self.max_pressure)
        self._spent_enthalpy = curve.at_pressure(self.min_pressure).liquid_enthalpy
        self._specific_heats = np.gradient(curve.rows.liquid_enthalpy, curve.rows.temperature)
        self._cold_water = float(
            np.interp(293.15, curve.rows.temperature, curve.rows.liquid_enthalpy)
        )
        self._set_content(self.max_pressure)
        self._measure()
        self.capacity = self.usable_heat
        self._set_content(self.initial_pressure or self.min_pressure)
        self._measure()
        self.was_spent = float(self.pressure <= self.min_pressure * (1 + 1e-6))

    def _set_content(self, pressure: float) -> None:
        """Fill it as if it had been full, and had flashed down to this pressure."""
        full = self._curve.at_pressure(self.max_pressure)
        mass = self.volume * (self.fill / full.liquid_volume + (1 - self.fill) / full.vapour_volume)
        energy, before = full.internal_energy(mass, self.volume), full
        for each in np.geomspace(self.max_pressure, pressure, 100)[1:].tolist():
            after = self._curve.at_pressure(each)
            leaving = (before.vapour_enthalpy + after.vapour_enthalpy) / 2
            steam = after.steam_to_let_off(mass, energy, self.volume, leaving)
            mass, energy, before = mass - steam, energy - steam * leaving, after
        self.stored_mass, self.stored_energy = mass, energy

    def _measure(self) -> None:
        state = self._curve.holding(self.stored_mass, self.stored_energy, self.volume)
        self.pressure, self.temperature = state.pressure, state.temperature
        water = self.stored_mass - state.vapour_mass(self.stored_mass, self.volume)
        self.level = water * state.liquid_volume / self.volume
        self.usable_heat = max(water * (state.liquid_enthalpy - self._spent_enthalpy), 0.0)

    def step(self, now: Step) -> None:
        self._switch(now)
        self._check_pressures()
        before, duration = self.temperature, now.duration
        if self.loss_conductance:
            self._lose_heat(now)
        self.mass, self.energy = -self.drawn_mass, -self.drawn_energy
        self._hold_level(duration)
        self.stored_mass += self.mass * duration
        self.stored_energy += (self.energy - self.loss) * duration
        relief = self._curve.highest
        content = self.stored_mass, self.stored_energy, self.volume
        if (steam := relief.steam_to_let_off(*content, relief.vapour_enthalpy)) > 0:
            self.stored_mass -= steam
            self.stored_energy -= steam * relief.vapour_enthalpy
            self.mass -= steam / duration
            self.vented = steam * relief.vapour_enthalpy / duration
        self._measure()
        if not 0 < self.level < 1:
            raise SimulationError("it would run dry or flood; give it a greater volume")
        self.drift = abs(self.temperature - before)
        for end in self._sliding_ends:
            if end.read() > 0:
                self.drift = _SLIDING_DRIFT * abs(self.temperature - before)

    def _lose_heat(self, now: Step) -> None:
        """Set the mean loss of a vessel that cools towards the air over the step."""
        temperatures = self._curve.rows.temperature
        specific_heat = float(np.interp(self.temperature, temperatures, self._specific_heats))
        decay = self.loss_conductance * now.duration / (self.stored_mass * specific_heat)
        lead = self.temperature - self._air_now(now)
        self.loss = self.loss_conductance * lead * -math.expm1(-decay) / decay
        if lead > 0 and self.temperature <= temperatures[0]:
            now.warn(self, "it would freeze, which is not modelled; insulate it, or keep it in use")

    def _check_pressures(self) -> None:
        """Check that no steam flows to a higher pressure, at any one of its ends."""
        for end in self._ends:
            flow, held = end.read(), getattr(end.block, "pressure", None)
            least = max(self.min_pressure, held or 0.0)
            if flow > 0 and self.pressure < (1 - _LEEWAY) * least:
                raise SimulationError(
                    f"{end.block.name} draws steam from it below {least / 1e5:.4g} bar; let its "
                    "`supplying` stop the user, at a min_pressure that is no less than that"
                )
            if flow < 0 and held and self.pressure > (1 + _LEEWAY) * held:
                raise SimulationError(
                    f"{end.block.name} charges it above its own {held / 1e5:.4g} bar; let its "
                    "`accepting` stop the supply, at a max_pressure that is no more than that"
                )

    def _hold_level(self, duration: float) -> None:
        """Add or drain water, so that a level beyond its limits is put right within about a
        minute."""
        lack = min(max(self.level, self.fill / 2), _HIGHEST_LEVEL) - self.level
        if lack:
            state = self._curve.at_pressure(self.pressure)
            water = -np.expm1(-duration / 60) * lack * self.volume / state.liquid_volume
            self.make_up = float(water) / duration
            self.mass += self.make_up
            self.energy += self.make_up * (self._cold_water if lack > 0 else state.liquid_enthalpy)

    def _switch(self, now: Step) -> None:
        band = _HYSTERESIS * (self.max_pressure - self.min_pressure)
        self.was_full = float(self.pressure >= self.max_pressure - band * self.was_full)
        self.was_spent = float(self.pressure <= self.min_pressure + band * self.was_spent)
        self.accepting, self.supplying = 1 - self.was_full, 1 - self.was_spent
        for is_above, limit in (
            (self.was_full, self.max_pressure - band * self.was_full),
            (self.supplying, self.min_pressure + band * self.was_spent),
        ):
            (now.stop_below if is_above else now.stop_above)(self, "pressure", limit)

    def held_entropy(self) -> float:
        state = self._curve.holding(self.stored_mass, self.stored_energy, self.volume)
        return float(state.entropy(self.stored_mass, self.volume))

    def capital_cost(self) -> float:
        """Return the steel's cost. A long cylinder takes a volume of 2 p V / stress of it."""
        steel = 2 * _RELIEF * self.max_pressure * self.volume / _STEEL_STRESS
        return self.steel_cost_per_mass * _STEEL_DENSITY * steel

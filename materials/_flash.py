"""States from pressure and one other property, on CoolProp's Helmholtz equations of state.

CoolProp's own flashes are slow, noisy in the ninth digit, and fail next to the critical point, so
it is asked only for states at a density and temperature, and for its saturation curves. Newton's
method starts from the nearest node of a fixed lattice, whose states are found by bracketing and
then remembered. The start depends on the state asked for alone, so results repeat to the last bit.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

ENTHALPY, ENTROPY = 2, 3  # Positions in a FluidState.

_MEMORY = 4096
_LATTICE_PRESSURE_STEP = 0.06  # In ln p.
_LATTICE_TEMPERATURE_STEP = 0.02  # As a share of the critical temperature, for the ideal gas.
# Convergence is quadratic, so a relative step this small leaves an error at the level of rounding.
_LAST_STEP = 3e-8


class FluidState(NamedTuple):
    """A working fluid's temperature, density, enthalpy and entropy, in SI units."""

    temperature: float
    density: float
    enthalpy: float
    entropy: float


class _Point(NamedTuple):
    """A single-phase state, with the derivatives from which all others follow."""

    temperature: float
    density: float
    enthalpy: float
    entropy: float
    pressure: float
    pressure_by_temperature: float
    pressure_by_density: float
    isochoric_heat: float

    def slopes(self, given: int) -> tuple[float, float]:
        """Return the derivatives of the `given` property by temperature and by density."""
        temperature, density, _, _, _, by_temperature, by_density, heat = self
        if given == ENTROPY:
            return heat / temperature, -by_temperature / density**2
        return (
            heat + by_temperature / density,
            (by_density - temperature * by_temperature / density) / density,
        )


class Flash:
    """One fluid's equation of state. It is not to be shared between threads."""

    def __init__(self, name: str) -> None:
        import CoolProp

        self._name = name
        self._keys: Any = CoolProp
        self._curve: Any = CoolProp.AbstractState("HEOS", name)
        self._surface: Any = CoolProp.AbstractState("HEOS", name)
        self._surface.specify_phase(CoolProp.iphase_gas)  # Any single phase: no search for another.

        self._critical_temperature: float = self._curve.T_critical()
        self._critical_pressure: float = self._curve.p_critical()
        self._gas_constant: float = self._curve.gas_constant() / self._curve.molar_mass()
        self._triple_temperature: float = self._curve.Tmin()
        self._triple_pressure, densest = self._boiling(self._triple_temperature, 0.0)
        self._densest = 1.3 * densest
        self._coldest: float = 0.9 * self._triple_temperature
        self._hottest: float = self._curve.Tmax()

        ideal = self._point(self._critical_temperature, 1e-6).isochoric_heat + self._gas_constant
        step = _LATTICE_TEMPERATURE_STEP * ideal
        self._lattice_step = {ENTHALPY: step * self._critical_temperature, ENTROPY: step}

        remember = functools.lru_cache(_MEMORY)
        self.state = remember(self._state)
        self.at_temperature = remember(self._at_temperature)
        self.saturation = remember(self._saturation)
        self._plain_phase = functools.lru_cache(8 * _MEMORY)(self._find_plain_phase)
        self._node = functools.lru_cache(8 * _MEMORY)(self._find_node)

    def saturation_pressure(self, temperature: float) -> float:
        if not self._triple_temperature <= temperature <= self._critical_temperature:
            raise ValueError(
                f"{self._name} boils only from {self._triple_temperature - 273.15:.1f} °C to its "
                f"critical {self._critical_temperature - 273.15:.1f} °C, "
                f"not at {temperature - 273.15:.1f} °C"
            )
        return self._boiling(temperature, 0.0)[0]

    def single_phase(self, temperature: float, density: float) -> Any:
        """Return CoolProp's own object at this state. It is valid until the next call."""
        self._surface.update(self._keys.DmassT_INPUTS, density, temperature)
        return self._surface

    def boils_at(self, pressure: float) -> bool:
        return self._triple_pressure <= pressure < self._critical_pressure

    def _saturation(self, pressure: float) -> tuple[FluidState, FluidState]:
        """Return the saturated liquid and vapour at a pressure."""
        if not self.boils_at(pressure):
            raise ValueError(
                f"{self._name} boils only from {self._triple_pressure / 1e5:.4g} bar to its "
                f"critical {self._critical_pressure / 1e5:.4g} bar, not at {pressure / 1e5:.4g} bar"
            )
        ends = []
        for quality in (0.0, 1.0):
            self._curve.update(self._keys.PQ_INPUTS, pressure, quality)
            temperature, density = self._curve.T(), self._curve.rhomass()
            end = self.single_phase(temperature, density)
            ends.append(FluidState(temperature, density, end.hmass(), end.smass()))
        return ends[0], ends[1]

    def _state(self, pressure: float, given: int, value: float) -> FluidState:
        """Return the state at a pressure and a given enthalpy or entropy."""
        if not (0 < pressure < math.inf and math.isfinite(value)):
            raise self._no_state(pressure, given, value)
        row = round(math.log(pressure) / _LATTICE_PRESSURE_STEP)
        column = round(value / self._lattice_step[given])
        if (liquid := self._plain_phase(row, given, column)) is None:
            liquid = True
            if self.boils_at(pressure):
                bubble, dew = self.saturation(pressure)
                if bubble[given] <= value <= dew[given]:
                    quality = (value - bubble[given]) / (dew[given] - bubble[given])
                    return _mixture(bubble, dew, quality)
                liquid = value < bubble[given]
        start = self._node(row, given, column, liquid)
        state = self._state_by_newton(start, pressure, given, value) if start else None
        if state is None or not self._is_stable(state):
            start = self._state_by_bracketing(pressure, given, value, liquid)
            state = self._state_by_newton(start, pressure, given, value) or FluidState(*start[:4])
        return state

    def _find_plain_phase(self, row: int, given: int, column: int) -> bool | None:
        """Return True if all the states about a node are liquid, False if all are vapour, and
        otherwise None. This spares most states a look at their own saturation."""
        pressures = [math.exp((row + side) * _LATTICE_PRESSURE_STEP) for side in (-1, 1)]
        if not all(map(self.boils_at, pressures)):
            return None
        ends = [state[given] for pressure in pressures for state in self.saturation(pressure)]
        lowest, highest = (
            min(ends) / self._lattice_step[given],
            max(ends) / self._lattice_step[given],
        )
        return None if lowest - 1 < column < highest + 1 else column < lowest

    def _find_node(self, row: int, given: int, column: int, liquid: bool) -> _Point | None:
        """Return the state at a node of the lattice, or None if there is none.

        For a node in another phase, it is the saturated state on the side that is wanted.
        """
        pressure = math.exp(row * _LATTICE_PRESSURE_STEP)
        value = column * self._lattice_step[given]
        try:
            if self.boils_at(pressure):
                edge = self.saturation(pressure)[0 if liquid else 1]
                if (value >= edge[given]) == liquid:
                    return self._point(edge.temperature, edge.density)
            return self._state_by_bracketing(pressure, given, value, liquid)
        except ValueError:
            return None

    def _state_by_newton(
        self, point: _Point, pressure: float, given: int, value: float
    ) -> FluidState | None:
        """Return the state that Newton's method reaches from a point, or None if it does not."""
        for _ in range(8):
            temperature, density, enthalpy, entropy, found, by_temperature, by_density, _ = point
            value_by_temperature, value_by_density = point.slopes(given)
            pressure_gap, gap = pressure - found, value - point[given]
            determinant = value_by_temperature * by_density - value_by_density * by_temperature
            if not determinant > 0:
                return None
            warmer = (gap * by_density - pressure_gap * value_by_density) / determinant
            denser = (pressure_gap * value_by_temperature - gap * by_temperature) / determinant
            size = abs(warmer) / temperature + abs(denser) / density
            if size < _LAST_STEP:  # The Gibbs relation carries the other property over this step.
                work = pressure_gap / density
                if given == ENTHALPY:
                    enthalpy, entropy = value, entropy + (gap - work) / temperature
                else:
                    enthalpy, entropy = enthalpy + temperature * gap + work, value
                return FluidState(temperature + warmer, density + denser, enthalpy, entropy)
            if not size < 0.5:
                return None
            point = self._point(temperature + warmer, density + denser)
        return None

    def _is_stable(self, state: FluidState) -> bool:
        """Return whether a state is outside the dome, where the equation has false roots."""
        if not self._coldest <= state.temperature < self._critical_temperature:
            return state.temperature > self._coldest
        thinnest_liquid, densest_vapour = self._saturated_densities(state.temperature)
        return not densest_vapour < state.density < thinnest_liquid

    def _state_by_bracketing(
        self, pressure: float, given: int, value: float, liquid: bool
    ) -> _Point:
        """Find a state by bracketing its temperature, which is slow but sure.

        Along an isobar, enthalpy and entropy rise with temperature.
        """
        low, high = self._coldest, 3 * self._hottest
        if self.boils_at(pressure):
            bubble, dew = self.saturation(pressure)
            low, high = (low, bubble.temperature) if liquid else (dew.temperature, high)
        else:
            liquid = pressure > self._triple_pressure

        def gap(temperature: float) -> tuple[float, float]:
            point = self._on_isotherm(pressure, temperature, liquid)
            by_temperature, by_density = point.slopes(given)
            expansion = point.pressure_by_temperature / max(point.pressure_by_density, 1e-12)
            return point[given] - value, by_temperature - by_density * expansion

        start = min(max(self._critical_temperature, low), high)
        point = self._on_isotherm(pressure, _rising_root(gap, low, high, start), liquid)
        if not abs(point[given] - value) < 0.05 * self._lattice_step[given]:
            raise self._no_state(pressure, given, value)
        return point

    def _at_temperature(self, pressure: float, temperature: float) -> FluidState:
        """Return the state at a pressure and temperature; the liquid, if it is boiling."""
        if not (0 < pressure < math.inf and self._coldest <= temperature <= 3 * self._hottest):
            raise ValueError(
                f"{self._name} has no fluid state at {pressure / 1e5:.4g} bar and "
                f"{temperature - 273.15:.1f} °C"
            )
        liquid = pressure > self._triple_pressure
        if self.boils_at(pressure):
            bubble, dew = self.saturation(pressure)
            if bubble.temperature < temperature < dew.temperature:  # The glide of a blend.
                glide = dew.temperature - bubble.temperature
                return _mixture(bubble, dew, (temperature - bubble.temperature) / glide)
            liquid = temperature <= bubble.temperature
        return FluidState(*self._on_isotherm(pressure, temperature, liquid)[:4])

    def _on_isotherm(self, pressure: float, temperature: float, liquid: bool) -> _Point:
        """Return the single-phase point at a pressure and a temperature."""
        low, high = 0.0, self._densest
        start = pressure / (self._gas_constant * temperature)
        if temperature < self._critical_temperature:
            thinnest_liquid, densest_vapour = self._saturated_densities(temperature)
            low, high = (thinnest_liquid, high) if liquid else (low, densest_vapour)
            start = low if liquid else start

        def gap(density: float) -> tuple[float, float]:
            point = self._point(temperature, density)
            return point.pressure - pressure, point.pressure_by_density

        return self._point(temperature, _rising_root(gap, low, high, min(start, high)))

    def _saturated_densities(self, temperature: float) -> tuple[float, float]:
        """Return the saturated densities, moved a little into the dome to allow for rounding."""
        temperature = max(temperature, self._triple_temperature)
        liquid, vapour = self._boiling(temperature, 0.0)[1], self._boiling(temperature, 1.0)[1]
        margin = min((liquid / vapour) ** 0.01, 1.02)
        return liquid / margin, vapour * margin

    def _boiling(self, temperature: float, quality: float) -> tuple[float, float]:
        """Return the pressure and the density of the boiling fluid at a temperature."""
        self._curve.update(self._keys.QT_INPUTS, quality, temperature)
        return self._curve.p(), self._curve.rhomass()

    def _point(self, temperature: float, density: float) -> _Point:
        surface, keys = self._surface, self._keys
        surface.update(keys.DmassT_INPUTS, density, temperature)
        return _Point(
            temperature,
            density,
            surface.hmass(),
            surface.smass(),
            surface.p(),
            surface.first_partial_deriv(keys.iP, keys.iT, keys.iDmass),
            surface.first_partial_deriv(keys.iP, keys.iDmass, keys.iT),
            surface.cvmass(),
        )

    def _no_state(self, pressure: float, given: int, value: float) -> ValueError:
        unit = "kJ/kg" if given == ENTHALPY else "kJ/kg/K"
        return ValueError(
            f"{self._name} has no fluid state at {pressure / 1e5:.4g} bar and "
            f"{value / 1e3:.4g} {unit}"
        )


def _mixture(bubble: FluidState, dew: FluidState, quality: float) -> FluidState:
    rest = 1 - quality
    return FluidState(
        bubble.temperature + quality * (dew.temperature - bubble.temperature),
        1 / (rest / bubble.density + quality / dew.density),
        rest * bubble.enthalpy + quality * dew.enthalpy,
        rest * bubble.entropy + quality * dew.entropy,
    )


def _rising_root(
    function: Callable[[float], tuple[float, float]], low: float, high: float, x: float
) -> float:
    """Return the root of a rising function that gives its value and its slope.

    Newton's method is used, with bisection whenever it strays or stalls. If there is no root, the
    result is the nearer end.
    """
    earlier = last = math.inf
    for _ in range(200):
        value, slope = function(x)
        low, high = (x, high) if value < 0 else (low, x)
        step = -value / slope if slope > 0 else math.inf
        if abs(step) < 1e-10 * x:
            return x + step
        if not low < x + step < high or abs(step) > earlier / 2:
            step = (low + high) / 2 - x
        if high - low < 1e-14 * x:
            break
        x, earlier, last = x + step, last, abs(step)
    return x

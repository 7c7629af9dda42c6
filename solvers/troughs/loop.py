"""One loop of troughs in time, with its flow control, recirculation, defocus and trace heating.

The loop's fluid, steel and share of the headers are two lumps, at its cold and hot ends. The tube
between them gains `heat`, the receiver's net gain integrated along it. With m the mass of a lump,
d the flow delivered and r the flow recirculated, in enthalpies:

    m d(cold)/dt = d (inlet − cold) + r (hot − cold)
    m d(hot)/dt  = (d + r) (cold − hot) + heat

Each substep is implicit, and control is ideal: d, r and the focus are whatever leaves the outlet at
its target. At steady state that is eq. 7 of Mabrouk et al.

Vapour and steel hold next to no latent heat. So where the fluid boils, those enthalpies leave it
out, and the delivered flow alone takes it from the hot lump, as if only liquid were recirculated.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...common.compiled import kernel
from ...materials.fluid import Fluid
from ...materials.properties import Floats
from ...materials.tube_flow import friction_factor, nusselt
from .bowing import (
    STEEL_DENSITY,
    STEEL_SPECIFIC_HEAT,
    harmonic,
    lit_wall,
    round_wall,
    steel_conductivity,
)
from .receiver import ReceiverTube, tabulated_loss

# The table's axes. Convection goes nearly as the square root of the wind speed.
_AMBIENTS = np.linspace(213.15, 333.15, 4)
_ROOT_WIND_SPEEDS = np.linspace(0.0, 5.0, 21)
_ABSORBER_TEMPERATURES = np.linspace(200.0, 1200.0, 201)


_GAUSS_POINTS = 0.5 - math.sqrt(0.15), 0.5, 0.5 + math.sqrt(0.15)
_GAUSS_WEIGHTS = 5 / 18, 8 / 18, 5 / 18
_COLDEST, _SPACING = float(_ABSORBER_TEMPERATURES[0]), float(np.diff(_ABSORBER_TEMPERATURES)[0])
_BARELY_COLDER = 200.0  # J/kg, or about 0.1 K.
_BOILS = 1e-3  # J/kg. A fluid that is so near its boiling point is at it.
_BRIGHT_SUN = 1000.0  # W/m²
_SUNLIT_SUBSTEP, _DARK_SUBSTEP = 300.0, 900.0  # s, at most.

LoopState = tuple[float, float, float, float]


class LoopConstants(NamedTuple):
    """A trough loop's constants, in SI. `target`, `ceiling` and `floor` are enthalpies."""

    length: float
    bore: float
    wall_resistance: float  # K m/W
    round_wall: float  # W/m/K, by which conduction evens out the lit side and the dark.
    offset: float  # Of the light's centroid from the axis, in radii.
    piping_conductance: float  # W/m/K
    lump: float  # kg of fluid that holds as much heat as half of the loop.
    min_flow: float
    max_flow: float
    target: float  # Below this the loop recirculates. Minus infinity: it never does.
    ceiling: float  # Above this it defocuses.
    floor: float  # Below this it is heated.
    table_sunlight: float  # W/m absorbed, in the sunny half of the table of losses.
    stable_substep: float
    boiling: float  # The enthalpy at which the fluid starts to boil, or infinity.
    latent_heat: float


_FLOWS = LoopConstants._fields.index("min_flow")


class LoopInputs(NamedTuple):
    """The sun, the air, the inlet and the limit on the flow of a trough loop during one step."""

    sunlight: float  # What the absorber takes in at full focus, W/m.
    ambient: float
    wind_speed: float
    inlet: float
    flow_limit: float  # The most that may be delivered.


class LoopModel:
    """A loop made ready for the kernel. Lengths and the piping's figures are per metre of tube.

    `absorbing` and `glass_absorbing` are the widths (m) of direct sunlight that absorber and glass
    take in. `flows` are the least and the most; `temperatures` the floor, target and ceiling.
    """

    def __init__(
        self,
        fluid: Fluid,
        tube: ReceiverTube,
        *,
        length: float,
        absorbing: float,
        glass_absorbing: float,
        piping_heat_capacity: float,
        piping_conductance: float,
        flows: tuple[float, float],
        temperatures: tuple[float, float | None, float],
        offset: float = 0.0,
    ) -> None:
        rows = fluid.enthalpies, fluid.temperatures, fluid.specific_heats
        self._properties = np.array(
            [*rows, fluid.densities, fluid.conductivities, fluid.viscosities]
        )
        sunlights = np.array([0.0, glass_absorbing * _BRIGHT_SUN])
        self._losses = tabulated_loss(
            tube, _AMBIENTS, _ROOT_WIND_SPEEDS**2, _ABSORBER_TEMPERATURES, sunlights
        )

        floor, target, ceiling = temperatures
        typical = liquid = (target or ceiling) - 50
        bubble, dew = fluid.boiling or (0.0, 0.0)
        self._boiling = (bubble, dew - bubble) if fluid.boiling else (math.inf, 0.0)
        if fluid.boiling and fluid.temperature(bubble) > _AMBIENTS[2]:  # It stands full of liquid.
            liquid = min(typical, fluid.temperature(bubble))
        outer, bore = tube.absorber_diameter, tube.absorber_inner_diameter
        steel = math.pi / 4 * (outer**2 - bore**2) * STEEL_DENSITY * STEEL_SPECIFIC_HEAT
        mass = math.pi / 4 * bore**2 * fluid.density(liquid)
        mass += (steel + piping_heat_capacity) / fluid.specific_heat(liquid)
        # Losses are explicit, so a substep must be short beside the time in which a lump cools.
        steepest = np.diff(self._losses[0, -1, ceiling + 50 > _ABSORBER_TEMPERATURES, 0]).max()
        cooling = (
            mass / 2 * fluid.specific_heat(liquid) / (steepest / _SPACING + piping_conductance)
        )

        mild = np.interp(typical, _ABSORBER_TEMPERATURES, self._losses[2, 7, :, 1])
        self.typical_loss = length * float(mild + piping_conductance * (typical - _AMBIENTS[2]))
        self.lump = mass * length / 2
        self.target = fluid.enthalpy(target) if target else -math.inf
        loop = LoopConstants(
            length,
            bore,
            math.log(outer / bore) / (2 * math.pi * steel_conductivity(typical)),
            round_wall(outer, bore, typical),
            offset,
            piping_conductance,
            self.lump,
            *flows,
            self.target,
            fluid.enthalpy(ceiling),
            fluid.enthalpy(floor),
            absorbing * _BRIGHT_SUN,
            float(cooling) / 2,
            *self._boiling,
        )
        # numba recognises a plain tuple of floats several times faster than a named one.
        self._constants = tuple(map(float, loop))
        self._last_question: tuple[object, ...] = ()
        self._answer: tuple[LoopState, tuple[float, ...]]

    def held(self, cold: float, hot: float) -> float:
        """Return the heat (J) in the loop, from the enthalpies at its ends."""
        boiling, latent = self._boiling
        for enthalpy in (cold, hot) if latent else ():
            hot -= min(max(enthalpy - boiling, 0.0), latent)
        return self.lump * (cold + hot)

    def fix_flow(self, flow: float) -> None:
        """Fix the loop's flow from now on. A trickle circulates even when it is zero."""
        if flow == self._constants[_FLOWS + 1] > 0:
            return
        before, after = self._constants[:_FLOWS], self._constants[_FLOWS + 2 :]
        self._constants = (*before, max(flow, 1e-9), float(flow), *after)

    def advance(
        self,
        around: tuple[float, float, float, float, float],
        state: LoopState,
        duration: float,
        peak: float = 0.0,
    ) -> tuple[LoopState, tuple[float, ...]]:
        """Return the next (cold, hot, circulation, focus) and the step's means, from `LoopInputs`.

        The means are: flow delivered, heat delivered, heat lost, sunlight defocused, trace heating
        and the power of friction. After them come the time at which delivery began or ended, or
        else `duration`; and the larger of `peak` and the wall's greatest difference, side to side.
        """
        question = self._constants, around, state, duration, peak
        if question != self._last_question:  # A field is often called for an input that it ignores.
            self._answer = _advance(
                self._constants, self._properties, self._losses, around, state, duration, peak
            )
            self._last_question = question
        return self._answer


@kernel
def _advance(
    constants: tuple[float, ...],
    fluid: Floats,
    losses: Floats,
    surroundings: tuple[float, float, float, float, float],
    state: LoopState,
    duration: float,
    peak: float,
) -> tuple[LoopState, tuple[float, ...]]:
    loop, around = LoopConstants(*constants), LoopInputs(*surroundings)
    cold, hot, circulation, focus = state
    entering, leaving = _latent_part(loop, around.inlet), _latent_part(loop, hot)
    cold, hot = cold - _latent_part(loop, cold), hot - leaving
    weather = _locate_on_axis(around.ambient, _AMBIENTS) + _locate_on_axis(
        math.sqrt(around.wind_speed), _ROOT_WIND_SPEEDS
    )
    sunlight = around.sunlight * loop.length
    longest = min(loop.stable_substep, _SUNLIT_SUBSTEP if sunlight else _DARK_SUBSTEP)
    count = max(math.ceil(duration / longest - 1e-9), 1)
    rate = loop.lump * count / duration
    flow = heat = lost = defocused = traced = pumped = 0.0
    switch, at_first = duration, False
    cold_rise = hot_rise = 0.0
    seen = math.inf, 0.0, 0.0
    for substep in range(count):
        # The losses are those at the middle of the substep, which the one before predicts.
        for _ in range(1 if substep else 2):
            start, end = cold + cold_rise / 2, hot + hot_rise / 2
            middle = _whole_enthalpy(loop, start, entering), _whole_enthalpy(loop, end, leaving)
            loss, friction = _loss_and_friction(
                loop, fluid, losses, weather, around, middle, circulation, focus
            )
            new_cold, new_hot, leaving, delivered, circulation, gain = _control(
                loop, around, rate, cold, hot, sunlight - loss, loss
            )
            focus = (gain + loss) / sunlight if sunlight > 0 else 1.0
            cold_rise = max(new_cold, loop.floor) - cold
            hot_rise = max(new_hot, loop.floor) - hot
        # The wall's difference can have risen only if one of these has moved the wrong way.
        worse = cold < seen[0] - _BARELY_COLDER or circulation < 0.999 * seen[1]
        if sunlight > 0 and loop.offset > 0 and (worse or focus > 1.001 * seen[2]):
            seen = cold, circulation, focus
            peak = _peak_wall_difference(
                loop,
                fluid,
                focus * around.sunlight,
                _whole_enthalpy(loop, cold, 0.0),
                circulation,
                peak,
            )
        flow += delivered
        heat += delivered * (new_hot + leaving - around.inlet)
        lost += loss
        defocused += sunlight - loss - gain
        pumped += friction
        cold, hot = max(new_cold, loop.floor), max(new_hot, loop.floor)
        traced += rate * (cold - new_cold + hot - new_hot)
        if substep == 0:
            at_first = delivered > 0
        elif (delivered > 0) != at_first:
            switch = min(switch, duration * substep / count)
    means = flow / count, heat / count, lost / count, defocused / count, traced / count
    cold, hot = _whole_enthalpy(loop, cold, entering), _whole_enthalpy(loop, hot, leaving)
    return (cold, hot, circulation, focus), (*means, pumped / count, switch, peak)


@kernel
def _latent_part(loop: LoopConstants, enthalpy: float) -> float:
    """Return the latent part of an enthalpy."""
    return min(max(enthalpy - loop.boiling, 0.0), loop.latent_heat)


@kernel
def _whole_enthalpy(loop: LoopConstants, sensible: float, latent: float) -> float:
    """Return the enthalpy that has this sensible part. `latent` counts only while it boils."""
    if abs(sensible - loop.boiling) < _BOILS:
        return sensible + latent
    return sensible + loop.latent_heat if sensible > loop.boiling else sensible


@kernel
def _control(
    loop: LoopConstants,
    around: LoopInputs,
    rate: float,
    cold: float,
    hot: float,
    gain: float,
    loss: float,
) -> tuple[float, float, float, float, float, float]:
    """Return a substep's sensible enthalpies, cold and hot; the latent heat in each kg that leaves;
    the flows delivered and circulating; and the gain."""
    entering, flow = _latent_part(loop, around.inlet), loop.max_flow
    inlet = around.inlet - entering
    if loop.target > -math.inf:
        target = max(loop.target, around.inlet)
        boiled = _latent_part(loop, target)
        ends = inlet, target - boiled, boiled - entering
        flow = min(flow, _flow_for(ends, loop.min_flow, rate, cold, hot, gain))
    flow = min(flow, around.flow_limit)
    circulation = max(flow, loop.min_flow)

    # The cold lump is base + share × hot, which leaves one equation, for the hot lump.
    base = (rate * cold + flow * inlet) / (rate + circulation)
    share = (circulation - flow) / (rate + circulation)
    stiffness = rate + circulation * (1 - share)
    unheated = (rate * hot + circulation * base + flow * entering) / stiffness
    most = _latent_part(loop, loop.ceiling)
    gain = min(gain, max(stiffness * (loop.ceiling - most - unheated) + flow * most, -loss))
    hot, leaving = unheated + gain / stiffness, 0.0
    if flow > 0 and hot > loop.boiling:
        leaving = min(stiffness * (hot - loop.boiling) / flow, loop.latent_heat)
        hot -= flow * leaving / stiffness
    return base + share * hot, hot, leaving, flow, circulation, gain


@kernel
def _flow_for(
    ends: tuple[float, float, float],
    least: float,
    rate: float,
    cold: float,
    hot: float,
    gain: float,
) -> float:
    """Return the flow to deliver if the hot lump is to end the substep at its target.

    `ends` are the sensible enthalpies of the inlet and the target, and the latent heat gained.
    """
    inlet, target, latent = ends
    carried = gain - rate * (target - hot)
    rise = target - inlet + latent
    # At the least circulation, what is left over after both lumps have had their share.
    spare = carried - rate * (target - carried / least - cold)
    if spare <= 0:
        return 0.0
    if spare < least * rise + rate * latent:
        return spare / (rise + rate * latent / least)
    # Nothing recirculates: rise d² + b d = rate × carried.
    b = rate * (target + latent - cold) - carried
    root = math.sqrt(max(b * b + 4 * rise * rate * carried, 0.0))
    if b > 0:
        return 2 * rate * carried / (root + b)
    return (root - b) / (2 * rise) if rise > 0 else math.inf


@kernel
def _loss_and_friction(
    loop: LoopConstants,
    fluid: Floats,
    losses: Floats,
    weather: tuple[int, float, int, float],
    around: LoopInputs,
    ends: tuple[float, float],
    flow: float,
    focus: float,
) -> tuple[float, float]:
    """Return the heat lost and the power of friction along the whole tube, W."""
    cold, hot = ends
    film, reynolds, middle, specific_heat, density = _film_conductance(
        loop, fluid, (cold + hot) / 2, flow
    )
    resistance = loop.wall_resistance + 1 / film
    sunlight = focus * around.sunlight
    brightness = sunlight / loop.table_sunlight

    # The fluid nears its stagnation temperature exponentially, at a rate set by the loss's slope.
    slope = _receiver_loss(losses, weather, brightness, middle, sunlight, resistance)[1]
    if loop.boiling < hot and cold < loop.boiling + loop.latent_heat:
        specific_heat = math.inf  # Boiling holds the temperature.
    decay = max((slope + loop.piping_conductance) * loop.length / (flow * specific_heat), 1e-6)
    span = (hot - cold) / math.expm1(-decay)
    loss = 0.0
    for point in range(3):
        enthalpy = cold + span * math.expm1(-decay * _GAUSS_POINTS[point])
        temperature = _properties(fluid, enthalpy)[0]
        local = _receiver_loss(losses, weather, brightness, temperature, sunlight, resistance)[0]
        local += loop.piping_conductance * (temperature - around.ambient)
        loss += _GAUSS_WEIGHTS[point] * local * loop.length

    velocity = flow / (density * math.pi / 4 * loop.bore**2)
    return loss, flow * friction_factor(reynolds) * loop.length / loop.bore * velocity**2 / 2


@kernel
def _film_conductance(
    loop: LoopConstants, fluid: Floats, enthalpy: float, flow: float
) -> tuple[float, float, float, float, float]:
    """Return the film's W/m/K, and the Reynolds number, temperature, specific heat and density."""
    temperature, specific_heat, density, conductivity, viscosity = _properties(fluid, enthalpy)
    reynolds = 4 * flow / (math.pi * loop.bore * viscosity)
    film = math.pi * conductivity * nusselt(reynolds, specific_heat * viscosity / conductivity)
    return film, reynolds, temperature, specific_heat, density


@kernel
def _peak_wall_difference(
    loop: LoopConstants, fluid: Floats, sunlight: float, cold: float, flow: float, peak: float
) -> float:
    """Return by how many K the tube's lit side exceeds its dark side, or `peak` if more.

    It is taken at the loop's cold end, where the film is poorest.
    """
    film, _, bulk, _, _ = _film_conductance(loop, fluid, cold, flow)
    # A hot wall only improves the film, so this cheap bound spares most of the work.
    if loop.offset * harmonic(sunlight, loop.round_wall, film) <= peak:
        return peak
    return max(
        peak, loop.offset * lit_wall(fluid, loop.bore, loop.round_wall, sunlight, bulk, film)
    )


@kernel
def _receiver_loss(
    losses: Floats,
    weather: tuple[int, float, int, float],
    brightness: float,
    fluid: float,
    sunlight: float,
    resistance: float,
) -> tuple[float, float]:
    """Return the receiver's loss (W/m) at a fluid temperature, and its slope with that.

    The absorber is hotter than the fluid by `resistance` × (sunlight − loss). The loss is convex,
    so Newton's method on the table's straight pieces ends on the right one.
    """
    absorber = fluid + resistance * sunlight
    loss = slope = 0.0
    last = -1
    for _ in range(20):
        cell = min(max(int((absorber - _COLDEST) / _SPACING), 0), losses.shape[2] - 2)
        if cell == last:
            break
        last = cell
        start = _tabulated(losses, weather, cell, brightness)
        slope = (_tabulated(losses, weather, cell + 1, brightness) - start) / _SPACING
        beyond = fluid + resistance * sunlight - _COLDEST - cell * _SPACING
        loss = (start + slope * beyond) / (1 + slope * resistance)
        absorber = fluid + resistance * (sunlight - loss)
    return loss, slope / (1 + slope * resistance)


@kernel
def _tabulated(
    losses: Floats, weather: tuple[int, float, int, float], cell: int, brightness: float
) -> float:
    ambient, warmer, wind, windier = weather
    total = 0.0
    for i in range(2):
        for j in range(2):
            dark, sunny = (
                losses[ambient + i, wind + j, cell, 0],
                losses[ambient + i, wind + j, cell, 1],
            )
            weight = (warmer if i else 1 - warmer) * (windier if j else 1 - windier)
            total += weight * (dark + brightness * (sunny - dark))
    return total


@kernel
def _locate_on_axis(value: float, axis: Floats) -> tuple[int, float]:
    """Return a value's cell of an even axis and its fraction of it, which may pass 0 or 1."""
    position = (value - axis[0]) / (axis[1] - axis[0])
    cell = min(max(int(position), 0), len(axis) - 2)
    return cell, position - cell


@kernel
def _properties(fluid: Floats, enthalpy: float) -> tuple[float, float, float, float, float]:
    """Return temperature, specific heat, density, conductivity and viscosity."""
    cell, above = 0, fluid.shape[1] - 1
    while above - cell > 1:
        middle = (cell + above) // 2
        cell, above = (middle, above) if fluid[0, middle] <= enthalpy else (cell, middle)
    part = (enthalpy - fluid[0, cell]) / (fluid[0, above] - fluid[0, cell])
    held = min(max(part, 0.0), 1.0)
    return (
        fluid[1, cell] + part * (fluid[1, above] - fluid[1, cell]),
        fluid[2, cell] + held * (fluid[2, above] - fluid[2, cell]),
        1 / (1 / fluid[3, cell] + held * (1 / fluid[3, above] - 1 / fluid[3, cell])),
        fluid[4, cell] + held * (fluid[4, above] - fluid[4, cell]),
        fluid[5, cell] + held * (fluid[5, above] - fluid[5, cell]),
    )

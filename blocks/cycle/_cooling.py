"""The air or water that takes a cycle's waste heat."""

from __future__ import annotations

import math
from typing import Literal

from ...core import Conditions, Efficiency, Fluid, Parameters, PressureDrop, Temperature, si
from ...materials.named_fluids import fluid_named
from ._surface import Pinch

_USUAL_PRESSURE_DROP = {"air": 150.0, "water": 1.5e5}
# A wet tower brings its water this close to the wet bulb (K), with a kilogram of air for each
# kilogram of water, which its fans move against 200 Pa (J/kg).
_TOWER_APPROACH, _TOWER_FAN_WORK = 5.0, 200 / 1.15
_TEMPERING_BAND = 3.0  # K


class Cooling(Parameters):
    """Air at the dry bulb, or water from a tower at 5 K above the wet bulb."""

    coolant: Literal["air", "water"]
    """What takes the heat."""
    temperature: Temperature | None = None
    """Of a coolant that does not follow the weather, such as well water. There is then no tower."""
    pinch: Pinch | None = None
    """At design; it fixes the coolant's flow. By default, a third of the approach."""
    min_temperature: Temperature = si("5 degC")
    """Coolant that follows the weather is recirculated so as to enter no colder than this."""
    pressure_drop: PressureDrop | None = None
    """Against which the coolant is moved: by default 150 Pa for air, and 1.5 bar for water."""
    efficiency: Efficiency = 0.75
    """Of the fans or pumps, with their motors."""
    staged: bool = True
    """Whether cells, with their fans or pumps, go in and out of service with the load."""

    @property
    def fluid(self) -> Fluid:
        return fluid_named(self.coolant)

    @property
    def design_pressure_drop(self) -> float:
        given = self.pressure_drop
        return _USUAL_PRESSURE_DROP[self.coolant] if given is None else given

    def inlet_temperature(self, now: Conditions) -> float:
        if self.temperature:
            return self.temperature
        if self.coolant == "air":
            outside = now.weather("temperature")
        else:
            outside = now.weather("wet_bulb") + _TOWER_APPROACH
        # The greater of the two, with the corner rounded: recirculation sets in gradually.
        gap = (outside - self.min_temperature) / _TEMPERING_BAND
        rounding = _TEMPERING_BAND * math.log1p(math.exp(-abs(gap)))
        return max(outside, self.min_temperature) + rounding

    def work(self, temperature: float, pressure_drop: float) -> float:
        """The electricity for each kilogram of coolant."""
        fans = _TOWER_FAN_WORK if self.coolant == "water" and not self.temperature else 0.0
        return (pressure_drop / self.fluid.density(temperature) + fans) / self.efficiency

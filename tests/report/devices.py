"""A user's own blocks, of which the report knows nothing but what they declare."""

import numpy as np

from flowsheet import (
    Area,
    Block,
    Chart,
    Energy,
    EnergyIn,
    EnergyOut,
    Fraction,
    HeatIn,
    HeatOut,
    Mode,
    Output,
    Power,
    Profile,
    SimulationError,
    State,
    StoredEnergy,
    Temperature,
)

MARKUP = "<script>alert(1)</script><b>&amp;"


class Dish(Block):
    """Keeps 60% of the sun. <i>Not italic.</i>"""

    area: Area

    sunlight = EnergyIn()
    missed = EnergyOut()
    heat = HeatOut(total="solar_heat")

    def step(self, now):
        self.sunlight = self.area * now.weather("dni")
        self.heat, self.missed = 0.6 * self.sunlight, 0.4 * self.sunlight

    def capital_cost(self):
        return 100 * self.area


class Brick(Block):
    """Gives up a tenth of its heat in an hour. Its height is 2 m, and its foot stays at 300 K."""

    fails_after: float = np.inf

    gain = HeatIn()
    heat = HeatOut()
    energy = StoredEnergy()
    usable = State(Energy, total="stored_heat")
    mode = Mode("=1+1", MARKUP)
    temperature = Profile(Temperature, along="heights")

    def start(self, run):
        self.heights = np.linspace(0, 2, 80)
        self.temperature = np.full(80, 300.0)

    def step(self, now):
        if now.time >= 3600 * self.fails_after:
            raise SimulationError("it cracked")
        now.warn(self, f"=1+1 {MARKUP}")
        self.heat = self.energy / 36000
        self.usable = self.energy = self.energy + (self.gain - self.heat) * now.duration
        self.mode = MARKUP if self.gain else "=1+1"
        self.temperature = 300 + self.heights * self.energy / 1e7

    def charts(self):
        return [
            Chart(f"Cracks {MARKUP}", "Load (MW)", f"{MARKUP} [mm]", {MARKUP: ([0, 0.004], [0, 1])})
        ]


class Engine(Block):
    """Turns a share of its heat into electricity."""

    efficiency: Fraction = 0.25

    heat = HeatIn()
    power = EnergyOut(total="net_electricity")
    rejected = EnergyOut()
    used = Output(Power, total="used_heat")

    def step(self, now):
        self.used, self.power = self.heat, self.efficiency * self.heat
        self.rejected = self.heat - self.power

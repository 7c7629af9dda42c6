"""A plant whose results are known in closed form, and that can be made to misbehave."""

import os
import time
from pathlib import Path
from typing import Literal

from flowsheet import (
    Area,
    Block,
    CashFlow,
    CostPerArea,
    Energy,
    MassFlow,
    Mode,
    Number,
    Output,
    Power,
    SimulationError,
    Size,
)


class Panel(Block):
    area: Area
    efficiency: Number = 0.2
    rows: int = 3
    price: CostPerArea = 100.0
    temper: Literal["works", "fails", "dies", "hangs", "waits"] = "works"
    label: str = ""
    diary: str = ""

    power = Output(Power, total="net_electricity")
    fumes = Output(MassFlow, total="co2")
    income = Output(CashFlow, total="revenue")
    battery = Size(Energy)
    mode = Mode("dark", "light")

    def start(self, run):
        self.battery = 3.6e9
        print("Blocks may print.")
        if self.diary:
            with Path(self.diary).open("a", encoding="utf-8") as diary:
                print(f"{self.area:g}", file=diary)

    def step(self, now):
        if self.temper == "fails":
            raise SimulationError("it is cracked")
        if self.temper == "dies":
            os._exit(7)
        while self.temper == "hangs" or (self.temper == "waits" and Path("wait").exists()):
            time.sleep(0.01)
        self.power = self.efficiency * self.area * now.weather("dni")
        self.fumes = 1e-3
        self.income = 1e-8 * self.power
        self.mode = "light" if self.power else "dark"

    def capital_cost(self):
        return self.price * self.area

    def summarise(self, outcome):
        bowl = 1 + (self.area / 100 - 3.7) ** 2 + (self.rows - 4.2) ** 2
        return {"bowl": bowl, "label": self.label}

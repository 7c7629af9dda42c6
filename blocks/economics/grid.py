"""Where the plant's electricity is sold."""

from __future__ import annotations

from typing import Annotated

from ...core import (
    Block,
    CashFlow,
    EnergyOut,
    Fraction,
    Output,
    Power,
    PowerIn,
    Price,
    Range,
    Run,
    SignalIn,
    Size,
    Step,
)


class Grid(Block):
    """Takes the plant's own use from its gross output, and sells the rest."""

    rating: Annotated[Power, Range(above=0)] | None = None
    """The nameplate net output, against which the capacity factor is counted."""
    parasitics: Fraction = 0.0
    """The share of the gross output that feeds whatever is not wired to `loads`."""

    power = PowerIn(optional=True)
    """From the generators; a plant that only buys has none."""
    loads = SignalIn(Power, default=0.0, many=True)
    """The power that pumps, fans and heaters draw."""
    connected = SignalIn(Fraction, default=1.0)
    """Zero while a turbine warms up and nothing is generated."""
    price = SignalIn(Price, default=0.0)
    """Of electricity, sold or bought."""
    net = EnergyOut(total="net_electricity")
    """Sold; negative while the plant buys."""
    own_use = EnergyOut()
    """Parasitics and loads."""
    bypassed = EnergyOut()
    """The work that is forgone while the generator is not connected."""
    net_rating = Size(Power, total="net_rating")
    """The rating."""
    revenue = Output(CashFlow, total="revenue")
    """The net output at the price."""

    def start(self, run: Run) -> None:
        self.net_rating = self.rating or 0.0
        if not self.is_wired("price"):
            self.declare(revenue=Output(CashFlow))

    def step(self, now: Step) -> None:
        gross = self.connected * self.power
        self.bypassed = self.power - gross
        self.own_use = self.parasitics * gross + self.loads
        self.net = gross - self.own_use
        self.revenue = self.net * self.price

"""What a run bought and sold, gathered from the meters' totals."""

from __future__ import annotations

from dataclasses import dataclass

from ...common.units import MWH
from ...core import Outcome

# Of all that the plant sells. Less than this is not worth a warning.
_NEGLIGIBLE = 0.002
_SPILT = 0.05  # Of the heat. Less electricity than this is only a by-product.


@dataclass
class Trade:
    """The energy (J) that a run bought and sold, and the money that was paid for it.

    The `unpriced_…` amounts are those for which no price was wired. Cooling is sold as heat is,
    and counts in `heat`.
    """

    electricity: float
    heat: float
    bought: float
    unpriced_electricity: float
    unpriced_heat: float
    unpriced_purchases: float
    electricity_sales: float
    heat_sales: float
    purchases: float
    has_price: bool

    @property
    def main(self) -> str:
        """The product that bears the variable costs, and whose price breaks even."""
        return "electricity" if self.electricity > _SPILT * self.heat else "heat"

    @classmethod
    def of(cls, outcome: Outcome) -> Trade:
        """Gather a run's trade from its summary and its meters' totals."""

        def total(key: str) -> float:
            return outcome.summary.get(key) or 0.0

        def priced(what: str) -> float:
            return MWH * sum(each.get(f"priced_{what}_MWh", 0) for each in outcome.totals.values())

        # A block of the user's own may give the net output alone.
        net = total("net_electricity_MWh") * MWH
        heat = (total("delivered_heat_MWh") + total("delivered_cooling_MWh")) * MWH
        bought = max(total("bought_electricity_MWh") * MWH, -net)
        sold = net + bought if net + bought > 1e-9 * bought else 0.0
        sales = total("revenue") + total("electricity_cost")
        sales *= abs(sales) > 1e-9 * abs(total("electricity_cost"))  # Or it is only rounding.
        loads = [each for each in outcome.totals.values() if "priced_heat_MWh" in each]
        heat_sales = sum(each["revenue"] for each in loads) if sold or not heat else sales
        return cls(
            electricity=sold,
            heat=heat,
            bought=bought,
            unpriced_electricity=max(sold - priced("sales"), 0.0),
            unpriced_heat=max(heat - priced("heat"), 0.0),
            unpriced_purchases=max(bought - priced("purchases"), 0.0),
            electricity_sales=sales - heat_sales,
            heat_sales=heat_sales,
            purchases=total("electricity_cost"),
            has_price=outcome.summary.get("revenue") is not None,
        )

    def matters(self, energy: float) -> bool:
        """Return whether an energy in J is more than a trifle beside all that is sold."""
        return energy > _NEGLIGIBLE * (self.electricity + self.heat) + 1.0

    def sell(self, electricity_price: float | None, heat_price: float | None) -> None:
        """Add the sales of what had no price, at whichever of these prices are given."""
        if electricity_price is not None:
            self.electricity_sales += electricity_price * self.unpriced_electricity
            self.unpriced_electricity, self.has_price = 0.0, True
        if heat_price is not None:
            self.heat_sales += heat_price * self.unpriced_heat
            self.unpriced_heat, self.has_price = 0.0, True

    def buy(self, price: float) -> None:
        """Add the cost of the purchases that had no price, at this price."""
        self.purchases += price * self.unpriced_purchases
        self.unpriced_purchases = 0.0

    def net(self) -> None:
        """Set unpriced purchases off against unpriced sales of electricity."""
        returned = min(self.unpriced_electricity, self.unpriced_purchases)
        self.electricity -= returned
        self.bought -= returned
        self.unpriced_electricity -= returned
        self.unpriced_purchases -= returned

"""Heat stores."""

from .heel import LiquidHeel
from .packed_bed import PackedBedTank
from .two_tanks import TwoTanks

__all__ = ["LiquidHeel", "PackedBedTank", "TwoTanks"]

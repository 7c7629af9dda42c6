from .day_levelling import DayLevelling
from .economics import Economics
from .grid import Grid

__all__ = ["DayLevelling", "Economics", "Grid"]

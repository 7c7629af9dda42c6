from .economics import Economics
from .grid import Grid

__all__ = ["Economics", "Grid"]

"""The parts of power cycles."""

from .condensers import Condenser, Deaerator
from .machines import Generator, Pump, Turbine
from .steam_generator import Evaporator, Preheater, Superheater

__all__ = [
    "Condenser",
    "Deaerator",
    "Evaporator",
    "Generator",
    "Preheater",
    "Pump",
    "Superheater",
    "Turbine",
]

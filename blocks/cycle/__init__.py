"""The parts of power cycles."""

from .condensers import Condenser, Deaerator, GasCooler
from .machines import Compressor, Generator, Pump
from .recuperator import Recuperator
from .steam_generator import Evaporator, Preheater, Superheater
from .turbine import Turbine
from .vapour_generator import Reheater, VapourGenerator

__all__ = [
    "Compressor",
    "Condenser",
    "Deaerator",
    "Evaporator",
    "GasCooler",
    "Generator",
    "Preheater",
    "Pump",
    "Recuperator",
    "Reheater",
    "Superheater",
    "Turbine",
    "VapourGenerator",
]

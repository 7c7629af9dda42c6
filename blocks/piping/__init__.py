"""Sources, sinks, junctions and simple heaters."""

from .circulation_pump import CirculationPump
from .ends import Sink, Source
from .heat_exchanger import HeatExchanger
from .heat_load import HeatLoad
from .heaters import ElectricHeater, FiredHeater
from .junctions import Mixer, Splitter

__all__ = [
    "CirculationPump",
    "ElectricHeater",
    "FiredHeater",
    "HeatExchanger",
    "HeatLoad",
    "Mixer",
    "Sink",
    "Source",
    "Splitter",
]

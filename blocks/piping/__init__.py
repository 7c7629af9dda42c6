"""Sources, sinks, junctions and simple heaters."""

from .heat_exchanger import HeatExchanger

__all__ = ["HeatExchanger"]

"""Collectors."""

from .heliostat_field import HeliostatField
from .receiver import Receiver
from .trough import TroughField

__all__ = ["HeliostatField", "Receiver", "TroughField"]

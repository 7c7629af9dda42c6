"""A plant's flow diagram as SVG: blocks are placed on a grid, and wires routed between them."""

from .svg import draw

__all__ = ["draw"]

"""Numerics on arrays. Nothing here knows a block."""

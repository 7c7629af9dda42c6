"""Cycles: steady blocks solved together from their equations, and tabulated for the time loop."""

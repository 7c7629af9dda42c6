"""Slow reproductions and speed comparisons. Not installed."""

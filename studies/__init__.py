"""Sweeps, optimisation and uncertainty."""

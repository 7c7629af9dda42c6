"""Fluids, fillers and correlations."""

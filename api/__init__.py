"""Simulate solar-thermal plants and their heat storage."""

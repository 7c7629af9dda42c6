"""Plots, diagrams and the HTML report."""

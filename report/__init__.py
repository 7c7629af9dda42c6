"""Diagrams, plots and HTML reports of flowsheets, their results and studies."""

from .views import diagram, figures, plot, write_report

__all__ = ["diagram", "figures", "plot", "write_report"]

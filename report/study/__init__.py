"""The reports of studies."""

from .report import study_page

__all__ = ["study_page"]

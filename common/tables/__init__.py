"""Tables of numbers, from delimited text or a workbook, however a spreadsheet saved them."""

from .table import Table, read_table

__all__ = ["Table", "read_table"]

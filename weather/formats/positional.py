"""Read formats whose columns go by position: EPW, Modelica's copy of it, TMY2 and SMW."""

from __future__ import annotations

import calendar
import dataclasses
import re

import numpy as np

from ...common.errors import InputError
from ...common.tables import DataTable
from ...common.tables.extent import TableExtent, check_widths, find_extent
from ...common.tables.grid import CELL_SEPARATOR, CellGrid, split_text
from ...common.tables.years import TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from ...common.units import DAY
from ..options import WeatherOptions
from . import pvgis
from .source import USUAL_UNITS, RecognisedFile, header_number, site_in_line

_EPW_UNITS = USUAL_UNITS | {"pressure": "Pa"}
# An EPW's minute is 0 or 60 at the producer's whim, so rows within an hour are taken in turn.
_EPW_TIME = ("year", "month", "day", "hour ending", "", "")
_EPW_AIR = ("temperature", "dew point", "humidity", "pressure")
_EPW_VALUES = (*_EPW_AIR, *[""] * 3, "ghi", "dni", "dhi", *[""] * 5, "wind speed")

_TMY2_HEADER = re.compile(
    r"\s*\d{5} +(?P<place>.*?) +(?P<zone>[-+]?\d\d?) +(?P<north>[NS]) *(\d+) +(\d+)"
    r" +(?P<east>[EW]) *(\d+) +(\d+) +(?P<elevation>-?\d+) *\n"
)
# First and last character, and the power of ten (Marion and Urban 1995, table 3-2).
_TMY2_FIELDS = {
    "year": (2, 3, 0),
    "month": (4, 5, 0),
    "day": (6, 7, 0),
    "hour ending": (8, 9, 0),
    "ghi": (18, 21, 0),
    "dni": (24, 27, 0),
    "dhi": (30, 33, 0),
    "temperature": (68, 71, -1),
    "dew point": (74, 77, -1),
    "humidity": (80, 82, 0),
    "pressure": (85, 88, 0),
    "wind speed": (96, 98, -1),
}
_TMY2_WIDTH = 141  # Without the space that begins a row.

# As SAM's own reader takes them. Albedo and snow follow.
_SMW_AIR = ("temperature", "dew point", "wet bulb", "humidity", "wind speed", "", "pressure")
_SMW_COLUMNS = ("time", *_SMW_AIR, "ghi", "dni", "dhi")


def epw(grid: CellGrid) -> RecognisedFile | None:
    """Read an EnergyPlus weather file, or return None if this is not one."""
    top = [grid.cells(row) or [""] for row in range(min(len(grid.rows), 40))]
    labels = [cells[0].upper() for cells in top]
    if "LOCATION" not in labels or "DATA PERIODS" not in labels:
        return None
    headings = (*_EPW_TIME, *_EPW_VALUES)
    extent = find_extent(grid, labels.index("DATA PERIODS"))
    extent = extent._replace(header=None, width=len(headings))
    _check_epw_widths(grid, extent)
    table = DataTable(grid, extent, headings)
    return _with_epw_site(
        "EPW", table, top[labels.index("LOCATION")], [",".join(row) for row in top]
    )


def modelica(text: str, name: str) -> RecognisedFile | None:
    """Read an IBPSA or Buildings weather table, or return None if this is not one."""
    top = text[:20_000].split("\n")
    location = next((line for line in top if line.upper().startswith("#LOCATION")), None)
    if not location or not any(re.match(r"\s*(double|float) +\w+ *\(", line) for line in top):
        return None
    grid = split_text(text, name, "point")
    extent = find_extent(grid)._replace(header=None)
    check_widths(grid, extent)
    # The second row is repeated at 0 s, for interpolation, and the year's last hour is dropped.
    first, *rest = extent.rows
    notes = []
    if rest and header_number(grid.cells(first)[0]) == 0:
        extent = extent._replace(rows=rest)
        step, end = (header_number(grid.cells(row)[0]) or 0 for row in (rest[0], rest[-1]))
        if (end + step) / DAY in (365, 366):
            grid.rows[first] = CELL_SEPARATOR.join([str(end + step), *grid.cells(rest[-1])[1:]])
            extent = extent._replace(rows=[*rest, first])
            notes.append("the format drops the year's last row, so the one before stands for it")
    table = DataTable(grid, extent, ("time [s]", *_EPW_VALUES))
    source = _with_epw_site("Modelica mos", table, location.split(","), top[:40])
    return dataclasses.replace(source, notes=(*source.notes, *notes))


def tmy2(text: str, name: str) -> RecognisedFile | None:
    """Read a file of NREL's TMY2 format, or return None if this is not one."""
    header = _TMY2_HEADER.match(text[:200])
    if not header:
        return None
    lines = split_text(text, name, separator="").rows
    rows = [row for row, line in enumerate(lines) if line.strip()][1:]
    for row in rows:
        line = lines[row].strip()
        if len(line) != _TMY2_WIDTH:
            raise InputError(
                f"{name}:{row + 1}: a TMY2 row has {_TMY2_WIDTH + 1} characters, but this one has "
                f"{len(line) + 1}; correct it"
            )
        lines[row] = CELL_SEPARATOR.join(
            line[first - 2 : last - 1].strip() + (f"e{power}" if power else "")
            for first, last, power in _TMY2_FIELDS.values()
        )
    if not rows:
        raise InputError(f"{name}: the file holds no rows of numbers")
    extent = TableExtent(None, None, rows, len(_TMY2_FIELDS))
    states = WeatherOptions(
        latitude=(int(header[4]) + int(header[5]) / 60) * (1 if header["north"] == "N" else -1),
        longitude=(int(header[7]) + int(header[8]) / 60) * (1 if header["east"] == "E" else -1),
        elevation=float(header["elevation"]),
        utc_offset=float(header["zone"]),
        stamp="end",
    )
    table = DataTable(CellGrid(name, lines, decimal="point"), extent, tuple(_TMY2_FIELDS))
    return RecognisedFile(
        "TMY2", table, states, " ".join(header["place"].split()), units=USUAL_UNITS
    )


def smw(grid: CellGrid) -> RecognisedFile | None:
    """Read a file in SAM's older format for any step, or return None if this is not one.

    Its one header gives the station, town, state, zone, latitude, longitude, elevation, the step
    in seconds, the year, and the time at which SAM places the first row's sun.
    """
    filled = (row for row in range(len(grid.rows)) if grid.cells(row))
    top, second = next(filled, 0), next(filled, 0)
    header, row = (grid.cells(each) if grid.rows else [] for each in (top, second))
    clocks = [re.fullmatch(r"(\d\d?):(\d\d)(?::(\d\d))?( ?AM)?", cell, re.I) for cell in header]
    at = next((i for i, clock in enumerate(clocks) if clock and i >= 9), 0)
    step, year = map(header_number, header[at - 2 : at]) if at else (None, None)
    if not step or year is None or len(row) < 10 or None in map(header_number, row[:1]):
        return None
    extent = find_extent(grid, top)._replace(header=None)
    check_widths(grid, extent)
    if not (0 < step <= DAY and 0 <= year <= 2200):
        raise InputError(f"{grid.name}:{top + 1}: the header's step or year cannot be right")
    clock = clocks[at]
    assert clock
    hour = int(clock[1]) % 12 if clock[4] else int(clock[1])
    elapsed = hour * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)
    seconds = elapsed + step * np.arange(len(extent.rows))
    leap = len(seconds) * step == 366 * DAY
    if year <= 1900 or (leap and not calendar.isleap(int(year))):
        year = TYPICAL_LEAP_YEAR if leap else TYPICAL_YEAR
    if calendar.isleap(int(year)) and not leap:  # SAM's calendar has no 29 February.
        seconds += DAY * (seconds >= 59 * DAY)
    times = np.datetime64(str(int(year)), "s") + seconds.round().astype("timedelta64[s]")
    rows = list(grid.rows)
    for each, time in zip(extent.rows, times.astype(str), strict=True):
        rows[each] = time + CELL_SEPARATOR + rows[each]
    extent = extent._replace(width=len(_SMW_COLUMNS))
    table = DataTable(grid._replace(rows=rows), extent, _SMW_COLUMNS)
    zone, latitude, longitude, elevation = map(header_number, header[at - 6 : at - 2])
    states = WeatherOptions(latitude, longitude, elevation, zone, stamp="instant")
    return RecognisedFile("SMW", table, states, header[1], units=USUAL_UNITS)


def _check_epw_widths(grid: CellGrid, extent: TableExtent) -> None:
    """Refuse a row unless it has 32 or 35 fields, or as many as the rest of the file."""
    usual = len(grid.cells(extent.rows[len(extent.rows) // 2]))
    for row in extent.rows:
        if (width := len(grid.cells(row))) not in (32, 35, usual) or width < extent.width:
            raise InputError(
                f"{grid.name}:{row + 1}: the row has {width} fields, where an EPW row has 35; "
                "correct it"
            )


def _with_epw_site(
    format: str, table: DataTable, location: list[str], header: list[str]
) -> RecognisedFile:
    states = site_in_line(location, 6, zone_first=False)
    source = RecognisedFile(format, table, states, [*location, ""][1].strip(), units=_EPW_UNITS)
    stated = re.search(r"Irradiance Time Offset \(h\): *([-+\d.,]*\d)", "\n".join(header), re.I)
    if stated or ("ECMWF/ERA" in location and "unknown" in location):
        return pvgis.on_its_clock(source, header_number(stated[1]) if stated else None, -1.0)
    return source

"""The `measurements` of a flowsheet, and their logs on the run's clock."""

from __future__ import annotations

import contextlib
import dataclasses
import datetime
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import WrapValidator

from ...common.errors import InputError
from ...common.tables import DataTable, read_table
from ...common.tables.cells import Floats
from ...common.tables.clock import evident_marks, format_time, in_zone
from ...common.tables.dates import from_seconds
from ...common.tables.meters import EACH_INTERVAL, likely_readings, rate_of
from ...common.tables.stamps import read_stamps
from ...common.tables.time_columns import marked_by
from ...common.tables.years import NEW_YEAR, TYPICAL_LEAP_YEAR, TYPICAL_YEAR, Stamps, midnights
from ...common.units import DAY, Unit
from ..model.parameters import InputFile, Parameters
from ..model.places import fault, keeping_place, place_of
from ..model.quantities import Duration, Quantity
from ..model.run import Run

Stamp = Literal["instant", "start", "middle", "end"]

_HEIGHT = Quantity("a height", "m")
_MIDDLES = {"instant": 0.0, "start": 0.5, "middle": 0.0, "end": -0.5}
# A run is cut into at least so many intervals, for a log of a few instants, and at most so many.
_FEWEST_INTERVALS, _MOST_INTERVALS = 200, 60_000


class Measurement(Parameters):
    """A column of a log, and the result that it measures."""

    file: InputFile
    """The CSV file or workbook that holds the log, with a row for each time. Empty cells are
    gaps."""
    column: str
    """The heading of the values."""
    series: Annotated[str, WrapValidator(keeping_place)]
    """The name of the result that is measured: an output, a state, a wire's flow or temperature, or
    a profile."""
    name: str | None = None
    """The measurement's name in the summary and the report: by default, that of the series."""
    height: str | None = None
    """The place in a profile: a length, or the heading of a column of lengths."""
    where: dict[str, str | int | float] | None = None
    """The rows to take, as in `{sensor: T3}`."""
    between: tuple[Duration, Duration] | None = None
    """The part of the run that counts."""
    unit: str | None = None
    """The unit of the values, if the file does not give it."""
    readings: Literal["per_interval", "cumulative"] | None = None
    """How a meter's energy or mass is counted, if the series is a power or a flow."""
    uncertainty: str | float | None = None
    """The standard deviation of one value, with its unit. A fit weighs the errors by it."""
    held_out: bool = False
    """Whether a fit only scores these values, and does not use them."""
    time: str | None = None
    """The heading of the times, if that is not plain."""
    stamp: Stamp | None = None
    """Whether a row is an `instant`, or the mean of an interval whose point the time marks."""
    interval: Duration | None = None
    """How long each row lasts: in a file with no times, or where rows are not consecutive."""
    start: str | None = None
    """The log's time at which a run without weather begins; by default its first row's."""
    time_zone: str | None = None
    """The log's clock, if it is not the site's standard time."""
    date_order: Literal["day_first", "month_first"] | None = None
    """The order of the day and the month in a date such as 01/02/2024."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, for a file where 1,234 could be read both ways."""
    sheet: str | None = None
    """The sheet to read, if the file is a workbook."""


def as_a_list(given: object) -> object:
    """Return measurements as a list, if they were written under their names or one alone."""
    if not isinstance(given, dict):
        return given
    if "file" in given:
        return [given]
    return [{"name": k, **v} if isinstance(v, dict) else v for k, v in given.items() if v]


@dataclasses.dataclass
class Log:
    """The rows of a measurement that have values and lie within the run.

    `times` are their middles, in seconds into the run. A row is a mean over its `lengths` in
    seconds, or an instant if that is zero. If `is_guess`, nothing but the look of its times says
    that it is a mean. `began` is the date that was taken for the run's start.
    """

    name: str
    given: Measurement
    times: Floats
    values: Floats
    unit: Unit
    spelling: str
    heights: Floats | None
    lengths: Floats
    is_guess: bool
    began: float | None
    skipped: int
    warnings: list[str]

    @property
    def length(self) -> float:
        """The usual length of a row in seconds, or zero for instants."""
        return float(np.median(self.lengths))

    def as_rates(self, run: Run) -> Log:
        """Read a meter's log again, with its amounts turned into mean rates."""
        try:
            return _read_log(self.name, self.given, run, is_meter=True)
        except InputError as error:
            raise self.refusal(str(error)) from None

    def refusal(self, problem: str) -> InputError:
        return _refusal(self.name, self.given, problem)


def _refusal(name: str, given: Measurement, problem: str) -> InputError:
    return InputError(fault(place_of(given.series), f'measurement "{name}": {problem}'))


def read_logs(measurements: list[Measurement], run: Run) -> list[Log]:
    """Read each measurement's log, and raise all their faults together, each with its name."""
    logs, faults, taken = [], [], set[str]()
    for number, given in enumerate(measurements, 1):
        name = given.name or given.series
        name = f"{name} ({number})" if name in taken else str(name)
        taken.add(name)
        try:
            logs.append(_read_log(name, given, run))
        except InputError as error:
            faults += [each for text in error.faults for each in _refusal(name, given, text).faults]
    if faults:
        raise InputError(*faults)
    return logs


def _read_log(name: str, given: Measurement, run: Run, *, is_meter: bool = False) -> Log:
    whole = read_table(given.file, given.sheet, given.decimal)
    stamps = _stamps(whole, given)
    rows = np.isin(whole.lines, whole.matching(given.where or {}).lines)
    table, seconds = whole.take(np.flatnonzero(rows)), stamps.seconds[rows]
    headings = [whole.full_heading(index) for index in stamps.columns if stamps.elapsed]
    said = given.stamp or next(filter(None, map(marked_by, headings)), None)
    stamp: Stamp = said or stamps.marks or "instant"
    steps = np.diff(np.unique(seconds))
    length = given.interval or (float(np.median(steps)) if steps.size else 0.0)
    index, warnings = table.position(given.column), list[str]()
    values, written = table.with_gaps(index)
    spelling = EACH_INTERVAL.sub("", written if given.unit is None else given.unit)
    unit, readings = table.unit(index, spelling), None
    if is_meter:
        known = values[np.argsort(seconds)]
        readings = given.readings or likely_readings(
            table, index, known[~np.isnan(known)], warnings
        )
        if readings == "cumulative":
            stamp = "instant"
        elif stamp == "instant":
            stamp = (evident_marks(seconds, length) if length else None) or "start"
    if stamp != "instant" and not length:
        raise InputError(
            f"{table.name} has one time; say how long its mean is, as in interval: 1 h"
        )
    lengths = np.full(len(seconds), 0.0 if stamp == "instant" else length)
    middles = seconds + _MIDDLES[stamp] * length
    if is_meter and (rate := rate_of(unit)):
        if readings == "cumulative":
            values, lengths = _register_increments(table, seconds, values)
            middles = seconds - lengths / 2
        elif not given.interval:
            lengths = _meter_intervals(seconds, stamp, length)
            middles = seconds + _MIDDLES[stamp] * lengths
        values, unit = values * unit.scale / np.where(lengths, lengths, np.nan), rate
    first = stamps.seconds.min() + (_MIDDLES[stamp] - 0.5 * (stamp != "instant")) * length
    times, began = _on_the_runs_clock(middles, first, stamps, rows, given, run)

    heights, half = _heights(table, given.height), lengths / 2
    earliest, latest = given.between or (0.0, run.duration)
    inside = (times - half > max(earliest, 0) - 0.5) & (
        times + half < min(latest, run.duration) + 0.5
    )
    if not inside.any():
        raise InputError(_no_overlap_message(table.name, stamps, seconds, given, run))
    kept = inside & ~np.isnan(values if heights is None else values + heights)
    if not kept.any():
        raise InputError(
            f'the column "{given.column}" of {table.name} has no value during the run; choose '
            "another column, or other days"
        )
    return Log(
        *(name, given, times[kept], values[kept], unit, spelling),
        heights=None if heights is None else heights[kept],
        lengths=lengths[kept],
        is_guess=stamps.elapsed and not (said or given.interval),
        began=began,
        skipped=int((~kept).sum()),
        warnings=warnings,
    )


def _on_the_runs_clock(
    middles: Floats, first: float, stamps: Stamps, rows: Any, given: Measurement, run: Run
) -> tuple[Floats, float | None]:
    """Return some rows' middles as seconds into the run, and any date taken for its start."""
    if stamps.elapsed or not run.has_weather:
        origin = _run_start_on_log_clock(given.start, stamps, first)
        if stamps.utc_offsets is not None and not stamps.elapsed:
            middles = middles - stamps.utc_offsets[rows] + stamps.utc_offsets[0]
        return middles - origin, None if stamps.elapsed or given.start else origin
    if given.start:
        raise InputError("start: the weather has dates of its own; leave this out")
    if stamps.utc_offsets is not None:
        middles = middles - stamps.utc_offsets[rows] + run.weather.site.utc_offset * 3600
    return _into_the_run(middles, stamps.typical, run), None


def _register_increments(
    table: DataTable, seconds: Floats, register: Floats
) -> tuple[Floats, Floats]:
    """Return what a register has counted since its last reading, and the seconds since then."""
    read = np.array([row for row in np.argsort(seconds) if not np.isnan(register[row])], int)
    amounts, lengths = np.full(len(seconds), np.nan), np.zeros(len(seconds))
    amounts[read[1:]], lengths[read[1:]] = np.diff(register[read]), np.diff(seconds[read])
    if (amounts < 0).any():
        raise InputError(
            f"{table.where(int((amounts < 0).argmax()))}: a register cannot fall; if it was reset, "
            "add its last reading to the later ones; if it is no register, give readings: "
            "per_interval"
        )
    return amounts, lengths


def _meter_intervals(seconds: Floats, stamp: Stamp, usual: float) -> Floats:
    """Return the seconds that each amount covers: up to its neighbour, unless rows are lost."""
    times, places = np.unique(seconds, return_inverse=True)
    steps = np.where(np.diff(times) > 1.5 * usual, usual, np.diff(times))
    return (np.append(usual, steps) if stamp == "end" else np.append(steps, usual))[places]


def _stamps(table: DataTable, given: Measurement) -> Stamps:
    stamps = read_stamps(table, given.date_order, given.time)
    if stamps:
        return stamps if stamps.elapsed else in_zone(stamps, given.time_zone, table.name, None)
    if not given.interval or given.stamp in ("start", "end"):
        raise InputError(
            f'{table.name} has no times; name their column, as in time: "t [s]", or say how long '
            "each row lasts, as in interval: 1 h, with no stamp"
        )
    seconds = NEW_YEAR + (np.arange(len(table)) + 0.5) * given.interval
    return Stamps(seconds, elapsed=True, marks="middle")


def _run_start_on_log_clock(start: str | None, stamps: Stamps, first: float) -> float:
    """Return the time at which the run begins, on the clock of the log's first row."""
    elapsed = stamps.elapsed
    if start is None:
        return NEW_YEAR if elapsed else first
    try:
        if elapsed:
            return NEW_YEAR + Quantity("a duration", "h").read(start)
        date = datetime.datetime.fromisoformat(start)
    except ValueError:
        example = "10 min" if elapsed else format_time(first)
        raise InputError(f'start: "{start}" is not a time of the log; write "{example}"') from None
    if date.tzinfo is None:
        return date.replace(tzinfo=datetime.UTC).timestamp()
    if stamps.utc_offsets is None:
        raise InputError(f'start: "{start}" has a time zone, and the log none; give "time_zone"')
    return date.timestamp() + float(stamps.utc_offsets[0])


def _into_the_run(dates: Floats, typical: bool, run: Run) -> Floats:
    """Return each date's seconds into the run, or NaN where the weather has no such time.

    If the log or the weather is of a typical year, the years do not count.
    """
    weather = run.weather
    starts = weather.times.astype("datetime64[s]").astype(float)
    if typical or from_seconds(starts[:1]).year[0] in (TYPICAL_YEAR, TYPICAL_LEAP_YEAR):
        dates, starts = _in_one_year(dates), _in_one_year(starts)
    order = np.argsort(starts, kind="stable")
    rows = order[np.searchsorted(starts[order], dates, "right") - 1]
    within = dates - starts[rows]
    return np.where((within >= 0) & (within <= weather.step), rows * weather.step + within, np.nan)


def _in_one_year(seconds: Floats) -> Floats:
    _, month, day, *_ = from_seconds(seconds)
    return midnights(np.full(len(day), TYPICAL_LEAP_YEAR), month, day) + seconds % DAY


def _heights(table: DataTable, height: str | None) -> Floats | None:
    if height is None:
        return None
    with contextlib.suppress(ValueError):
        return np.full(len(table), _HEIGHT.read(height))
    if height[:1].isdigit() and not table.has(height):
        raise InputError(f'height: "{height}" is no length; give its unit, as in "1.5 m"')
    return table.column(height, like="m")


def _no_overlap_message(
    source: str, stamps: Stamps, seconds: Floats, given: Measurement, run: Run
) -> str:
    """Return the message for a log that does not overlap the run."""
    first, last = seconds.min(), seconds.max()
    logged, advice = f"{format_time(first)} to {format_time(last)}", "start, or lengthen the run"
    span = f"{run.duration / 3600:g} h"
    if stamps.elapsed:
        logged = f"{(first - NEW_YEAR) / 3600:g} h to {(last - NEW_YEAR) / 3600:g} h"
    elif run.has_weather:
        span += f" from {format_time(run.weather.times[0].astype('datetime64[s]').astype(float))}"
        advice = "simulation.start, or the weather of those days"
    window = ', or widen "between"' if given.between else ""
    problem = f"{source} runs from {logged}, and does not overlap the run of {span}"
    return f"{problem}; give {advice}{window}"


def step_for(logs: list[Log], usual: float, duration: float) -> float:
    """Return the longest whole part of the usual output step that resolves the logs."""
    wanted = usual
    for log in logs:
        steps = np.diff(np.unique(log.times))
        spacing = float(np.median(steps)) if steps.size else usual
        wanted = min(wanted, log.length or min(spacing, duration / _FEWEST_INTERVALS))
    wanted = max(wanted, duration / _MOST_INTERVALS)
    parts = (usual / count for count in range(1, int(usual) + 1) if usual % count == 0)
    return next((part for part in parts if part <= wanted * 1.01), min(usual, 1.0))

"""The block that gives a signal which is known in advance."""

from __future__ import annotations

import dataclasses
import re
import weakref
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Literal

import numpy as np

from ...common.errors import listed
from ...common.tables.zones import find_clock
from ...common.units import DAY
from ...core import (
    Block,
    Duration,
    InputError,
    InputFile,
    Number,
    Outcome,
    Output,
    Quantity,
    Range,
    Run,
    Series,
)
from ._schedule_file import read_timeline
from ._timelines import (
    WEEK,
    DatedTimeline,
    PatternTimeline,
    Timeline,
    along_calendar,
    assumed_clock_warning,
    days_apart,
)

Amount = str | int | float
Period = Annotated[Duration, Range(at_least=1)]

_NUMBER = Quantity("a plain number", "")
_DURATION = Quantity("a duration", "h", Range(at_least=0))
_POWER, _ENERGY = Quantity("a power", "MW"), Quantity("an energy", "MWh")
_KINDS = (
    _NUMBER,
    _DURATION,
    Quantity("a price of energy", "USD/MWh"),
    Quantity("a price per mass", "USD/kg"),
    Quantity("a mass per energy", "kg/MWh"),
    Quantity("money per time", "USD/h"),
    _POWER,
    _ENERGY,
    Quantity("a heat flux", "W/m^2"),
    Quantity("a mass flow", "kg/s"),
    Quantity("a volume flow", "m^3/s"),
    Quantity("a mass per energy", "kg/MWh"),
    Quantity("a temperature", "degC", Range(above=0)),
    Quantity("a pressure", "bar"),
    Quantity("a speed", "m/s"),
    Quantity("a length", "m"),
    Quantity("an angle", "deg"),
)
_SOURCES = ("constant", "values", "daily", "file")
_FILE_OPTIONS = ("column", "where", "unit", "readings", "interval", "stamp", "date_order")
_GOES_WITH = {"repeat": ("values", "file"), "weekend": ("daily",), "time_zone": ("daily", "file")}
_GOES_WITH |= dict.fromkeys((*_FILE_OPTIONS, "decimal", "sheet", "gaps", "missing"), ("file",))

# The schedules that have started in each run, for they share one calendar.
_STARTED: weakref.WeakKeyDictionary[Run, list[weakref.ref[Schedule]]] = weakref.WeakKeyDictionary()


class _ScheduleOutput(Output):
    """An output that gives a file's energy as a power, unless it is first wired to an energy."""

    as_levels: Callable[[Quantity], Quantity | None] | None = None

    def meet(self, kind: Quantity) -> None:
        if self.as_levels and kind.scale.dimensions != self.kind.scale.dimensions:
            self.kind = self.as_levels(kind) or self.kind
        self.as_levels = None


class Schedule(Block):
    """A price, load, flow or other signal that is known in advance, and so is its own forecast.

    Give one of `constant`, `values`, `daily` and `file`. Each value holds until the next.
    """

    constant: Amount | None = None
    """The one value that holds for the whole run, with its unit."""
    values: list[tuple[Duration, Amount]] | None = None
    """The values, each with its time into the run, as in `[[0 h, 5 kg/s], [6 h, 0 kg/s]]`."""
    repeat: Period | None = None
    """The period after which `values`, or the rows of a file, begin again."""
    daily: list[tuple[str, Amount]] | None = None
    """The values of every day, each paired with its time, as in `[["06:00", 2 MW], ...]`."""
    weekend: list[tuple[str, Amount]] | None = None
    """The times and values that take the place of `daily` on Saturdays and Sundays."""
    file: InputFile | None = None
    """The CSV file or workbook of values, at any step. Its dates are matched to the weather's."""
    column: str | None = None
    """The heading of the values, if the file has several columns of them."""
    where: dict[str, Amount] | None = None
    """The rows to take from a file of several series, as in `{SettlementPoint: HB_WEST}`."""
    unit: str | None = None
    """The unit of the file's values, if the file does not give it."""
    readings: Literal["per_interval", "cumulative", "level"] | None = None
    """How to read a file's energy, mass or volume. All but a `level` become a power or a flow."""
    gaps: Amount | None = None
    """What fills a file's empty cells and missing rows: `hold` (the last value) or an amount."""
    missing: list[Number] | None = None
    """The numbers that mark a missing value in the file, or `[]` if all its numbers are true.

    By default they are -9999, 9999 and the like, where those are far from all the other values.
    """
    interval: Period | None = None
    """The length of each row, in a file that has no times and is not a whole year."""
    stamp: Literal["start", "middle", "end"] | None = None
    """The point of its interval that each time in the file marks; usually the start."""
    time_zone: str | None = None
    """The clock of `daily` or of the file, such as `Europe/Madrid`, if not standard time."""
    date_order: Literal["day_first", "month_first"] | None = None
    """The order of the day and the month in the file, for dates such as 01/02/2024."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, for a file where 1,234 could be read both ways."""
    sheet: str | None = None
    """The name of the sheet to read, if the file is a workbook."""
    scale: Amount = 1
    """The factor on every value. With a unit, it turns plain numbers into prices or loads."""

    value = Output()
    """The scheduled value, of the kind that its unit shows."""

    def configure(self) -> None:
        self._check_choices()
        self._kind: Quantity | None = None
        self._timeline: Timeline
        self._doubts: list[str] = []
        if self.time_zone:
            find_clock(self.time_zone)
        if self.file:
            self._timeline = self._read_file()
        elif self.daily:
            self._timeline = self._week(self.daily, self.weekend or self.daily)
        else:
            self._timeline = self._listed(self.values or [(0.0, self.constant or 0)])
        self._scale = self._read_scale()
        value = _ScheduleOutput(Annotated[float, self._kind])
        value.as_levels = self._as_levels if self.file and not self.readings else None
        self.declare(value=value)

    def _as_levels(self, wanted: Quantity) -> Quantity | None:
        if (self._kind, wanted.scale.dimensions) != (_POWER, _ENERGY.scale.dimensions):
            return None
        self.readings = "level"
        self._timeline = self._read_file()
        return self._kind

    def start(self, run: Run) -> None:
        """Publish the values. The first file with real dates sets the patterns' weekdays."""
        started = _STARTED.setdefault(run, [])
        others = [each for known in started if (each := known()) and each is not self]
        files = [
            each._timeline for each in (*others, self) if isinstance(each._timeline, DatedTimeline)
        ]
        leader = next((each for each in files if each.weekdays), None)
        self._warnings = list(self._doubts)
        self._publish(run, leader)
        started.append(weakref.ref(self))
        if leader is self._timeline:
            for other in others:
                if isinstance(other._timeline, PatternTimeline):
                    other._publish(run, leader)
        elif leader and isinstance(own := self._timeline, DatedTimeline) and own.weekdays:
            self._compare_weekdays(own, leader, run)

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        for warning in self._warnings:
            outcome.warn(self, warning)
        return {} if self.gaps is None else {"gap_hours": self._in_gaps / 3600}

    def _compare_weekdays(self, own: DatedTimeline, leader: DatedTimeline, run: Run) -> None:
        if days := days_apart(own, leader, run):
            self._warnings.append(
                f"the weekdays of {own.source} fall {days} day{'s' * (days > 1)} from those of "
                f"{leader.source}, so their weekends do not meet; use files of the same dates"
            )

    def _publish(self, run: Run, leader: DatedTimeline | None) -> None:
        follows = isinstance(self._timeline, PatternTimeline) and self._timeline.follows_calendar
        given = self._timeline.values
        numbered = dataclasses.replace(self._timeline, values=np.arange(len(given), dtype=float))
        times, numbers = along_calendar(numbered, run, leader if follows else None)
        rows = numbers.astype(int)
        values = given[rows]
        self._warnings += filter(None, [assumed_clock_warning(self._timeline, rows, run)])
        if self.gaps is not None:
            empty, known = np.isnan(values), np.flatnonzero(~np.isnan(given))
            self._in_gaps = float(np.diff(times, append=run.duration) @ empty)
            if empty.all():
                raise InputError(f"file: the whole run lies in a gap of {self._timeline.source}")
            held = given[known[np.maximum(np.searchsorted(known, rows, "right") - 1, 0)]]
            values = held if self._filling is None else np.where(empty, self._filling, values)
        changes = np.append(True, np.diff(values) != 0)
        self.publish(value=Series(times[changes], self._scale * values[changes]))

    def _check_choices(self) -> None:
        chosen = [name for name in _SOURCES if getattr(self, name) not in (None, [])]
        if len(chosen) != 1:
            found = f", not {listed(chosen)}" if chosen else ""
            raise InputError(f"give one of {listed(_SOURCES)}{found}")
        for name, sources in _GOES_WITH.items():
            if getattr(self, name) is not None and chosen[0] not in sources:
                raise InputError(f"{name}: this has no effect with {chosen[0]}; leave it out")

    def _listed(self, pairs: Sequence[tuple[float, Amount]]) -> PatternTimeline:
        name = "values" if self.values else "constant"
        times = [time for time, _ in pairs]
        if times[0] != 0 or (np.diff(times) <= 0).any():
            raise InputError("values: the times must begin at 0 h, and rise")
        if self.repeat and self.repeat <= times[-1]:
            raise InputError(f"repeat: it must be later than the last time, {times[-1] / 3600:g} h")
        values = [self._in_si(name, amount) for _, amount in pairs]
        return PatternTimeline(np.array(times), np.array(values), self.repeat, since="run")

    def _week(self, *days: Sequence[tuple[str, Amount]]) -> PatternTimeline:
        workday, holiday = map(self._day, ("daily", "weekend"), days)
        week = [workday] * 5 + [holiday] * 2
        pairs = [(n * DAY + time, value) for n, day in enumerate(week) for time, value in day]
        times, values = np.array(pairs).T
        return PatternTimeline(times, values, WEEK, since="monday", clock=self.time_zone)

    def _day(self, name: str, pairs: Sequence[tuple[str, Amount]]) -> list[tuple[float, float]]:
        """Return a day's seconds and values. Before its first time, its last value holds."""
        day = [(_time_of_day(name, clock), self._in_si(name, amount)) for clock, amount in pairs]
        if (np.diff([time for time, _ in day]) <= 0).any():
            raise InputError(f"{name}: the times must rise, from 00:00 to before 24:00")
        return day if day[0][0] == 0 else [(0.0, day[-1][1]), *day]

    def _read_file(self) -> Timeline:
        assert self.file
        factors = self._kind_of(self.scale) != _NUMBER
        timeline, dimensions, self._doubts = read_timeline(self.file, self, factors)
        self._kind = next((k for k in _KINDS if k.scale.dimensions == dimensions), None)
        if self._kind is None:
            raise InputError(
                f"file: the values in {self.file} are not a price, power, flow, temperature or "
                'other signal; give their whole unit, as in "unit: USD/MWh"'
            )
        try:
            is_amount = self.gaps not in (None, "hold")
            self._filling = self._kind.read(self.gaps, self.currency) if is_amount else None
        except ValueError as error:
            raise InputError(f'gaps: write "hold", or an amount: {error}') from None
        return timeline

    def _in_si(self, name: str, amount: Amount) -> float:
        """Return an amount in SI units. The first amount that is read decides the kind of all."""
        self._kind = self._kind or self._kind_of(amount)
        try:
            return self._kind.read(amount, self.currency)
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None

    def _kind_of(self, amount: Amount) -> Quantity:
        for kind in _KINDS:
            try:
                Quantity(kind.name, kind.unit).read(amount)
            except ValueError:
                continue
            return kind
        return _NUMBER

    def _read_scale(self) -> float:
        if self._kind == _NUMBER:
            self._kind = None
            return self._in_si("scale", self.scale)
        try:
            factor = _NUMBER.read(self.scale)
        except ValueError as error:
            raise InputError(f"scale: the values have a unit already, so {error}") from None
        if factor != 1 and self._kind and self._kind.scale.offset:
            raise InputError("scale: a temperature cannot be scaled; leave it out")
        return factor


def _time_of_day(name: str, text: str) -> float:
    if clock := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", text.strip()):
        return int(clock[1]) * 3600 + int(clock[2]) * 60
    try:
        if (time := _DURATION.read(text)) < DAY:
            return time
    except ValueError:
        pass
    raise InputError(f'{name}: "{text}" is not a time of day; write one from 00:00 to 23:59')

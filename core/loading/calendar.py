"""Lay a run out in time: where in the weather it starts, its warm-up, and its years."""

from __future__ import annotations

import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from ...common.errors import InputError
from ...common.units import DAY, YEAR
from ...weather import Weather
from ..model.places import fault, place_of
from ..model.run import Run
from . import limits
from .settings import SimulationSettings

_OUTPUT_STEP_WITHOUT_WEATHER = 600.0

Dates = NDArray[np.datetime64]


def plan_run(
    simulation: SimulationSettings, weather: Weather | None, warm_up: float = 0.0
) -> tuple[Run, float]:
    """Return the run that the settings ask for, and the seconds between its outputs.

    It begins so many seconds of `warm_up` early, in whole rows of the weather.
    """
    duration = simulation.duration
    output_step = simulation.output_step or (
        weather.step if weather else _OUTPUT_STEP_WITHOUT_WEATHER
    )
    if simulation.start and weather is None:
        raise _refusal(
            simulation.start, 'a run without weather has no dates; add "weather: daggett"'
        )
    if weather is not None:
        weather, first = _first_row(weather, simulation.start) if simulation.start else (weather, 0)
        available = (len(weather) - first) * weather.step
        if duration and duration > available and not _is_a_year(weather):
            raise InputError(
                f"{duration / DAY:g} days were asked for, but the weather has {available / DAY:g}; "
                "shorten the run, or give a whole year of weather, which goes round"
            )
        duration = duration or available
        warm_up = math.ceil(warm_up / weather.step - 1e-9) * weather.step
    if duration is None:
        raise InputError(
            'the run has no length; add "weather: daggett", or "simulation: {duration: 6 h}"'
        )
    steps = (warm_up + duration) / min(
        simulation.max_step, output_step, weather.step if weather else math.inf
    )
    if steps > limits.STEPS:
        raise InputError(
            f"the run would take {steps:.3g} steps, past the limit of {limits.STEPS:,}; shorten "
            "it, or lengthen max_step and output_step"
        )
    if weather is not None:
        rows = math.ceil(duration / weather.step - 1e-9)
        weather = _going_round(weather, first, round(warm_up / weather.step), rows)
    return Run(weather, warm_up + duration, warm_up=warm_up), output_step


def period_of(weather: Weather | None) -> float:
    """Return the seconds after which a warm-up repeats itself: a year, or all of the weather."""
    return len(weather) * weather.step if weather and not _is_a_year(weather) else YEAR


def year_ends(run: Run) -> list[float]:
    """Return the times at which the years of a run with no warm-up end. The last may be short."""
    ends = np.arange(YEAR, run.duration, YEAR)
    if run.has_weather:
        times = run.weather.times
        anniversaries = _shifted_by_years(np.full(len(ends), times[0]), np.arange(len(ends)) + 1)
        ends = np.searchsorted(times, anniversaries) * run.weather.step
    return [*ends[ends < run.duration - DAY].tolist(), run.duration]


def _refusal(start: str, problem: str) -> InputError:
    return InputError(fault(place_of(start), f"simulation.start: {problem}"))


def _is_a_year(weather: Weather) -> bool:
    return round(len(weather) * weather.step / DAY) in (365, 366)


def _first_row(weather: Weather, start: str) -> tuple[Weather, int]:
    """Return the weather, in shorter rows if the start lies within one, and the start's row."""
    date, _, clock = start.partition(" ")
    days = weather.times.astype("datetime64[D]")
    if not (matching := [day for day in np.unique(days) if str(day).endswith(date)]):
        advice = f', or leave out the year: "{start[5:]}"' if date[5:] else ""
        span = f"the weather runs from {days.min()} to {days.max()}"
        raise _refusal(start, f"{span}, and has no {date}; choose one of its days{advice}")
    if not clock:
        return weather, int(np.argmax(days == matching[0]))
    since = (np.datetime64(f"{matching[0]}T{clock}") - weather.times) / np.timedelta64(1, "s")
    if not (within := (since >= 0) & (since < weather.step)).any():
        raise _refusal(start, f"the weather has no {clock} on {matching[0]}; choose another time")
    row = int(within.argmax())
    step = math.gcd(round(weather.step), round(since[row]))
    parts = round(weather.step / step)
    finer = weather.take(np.repeat(np.arange(len(weather)), parts))
    times = finer.times + np.tile(np.arange(parts), len(weather)) * np.timedelta64(step, "s")
    return dataclasses.replace(finer, times=times, step=float(step)), row * parts + round(
        since[row] / step
    )


def _going_round(weather: Weather, first: int, before: int, rows: int) -> Weather:
    """Return so many `rows` from the `first`, and some `before` it, repeating the weather."""
    count = len(weather)
    if before <= first and first + rows <= count and not (before and weather._sample):
        return weather.take(slice(first - before, first + rows))
    if weather._sample or count * weather.step % DAY:
        problem = "representative days cannot be" if weather._sample else "only whole days can be"
        raise InputError(
            f"simulation.warm_up: the weather has nothing before the start, and {problem} "
            "repeated; start later in the weather, or leave this out"
        )
    spare = round(DAY / weather.step) * (2 + (before + rows) // count)  # For dropped leap days.
    positions = np.arange(first - before - spare, first + rows + spare)
    turns, index = np.divmod(positions, count)
    times = weather.times[index]
    if _is_a_year(weather):
        moved = _shifted_by_years(times, turns)
        exists = _months(moved) % 12 == _months(times) % 12
        positions, index, times = positions[exists], index[exists], moved[exists]
    else:
        times = times + turns * np.timedelta64(round(count * weather.step), "s")
    kept = slice((start := int(np.searchsorted(positions, first))) - before, start + rows)
    return dataclasses.replace(weather.take(index[kept]), times=times[kept])


def _months(times: Dates) -> NDArray[np.int64]:
    return times.astype("datetime64[M]").astype(np.int64)


def _shifted_by_years(times: Dates, years: NDArray[np.int64]) -> Dates:
    """Return the same dates so many years later. A 29 February that is not there is 1 March."""
    months = times.astype("datetime64[M]")
    later: Dates = (months + 12 * years).astype(times.dtype) + (times - months.astype(times.dtype))
    return later

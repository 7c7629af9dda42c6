"""A whole run from a few weighted days of it, after Mabrouk et al., section 7.1."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError
from ..common.units import DAY
from ..core.flowsheet import Flowsheet
from ..core.graph.build import Parts
from ..core.loading.calendar import plan_run
from ..core.model.binding import binding
from ..core.model.blame import blaming
from ..core.model.run import Run
from ..core.model.series import Series
from ..core.results.results import Results
from ..weather import Weather
from ..weather.sample import Sample
from .day_selection import select_days

_SUMMED_UNITS = ("MWh", "kg", "hours")
_LONGEST_STORE = 2.0  # Days of the plant's heat. A store that holds more feels the skipped days.
_HEAT = ("solar_heat_MWh", "heater_heat_MWh", "used_heat_MWh", "delivered_heat_MWh")
_COMPARED = (
    *("net_electricity_MWh", "delivered_heat_MWh", "solar_heat_MWh", "fuel_MWh", "co2_kg"),
    *("delivered_cooling_MWh", "lcoe_per_kWh", "lcoh_per_kWh", "lcoc_per_kWh"),
    *("revenue", "yearly_profit", "npv"),
)


def whole_days(run: Run, count: int) -> NDArray[np.intp]:
    """Return the weather's rows for each whole day of a run, which must have `count` of them."""
    if not run.has_weather:
        raise InputError("representative days need weather; add some, or leave them out")
    weather = run.weather
    dates = weather.times[: int(run.duration / weather.step + 1e-9)].astype("datetime64[D]")
    firsts = np.flatnonzero(np.append(True, dates[1:] != dates[:-1]))
    firsts = firsts[np.diff(firsts, append=len(dates)) * weather.step == DAY]
    if count > len(firsts):
        raise InputError(
            f"{count} representative days were asked for, but the run has {len(firsts)} whole "
            "days; ask for fewer"
        )
    return np.asarray(firsts[:, None] + np.arange(round(DAY / weather.step)))


def chosen_days(parts: Parts, count: int) -> Weather:
    """Return the weather of the days that stand for a plant's run, with their weights.

    They keep the run's sun, air, weekends and schedules, and do not depend on the plant's sizes.
    The last day is also put first, with no weight. The stores then begin as they will end, and
    neither their first fill nor what is left in them is scaled up to the year.
    """
    run, _ = plan_run(parts.settings.simulation, parts.weather)
    rows, weather = whole_days(run, count), run.weather
    if count == len(rows):
        return weather.take(rows.ravel())
    edges = np.arange(len(weather) + 1) * weather.step
    drivers = [weather.column(name) for name in ("dni", "ghi", "temperature") if weather.has(name)]
    drivers += [series.means(edges) for series in _schedules(parts, run)]
    weekends = np.where(np.is_busday(weather.times.astype("datetime64[D]")), 0.0, 1.0)
    days, weights = select_days([each[rows] for each in drivers], [weekends[rows]], count)
    taken = rows[np.append(days[-1], days)].ravel()
    weights = np.repeat(np.append(0.0, weights) * (count + 1) / count, rows.shape[1])
    sample = Sample(weather, run.duration, weather.step, taken, weights)
    return dataclasses.replace(weather.take(taken), _sample=sample)


def _schedules(parts: Parts, run: Run) -> list[Series]:
    """Start the plant's schedules alone, and return the series that each has for the whole run."""
    from ..blocks import Schedule  # Reading a stored study should not load all the blocks.

    schedules = [block for block in parts.blocks.values() if isinstance(block, Schedule)]
    for block in schedules:
        with blaming(block):
            block.start(run)
    return [binding(block).published["value"] for block in schedules]


def run_on_days(
    flowsheet: Flowsheet, count: int, reuse: Results | None
) -> tuple[Results, dict[str, Any]]:
    """Run a plant's representative days one after another.

    Parameters
    ----------
    flowsheet : Flowsheet
        The plant, with the run that the days are to stand for.
    count : int
        The number of days.
    reuse : Results or None
        As for `Flowsheet.run`.

    Returns
    -------
    results : Results
        Those of the short run.
    summary : dict
        Its summary, scaled to the whole run.
    """
    from ..blocks import Economics

    parts = flowsheet._parts()
    duration = plan_run(parts.settings.simulation, parts.weather)[0].duration
    weather = chosen_days(parts, count)
    simulated = len(weather) * weather.step
    short = flowsheet.copy().set("simulation.duration", f"{simulated} s")
    short.set("simulation.start", None).set("simulation.warm_up", "0 h")  # They have their own.
    years = duration / DAY / 365.25
    if round(years) and abs(years - round(years)) < 2 / 365:
        for name, block in parts.blocks.items():
            if isinstance(block, Economics):
                short.set(f"{name}.part_year", "scale")
    results = short.run(weather=weather, reuse=reuse)
    summary = _scaled_summary(results, duration / simulated) | {"representative_days": count}
    if weather._sample:
        _weigh_starts(summary, results, weather._sample)
        summary["warnings"] = [*_long_stores(results), *results.warnings]
    return results, summary


def errors_of(estimate: Mapping[str, Any], whole: Mapping[str, Any]) -> dict[str, float]:
    """Return the share by which each main figure of one summary exceeds that of the whole run's."""
    return {
        key: (estimate[key] - whole[key]) / abs(whole[key])
        for key in _COMPARED
        if whole.get(key) and estimate.get(key) is not None
    }


def _declared(results: Results) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for block, about in results.plant["blocks"].items():
        for name, declaration in about["declarations"].items():
            yield block, name, declaration


def _weigh_starts(summary: dict[str, Any], results: Results, sample: Sample[Weather]) -> None:
    """Weigh the counts of starts, which are states and so escape the engine's weighted totals."""
    lengths = results._recorded["duration"].values
    lengths = lengths / lengths.sum()
    simulated = len(sample.rows) * sample.step
    weights = sample.weights_at((np.cumsum(lengths) - lengths / 2) * simulated)
    for block, name, declaration in _declared(results):
        if declaration.get("total") == "starts" and declaration["is"] == "State":
            starts = np.diff(results._recorded[f"{block}.{name}"].values, prepend=0.0)
            weighted = float(starts @ weights) * sample.duration / simulated
            summary["starts"] += weighted - summary["blocks"][block][name]
            summary["blocks"][block][name] = weighted


def _long_stores(results: Results) -> Iterator[str]:
    """Yield a warning for each store that holds the heat of several days."""
    summary = results.summary
    days = summary["hours"] / 24
    heat = max(summary.get(key) or 0.0 for key in _HEAT)
    for block, name, declaration in _declared(results):
        if declaration["is"] == "StoredEnergy" and f"{block}.{name}" in results._recorded:
            held = results._recorded[f"{block}.{name}"].values  # MWh
            size = max(np.ptp(held), summary["blocks"][block].get("capacity_MWh") or 0.0)
            daily = max(heat, np.abs(np.diff(held)).sum() / 2) / days
            if size > _LONGEST_STORE * daily > 0:
                yield (
                    f"{block}: it holds {size / daily:.3g} days of the plant's heat, so it depends "
                    "on the days that were skipped; leave out representative days"
                )


def _scaled_summary(results: Results, factor: float) -> dict[str, Any]:
    """Return a summary scaled to a run that is longer by a factor. Totals grow with time. Sizes,
    last values, ratios and the yearly accounts do not."""
    blocks = {}
    tags: dict[str, bool] = {}
    for name, figures in results.summary["blocks"].items():
        declared = results.plant["blocks"][name]["declarations"]
        grows = {
            key: each["is"] not in ("Size", "State") or each["total"] == "starts"
            for key, each in declared.items()
        }
        tags |= {each["total"]: grows[key] for key, each in declared.items() if each["total"]}
        blocks[name] = _totals_times(factor, figures, grows)
    whole = _totals_times(factor, results.summary, tags | {"hours": True, "dni_kWh_m2": True})
    return whole | {"blocks": blocks}


def _totals_times(factor: float, figures: dict[str, Any], grows: dict[str, bool]) -> dict[str, Any]:
    """Return the figures with each total multiplied by a factor. A figure that is of no declared
    output is judged by its unit."""

    def times(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: times(item) for key, item in value.items()}
        return value * factor if isinstance(value, int | float) else value

    def is_total(key: str) -> bool:
        name, _, unit = key.rpartition("_")
        summed = unit in _SUMMED_UNITS and not name.endswith("_per")
        return grows.get(key, summed and grows.get(name, True))

    return {key: times(value) if is_total(key) else value for key, value in figures.items()}

"""`flowsheet weather`: what a weather file holds, and what was done to it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..common.errors import InputError
from . import terminal
from .options import Json, key_and_value, open_flowsheet

if TYPE_CHECKING:
    from ..weather import Weather

_MOST_GAPS = 10


def weather(
    path: Annotated[
        str, typer.Argument(metavar="PATH", help='A weather file, "daggett" or a flowsheet.')
    ],
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help='Describe the file: "utc_offset=-8 h".'),
    ] = None,
    as_json: Json = False,
) -> None:
    """Read and check a weather file: its format, site, step, gaps and annual DNI."""
    found = _read(path, changes or [])
    for warning in found.warnings:
        terminal.say(f"Warning: {warning}")
    if as_json:
        terminal.print_json(found.summary())
    else:
        _describe(found)


def _read(path: str, changes: list[str]) -> Weather:
    from ..weather import read_weather

    is_flowsheet = Path(path).suffix.lower() in (".yaml", ".yml")
    if not (is_flowsheet or changes):
        return read_weather(path)

    from ..core.flowsheet import Flowsheet
    from ..core.loading.settings import WeatherSource
    from ..core.model.parameters import validate

    flowsheet = open_flowsheet(path) if is_flowsheet else Flowsheet(weather=Path(path))
    for change in changes:
        key, value = key_and_value(change, "utc_offset=-8 h")
        flowsheet.set(f"weather.{key.removeprefix('weather.')}", value)
    given = flowsheet._layout().settings.get("weather")
    if given is None:
        raise InputError(f"{path}: the flowsheet has no weather")
    return validate(WeatherSource, given, "weather", None, None).read()


def _describe(found: Weather) -> None:
    site, summary = found.site, found.summary()
    north, east = "NS"[site.latitude < 0], "EW"[site.longitude < 0]
    place = f"{abs(site.latitude):.3f}° {north}, {abs(site.longitude):.3f}° {east}"
    period = f"{str(summary['start'])[:16]} to {str(summary['end'])[:16]}".replace("T", " ")
    rows = [
        ("Format", found.format),
        ("Site", f"{site.name}: {place}, {site.elevation:.0f} m, UTC{site.utc_offset:+g}"),
        ("Period", f"{period}, standard time"),
        ("Step", f"{found.step / 60:g} min, {len(found):,} rows"),
    ]
    for name in filter(found.has, ("dni", "ghi", "dhi")):
        rows.append((name.upper(), f"{summary[f'{name}_kWh_m2']:,.1f} kWh/m²"))
    if found.has("temperature"):
        celsius = found.column("temperature") - 273.15
        spread = f"{celsius.min():.1f} to {celsius.max():.1f} °C"
        rows.append(("Temperature", f"{spread}, mean {celsius.mean():.1f} °C"))
    if found.has("wind_speed"):
        wind = found.column("wind_speed")
        rows.append(("Wind speed", f"up to {wind.max():.1f} m/s, mean {wind.mean():.1f} m/s"))
    if found.missing_columns:
        rows.append(("Lacks", ", ".join(found.missing_columns)))
    rows.append(("Clock", _describe_clock_error(found.clock_error)))
    gaps = [f"{gap.column} from {gap.start} ({gap.where})" for gap in found.gaps]
    gaps[_MOST_GAPS:] = ["and more: see --json"] * (len(gaps) > _MOST_GAPS)
    rows += [("" if n else "Gaps filled", gap) for n, gap in enumerate(gaps or ["none"])]
    rows += [("" if n else "Notes", note) for n, note in enumerate(found.notes)]
    terminal.heading(found.source)
    terminal.table(rows)


def _describe_clock_error(error: float | None) -> str:
    """Say how far the weather's light is from the sun, given that error in seconds."""
    if error is None:
        return "too little light to check it against the sun"
    minutes = round(abs(error) / 60)
    side = "behind" if error > 0 else "ahead of"
    return f"the light is {minutes} min {side} the sun" if minutes else "agrees with the sun"

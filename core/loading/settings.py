"""The sections of a flowsheet that are not blocks: the weather, and how to simulate."""

from __future__ import annotations

import contextlib
import datetime
import math
import re
from pathlib import Path
from typing import Annotated, Any, Literal

import pydantic

from ...weather import Site, Weather, WeatherOptions, clear_sky, read_weather
from ..model.parameters import InputFile, Parameters, missing_file
from ..model.places import keeping_place, path_from
from ..model.quantities import (
    Duration,
    Fraction,
    HeatFlux,
    Money,
    Number,
    Pressure,
    Quantity,
    Range,
    Speed,
    Temperature,
    TemperatureDifference,
)
from .logs import Measurement, as_a_list

BUNDLED_WEATHER = "daggett"

_Interval = Annotated[float, Quantity("a duration", "s", Range(at_least=0.1))]
_Offset = Annotated[float, Quantity("a duration", "h")]
_Elevation = Annotated[float, Quantity("a height", "m", Range(at_least=-500, at_most=9000))]
_Degrees = Annotated[float, Quantity("an angle", "deg")]


class DesignWeather(Parameters):
    """The surroundings in which cycles are designed."""

    temperature: Temperature = 298.15
    wet_bulb: Temperature = 291.15
    humidity: Fraction = 0.5
    pressure: Pressure = 101_325.0
    wind_speed: Speed = 3.0
    dni: HeatFlux = 950.0


def _moment(given: object) -> object:
    """Return a start as `06-21` or `2023-06-21`, with any time of day, or raise ValueError."""
    if given is None:
        return None
    clock = r"(?:[ T]+(\d\d?):(\d\d)(?::00)?)?"
    if found := re.fullmatch(rf"(?:(\d{{4}})-)?(\d\d?)-(\d\d?){clock}", str(given)):
        with contextlib.suppress(ValueError):
            numbers = [int(each or 0) for each in found.groups()]
            moment = datetime.datetime(numbers[0] or 2000, *numbers[1:5])  # type: ignore[arg-type]
            text = moment.isoformat(" ", "minutes").removesuffix(" 00:00")
            return text if found[1] else text[5:]
    raise ValueError(
        f'"{given}" is no day; write the month and the day, as in "06-21", "2023-06-21" or '
        '"06-21 06:30"'
    )


def _periodic_or(given: object, read: Any) -> Any:
    try:
        return given if given == "periodic" else read(given)
    except ValueError:
        raise ValueError(
            f'"{given}" is neither a duration, such as "30 day", nor "periodic"'
        ) from None


class SimulationSettings(Parameters):
    """How long to run, and how finely."""

    start: Annotated[
        str | None, pydantic.BeforeValidator(_moment), pydantic.WrapValidator(keeping_place)
    ] = None
    duration: _Interval | None = None
    warm_up: Annotated[Duration | Literal["periodic"], pydantic.WrapValidator(_periodic_or)] = 0.0
    max_step: _Interval = 3600.0
    output_step: _Interval | None = None
    max_temperature_change: Annotated[TemperatureDifference, Range(above=0)] = 40.0
    event_tolerance: _Interval | None = None
    table_tolerance: Annotated[Number, Range(at_least=1e-6, at_most=0.1)] = 2e-4
    exact: bool = False
    design_weather: DesignWeather = DesignWeather.model_construct()


class ClearSky(Parameters):
    """Cloudless days, by the ASHRAE model."""

    first_day: int = 1
    days: int = 365
    step: _Interval = 3600.0
    temperature: Temperature = 298.15
    wind_speed: Speed = 0.0
    humidity: Fraction = 0.5
    clearness: Number = 1.0


def _file_or_name(given: object, read: Any) -> Any:
    bundled = str(given).lower() == BUNDLED_WEATHER and missing_file(path_from(str(given)))
    return BUNDLED_WEATHER if bundled else read(given)


class WeatherSource(Parameters):
    """A file, with whatever cannot be inferred from it; or a clear sky over a site."""

    file: Annotated[InputFile | None, pydantic.WrapValidator(_file_or_name)] = None
    clear_sky: ClearSky | None = None
    latitude: _Degrees | None = None
    longitude: _Degrees | None = None
    elevation: _Elevation | None = None
    utc_offset: _Offset | None = None
    time_zone: str | None = None
    stamp: Literal["start", "middle", "end", "instant"] | None = None
    shift: _Offset = 0.0
    columns: dict[str, str] = pydantic.Field(default_factory=dict)
    units: dict[str, str] = pydantic.Field(default_factory=dict)
    date_order: Literal["day_first", "month_first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    missing: Number | None = None
    max_gap: Duration = 3 * 3600.0

    @pydantic.model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: object) -> object:
        return {"file": given} if isinstance(given, str | Path) else given

    @pydantic.model_validator(mode="after")
    def _one_source(self) -> WeatherSource:
        if (self.file is None) == (self.clear_sky is None):
            raise ValueError('give either "file" or "clear_sky"')
        site = {"clear_sky", "latitude", "longitude", "elevation", "utc_offset"}
        if self.clear_sky and (ignored := self.model_fields_set - site):
            raise ValueError(f'"{min(ignored)}" describes a file, and a clear sky would ignore it')
        if self.clear_sky and self.latitude is None:
            raise ValueError('a clear sky needs a site; add, say, "latitude: 35 deg"')
        return self

    def read(self) -> Weather:
        options = {key: value for key, value in self if key not in ("file", "clear_sky")}
        for key, per_unit in (("latitude", _DEGREE), ("longitude", _DEGREE), ("utc_offset", 3600)):
            if options[key] is not None:
                options[key] = round(options[key] / per_unit, 10)
        if self.clear_sky is None:
            assert self.file
            return read_weather(self.file, WeatherOptions(**options))
        longitude = options["longitude"] or 0.0
        zone = round(longitude / 15) if self.utc_offset is None else options["utc_offset"]
        site = Site("clear sky", options["latitude"], longitude, self.elevation or 0.0, zone)
        return clear_sky(site, **dict(self.clear_sky))


_DEGREE = math.radians(1)


class Settings(Parameters):
    """A flowsheet's own keys."""

    name: str | None = None
    description: str | None = None
    currency: Annotated[str, pydantic.StringConstraints(pattern="^[A-Z]{3}$")] = "USD"
    us_dollar: Annotated[Money, Range(above=0)] | None = None
    """The worth of one US dollar in the `currency`. Blocks' defaults, and sums in USD, are
    converted by it."""
    weather: WeatherSource | None = None
    simulation: SimulationSettings = SimulationSettings.model_construct()
    measurements: Annotated[list[Measurement] | None, pydantic.BeforeValidator(as_a_list)] = None

"""Read a weather file once, and keep the result."""

from __future__ import annotations

import functools
from pathlib import Path

from ..common import cache
from ..common.tables.grid import MOST_BYTES
from ..common.text import read_bytes
from .options import WeatherOptions
from .series import Gap, Weather
from .site import Site

_HERE = Path(__file__).parent
_BUNDLED = {"daggett": _HERE / "data" / "daggett.csv"}
_ARRAYS = ("times", "sun_elevation", "sun_azimuth")


def read_weather(source: str | Path, options: WeatherOptions | None = None) -> Weather:
    """Read, check and repair a weather file of any known format, or the year `"daggett"`."""
    options = options or WeatherOptions()
    path = _BUNDLED.get(source.lower(), source) if isinstance(source, str) else source
    content = read_bytes(path, MOST_BYTES)

    def compute() -> cache.Arrays:
        from .assembly import assemble
        from .formats import recognise

        return _pack(assemble(recognise(content, str(source), options), options))

    key = cache.fingerprint(_code(), content, str(source), options)
    return _unpack(cache.cached("weather", key, compute))


@functools.cache
def _code() -> str:
    files = [*_HERE.rglob("*.py"), *Path(cache.__file__).parent.rglob("*.py")]
    return cache.fingerprint(*sorted(files), cache.version_of("pvlib"))


def _pack(weather: Weather) -> cache.Arrays:
    rest = {name: each for name, each in vars(weather).items() if name not in (*_ARRAYS, "columns")}
    rest |= {"site": vars(weather.site), "gaps": [vars(gap) for gap in weather.gaps]}
    arrays = {name: getattr(weather, name) for name in _ARRAYS}
    return {**weather.columns, **arrays, "rest": cache.pack(rest)}


def _unpack(entry: cache.Arrays) -> Weather:
    rest = cache.unpack(entry.pop("rest"))
    rest |= {name: entry.pop(name) for name in _ARRAYS}
    rest |= {name: tuple(rest[name]) for name in ("warnings", "notes")}
    rest |= {"site": Site(**rest["site"]), "gaps": tuple(Gap(**gap) for gap in rest["gaps"])}
    return Weather(columns=entry, **rest)

"""Weather files, the sun's position and clear skies."""

from .ashrae import clear_sky
from .options import WeatherOptions
from .reader import read_weather
from .series import Weather
from .site import Site

__all__ = ["Site", "Weather", "WeatherOptions", "clear_sky", "read_weather"]

import datetime

import numpy as np
import pytest

from flowsheet.weather import WeatherOptions, read_weather


class Rows:
    """Some weather, to be written in any format. A template sees one row's values by name."""

    def __init__(self, weather):
        self.weather = weather
        self.step = datetime.timedelta(seconds=weather.step)

    def write(self, template, hours_ahead=0.0):
        column, lines = self.weather.column, []
        for row, start in enumerate(self.weather.times.tolist()):
            start += datetime.timedelta(hours=hours_ahead)
            values = {name: round(column(name)[row]) for name in ("dni", "ghi", "dhi")}
            values |= {"start": start, "middle": start + self.step / 2, "end": start + self.step}
            values |= {"hour": start.hour + 1, "wind": column("wind_speed")[row]}
            values |= {"celsius": round(column("temperature")[row] - 273.15, 1)}
            values |= {"mbar": round(column("pressure")[row] / 100)}
            values |= {
                "seconds": (start + self.step - datetime.datetime(1990, 1, 1)).total_seconds()
            }
            lines.append(template(**values) if callable(template) else template.format(**values))
        return "\n".join(lines) + "\n"

    def assert_same(self, weather):
        assert np.array_equal(weather.times, self.weather.times)
        for name in ("dni", "temperature", "wind_speed"):
            tolerance = 0.51 if name == "dni" else 0.051
            assert weather.column(name) == pytest.approx(self.weather.column(name), abs=tolerance)
        high = self.weather.sun_elevation > np.radians(8)
        assert weather.sun_azimuth[high] == pytest.approx(self.weather.sun_azimuth[high], abs=1e-3)


@pytest.fixture(scope="session")
def rows_of():
    return Rows


@pytest.fixture(scope="session")
def june():
    """14 to 16 June at Daggett."""
    return Rows(read_weather("daggett").take(slice(164 * 24, 167 * 24)))


@pytest.fixture
def read(tmp_path):
    """Read text as a weather file."""

    def read(text, encoding="utf-8", **options):
        (tmp_path / "site.txt").write_bytes(text.encode(encoding))
        return read_weather(tmp_path / "site.txt", WeatherOptions(**options))

    return read

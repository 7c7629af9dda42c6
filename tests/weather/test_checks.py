"""Time steps, gaps, derived columns and the checks against the sun."""

import datetime
import re

import numpy as np
import pytest

from flowsheet.common.errors import InputError
from flowsheet.weather import Site, clear_sky, read_weather

DAGGETT = {"latitude": 34.85, "longitude": -116.78, "elevation": 561, "utc_offset": -8}
HEADER = "start,ghi,dni,dhi,temperature [C],wind [m/s]\n"
ROW = "{start},{ghi},{dni},{dhi},{celsius},{wind}"
NOON = 36  # The row of the second day's; its line is two more.


def spoil(june, column, rows, cell):
    lines = [line.split(",") for line in june.write(ROW).splitlines()]
    for row in rows:
        lines[row][column] = cell
    return HEADER + "\n".join(map(",".join, lines))


@pytest.mark.parametrize(
    ("latitude", "longitude", "utc_offset", "first_day", "days", "step"),
    [
        (26.9, 70.9, 5.5, 100, 2, 60),
        (-23.8, 133.9, 9.5, 360, 10, 600),
        (27.7, 85.3, 5.75, 1, 3, 900),
        (78.2, 15.6, 1, 350, 3, 3600),  # Polar night.
        (-77.8, 166.7, 12, 350, 3, 1800),  # Midnight sun.
        (-13.8, -171.8, 13, 50, 3, 3600),  # Beyond the date line.
        (39.5, 76.0, 8, 1, 800, 3600),  # Three hours off solar time, for several years.
    ],
)
def test_any_site_step_and_span(
    rows_of, read, latitude, longitude, utc_offset, first_day, days, step
):
    site = {"latitude": latitude, "longitude": longitude, "elevation": 0, "utc_offset": utc_offset}
    rows = rows_of(clear_sky(Site("", **site), first_day, days, step))
    weather = read(HEADER + rows.write(ROW, -utc_offset), **site, time_zone="UTC")
    rows.assert_same(weather)
    assert weather.warnings == ()
    assert abs(weather.clock_error or 0) <= 120


def test_irradiation_per_interval_becomes_irradiance(rows_of, read):
    rows = rows_of(clear_sky(Site("", **DAGGETT), 160, 15, 900))
    text = "start,dni{}\n" + rows.write(lambda start, dni, **_: f"{start},{dni / 4}")
    dni = read(text.format(" [Wh/m2]"), **DAGGETT).column("dni")
    assert dni == pytest.approx(rows.weather.column("dni"), abs=0.51)
    assert "very dim" in read(text.format(""), **DAGGETT).warnings[0]


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A", "9999", "-9900", "-9", "2500"])
def test_a_short_gap_is_filled_and_reported(june, read, cell):
    weather = read(spoil(june, 2, [NOON, NOON + 1], cell), **DAGGETT)
    assert weather.column("dni") == pytest.approx(june.weather.column("dni"), rel=0.03)
    assert weather.summary()["gaps"] == [
        {"column": "dni", "start": "1990-06-15 12:00", "rows": 2, "where": "lines 38 to 39"}
    ]
    assert "filled 2 missing values of dni" in weather.warnings[-1]


def test_a_long_gap_is_refused_by_its_lines_unless_it_is_dark(june, read):
    text = spoil(june, 2, range(NOON - 2, NOON + 3), "")
    with pytest.raises(InputError, match="dni is missing in lines 36 to 40, for 5 h"):
        read(text, **DAGGETT)
    assert read(text, **DAGGETT, max_gap=5 * 3600).gaps[0].rows == 5
    night = read(spoil(june, 2, range(20, 28), ""), **DAGGETT)
    june.assert_same(night)
    assert night.warnings == ()


def test_a_fault_in_a_lesser_column_waits_until_that_is_needed(june, read):
    weather = read(spoil(june, 5, range(10, 30), "999"), **DAGGETT)
    assert not weather.has("wind_speed") and "lines 12 to 31" in weather.warnings[0]
    with pytest.raises(InputError, match="wind_speed is missing in lines 12 to 31"):
        weather.column("wind_speed")


def test_rows_that_are_left_out(june, read):
    lines = june.write(ROW).splitlines(True)
    weather = read(HEADER + "".join(lines[:NOON] + lines[NOON + 2 :]), **DAGGETT)
    assert np.array_equal(weather.times, june.weather.times)
    assert weather.column("temperature") == pytest.approx(
        june.weather.column("temperature"), abs=1.5
    )
    with pytest.raises(InputError, match=r"9 h of rows are missing .*line 37.*line 38"):
        read(HEADER + "".join(lines[:NOON] + lines[NOON + 9 :]), **DAGGETT)


@pytest.mark.parametrize(
    ("column", "rows", "cell", "words"),
    [
        (
            0,
            [NOON],
            "1990-06-15 11:00",
            "site.txt:38: the time 1990-06-15 11:00 is already in line 37",
        ),
        (0, [NOON], "1990-06-15 12:20", "site.txt:38: .* off the file's step of 60 min"),
        (0, [NOON], "", "site.txt:38: the row has no date"),
        (2, [NOON], "high", 'site.txt:38: dni: "high" is not a number'),
        (4, range(72), "95", "temperature is 95 C, outside the possible .* another unit"),
    ],
)
def test_faults_name_their_line(june, read, column, rows, cell, words):
    with pytest.raises(InputError, match=words):
        read(spoil(june, column, rows, cell), **DAGGETT)


@pytest.mark.parametrize(
    ("hours", "changes", "words"),
    [
        (1, {}, "60 min too late.*shift: -60 min"),
        (-0.5, {}, "30 min too early.*shift: 30 min"),
        (8, {}, "seem to be in UTC"),
        (0, {"longitude": 116.78}, "zone seems to have the wrong sign"),
        (0, {"latitude": -34.85}, "while the sun is down; check the site's latitude"),
        (0, {"columns": {"dni": "ghi", "ghi": "dni"}}, "no columns are swapped"),
    ],
)
def test_the_sun_exposes_a_wrong_clock_site_or_column(june, read, hours, changes, words):
    (warning,) = read(HEADER + june.write(ROW, hours), **DAGGETT | changes).warnings
    assert re.search(words, warning)


def test_the_suggested_shift_mends_the_clock(june, read):
    weather = read(HEADER + june.write(ROW, 1), **DAGGETT, shift=-3600)
    june.assert_same(weather)
    assert weather.warnings == ()


def test_unannounced_summer_time_is_noticed(rows_of, read):
    spring = read_weather("daggett").take(slice(0, 130 * 24))

    def row(start, dni, **_):
        return f"{start + datetime.timedelta(hours=start.month > 3)},{dni}"

    weather = read("start,dni\n" + rows_of(spring).write(row), **DAGGETT)
    assert "summer time" in weather.warnings[-1]


@pytest.mark.parametrize(("given", "within"), [(["ghi"], 0.08), (["ghi", "dhi"], 0.01)])
def test_derived_dni_is_near_the_real_one_and_announced(rows_of, read, given, within):
    month = read_weather("daggett").take(slice(90 * 24, 120 * 24))
    template = ",".join(f"{{{name}}}" for name in ["start", *given])
    weather = read(",".join(["start", *given]) + "\n" + rows_of(month).write(template), **DAGGETT)
    assert weather.column("dni").sum() == pytest.approx(month.column("dni").sum(), rel=within)
    assert "the file has no DNI" in weather.warnings[0]


@pytest.mark.parametrize("stamp", ["middle", "instant"])
def test_the_data_show_whether_they_are_means_or_spot_readings(rows_of, read, stamp):
    spot_readings = read_weather("daggett").take(slice(40 * 24))
    for source in (spot_readings, clear_sky(spot_readings.site, 1, 40)):
        weather = read(
            "time,dni\n" + rows_of(source).write("{middle},{dni}"), **DAGGETT, stamp=stamp
        )
        assert weather.sun_elevation == pytest.approx(source.sun_elevation)


def test_a_typical_year_in_any_order_and_with_a_month_lost(rows_of, read):
    months = rows_of(read_weather("daggett").take(slice(90 * 24)))

    def row(start, dni, **_):
        return f"{start.replace(year=[2004, 1987, 1999][start.month - 1])},{dni}"

    lines = months.write(row).splitlines(True)
    for order in (lines[::-1], sorted(lines)):
        weather = read("start,dni\n" + "".join(order), **DAGGETT)
        assert np.array_equal(weather.times, months.weather.times)
        assert np.array_equal(weather.column("dni"), months.weather.column("dni"))
    with pytest.raises(InputError, match="672 h of rows are missing between 1990-01-31 23:00"):
        read("start,dni\n" + "".join(line for line in lines if "1987" not in line), **DAGGETT)

"""`small_trough_orc.yaml` against Soysal 2017, chapter 5. The thesis's weather is not given, so
each month is one clear day at 41.2° N, hazed until its direct irradiation is the one that table 5.2
implies (work over efficiency and area), with Istanbul's usual air temperature. The field starts at
that temperature, and the tank spent. "No tank" is one of 0.1 m³, with which the cycle goes on and
off as Soysal's does. Efficiency is the day's net work over the direct irradiation of the mirrors.
"""

import functools
import math

import numpy as np

import flowsheet
from flowsheet.weather import Site, clear_sky

from .table import Row, absolute

TITLE = "Soysal's small trough plant"
# Day of the year, air in °C, and table 5.2's work in kWh and efficiency.
MONTHS = {
    "January": (17, 6, 10.0, 0.027),
    "April": (105, 12, 47.48, 0.053),
    "June": (162, 22, 93.54, 0.064),
    "July": (198, 24, 96.2, 0.064),
    "October": (288, 16, 30.17, 0.048),
}
NO_TANK = 0.1


def irradiation(month):
    """kWh/m²."""
    *_, work, efficiency = MONTHS[month]
    return work / efficiency / 200


def weather_of(month):
    day, air, *_ = MONTHS[month]
    site = Site("Istanbul", 41.245, 29.014, 0.0, 2)
    sky = functools.partial(
        clear_sky, site, first_day=day, days=1, step=900.0, temperature=air + 273.15, wind_speed=2.0
    )
    return sky(clearness=irradiation(month) / sky().summary()["dni_kWh_m2"])


@functools.cache
def work(month, area=200, volume=NO_TANK, flow=2, pressure=None):
    """kWh in the day."""
    plant = flowsheet.load("small_trough_orc.yaml")
    diameter = (volume / math.pi) ** (1 / 3)
    changes = {
        "area": f"{area} m^2",
        "field.flow": f"{flow} kg/s",
        "tank.diameter": f"{diameter} m",
        "tank.height": f"{4 * diameter} m",
    }
    if pressure:
        sizes = plant.set("cycle.pressure", f"{pressure} bar").design()["sizes"]["cycle.evaporator"]
        changes["hot"] = f"{sizes['rated_supply_temperature_degC']} degC"
        changes["cold"] = f"{sizes['rated_return_temperature_degC']} degC"
    for key, value in changes.items():
        plant.set(key, value)
    return 1e3 * plant.run(weather=weather_of(month)).summary["net_electricity_MWh"]


def efficiency(month, area=200, **changes):
    return work(month, area, **changes) / (irradiation(month) * area)


def listed(values, form=".1f"):
    return ", ".join(format(value, form) for value in values)


def by_month():
    for month, (*_, reference) in MONTHS.items():
        yield absolute(f"Efficiency in {month}, no tank", reference, efficiency(month))


def by_area():
    for month, reference in (
        ("January", (7.46, 10, 12.54)),
        ("April", (35.57, 47.48, 59.08)),
        ("July", (75.44, 96, 104)),
    ):
        ours = [work(month, area) for area in (150, 200, 250)]
        yield Row(f"{month}: kWh from 150, 200 and 250 m²", listed(reference), listed(ours))
    gain = work("July", 500) / work("July", 250)
    name = "July: work from 500 m² over that from 250 m²"
    yield Row(name, "levels off: 1.09", f"{gain:.2f}", met=gain < 1.15)


def by_flow():
    ours = [work("July", flow=flow) for flow in (1, 2, 3)]
    same = 0.97 * ours[0] < ours[-1] <= ours[0]
    yield Row("July: kWh at 1, 2 and 3 kg/s", "the same, or a little less", listed(ours), met=same)


def by_pressure():
    pressures = 8, 12, 16, 20, 24
    july, january = ([work(month, pressure=p) for p in pressures] for month in ("July", "January"))
    gains = np.diff(july)
    levels = (gains > 0).all() and (np.diff(gains) < 0).all()
    yield Row("July: kWh at 8, 12, … 24 bar", "rises and levels off", listed(july), met=levels)
    yield Row(
        "January: the same",
        "greatest near 16 bar",
        listed(january),
        met=np.argmax(january) in (1, 2, 3),
        cause="ours flattens there but does not fall. The peak depends on the heat spent in "
        "warming the field, whose capacity the thesis does not give",
    )


def by_volume():
    yield absolute(
        "Efficiency in July, 4 m³",
        0.072,
        efficiency("July", volume=4),
        0.004,
        "200 m² leave almost no surplus to store on this day, so the tank adds only its losses. "
        "The thesis's own table 5.3 bounds the gain: with nothing discarded it has 0.066",
    )
    volumes = NO_TANK, 2, 4, 8, 16, 32
    for area in 200, 300:
        ours = [work("July", area, volume) for volume in volumes]
        yield Row(
            f"July, {area} m²: kWh with no tank, 2, 4, 8, 16 and 32 m³",
            "greatest at 8 m³" if area == 200 else "",
            listed(ours),
            met=2 <= np.argmax(ours) <= 4 if area == 200 else None,
            cause="the same" if area == 200 else "With a surplus there is a best volume",
        )


def rows():
    for study in by_month, by_area, by_flow, by_pressure, by_volume:
        yield from study()

"""The same year by month, against Flueckiger 2013, §5.4. The dissertation has no table of months,
and our copy lacks its figures 5.6 to 5.8, so the references are what its text says of them. One
month of a typical year is no match for that month of 1977, so the diagnostics repeat the run on
Daggett's TMY2 and TMY3 years, to show how much the weather alone moves each figure. Lists run from
January to December.
"""

import calendar
import itertools

import pandas as pd

import flowsheet

from .table import REFERENCE_DATA, Row, absolute, listed, relative

TITLE = "The tower's months"
OTHER_YEARS = "daggett_tmy2.tm2", "daggett_tmy3.csv"
RATING, RATED_HEAT = 100, 270.9  # MW
JULY = 7


def hours_of(file, weather="daggett"):
    results = flowsheet.load(file).set("weather", str(weather)).run()
    names = {"net": "grid.net", "collected": "receiver.heat", "discarded": "receiver.discarded"}
    return pd.DataFrame({key: results[name].to_series() for key, name in names.items()}), results


def capacity_factors(hours):
    return hours.net.groupby(hours.index.month).mean() / RATING


def discard(sums):
    """Return the discarded heat in per cent of that collected and discarded."""
    return 100 * sums.discarded / (sums.discarded + sums.collected)


def days_full(hours):
    return int((hours.discarded.resample("D").sum() > 0).sum())


def long_standbys(results):
    """Return how often the bed stands still for 24 hours or more."""
    is_still = abs(results["tank.flow"].values) < 1e-3  # kg/s
    return sum(still and len(list(hours)) >= 24 for still, hours in itertools.groupby(is_still))


def effectiveness(results):
    """Return eq. 5.21 for each month: the heat used, over that collected or first in store."""
    parts = "superheater", "evaporator", "preheater"
    used = sum(results[f"cycle.{part}.heat"] for part in parts).to_series()
    held = (results["tank.energy"] + results["heel.energy"]).to_series()
    at_first = (held - held.iloc[0]).shift(fill_value=0).groupby(held.index.month).first()
    collected = results["receiver.heat"].to_series().groupby(held.index.month).sum()
    return used.groupby(held.index.month).sum() / (collected + at_first)


def rows():
    hours, results = hours_of("solar_two_thermocline.yaml")
    others = [
        hours_of("solar_two_thermocline.yaml", REFERENCE_DATA / "weather" / name)[0]
        for name in OTHER_YEARS
    ]
    factors = capacity_factors(hours)
    yield Row(
        "Capacity factor",
        "greatest in July",
        listed(factors, ".3f"),
        met=factors.idxmax() == JULY,
        cause=f"ours is greatest in {calendar.month_name[factors.idxmax()]}. This year's July has "
        "less sun than its June",
    )
    yield relative("… in July", 0.696, factors[JULY]).if_large("The weather: see the next row")
    julys = [capacity_factors(each)[JULY] for each in others]
    yield Row("July in the two other years", "0.696", listed(julys, ".3f")).diagnostic()

    bare = capacity_factors(hours_of("solar_two_no_storage.yaml")[0])
    lower = bool((bare < factors).all())
    yield Row("Capacity factor without storage", "lower in each", listed(bare, ".3f"), met=lower)

    shares = discard(hours.groupby(hours.index.month).sum())
    seasonal = shares.idxmax() in (6, 7, 8) and shares.idxmin() in (12, 1, 2)
    trend = "most in summer, least in winter"
    yield Row("Discard, % of the heat", trend, listed(shares), met=seasonal)
    yield absolute("Days on which the tank fills", 223, days_full(hours)).if_large(
        "Low, as the discard is, and the cause is as uncertain"
    )
    sums = [each.sum() for each in others]
    found = f"{listed(map(days_full, others), 'd')}; {listed(map(discard, sums))}"
    unreached = "No year at Daggett fills the tank as often as the dissertation's"
    quantity = "those days, and the year's discard in %, in the two other years"
    yield Row(quantity, "223; 12.1", found, cause=unreached).diagnostic()

    solstice = hours[(hours.index.month == 6) & hours.index.day.isin(range(19, 24))]
    yield Row(
        "Days from 19 to 23 June on which the tank fills (figure 5.6)",
        "4, and one has cloud",
        str(days_full(solstice)),
        cause="These are other days than those of 1977, so this shows only that clear ones fill it",
    )
    stored = float((results["tank.usable_heat"] + results["heel.usable_heat"]).max()) / RATED_HEAT
    yield Row("The most usable heat in store, hours", "over 8", f"{stored:.2f}", met=stored > 8)
    yield absolute("Standbys of a day or more (1.8% of 615)", 11, long_standbys(results)).if_large(
        "These are sunless days, so the weather decides. It suggests that 1977 had more of them"
    )

    least = effectiveness(results).min()
    yield Row(
        "Storage effectiveness in the worst month",
        "above 0.99",
        f"{least:.4f}",
        met=least > 0.99,
        cause="eq. 5.21 counts what is still in store at the month's end as lost",
    ).noting("Neither tank loses heat, so this tests little")

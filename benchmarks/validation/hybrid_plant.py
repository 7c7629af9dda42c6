"""`hybrid_trough_orc.yaml` against Mabrouk, Kheiri and Feidt, §7.2 and §7.3, each case on 36
representative days at Daggett. The paper gives neither its site, collector, bed, fuel nor prices,
so only the trends can agree; the flowsheet lists what we assumed. The tank is our two-temperature
bed, or `OneEquationBed`, which is the paper's own (eq. 9); the two differ too little to explain any
miss. CO₂ is in kg/kWh, and the LCOE in USD/kWh. The diagnostics change our assumptions after the
misses were seen. They show what could explain a miss, and are no validation.
"""

import itertools
import math

import numpy as np

import flowsheet
from flowsheet.studies.representative_days import run_on_days

from .table import Row, absolute, listed

TITLE = "Mabrouk's hybrid plant"
VOLUMES = 3_000, 10_000, 30_000, 60_000
SHAPES = 0.05, 0.3, 1.5
PAPER = {10: (0.82, 0.180), 35: (0.61, 0.163), 50: (0.62, 0.166)}  # By diameter: CO₂ and LCOE.
BEDS = {"Our bed": {}, "The paper's bed": {"tank.type": "OneEquationBed"}}
# What our field has, and the paper's equations lack.
BARE_FIELD = {
    "field.piping_heat_capacity": "0 kJ/m^2/K",
    "field.piping_loss_coefficient": "0 W/m^2/K",
    "field.collector.max_rotation": "90 deg",
}
TOO_STRONG = "Our assumed field seems too strong: see the diagnostics"
UNEXPLAINED = "**Cause not found.** The diagnostics rule out the tank, and the field's size alone"
WEAKER = {
    "CO₂": "35 and 50 m are now alike, for the field cannot fill either. **10 m is still missed:** "
    "see the next diagnostics",
    "LCOE": "Near the paper's, but on assumed prices",
}


def case(diameter, height, length=500, changes=None):
    """CO₂ and LCOE."""
    plant = flowsheet.load("hybrid_trough_orc.yaml").set("field.loop_length", f"{length} m")
    plant.set("tank.diameter", f"{diameter} m").set("tank.height", f"{height} m")
    for key, value in (changes or {}).items():
        plant.set(key, value)
    _, summary = run_on_days(plant, 36, None)
    return np.array([summary["co2_kg_per_kWh"], summary["lcoe_per_kWh"]])


def by_field():
    for bed, changes in BEDS.items():
        co2 = np.array([case(15, 4, length, changes)[0] for length in (100, 300, 500, 700, 900)])
        gains = -np.diff(co2)
        levels = (gains > 0).all() and (np.diff(gains) < 0).all() and gains[-1] < 0.01
        name = f"{bed}, 15 by 4 m: CO₂ with rows of 100, 300, … 900 m"
        yield Row(name, "levels off", listed(co2, ".3f"), "", "gains shrink, to under 0.01", levels)
        yield Row(
            "… and its level",
            "near 0.58",
            f"{co2[-1]:.3f}",
            met=round(co2[-1], 2) == 0.58,
            cause="partly what the paper's field lacks, as below. Its site and fuel are unknown",
        )
    bare = case(15, 4, 900, BARE_FIELD)[0]
    name = "that level on our bed, with no mass or loss in the piping, and no stowing"
    yield absolute(name, 0.58, bare, cause="This closes only part of the gap").diagnostic()


def least_by_diameter(changes):
    """Return, for each of the paper's diameters, the least CO₂ and LCOE up to 24 m tall."""
    return {
        diameter: np.min([case(diameter, h, changes=changes) for h in (6, 12, 18, 24)], axis=0)
        for diameter in PAPER
    }


def by_diameter():
    for bed, changes in BEDS.items():
        best = least_by_diameter(changes)
        for diameter, (co2, lcoe) in PAPER.items():
            name = f"{bed}, {diameter} m across and up to 24 m tall: least CO₂"
            cause = UNEXPLAINED if diameter == 10 else TOO_STRONG
            yield absolute(name, co2, best[diameter][0]).if_large(cause)
            assumed = "The prices are our assumptions, so the level is no test"
            yield absolute("… least LCOE", lcoe, best[diameter][1], cause=assumed)
        narrow, middle, wide = best.values()
        worse = narrow - middle, wide - middle
        yield Row(
            "… 10 m is worse than 35 m", "in both", listed(worse[0], ".3f"), met=all(worse[0] > 0)
        )
        yield Row(
            "… 50 m is worse than 35 m",
            "in both, slightly",
            listed(worse[1], ".3f"),
            met=all(worse[1] > 0),
            cause="at a given height the wider bed just holds more, and our field has heat to fill "
            "it. At a given volume the wider one is worse, as the map shows",
        )


def with_a_weaker_field():
    for bed, changes in BEDS.items():
        best = least_by_diameter(changes | {"field.loops": 600})
        for name, paper, ours in zip(
            ("CO₂", "LCOE"),
            np.transpose(list(PAPER.values())),
            np.transpose(list(best.values())),
            strict=True,
        ):
            quantity = f"{bed.lower()}, with 600 rows for 1,000: least {name} at 10, 35 and 50 m"
            reading = WEAKER[name]
            yield Row(
                quantity, listed(paper, ".3f"), listed(ours, ".3f"), cause=reading
            ).diagnostic()


def the_narrow_tank():
    """The paper's CO₂ levels off at 0.82 as a tank 10 m across grows taller."""
    heights = 1, 24, 48, 96
    co2 = [case(10, height, changes=BEDS["The paper's bed"])[0] for height in heights]
    yield Row(
        f"the paper's bed, 10 m across: CO₂ at heights of {listed(heights, 'd')} m",
        "levels off at 0.82",
        listed(co2, ".3f"),
        cause="**The tank is not the cause.** With next to no store we are already far below 0.82. "
        "Nor does the fast flow, which the paper blames, end the gain in its own equation",
    ).diagnostic()
    rows = 300, 400, 600
    pairs = [[case(d, 24, changes={"field.loops": n})[0] for d in (10, 35)] for n in rows]
    yield Row(
        f"our bed, 24 m tall: CO₂ at 10 and 35 m, with {listed(rows, 'd')} rows",
        "0.82, 0.61",
        "; ".join(listed(pair, ".3f") for pair in pairs),
        cause="**No size of field gives both.** One that is weak enough for 0.82 has no heat to "
        "store. The paper's plant must burn more without a store and still have a surplus, as it "
        "might under a less steady sun or on a dirtier fuel. It gives neither, so the cause is not "
        "found",
    ).diagnostic()


def by_volume_and_shape():
    grid = {}
    for volume, shape in itertools.product(VOLUMES, SHAPES):
        diameter = (4 * volume / (math.pi * shape)) ** (1 / 3)
        grid[volume, shape] = case(diameter, shape * diameter)
    for volume in VOLUMES:
        co2, lcoe = np.transpose([grid[volume, shape] for shape in SHAPES])
        name = f"{volume:,} m³ at H/D of 0.05, 0.3 and 1.5: CO₂; LCOE"
        yield Row(name, "", f"{listed(co2, '.3f')}; {listed(lcoe, '.3f')}")
    cleanest, cheapest = (min(grid, key=lambda key: grid[key][k]) for k in (0, 1))
    inside = VOLUMES[0] < cheapest[0] < VOLUMES[-1]
    cause = "priced by its contents the bed costs 7 USD/kWh, so the largest on our map still pays"
    yield Row(
        "The cheapest volume (m³)", "within the map", f"{cheapest[0]:,}", met=inside, cause=cause
    )
    penalty = 1e3 * (grid[cheapest][0] - grid[cleanest][0])
    yield absolute("Its CO₂ above the least (g/kWh)", 9, penalty).if_large(
        "The largest bed is both the cheapest and the cleanest"
    )


def rows():
    for study in by_field, by_diameter, with_a_weaker_field, the_narrow_tank, by_volume_and_shape:
        yield from study()

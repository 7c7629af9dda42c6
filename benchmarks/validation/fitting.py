"""`flowsheet fit` on made-up logs, whose truth is known. A small salt tank is charged for four
hours, and the temperatures at its middle and its outlet are logged every five minutes. The fit
looks for the film coefficient and the conductivity of the insulation, which sets the heat loss. It
starts from 1.7 and 2.5 times the truth, and is not told the noise.

The logs come from the same model, so this tests the fit and not the tank. Their noise is 0.5 K,
with seeds 0 to 99. For even seeds it is white; for odd ones it fades over half an hour, where
ordinary least squares would give intervals about three times too narrow. Last, the rock's density
and specific heat are fitted, which act only as their product.
"""

import logging
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

import flowsheet
from flowsheet.blocks import PackedBedTank, Sink, Source
from flowsheet.studies.processes import usable_cores

from .few_points import fit_here
from .table import Row

TITLE = "Fitting"
TRIALS, NOISE, MEMORY = 100, 0.5, np.exp(-5 / 30)
FILM, LOSS = "tank.film_coefficient", "tank.wall.insulation.0.conductivity"
TRUTH = {FILM: 60.0, LOSS: 0.08}
RANGES = {FILM: "10..1000 W/m^2/K", LOSS: "0.02..0.5 W/m/K"}
STARTS = {FILM: "100 W/m^2/K", LOSS: "0.2 W/m/K"}
ROCK = {"tank.filler.density": "1500..3500 kg/m^3", "tank.filler.specific_heat": "500..1200 J/kg/K"}
MINUTES = np.arange(5, 241, 5)
PLACES = {"middle": "1 m", "outlet": "0 m"}


def rig():
    insulation = {"thickness": "25 cm", "conductivity": f"{TRUTH[LOSS]} W/m/K"}
    insulation |= {"density": "100 kg/m^3", "specific_heat": "1000 J/kg/K"}
    tank = PackedBedTank(
        height="2 m",
        diameter="1 m",
        filler={"density": "2500 kg/m^3", "specific_heat": "830 J/kg/K", "conductivity": "5 W/m/K"},
        porosity=0.3,
        particle_diameter="3 cm",
        hot_temperature="450 degC",
        cold_temperature="350 degC",
        ambient_temperature="20 degC",
        film_coefficient=f"{TRUTH[FILM]} W/m^2/K",
        wall={"insulation": [insulation]},
    )
    supply = Source(fluid="solar_salt", temperature="450 degC", flow="0.3 kg/s")
    plant = flowsheet.Flowsheet(simulation={"duration": "4 h", "output_step": "5 min"})
    plant.add("supply", supply).add("tank", tank)
    plant.add("drain", Sink(temperature="350 degC"))
    return plant.connect("supply.outlet -> tank.top", "tank.bottom -> drain.inlet")


def logged(file, columns):
    """The rig, with these temperatures for its log."""
    header = ",".join(["time [min]", *(f"{name} [degC]" for name in PLACES)])
    np.savetxt(file, np.column_stack([MINUTES, *columns]), "%.4f", ",", header=header, comments="")
    entry = {"file": str(file), "series": "tank.fluid_temperature"}
    entries = {name: entry | {"column": name, "height": z} for name, z in PLACES.items()}
    return rig().set("measurements", entries)


def noise(seed):
    memory = MEMORY * (seed % 2)
    white = np.random.default_rng(seed).normal(0, NOISE, (len(PLACES), 100 + len(MINUTES)))
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], white)[:, 100:]


def fitted(seed, ranges=RANGES):
    # It would say in each trial that a real tank cools at its wall, which no made-up log minds.
    logging.getLogger("flowsheet").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        file, errors = Path(folder, "log.csv"), noise(seed)
        points = logged(file, errors).run().plant["measurements"]
        plant = logged(file, errors + np.array([each["model"] for each in points.values()]))
        for key in ranges.keys() & STARTS:
            plant.set(key, STARTS[key])
        return fit_here(plant, ranges, folder)


def rows(trials=TRIALS):
    with ProcessPoolExecutor(usable_cores()) as pool:
        rock = pool.submit(fitted, 0, ROCK)
        found, product = list(pool.map(fitted, range(trials))), rock.result().values()
    for key, name in (FILM, "Film coefficient"), (LOSS, "Heat loss"):
        values, lows, highs = (
            np.array([f[key][k] for f in found]) for k in ("value", "low", "high")
        )
        covered = (lows <= TRUTH[key]) & (TRUTH[key] <= highs)
        kinds = f"{covered[::2].sum()} with white noise, {covered[1::2].sum()} with the other"
        quantity = f"{name}: 95% intervals that cover the truth, of {trials}"
        least = 0.85 * trials
        yield Row(quantity, "", f"{covered.sum()}", kinds, f"≥ {least:g}", covered.sum() >= least)
        errors = values / TRUTH[key] - 1
        ours = f"{np.median(highs - lows) / 2 / TRUTH[key]:.1%}"
        yield Row(f"{name}: median half-width", "", ours, f"RMS {np.mean(errors**2) ** 0.5:.1%}")
    told = all(each["confounded_with"] and not each["determined"] for each in product)
    said = "cannot be told apart"
    yield Row("Density and specific heat", said, said if told else "not said", met=told)

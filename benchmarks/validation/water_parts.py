"""Each rig has a liquid of constant properties. The coil warms 2,000 kg by up to 60 K, as one
exponential. Between the inner ports, half of that mass is pushed out in 1,000 s by fluid that is
60 K hotter. The hemisphere has a radius R of 20 m, and is held above soil whose surface is
insulated, so it loses 2πkR (1 + R / √(παt)) for each kelvin. The pipes are 5 cm wide, and a step of
60 K passes their wall as in Anzelius's solution, with our own film coefficient. The pit is
`seasonal_pit.yaml`, run for two years after its warm-up. These rows have no targets.
"""

import math

import numpy as np
from scipy.special import gammainc
from scipy.stats import ncx2

import flowsheet
from flowsheet.blocks import Pipe, Sink, Source, StratifiedTank
from flowsheet.common.units import YEAR
from flowsheet.materials.tube_flow import nusselt
from flowsheet.solvers.ground.model import HalfSpace, Hole

from .table import LARGE, Row, relative

TITLE = "Water tanks, the ground and a pipe's wall"
LIQUID = {"name": "plain", "density": "1000 kg/m^3", "specific_heat": "4 kJ/kg/K"}
LIQUID |= {"conductivity": "0.6 W/m/K", "viscosity": "1 mPa s"}
LIQUID |= {"lowest": "0 degC", "highest": "200 degC"}
BRINE = LIQUID | {"name": "brine", "specific_heat": "3 kJ/kg/K"}
TANK = {"fluid": LIQUID, "height": "2 m", "diameter": f"{2 / math.sqrt(math.pi)} m"}  # 2,000 kg.
TANK |= {"hot_temperature": "80 degC", "cold_temperature": "20 degC"}


def rig(name, block, ports, duration, output_step, **source):
    """A source at 80 °C that feeds a block by the ports that begin with `ports`."""
    plant = flowsheet.Flowsheet(simulation={"duration": duration, "output_step": output_step})
    plant.add(name, block).add("drain", Sink())
    plant.add("supply", Source(**{"temperature": "80 degC"} | source))
    wires = f"supply.outlet -> {name}.{ports}inlet", f"{name}.{ports}outlet -> drain.inlet"
    return plant.connect(*wires)


def coil_error(cells=1):
    """The greatest error (K) as a coil near the floor warms a mixed tank by up to 60 K."""
    coil = {"inlet_height": "0.1 m", "outlet_height": "0 m", "conductance": "600 W/K"}
    tank = StratifiedTank(**TANK, cells=cells, coils={"solar": coil | {"fluid": BRINE}})
    results = rig("tank", tank, "solar_", "12 h", "1 h", flow="0.2 kg/s").run()
    rate = 600 * -math.expm1(-1) / (2000 * 4000)
    exact = 80 - 60 * np.exp(-rate * 3600 * np.arange(1, 13))
    return float(np.abs(results["tank.top_temperature"].values - exact).max())


def between_inner_ports(cells):
    """Hot fluid pushes out the cold from between 1.5 and 0.5 m, which takes 1,000 s.

    Returns the time (s) at which the outlet is half hot, the greatest difference (K) from a row of
    stirred tanks, and the greatest change (K) above and below the ports.
    """
    profile = {"1.4999 m": "20 degC", "1.5001 m": "80 degC"}
    pair = {"inlet_height": "1.5 m", "outlet_height": "0.5 m"}
    tank = StratifiedTank(**TANK, cells=cells, ports={"loop": pair}, initial_profile=profile)
    results = rig("tank", tank, "loop_", "2000 s", "20 s", flow="1 kg/s").run()
    nodes, times = results["tank.fluid_temperature"].values, 20.0 * np.arange(1, 101)
    outlet, quarter = nodes[:, 3 * cells // 4 - 1], cells // 4
    exact = 20 + 60 * gammainc(cells // 2, times / 1000 * cells / 2)
    beyond = max(np.abs(nodes[:, :quarter] - 80).max(), np.abs(nodes[:, -quarter:] - 20).max())
    return np.interp(50, outlet, times), np.abs(outlet - exact).max(), beyond


def hemisphere_errors(years=(0.01, 0.1, 1, 10, 100, 1e5), radius=20.0):
    """The relative errors in the heat that a hemisphere loses, these many years after it is heated.

    It is held 1 K above soil whose surface is insulated, and so loses 2πkR (1 + R / √(παt)).
    """
    angles = np.linspace(0, math.pi / 2, 31)
    outline = radius * np.column_stack([np.sin(angles[::-1]), np.sin(angles)])
    hole = Hole(outline, HalfSpace(2.0, 2e6, 0.0, 0.0, 0.0))
    times = np.geomspace(1e-5, 1e5, 2001) * YEAR
    state, errors = hole.undisturbed_state(), {}
    for time, seconds in zip(times, np.diff(times, prepend=0.0), strict=True):
        behind, resistances = hole.response(state, seconds, 0.0)
        hole.advance(state, seconds, 0.0, heats := (1 - behind) / resistances)
        exact = math.tau * 2.0 * radius * (1 + radius / math.sqrt(math.pi * 1e-6 * time))
        errors[f"{time / YEAR:.4g}"] = heats.sum() / exact - 1
    return {each: errors[f"{each:.4g}"] for each in years}


def wall_error(length=50.0, flow=1.5, steps=60):
    """The greatest error (K) in a step of 60 K through a pipe, against Anzelius's solution."""
    content, wall = 1000 * math.pi * 0.025**2 * length, 2800 * length
    film = math.pi * 0.6 * length * nusselt(4 * flow / (math.pi * 0.05 * 1e-3), 4 / 0.6)
    step = round(3 * content / flow / steps)
    pipe = Pipe(length=f"{length} m", diameter="5 cm", wall_heat_capacity="2.8 kJ/m/K")
    plant = rig(
        "pipe", pipe, "", f"{steps * step} s", f"{step} s", fluid=LIQUID, flow=f"{flow} kg/s"
    )
    times = (np.arange(steps * 50) + 0.5) * step / 50 - content / flow
    share = (times > 0) * ncx2.sf(2 * film / (flow * 4000), 2, 2 * film / wall * times.clip(1e-9))
    exact = 20 + 60 * share.reshape(steps, -1).mean(axis=1)
    return float(np.abs(plant.run()["pipe.outlet.temperature"].values - exact).max())


def pit_rows():
    plant = flowsheet.load("seasonal_pit").set("simulation.duration", "2 year")
    results = plant.run()
    year = len(energy := results["tank.energy"].values) // 2
    swing = float(np.ptp(energy[:year]))
    gain = (energy[-1] - energy[year - 1]) / swing
    yield Row("The pit's gain from one year's end to the next, over its swing", "", f"{gain:.2%}")
    for name, series in ("fuel", "boiler.fuel_heat"), ("loss", "tank.heat_loss"):
        first, second = results[series].values.reshape(2, year).sum(axis=1)
        row = relative(f"The second year's {name}, against the first's (MWh)", first, second)
        yield row.noting("The soil goes on warming for decades") if name == "loss" else row


def rows():
    for cells, name in (1, "a mixed tank"), (20, "the lowest of 20 nodes"):
        yield Row(f"A coil in {name}: greatest error (K)", "", f"{coil_error(cells):.2g}")
    for cells in 20, 200:
        arrival, error, beyond = between_inner_ports(cells)
        yield relative(f"Inner ports, {cells} nodes: half of the step arrives (s)", 1000, arrival)
        yield Row("… greatest difference from a row of stirred tanks (K)", "", f"{error:.2g}")
        yield Row("… greatest change beyond the ports (K)", "", f"{beyond:.3f}")
    for years, error in hemisphere_errors().items():
        when = "at steady state" if years > 1e4 else f"after {years:g} years"
        yield relative(f"The hemisphere's loss {when}, over the closed form's", 1, 1 + error)
    for length in 50, 200, 1000:
        error = wall_error(length)
        cause = "The slugs spread the front too" * (error > LARGE * 60)
        yield Row(f"A pipe of {length} m: greatest error (K)", "", f"{error:.2g}", cause=cause)
    yield from pit_rows()

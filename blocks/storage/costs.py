"""The price list from which a store's cost is estimated, in US dollars.

docs/models/economics.md gives each figure's source and year.
"""

from __future__ import annotations

import numpy as np

from ...core import Filler, Fluid, si
from ...materials.phases import is_gas

# For a kilogram. Kshirsagar et al., app. B, have the first three; that of salt is found below.
_FLUIDS = {"glycerol": 1.5, "ethylene_glycol": 6.0, "oil": 2.0, "salt": 1.033}
_FLUIDS |= {"sodium": 3.0, "brine": 1.0, "water": 0.002, "gas": 0.0}
_ROCK, _CAPSULES = 0.05, 1.0
# For a m³ of vessel, at the temperatures that it is built for. The first is Kshirsagar et al.'s.
# The second, with foundation and pumps, and the price of salt, are those at which the tanks of
# Flueckiger 2013 cost what it says: 20 USD/kWh as a thermocline, and 27 as two tanks.
_VESSELS = {si("200 degC"): 130.0, si("600 degC"): 3103.0}
PER_TANK = 1140.0
# For a m² of surface and each m² K/W, as in SolarTherm's packed beds.
INSULATION = 16.72
USUAL_RESISTANCE = 1 / 0.3  # m² K/W. A store that is modelled without loss is priced with this.


def fluid_price(fluid: Fluid, temperature: float) -> float:
    """Return the price of a kilogram. An unlisted fluid goes by the kind that it resembles."""
    if fluid.name in _FLUIDS:
        return _FLUIDS[fluid.name]
    if is_gas(fluid):
        return _FLUIDS["gas"]
    if fluid.conductivity(temperature) > 5:
        return _FLUIDS["sodium"]
    if fluid.density(temperature) > 1400:
        return _FLUIDS["salt"]
    if fluid.conductivity(temperature) < 0.25:
        return _FLUIDS["oil"]
    return _FLUIDS["water" if fluid.specific_heat(temperature) > 4100 else "brine"]


def filler_price(filler: Filler) -> float:
    """Return the price of a kilogram of a filler."""
    return _CAPSULES if filler.latent_heat else _ROCK


def vessel_price(temperature: float) -> float:
    """Return the price of a m³, which grows by a steady factor between the listed temperatures."""
    return float(np.exp(np.interp(temperature, list(_VESSELS), np.log(list(_VESSELS.values())))))

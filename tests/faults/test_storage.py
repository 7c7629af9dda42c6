import numpy as np
import pytest

import flowsheet
from flowsheet import InputError
from flowsheet.blocks import HeatExchanger, Sink, Source, TwoTanks

OIL = {"name": "oil", "density": "800 kg/m^3", "conductivity": "0.1 W/m/K", "viscosity": "1 mPa s"}
OIL |= {"specific_heat": {"polynomial": [1500, 2.8], "unit": "J/kg/K"}}
OIL |= {"lowest": "20 degC", "highest": "420 degC"}


def test_sam_715_six_hours_behind_an_exchanger_give_six_hours():
    plant = flowsheet.Flowsheet(simulation={"duration": "6.2 h", "output_step": "1 min"})
    store = {"time": "6 h", "rated_heat": "100 MW", "approach": "10 K", "initial_charge": 1}
    plant.add("tank", "parts/indirect_two_tanks.yaml", **store)
    plant.add("load", Source(fluid=OIL, temperature="391 degC"))
    # The oil leaves two approaches below its hot temperature, and at this flow carries 100 MW.
    rise = 78 * (1500 + 2.8 * (293 + 371) / 2)
    plant.add("back", Sink(temperature="293 degC", flow=f"{-100e6 / rise} kg/s"))
    results = plant.connect("load.outlet -> tank.top", "tank.bottom -> back.inlet").run()
    lasting = results["tank.tanks.usable_heat"].values > 0
    assert lasting.sum() / 60 == pytest.approx(6, rel=0.01)
    assert results["tank.exchanger.heat"].values[lasting].sum() / 60 == pytest.approx(-600, abs=2)


def test_sam_998_oil_and_salt_are_refused_when_wired_directly():
    keys = {"hot_temperature": "390 degC", "cold_temperature": "290 degC"}
    plant = flowsheet.Flowsheet(simulation={"duration": "1 h"})
    plant.add("tank", TwoTanks(fluid="solar_salt", height="9 m", diameter="9 m", **keys))
    plant.add("field", Source(fluid=OIL, temperature="390 degC", flow="1 kg/s")).add("back", Sink())
    with pytest.raises(InputError, match=r"(?s)(?=.*oil)(?=.*solar_salt)(?=.*exchanger)"):
        plant.connect("field.outlet -> tank.top", "tank.bottom -> back.inlet").check()


def exchange(oil_flow, salt_flow, **keys):
    """Oil at 400 °C against salt at 300 °C: the heat, and the two temperatures that leave."""
    plant = flowsheet.Flowsheet(simulation={"duration": "1 s"})
    plant.add("x", HeatExchanger(conductance="20 kW/K", **keys))
    for side, fluid, degrees, flow in (
        ("primary", OIL, 400, oil_flow),
        ("secondary", "solar_salt", 300, salt_flow),
    ):
        temperature = f"{degrees} degC"
        plant.add(side, Source(fluid=fluid, temperature=temperature, flow=f"{flow} kg/s"))
        plant.add(f"{side}_end", Sink(temperature=temperature))
        plant.connect(f"{side}.outlet -> x.{side}_inlet", f"x.{side}_outlet -> {side}_end.inlet")
    results = plant.run()
    assert results.summary["energy_residual"] < 1e-9
    oil = results["x.primary_outlet.temperature" if oil_flow >= 0 else "primary.outlet.temperature"]
    return (
        float(results["x.heat"][0]),
        float(oil[0]),
        float(results["x.secondary_outlet.temperature"][0]),
    )


@pytest.mark.parametrize("keys", [{}, {"rated_flow": "5 kg/s"}])
@pytest.mark.parametrize("flows", [(5, 1e-3), (1e-9, 5), (5, 0), (0, 5), (0, 0), (-1e-3, 5)])
def test_tespy_399_an_exchanger_never_crosses_down_to_zero_flow(flows, keys):
    heat, oil, salt = exchange(*flows, **keys)
    assert 0 <= heat < 1e-3
    assert 300 - 1e-6 <= min(oil, salt) <= max(oil, salt) <= 400 + 1e-6


@pytest.mark.parametrize("sense", [1, -1])
def test_the_exchanger_obeys_the_logarithmic_mean(sense):
    heat, _, salt = exchange(5 * sense, 6)
    # Its mean specific heat for the oil is that between the two inlets.
    oil = 400 - heat * 1e6 / 5 / (1500 + 2.8 * 350)
    ends = (400 - salt, oil - 300) if sense > 0 else (100, oil - salt)
    assert heat == pytest.approx(0.02 * (ends[0] - ends[1]) / np.log(ends[0] / ends[1]))

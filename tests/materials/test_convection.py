import pytest

from flowsheet.materials.convection import convection
from flowsheet.materials.named_fluids import fluid_named
from flowsheet.materials.working_fluid import WorkingFluid


@pytest.mark.parametrize(
    ("pressure", "degrees", "flux", "simulated"),
    [(9e6, 80, 400, 435), (11e6, 115, 600, 562), (13e6, 130, 400, 374)],
)
def test_supercritical_co2_meets_the_simulations_of_table_b4(pressure, degrees, flux, simulated):
    """Flueckiger 2013 reports agreement within 15%; 10.8 kW/m² heats a tube of 11.28 mm."""
    co2, diameter, bulk = WorkingFluid("CO2"), 0.01128, degrees + 273.15
    enthalpy, film = co2.enthalpy(pressure, bulk), 1e3
    for _ in range(5):
        stream = convection(co2, pressure, enthalpy, bulk + 1.08e4 / film)
        film, _ = stream.in_tube(flux, diameter)
    assert 0.9 < stream.wall_factor < 1
    assert film * diameter / stream.conductivity == pytest.approx(simulated, rel=0.15)


def test_both_kinds_of_water_convect_alike():
    liquid, steam = fluid_named("water"), WorkingFluid("water")
    one = convection(liquid, 0.0, liquid.enthalpy(330.0), 340.0).in_tube(1000, 0.02)
    other = convection(steam, 1e5, steam.enthalpy(1e5, 330.0), 340.0).in_tube(1000, 0.02)
    assert one == pytest.approx(other, rel=1e-3)


def test_condensation_is_near_shahs_correlation():
    from ht import Shah

    fluid, pressure = WorkingFluid("R134a"), 10e5
    wet = convection(fluid, pressure, fluid.saturated_enthalpy(pressure, 0.5), 300.0)
    liquid = wet.density * wet.expansion, wet.viscosity, wet.conductivity, wet.specific_heat
    shah = Shah(400 * 7.854e-5, 0.5, 0.01, *liquid, pressure, fluid.critical_pressure)
    assert wet.in_tube(400, 0.01)[0] == pytest.approx(shah, rel=0.2)

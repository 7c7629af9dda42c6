import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowsheet.common.errors import InputError
from flowsheet.materials.fluid import Fluid
from flowsheet.materials.named_fluids import fluid_named, fluid_names
from flowsheet.materials.properties import Polynomial, Table
from flowsheet.materials.working_fluid import WorkingFluid


def oil(**changes):
    laws = {
        "density": Polynomial((900.0, -0.7)),
        "specific_heat": Polynomial((1500.0, 3.0)),
        "conductivity": 0.1,
        "viscosity": Table((300.0, 500.0), (1e-1, 1e-3)),
        "lowest": 263.15,
        "highest": 663.15,
    }
    return Fluid("oil", **laws | changes)


OIL = oil()


def test_enthalpy_and_entropy_are_the_integrals_of_the_specific_heat():
    assert OIL.enthalpy(573.15) == pytest.approx(1500 * 300 + 1.5 * 300**2, rel=1e-12)
    exact = (1500 - 3 * 273.15) * math.log(573.15 / 273.15) + 3 * 300
    assert OIL.entropy(573.15) == pytest.approx(exact, rel=1e-6)


@given(st.floats(-1e3, 1e4))
def test_temperature_inverts_enthalpy_within_and_beyond_the_range(temperature):
    enthalpy = OIL.enthalpy(temperature)
    assert OIL.temperature(enthalpy) == pytest.approx(temperature, abs=1e-9)
    assert OIL.enthalpy_array([temperature])[0] == enthalpy
    assert OIL.temperature_array([enthalpy])[0] == OIL.temperature(enthalpy)
    assert OIL.entropy_array([temperature])[0] == pytest.approx(OIL.entropy(temperature))
    assert OIL.density(temperature) > 0


def test_a_table_of_viscosity_is_interpolated_in_its_logarithm():
    assert OIL.viscosity(400.0) == pytest.approx(1e-2, rel=1e-3)


def test_equality_and_repr_follow_the_content():
    assert oil() == OIL
    assert repr(oil()) == repr(OIL)
    assert oil(conductivity=0.11) != OIL
    assert repr(oil(conductivity=0.11)) != repr(OIL)


def test_violations_are_worded():
    salt = fluid_named("solar_salt")
    assert salt.violation(873.15 + 1e-9) is None
    assert "610 °C, outside its range of 220 °C to 600 °C" in salt.violation(883.15)
    assert "freezing point of 220 °C" in salt.violation(480.0)


def test_a_property_that_turns_negative_is_refused():
    with pytest.raises(InputError, match=r"density of oil .* at 300 °C"):
        oil(density=Polynomial((899.0, -3.0)))
    with pytest.raises(InputError, match="must rise"):
        Table((400.0, 300.0), (1.0, 2.0))


@pytest.mark.parametrize(
    ("name", "degrees", "density", "specific_heat", "viscosity"),
    [  # Handbook and data-sheet values.
        ("water", 20, 998.2, 4184, 1.002e-3),
        ("air", 27, 1.177, 1007, 1.85e-5),
        ("solar_salt", 400, 1836, 1512, 1.78e-3),
        ("therminol_vp1", 300, 817, 2314, 0.221e-3),
        ("glycerol", 27, 1260, 2427, 0.80),
        ("ethylene_glycol", 77, 1079, 2637, 3.42e-3),
    ],
)
def test_named_fluids_match_handbooks(name, degrees, density, specific_heat, viscosity):
    fluid, temperature = fluid_named(name), degrees + 273.15
    assert fluid.density(temperature) == pytest.approx(density, rel=0.015)
    assert fluid.specific_heat(temperature) == pytest.approx(specific_heat, rel=0.015)
    assert fluid.viscosity(temperature) == pytest.approx(viscosity, rel=0.15)


@pytest.mark.parametrize("name", [*fluid_names(), "INCOMP::MEG-30%"])
def test_every_enthalpy_rises_from_zero_at_the_ice_point(name):
    fluid = fluid_named(name)
    assert fluid.enthalpy(273.15) == pytest.approx(0, abs=1e-6)
    assert (np.diff(fluid.enthalpies) > 0).all()


@pytest.mark.parametrize(
    ("name", "advice"),
    [("solar_slat", "solar_salt"), ("INCOMP::TVP", "TVP1"), ("INCOMP::MEG", "concentration")],
)
def test_a_wrong_name_gets_advice(name, advice):
    with pytest.raises(InputError, match=advice):
        fluid_named(name)


def test_a_warm_start_does_not_import_coolprop():
    script = (
        "import sys\n"
        "from flowsheet.materials.named_fluids import fluid_named\n"
        "from flowsheet.materials.working_fluid import WorkingFluid\n"
        "fluid_named('therminol_vp1'), WorkingFluid('R245fa')\n"
        "assert 'CoolProp' not in sys.modules"
    )
    fluid_named("therminol_vp1"), WorkingFluid("R245fa")
    subprocess.run([sys.executable, "-c", script], check=True)

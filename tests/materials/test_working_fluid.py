import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowsheet.common.errors import InputError
from flowsheet.materials._flash import ENTHALPY, Flash
from flowsheet.materials.working_fluid import WorkingFluid

NAMES = ["Water", "Toluene", "CO2", "R245fa", "R134a", "MM", "Nitrogen"]


def test_steam_matches_the_check_values_of_iapws_95():
    """Wagner and Pruß 2002, tables 6.6 and 13.1."""
    steam = WorkingFluid("water")
    enthalpy = steam.enthalpy(20.0000690e6, 900.0)
    assert steam.density(20.0000690e6, enthalpy) == pytest.approx(52.615, rel=1e-7)
    assert steam.entropy(20.0000690e6, enthalpy) == pytest.approx(6590.70225, rel=1e-7)
    assert steam.saturation_pressure(450.0) == pytest.approx(0.932203564e6, rel=1e-7)
    assert steam.saturated_enthalpy(0.932203564e6, 1) == pytest.approx(2774410.78, rel=1e-7)


@pytest.mark.parametrize("name", NAMES)
@given(pressure=st.floats(-2.0, 0.5), temperature=st.floats(0.75, 1.15))
def test_flashes_agree_with_coolprops_own(name, pressure, temperature):
    from CoolProp.CoolProp import PropsSI

    fluid = WorkingFluid(name)
    pressure = 1.01 * fluid.critical_pressure * 10**pressure
    temperature *= fluid.critical_temperature
    enthalpy = PropsSI("H", "P", pressure, "T", temperature, name)
    assert fluid.enthalpy(pressure, temperature) == pytest.approx(enthalpy, rel=1e-7, abs=1e-2)
    assert fluid.temperature(pressure, enthalpy) == pytest.approx(temperature, rel=1e-7)


@pytest.mark.parametrize("name", NAMES[:3])
@given(offset=st.floats(-8, -1), side=st.sampled_from([-1, 1]), heat=st.floats(-3e4, 3e4))
def test_entropy_inverts_next_to_the_critical_point(name, offset, side, heat):
    fluid = WorkingFluid(name)
    pressure = fluid.critical_pressure * (1 + side * 10**offset)
    enthalpy = fluid.enthalpy(1.001 * fluid.critical_pressure, fluid.critical_temperature) + heat
    entropy = fluid.entropy(pressure, enthalpy)
    assert fluid.enthalpy_at_entropy(pressure, entropy) == pytest.approx(enthalpy, rel=1e-10)


def test_results_are_smooth_and_do_not_depend_on_earlier_calls():
    enthalpies = np.linspace(2e5, 9e5, 400).tolist()
    forwards, backwards = Flash("Toluene"), Flash("Toluene")
    states = [forwards.state(42e5, ENTHALPY, enthalpy) for enthalpy in enthalpies]
    assert states[::-1] == [backwards.state(42e5, ENTHALPY, h) for h in enthalpies[::-1]]
    close = [forwards.state(42e5, ENTHALPY, 5.6e5 + 1e-3 * i).temperature for i in range(50)]
    assert np.abs(np.diff(close, 2)).max() < 1e-12 * close[0]


def test_quality_is_not_clipped():
    steam = WorkingFluid("steam")
    assert steam.quality(1e5, steam.enthalpy(1e5, 300.0)) < 0
    assert steam.quality(1e5, steam.saturated_enthalpy(1e5, 0.3)) == pytest.approx(0.3)
    assert steam.quality(1e5, steam.enthalpy(1e5, 500.0)) > 1


def test_states_beyond_the_stated_limit_are_given_and_worded():
    fluid = WorkingFluid("R245fa")
    assert fluid.temperature(30e5, fluid.enthalpy(30e5, 533.15)) == pytest.approx(533.15)
    assert "260 °C" in fluid.violation(533.15)
    assert fluid.violation(400.0) is None


@pytest.mark.parametrize(
    ("pressure", "enthalpy"), [(-1.0, 1e5), (1e5, -1e6), (1e5, 1e9), (1e5, float("nan"))]
)
def test_a_state_that_does_not_exist_raises(pressure, enthalpy):
    with pytest.raises(ValueError, match="no fluid state"):
        WorkingFluid("Water").temperature(pressure, enthalpy)


def test_a_wrong_name_gets_advice():
    with pytest.raises(InputError, match='did you mean "Toluene"'):
        WorkingFluid("tolune")

import pytest

from flowsheet.common.errors import InputError
from flowsheet.materials.combustion import Flame, analysed, fuel_named, gas_mixture


@pytest.mark.parametrize(
    ("name", "heating_value", "air", "carbon_dioxide"),
    [
        ("methane", 50.0e6, 17.2, 2.743),
        ("propane", 46.35e6, 15.67, 2.994),
        ("hydrogen", 120e6, 34.3, 0),
    ],
)
def test_pure_fuels_match_the_handbook(name, heating_value, air, carbon_dioxide):
    fuel = fuel_named(name)
    assert fuel.heating_value == pytest.approx(heating_value, rel=1e-3)
    assert fuel.stoichiometric_air == pytest.approx(air, rel=3e-3)
    assert fuel.carbon_dioxide == pytest.approx(carbon_dioxide, rel=1e-3)


def test_inert_gas_dilutes_a_fuel_and_its_carbon_is_counted():
    methane, biogas = fuel_named("methane"), fuel_named("biogas")
    per_joule = [fuel.carbon_dioxide / fuel.heating_value for fuel in (methane, biogas)]
    assert per_joule[1] == pytest.approx(per_joule[0] / 0.6)


def test_stack_loss_matches_siegerts_formula():
    """Natural gas at 3% oxygen in the dry flue gas, which is 15% excess air."""
    siegert = (200 - 25) * (0.66 / (21 - 3) + 0.009) / 100
    flame = Flame(fuel_named("natural_gas"), 0.15)
    assert flame.stack_loss(473.15, 298.15) == pytest.approx(siegert, rel=0.02)
    assert flame.stack_loss(298.15, 298.15) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: gas_mixture({"methane": 0.8}), "add up to 80.0%"),
        (lambda: gas_mixture({"methan": 1.0}), 'did you mean "methane"'),
        (lambda: gas_mixture({"nitrogen": 1.0}), "nothing in this fuel burns"),
        (lambda: analysed({"carbon": 0.9, "hydrogen": 0.2}, 4e7), "over 100%"),
        (lambda: fuel_named("natural gas"), 'did you mean "natural_gas"'),
    ],
)
def test_impossible_fuels_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()

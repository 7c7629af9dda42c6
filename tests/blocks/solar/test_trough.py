import numpy as np
import pytest

from flowsheet import Flowsheet, InputError
from flowsheet.blocks import FresnelField, Sink, Source, TroughField

CLEAR_DAY = {"clear_sky": {"first_day": 172, "days": 1, "step": "15 min"}, "latitude": "35 deg"}


def plant(weather=CLEAR_DAY, source=None, **changes):
    field = {"loops": 4, "loop_length": "376 m", "outlet_temperature": "300 degC"} | changes
    return (
        Flowsheet(weather=weather)
        .add("cold", Source(fluid="caloria", temperature="200 degC", **(source or {})))
        .add("field", TroughField(**field))
        .add("hot", Sink())
        .connect("cold.outlet -> field.inlet", "field.outlet -> hot.inlet")
    )


def series(results, name):
    return results._recorded[name].values


def heat(flowsheet):
    return flowsheet.run().summary["solar_heat_MWh"]


@pytest.fixture(scope="module")
def held():
    return plant().run()


def test_it_warms_up_and_then_holds_its_outlet(held):
    flow, sunlit = series(held, "field.delivered_flow"), series(held, "field.available") > 0
    assert sunlit.argmax() < (flow > 0).argmax()
    assert series(held, "field.outlet.temperature")[flow > 0] == pytest.approx(300, abs=1e-6)
    assert held.summary["energy_residual"] < 1e-9


def test_a_fixed_flow_lets_the_outlet_rise_until_it_defocuses():
    results = plant(flow="4 kg/s", outlet_temperature="250 degC", max_temperature="310 degC").run()
    assert series(results, "field.circulation") == pytest.approx(4)
    assert series(results, "field.hot_temperature").max() == pytest.approx(310)
    assert results.summary["discarded_heat_MWh"] > 0


def test_it_heats_a_flow_that_is_set_upstream_as_it_does_its_own():
    sent = plant(source={"flow": "24 kg/s"}, outlet_temperature=None)
    assert heat(sent) == pytest.approx(heat(plant(flow="6 kg/s", outlet_temperature=None)))


def test_the_step_hardly_matters(held):
    finer = plant().set("simulation.max_step", "1 min")
    assert heat(finer) == pytest.approx(held.summary["solar_heat_MWh"], rel=1e-3)


def test_the_southern_hemisphere_mirrors_the_northern():
    def winter(latitude, day, axis):
        sky = {"clear_sky": {"first_day": day, "days": 1, "step": "15 min"}, "latitude": latitude}
        totals = plant(sky, axis_azimuth=axis).run().summary["blocks"]["field"]
        return 1 - totals["optical_loss_MWh"] / totals["sunlight_MWh"]

    assert winter("-35 deg", 172, "0 deg") == pytest.approx(
        winter("35 deg", 355, "0 deg"), abs=0.01
    )
    assert winter("-35 deg", 172, "90 deg") > 1.2 * winter("-35 deg", 172, "0 deg")


def test_salt_is_kept_from_freezing_with_electricity():
    flowsheet = plant(outlet_temperature="500 degC", receiver="PTR70")
    results = flowsheet.set("cold.fluid", "solar_salt").set("cold.temperature", "290 degC").run()
    assert series(results, "field.hot_temperature").min() == pytest.approx(230)
    night = series(results, "field.sunlight") == 0
    assert series(results, "field.power")[night].max() > 4 * 376 * 50e-6
    assert not results.warnings


@pytest.mark.parametrize(
    "worse",
    [
        {"receiver": {"gas_pressure": "1 atm"}},
        {"receiver": {"emittance": 0.3}},
        {"collector": {"cleanliness": 0.9}},
        {"row_pitch": "6 m"},
        {"max_flow": "3 kg/s"},
        {"piping_heat_capacity": "8 kJ/m^2/K"},
        {"piping_loss_coefficient": "0.1 W/m^2/K"},
        {"axis_azimuth": "90 deg"},
    ],
    ids=str,
)
def test_a_worse_field_gives_less(held, worse):
    assert heat(plant(**worse)) < 0.995 * held.summary["solar_heat_MWh"]


def test_it_stows_in_a_gale():
    gale = {**CLEAR_DAY, "clear_sky": {"days": 1, "wind_speed": "30 m/s"}}
    assert not np.any(series(plant(gale).run(), "field.delivered_flow"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"row_pitch": "4 m"}, "would collide"),
        ({"flow": "5 kg/s", "min_flow": "1 kg/s"}, "min_flow: this needs"),
        ({"min_flow": "9 kg/s", "max_flow": "5 kg/s"}, "more than max_flow"),
        ({"max_temperature": "310 degC"}, "the outlet is held"),
        ({"min_temperature": "310 degC"}, "must lie between"),
        ({"receiver": "PTR-70"}, 'did you mean "PTR70"'),
        ({"receiver": {"absorber_diameter": "110 mm"}}, "less than glass_inner_diameter"),
        ({"receiver": {"emittance": 14}}, "the emittance is 14"),
    ],
)
def test_an_impossible_field_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        plant(**changes).check()


def bow(results):
    return results.summary["blocks"]["field"]["absorber_bow_mm"]


def test_the_greatest_bow_does_not_depend_on_the_output_step(held):
    assert bow(plant().set("simulation.output_step", "24 h").run()) == pytest.approx(bow(held))


def test_an_absorber_that_would_touch_its_glass_is_told_and_the_advice_mends_it():
    slow = plant(outlet_temperature=None, flow="0.5 kg/s", loop_length="20 m")
    (finding, laminar) = slow.set("cold.temperature", "40 degC").run().warnings
    assert "would touch its glass" in finding and "raise the flow" in finding
    assert not slow.set("field.flow", "8 kg/s").run().warnings
    slow.set("field.flow", "0.5 kg/s").set("field.receiver.span", "2 m")
    assert slow.run().warnings == [laminar]


LS2 = 0.935 * 0.994 * 0.98 * 0.96 * 0.955 * 0.974 * 0.95 * 0.96
LS2_AT_40 = (0.76604 + 0.000884 * 40 - 0.00005369 * 1600) * (1 - 2.1231 * 0.8391 / 47)
FRESNEL = 0.935 * 0.732 * 0.95 * 0.98 * 0.96 * 0.963 * 0.96


@pytest.mark.parametrize(
    ("kind", "stand", "efficiency"),
    [
        (TroughField, {"wind_speed": "30 m/s"}, LS2),
        (TroughField, {"incidence": "40 deg"}, LS2 * LS2_AT_40),
        (TroughField, {"incidence": "85 deg", "direction": "90 deg"}, LS2),
        (FresnelField, {"incidence": "40 deg"}, FRESNEL * 0.701),
        (FresnelField, {"incidence": "60 deg", "direction": "90 deg"}, FRESNEL * 0.704),
    ],
)
def test_the_stand_gives_the_optics_back(kind, stand, efficiency):
    field = kind(loops=2, loop_length="100 m", axis_azimuth="30 deg", test_stand=stand)
    rig = Flowsheet(simulation={"duration": "1 h"}).add("field", field).add("hot", Sink())
    rig.add("cold", Source(fluid="caloria", temperature="200 degC", flow="12 kg/s"))
    results = rig.connect("cold.outlet -> field.inlet", "field.outlet -> hot.inlet").run()
    totals = results.summary["blocks"]["field"]
    assert totals["sunlight_MWh"] == pytest.approx(totals["mirror_area_m2"] / 1e3)
    assert 1 - totals["optical_loss_MWh"] / totals["sunlight_MWh"] == pytest.approx(
        efficiency, 1e-4
    )


@pytest.mark.parametrize(("inlet", "warns"), [(30, True), (120, False)])
def test_a_loop_that_is_laminar_at_its_cold_end_says_so(inlet, warns):
    field = plant(loops=1, loop_length="100 m", flow="2 kg/s", outlet_temperature=None)
    field.set("cold.fluid", "therminol_66").set("cold.temperature", f"{inlet} degC")
    field.set("simulation.output_step", "24 h")
    assert any("laminar" in each for each in field.run().warnings) == warns

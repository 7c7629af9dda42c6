import csv

import numpy as np
import pytest

import flowsheet
from flowsheet import InputError
from flowsheet.blocks import Mixer, PackedBedTank, Sink, Source, Splitter

CYCLE = [(0, 4), (2, 0), (3, -4)]


def measured(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def at(results, hour, height):
    row = np.argmin(np.abs(results["hour"].values + results["hour"].values[1] - hour))
    profile = results["tank.fluid_temperature"].values[row]
    return np.interp(height, results["tank.heights"].values[::-1], profile[::-1])


def test_sandia_is_met_within_seven_kelvin(reference_data):
    results = flowsheet.load("sandia_tank").run()
    errors = [
        at(results, float(point["time_h"]), float(point["z_m"])) - float(point["T_degC"])
        for point in measured(reference_data / "measured" / "pacheco2002_discharge.csv")
        if float(point["time_h"])
    ]
    assert len(errors) == 197
    assert np.sqrt(np.mean(np.square(errors))) < 7


def test_nallusamy_needs_conduction_inside_the_capsules(reference_data, stand):
    keys = {"height": "0.46 m", "diameter": "0.3607 m", "porosity": 0.5, "cells": 24}
    keys |= {"filler": "paraffin", "particle_diameter": "55 mm"}
    keys |= {"hot_temperature": "70 degC", "cold_temperature": "32 degC"}
    points = measured(reference_data / "measured" / "nallusamy2007_pcm_charge.csv")
    water = [each for each in points if each["phase"] == "HTF" and float(each["time_min"]) > 1]
    errors, warnings = {}, {}
    for shells in 1, 10:
        conditions = {"fluid": "water", "hot": 70, "cold": 32, "output_step": "1 min"}
        tank = PackedBedTank(**keys, shells=shells)
        results = stand(tank, flows=[(0, 0.0326)], hours=3, **conditions).run()
        misses = [
            at(results, float(each["time_min"]) / 60, 0.46 * (1 - float(each["x_over_L"])))
            - float(each["T_degC"])
            for each in water
        ]
        errors[shells], warnings[shells] = np.sqrt(np.mean(np.square(misses))), results.warnings
    assert errors[10] < 1.5 < errors[1]
    narrow, lumped = warnings[1]
    assert "6.56 particles wide" in narrow
    assert "Biot" in lumped
    assert warnings[10] == [narrow]


@pytest.mark.parametrize(("diameter", "gradient"), [("5 cm", 4.1), ("1 cm", 97), ("2 mm", 2414)])
def test_the_pressure_drop_follows_darcy_and_forchheimer(stand, bed, diameter, gradient):
    """Flueckiger 2013, eqs. 3.7 to 3.9, for cold HITEC at the flow of its chapter 3."""
    keys = bed | {"particle_diameter": diameter, "diameter": "12 m", "pump_efficiency": 1}
    keys |= {"cold_temperature": "250 degC", "hot_temperature": "450 degC"}
    plant = stand(
        PackedBedTank(**keys), flows=[(0, -44.6)], hours=1, fluid="hitec", cold=250, hot=450
    )
    totals = plant.run().summary["blocks"]["tank"]
    assert totals["peak_pressure_drop_bar"] * 1e5 / 6 == pytest.approx(gradient, rel=0.02)
    assert totals["pumping_power_MWh"] * 1e6 == pytest.approx(6 * gradient * 44.6 / 1901, rel=0.02)


@pytest.mark.parametrize(
    ("hours", "diameter", "count"), [(6, 31.9, 1), (14, 47.7, 1), (16, 35.9, 2)]
)
def test_sizing_gives_table_6_3(stand, bed, hours, diameter, count):
    sizing = {"time": f"{hours} h", "rated_heat": "270.9 MW", "margin": "0.5 h"}
    keys = bed | {"height": "11 m", "diameter": None, "sizing": sizing, "heel_depth": "0.9 m"}
    totals = stand(PackedBedTank(**keys), flows=[(0, 0)], hours=0.1).run().summary["blocks"]["tank"]
    assert totals["tank_diameter_m"] == pytest.approx(diameter, abs=0.06)
    assert totals["tank_count"] == count
    assert totals["capacity_MWh"] == pytest.approx((hours + 0.5) * 270.9)


def test_two_halves_in_series_or_in_parallel_act_as_the_whole(stand, bed):
    conditions = {"flows": CYCLE, "hours": 5.5, "output_step": "2 min"}
    whole = stand(PackedBedTank(**bed), **conditions).run()
    short = [PackedBedTank(**bed | {"height": "3 m", "cells": 32}) for _ in range(2)]
    series = stand(*short, **conditions).run()

    parallel = stand(**conditions).disconnect("above.outlet -> below.inlet")
    parallel.add("split", Splitter(shares=[1, 1])).add("join", Mixer())
    parallel.connect("above.outlet -> split.inlet", "join.outlet -> below.inlet")
    for name in "left", "right":
        parallel.add(name, PackedBedTank(**bed | {"diameter": f"{3 / 2**0.5} m"}))
        parallel.connect(f"split.outlet -> {name}.top", f"{name}.bottom -> join.inlet")

    outflow = whole["above.outlet.temperature"].values
    assert outflow[-1] < 350
    assert series["above.outlet.temperature"].values == pytest.approx(outflow, abs=2)
    assert parallel.run()["above.outlet.temperature"].values == pytest.approx(outflow, abs=1e-3)


def test_utilisation_counts_each_kind_of_heat(stand, bed):
    capsules = {"density": "2500 kg/m^3", "specific_heat": "830 J/kg/K", "conductivity": "5 W/m/K"}
    capsules |= {"latent_heat": "100 kJ/kg"}
    layers = [{"filler": capsules | {"melting_temperature": f"{each} degC"}} for each in (550, 350)]
    keys = bed | {"filler": None, "layers": layers, "initial_temperature": "450 degC"}
    totals = stand(PackedBedTank(**keys), flows=[(0, 0)], hours=0.1).run().summary["blocks"]["tank"]
    assert totals["peak_latent_utilisation"] == pytest.approx(0.5)
    assert totals["peak_sensible_utilisation"] == pytest.approx(0.5, abs=0.01)


def test_usable_heat_moves_smoothly_with_the_front(stand, bed):
    tank = PackedBedTank(**bed, usable_temperature="473 degC")
    results = stand(tank, flows=[(0, 4)], hours=2, output_step="20 s").run()
    gains = np.diff(results["tank.usable_heat"].values[180:]) * 3600 / 20
    # Were a whole cell to turn usable at once, the gain in that interval would be tenfold.
    assert gains == pytest.approx(4 * 1520 * 300 / 1e6, rel=0.5)


def test_a_profile_from_a_file_equals_one_written_in_place(stand, bed, tmp_path):
    (tmp_path / "start.csv").write_text("z (cm),T (K)\n500,773.15\n100,573.15\n", encoding="utf-8")
    for profile in str(tmp_path / "start.csv"), {"1 m": "300 degC", "5 m": "500 degC"}:
        tank = PackedBedTank(**bed, initial_profile=profile)
        results = stand(tank, flows=[(0, 0)], hours=0.001, output_step="1 s").run()
        assert [at(results, 0, z) for z in (0.5, 3, 5.5)] == pytest.approx(
            [300, 400, 500], abs=0.01
        )


def test_radiation_and_dispersion_are_on_in_a_gas_and_off_in_a_liquid(stand, bed):
    def steepest(fluid, **keys):
        tank = PackedBedTank(**bed | {"particle_diameter": "3 cm"}, **keys)
        results = stand(tank, flows=[(0, 2)], hours=4, fluid=fluid, output_step="4 h").run()
        return np.abs(np.diff(results["tank.filler_temperature"].values[-1])).max()

    neither = {"particle_emittance": 0, "dispersion": False}
    assert steepest("air") < steepest("air", dispersion=False) < steepest("air", **neither)
    assert steepest("solar_salt", dispersion=True) < steepest("solar_salt")
    assert steepest("solar_salt") == steepest("solar_salt", **neither)


def test_roof_and_floor_lose_heat_without_a_side_wall(stand, bed):
    wool = {"thickness": "0.3 m", "conductivity": "0.06 W/m/K"}
    wool |= {"density": "100 kg/m^3", "specific_heat": "1 kJ/kg/K"}
    keys = bed | {"initial_temperature": "500 degC", "roof": {"layers": [wool], "emittance": 0}}
    keys |= {"floor": {"layers": [wool, wool], "temperature": "90 degC"}}
    results = stand(PackedBedTank(**keys), flows=[(0, 0)], hours=1).run()
    expected = np.pi * 1.5**2 * (480 / 5.1 + 410 / 10)
    assert results.summary["blocks"]["tank"]["heat_loss_MWh"] * 1e6 == pytest.approx(expected, 5e-3)
    assert results.summary["energy_residual"] < 1e-6


def test_freezing_is_reported_once_with_time_and_place(stand, bed):
    plant = stand(PackedBedTank(**bed), flows=[(0, 0), (1, -4)], hours=2, cold=200)
    (warning,) = [each for each in plant.run().warnings if "freezing" in each and "floor" in each]
    assert warning.startswith("tank: solar_salt is at 200")
    assert float(warning.split(" m above")[0].split()[-1]) < 0.2
    assert "hour 1" in warning


def test_a_filler_that_leaves_its_table_is_reported(stand, bed):
    filler = {"name": "brick", "density": "2 g/cm^3", "conductivity": "2 W/m/K"}
    filler["specific_heat"] = {"20 degC": "800 J/kg/K", "500 degC": "1100 J/kg/K"}
    results = stand(PackedBedTank(**bed | {"filler": filler}), flows=[(0, 4)], hours=1).run()
    assert results.warnings[0].startswith("tank: brick is at")
    assert "outside its range of 20 °C to 500 °C" in results.warnings[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"porosity": 1.2}, ["porosity", "1.2"]),
        ({"porosity": 0}, ["porosity", "above 0"]),
        ({"layers": [{"height": "2 m"}, {"height": "3 m"}]}, ["layers", "5 m", "6 m"]),
        ({"layers": [{"height": "7 m"}, {}]}, ["layers", "7 m"]),
        ({"layers": [{"height": "1 mm"}, {}]}, ["layers", "0.001 m"]),
        ({"layers": [{"porosity": 0.3}]}, ["porosity", "no effect"]),
        ({"filler": None}, ["filler", "required"]),
        ({"particle_diameter": "10 m"}, ["particle_diameter", "10 m"]),
        ({"diameter": None}, ["diameter", "sizing"]),
        ({"sizing": {"time": "1 h", "rated_heat": "1 MW"}}, ["sizing"]),
        ({"hot_temperature": "200 degC"}, ["hot_temperature", "200 °C"]),
        ({"usable_temperature": "700 degC"}, ["usable_temperature", "700 °C"]),
        ({"initial_profile": {"7 m": "300 degC"}}, ["initial_profile", "7 m"]),
        ({"ambient_temperature": "10 degC"}, ["ambient_temperature", "no effect"]),
        ({"floor": {"temperature": "90 degC"}}, ["floor", "layers"]),
        ({"floor": {"temperature": "90 degC", "emittance": 1}}, ["floor", "emittance"]),
        ({"bed_conductivity": "1 W/m/K", "dispersion": True}, ["dispersion", "bed_conductivity"]),
    ],
)
def test_a_bed_that_cannot_exist_is_refused_by_its_value(stand, bed, changes, words):
    with pytest.raises(InputError) as caught:
        stand(PackedBedTank(**bed | changes), flows=[(0, 1)], hours=1).check()
    assert all(word in str(caught.value) for word in words)


@pytest.mark.parametrize(("flow", "is_warned"), [(0.5, True), (5, False)])
def test_a_front_that_stays_in_the_last_cells_is_reported(stand, bed, flow, is_warned):
    """Each charge moves the front by one cell at the lesser flow, and by ten at the greater."""
    flows = [(hour, flow * (-1) ** (hour // 2)) for hour in range(0, 72, 2)]
    tank = PackedBedTank(**bed, cells=20)
    results = stand(tank, flows=flows, hours=72, output_step="30 min").run()
    assert any("cells: 40" in each for each in results.warnings) == is_warned


@pytest.mark.parametrize(("flow", "warns"), [(2, False), (20, True)])
def test_a_bed_that_takes_much_of_its_gas_pressure_says_so(flow, warns):
    size = {"height": "5 m", "diameter": "3 m", "porosity": 0.3, "particle_diameter": "2 cm"}
    ends = {"hot_temperature": "550 degC", "cold_temperature": "300 degC"}
    rig = flowsheet.Flowsheet(simulation={"duration": "1 h"})
    rig.add("air", Source(fluid="air", temperature="550 degC", flow=f"{flow} kg/s"))
    rig.add("tank", PackedBedTank(filler="quartzite", **size, **ends)).add("vent", Sink())
    results = rig.connect("air.outlet -> tank.top", "tank.bottom -> vent.inlet").run()
    assert any("from a gas" in each for each in results.warnings) == warns

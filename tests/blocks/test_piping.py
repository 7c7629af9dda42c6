import pytest

import flowsheet
from flowsheet.blocks import CirculationPump, ElectricHeater, Grid, Mixer, Sink, Source, Splitter


def rig(*connections, **blocks):
    plant = flowsheet.Flowsheet(simulation={"duration": "10 min"})
    for name, block in blocks.items():
        plant.add(name, block)
    return plant.connect(*connections)


def salt(temperature, flow=None):
    return Source(fluid="solar_salt", temperature=f"{temperature} degC", flow=flow)


@pytest.mark.parametrize(("second", "leaving"), [(3, 450), (-0.5, 300), (-1, 300)])
def test_a_mixer_mixes_only_what_enters(second, leaving):
    wires = "a.outlet -> tee.inlet", "b.outlet -> tee.inlet", "tee.outlet -> sink.inlet"
    blocks = {"a": salt(300, "1 kg/s"), "b": salt(500, f"{second} kg/s")}
    results = rig(*wires, **blocks, tee=Mixer(), sink=Sink()).run()
    assert results["tee.outlet.flow"].item() == 1 + second
    assert results["tee.outlet.temperature"].item() == pytest.approx(leaving)
    assert results.summary["energy_residual"] < 1e-12


def test_one_branch_of_a_splitter_with_shares_decides_them_all():
    wires = "a.outlet -> tee.inlet", "tee.outlet -> x.inlet", "tee.outlet -> y.inlet"
    blocks = {"tee": Splitter(shares=[1, 3]), "x": Sink(flow="2 kg/s"), "y": Sink()}
    results = rig(*wires, a=salt(300), **blocks).run()
    assert results["a.outlet.flow"].item() == pytest.approx(8)
    assert results["tee.outlet_2.flow"].item() == pytest.approx(6)


def test_a_pumps_power_is_its_hydraulic_work_over_its_efficiency():
    pump = CirculationPump(flow="1899.2 kg/s", pressure_rise="5 bar", efficiency=0.5)
    wires = "a.outlet -> pump.inlet", "pump.outlet -> sink.inlet"
    results = rig(*wires, a=salt(300), pump=pump, sink=Sink()).run()
    assert results["pump.power"].item() == pytest.approx(1.0)  # 1 m³/s.
    assert results.summary["energy_residual"] < 1e-12


def test_a_sink_that_must_give_fluid_asks_for_its_temperature():
    with pytest.raises(flowsheet.InputError, match=r'sink: .*needs a "temperature"'):
        rig("a.outlet -> sink.inlet", a=salt(300, "-1 kg/s"), sink=Sink()).run()


def test_a_heat_only_plant_buys_its_heaters_electricity_or_is_warned():
    wires = "a.outlet -> heater.inlet", "heater.outlet -> sink.inlet"
    heater = ElectricHeater(rating="1 MW", efficiency=1)
    plant = rig(*wires, a=salt(300, "10 kg/s"), heater=heater, sink=Sink())
    assert "counts as free" in plant.run().warnings[0]
    results = plant.add("grid", Grid()).connect("heater.power -> grid.loads").run()
    assert results.summary["net_electricity_MWh"] == pytest.approx(-1 / 6)
    assert results.warnings == []

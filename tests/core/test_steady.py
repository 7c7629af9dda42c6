"""A Brayton cycle of the user's own blocks, on a gas that is nearly perfect."""

import pytest

import flowsheet as fs
from flowsheet.blocks import Grid, Schedule
from flowsheet.solvers import newton


class Machine(fs.SteadyBlock):
    ratio: fs.Number | None = None
    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet)
    shaft = fs.PowerOut()

    def design(self, now):
        inlet, outlet = self.inlet, self.outlet
        if self.ratio:
            yield "ratio", outlet.pressure - self.ratio * inlet.pressure
        ideal = inlet.working_fluid.enthalpy_at_entropy(outlet.pressure, inlet.entropy)
        yield "isentropic", outlet.enthalpy - ideal
        self.shaft = inlet.flow * (inlet.enthalpy - outlet.enthalpy)


class Cooler(fs.SteadyBlock):
    fluid: fs.WorkingFluid
    flow: fs.MassFlow | None = None
    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet)
    load = fs.SignalIn(default=1.0, throttle=True)
    heat = fs.EnergyOut()

    def design(self, now):
        yield "inlet pressure", self.inlet.pressure - 1e5
        yield "outlet pressure", self.outlet.pressure - 1e5
        yield "air", self.outlet.enthalpy - self.outlet.enthalpy_at(now.weather("temperature"))
        if self.flow:
            yield "flow", self.inlet.flow - self.flow * self.load
        self.heat = self.inlet.flow * (self.inlet.enthalpy - self.outlet.enthalpy)


class Burner(fs.Block):
    temperature: fs.Temperature
    inlet = fs.Inlet()
    outlet = fs.Outlet(flow_of=inlet)
    heat = fs.EnergyIn(total="used_heat")

    def step(self, now):
        self.outlet.temperature = self.temperature
        self.heat = self.inlet.flow * (self.outlet.enthalpy - self.inlet.enthalpy)


@pytest.fixture
def brayton():
    sheet = fs.Flowsheet(weather="daggett")
    sheet.add("compressor", Machine(ratio=4)).add("burner", Burner(temperature="1000 K"))
    sheet.add("turbine", Machine()).add("cooler", Cooler(fluid="Argon", flow="2 kg/s"))
    return sheet.add("grid", Grid()).connect(
        "compressor.outlet -> burner.inlet",
        "burner.outlet -> turbine.inlet",
        "turbine.outlet -> cooler.inlet",
        "cooler.outlet -> compressor.inlet",
        "compressor.shaft -> grid.power",
        "turbine.shaft -> grid.power",
    )


def test_the_design_has_the_ideal_cycles_efficiency(brayton):
    (cycle,) = brayton.design()["cycles"]
    assert cycle["efficiency"] == pytest.approx(1 - 4**-0.4, rel=2e-3)
    assert cycle["blocks"]["turbine"]["exergy_destruction_MW"] == pytest.approx(0, abs=1e-9)
    destroyed = sum(each["exergy_destruction_MW"] for each in cycle["blocks"].values())
    assert destroyed == pytest.approx(cycle["heat_MW"] - cycle["gross_power_MW"])


def test_the_table_agrees_with_the_equations_and_balances(brayton):
    tabulated, exact = brayton.run(days=2), brayton.run(days=2, exact=True)
    assert tabulated["grid.net"].std() > 0
    assert tabulated["grid.net"].values == pytest.approx(exact["grid.net"].values, rel=2e-4)
    assert tabulated.summary["energy_residual"] < 1e-9


def test_a_warm_run_solves_nothing_and_gives_the_same(brayton, monkeypatch, tmp_path):
    monkeypatch.setenv("FLOWSHEET_CACHE", str(tmp_path))
    cold = brayton.run(days=2).summary
    changed = brayton.copy().set("burner.temperature", "900 K").run(days=2).summary
    assert changed["net_electricity_MWh"] < 0.9 * cold["net_electricity_MWh"]
    with monkeypatch.context() as patch:
        patch.delattr(newton, "solve")
        assert brayton.run(days=2).summary == cold
    for entry in tmp_path.glob("cycle-*"):
        entry.write_bytes(entry.read_bytes()[:-40] + bytes(40))
    assert brayton.run(days=2).summary == cold


def test_a_cache_that_cannot_be_written_does_no_harm(brayton, monkeypatch, tmp_path):
    expected = brayton.run(days=1).summary
    (tmp_path / "file").touch()
    monkeypatch.setenv("FLOWSHEET_CACHE", str(tmp_path / "file" / "cache"))
    assert brayton.run(days=1).summary == expected


@pytest.mark.parametrize("load", [0, 0.01, 0.5])
def test_output_follows_the_load_down_to_nothing(brayton, load):
    full = brayton.run(days=1).summary["net_electricity_MWh"]
    brayton.add("load", Schedule(constant=load)).connect("load.value -> cooler.load")
    summary = brayton.run(days=1).summary
    assert summary["net_electricity_MWh"] == pytest.approx(load * full, rel=2e-4)
    assert summary["energy_residual"] < 1e-9


def test_too_few_specifications(brayton):
    with pytest.raises(fs.InputError, match=r"1 specification too few.*flow.*cooler\.flow"):
        brayton.set("cooler.flow", None).check()


def test_too_many_specifications(brayton):
    with pytest.raises(fs.InputError, match=r"too many: compressor\.ratio and turbine\.ratio"):
        brayton.set("turbine.ratio", 0.5).check()


def test_a_failed_solve_names_block_time_and_residual(brayton):
    class Fussy(Cooler):
        def off_design(self, now):
            yield from (each for each in self.design(now) if each[0] != "flow")
            yield "flow", (self.inlet.flow - 1) ** 2 - (now.weather("temperature") - 293.15) / 5

    brayton.remove("cooler").add("cooler", Fussy(fluid="Argon", flow="2 kg/s"))
    brayton.connect("turbine.outlet -> cooler.inlet", "cooler.outlet -> compressor.inlet")
    words = r"at hour 0 .*weather's temperature at -?\d\.\d degC.*cooler \(flow, residual \d"
    with pytest.raises(fs.SimulationError, match=words):
        brayton.run(days=1, exact=True)


def test_a_users_block_with_state_stands_in_a_cycle_at_the_pressure_that_it_is_told(brayton):
    class Drum(Burner):
        pressure: fs.Pressure | None = None
        level = fs.State()

    whole = brayton.run(days=0.25).summary
    brayton.remove("burner").add("burner", Drum(temperature="1000 K"))
    brayton.connect("compressor.outlet -> burner.inlet", "burner.outlet -> turbine.inlet")
    with pytest.raises(fs.InputError, match=r"burner takes Argon at one .* give burner.pressure"):
        brayton.check()
    held = brayton.set("burner.pressure", "4 bar").run(days=0.25).summary
    assert held["net_electricity_MWh"] == pytest.approx(whole["net_electricity_MWh"], rel=1e-3)
    assert held["plant_balance_error"] < 1e-6

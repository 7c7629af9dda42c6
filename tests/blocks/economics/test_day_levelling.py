import numpy as np
import pytest

from flowsheet import Block, Flowsheet, InputError, Output, Power, Size, Temperature
from flowsheet.blocks import DayLevelling

OIL = {"name": "oil", "density": "1000 kg/m^3", "specific_heat": "2000 J/kg/K"}
OIL |= {"conductivity": "0.1 W/m/K", "viscosity": "1 mPa s", "lowest": "300 K", "highest": "600 K"}


class Plant(Block):
    """A half sine of sunshine that is dimmer on the second day, and a load of 1 MW over 50 K."""

    peak: Power
    solar = Output(Power)
    heat = Size(Power)
    hot = Size(Temperature)
    cold = Size(Temperature)

    def start(self, run):
        self.heat, self.hot, self.cold = 1e6, 450.0, 400.0
        sine = np.maximum(np.sin(run.weather.sun_elevation), 0)
        self.publish(solar=run.series(self.peak * sine * np.repeat([1, 0.5], len(sine) // 2)))


def levelled(peak):
    sky = {"first_day": 80, "days": 2, "step": "1 min"}
    return (
        Flowsheet(weather={"clear_sky": sky, "latitude": "0 deg"})
        .add("plant", Plant(peak=peak))
        .add("it", DayLevelling(fluid=OIL, filler="fused_silica", fluid_cost_per_mass="2 USD/kg"))
        .connect("plant.solar -> it.solar", "plant.heat -> it.rated_heat")
        .connect("plant.hot -> it.supply_temperature", "plant.cold -> it.return_temperature")
        .run()
        .summary["blocks"]["it"]
    )


def test_the_bed_of_an_equinox_at_the_equator_has_its_closed_form():
    result = levelled("3 MW")
    crossing = np.arcsin(2 / np.pi)
    hours = 12 * (np.cos(crossing) - 1 + 2 * crossing / np.pi)
    assert result["field_scale"] == pytest.approx(np.pi / 2 / 3, rel=0.02)
    assert result["capacity_MWh"] == pytest.approx(hours, rel=0.03)
    volume = result["capacity_MWh"] * 3.6e9 / (50 * (0.45 * 2e6 + 0.55 * 2200 * 740))
    assert result["volume_m3"] == pytest.approx(volume)
    assert result["bed_cost"] == pytest.approx(volume * (900 + 0.55 * 2200 * 0.05 + 130) + 1140)


def test_a_run_with_no_sun_is_refused():
    with pytest.raises(InputError, match="no heat on any day"):
        levelled("0 MW")

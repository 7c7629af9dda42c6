from pathlib import Path

import pytest

import flowsheet
from flowsheet.studies import sweep

FARM = Path(__file__).parents[1] / "studies" / "farm" / "farm.yaml"


def test_a_case_that_fails_or_hangs_is_one_flagged_row():
    """SAM 1077."""
    tempers = {"panel.temper": "fails,dies,hangs,sulks,works"}
    table = sweep(FARM, tempers, workers=1, timeout=4).table
    assert table["status"].tolist() == ["failed", "crashed", "timeout", "invalid", "ok"]
    for message, words in zip(table["message"], ("cracked", "7", "4 s", "sulks"), strict=False):
        assert words in message
    assert table["net_electricity_MWh"].notna().tolist() == [False] * 4 + [True]


def test_a_sweep_of_a_finance_parameter_simulates_once(tmp_path):
    """SolarTherm 19 and 30."""
    farm = flowsheet.load(FARM).set("panel.diary", str(tmp_path / "diary"))
    farm.set("economics.part_year", "scale")
    values = {
        "economics.fixed_charge_rate": "5 %,10 %",
        "panel.area": "100 m^2,200 m^2",
        "panel.price": "100 USD/m^2,300 USD/m^2",
    }
    study = sweep(farm, values, workers=1)
    assert (tmp_path / "diary").read_text(encoding="utf-8").split() == ["100", "200"]
    lcoe = study["lcoe_per_kWh"].values.ravel()
    assert lcoe / lcoe[0] == pytest.approx([1, 3, 1, 3, 2, 6, 2, 6])
    assert "fixed charge rate" in study.table["blocks.economics.convention"][0]

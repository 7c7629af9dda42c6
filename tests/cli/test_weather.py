import json
import logging

import pytest

from flowsheet.cli import main

SITE = ["latitude=34.85 deg", "longitude=-116.78 deg", "utc_offset=-8 h"]


@pytest.fixture
def command(capsys, monkeypatch):
    for name in ("handlers", "propagate", "level"):  # The command takes over the logger.
        logger = logging.getLogger("flowsheet")
        monkeypatch.setattr(logger, name, getattr(logger, name))

    def command(*arguments):
        with pytest.raises(SystemExit) as exit:
            main(["weather", *map(str, arguments)])
        return exit.value.code, *capsys.readouterr()

    return command


@pytest.fixture
def logger_file(tmp_path):
    values = [0] * 5 + [800] * 6 + [""] + [800] * 7 + [0] * 5
    rows = [f"1990-06-15 {hour}:00,{value}" for hour, value in enumerate(values)]
    (tmp_path / "mast.csv").write_text("\n".join(["start,dni", *rows]), encoding="utf-8")
    return tmp_path / "mast.csv"


@pytest.mark.parametrize("source", ["daggett", "solar_two_thermocline.yaml"])
def test_json(command, source):
    status, out, _ = command(source, "--json")
    assert status == 0
    assert json.loads(out)["dni_kWh_m2"] == pytest.approx(2798.6, abs=0.05)


def test_a_plain_table_is_described_on_the_command_line(command, logger_file):
    status, _, messages = command(logger_file)
    assert status == 2 and "does not say where it is from" in messages
    status, out, messages = command(logger_file, *(f"--set={each}" for each in SITE))
    assert status == 0
    assert "34.850° N, 116.780° W" in out and "11.2 kWh/m²" in out
    assert "dni from 1990-06-15 11:00 (line 13)" in out
    assert messages.startswith("Warning:") and "filled 1 missing value of dni" in messages

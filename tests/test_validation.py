"""The validation's pages and flowsheets, whose figures take too long to compute here."""

from pathlib import Path

import pytest

import flowsheet
from benchmarks import validate
from benchmarks.validation import price_patterns
from benchmarks.validation.table import Row, relative

ROOT = Path(__file__).parents[1]
MEASURED = ROOT / "benchmarks" / "measured"


def test_every_topic_has_one_page():
    placed = [topic for topics in validate.PAGES.values() for topic in topics]
    assert sorted(placed) == validate.pages.topics_of(validate.validation)


@pytest.mark.usefixtures("reference_data")
def test_the_trough_on_its_stand_meets_the_test_that_set_its_cleanliness():
    found = flowsheet.load(MEASURED / "ls2.yaml").run().summary["measurements"]["test"]
    assert found["points"] == 1
    assert found["rms"] < 0.002


def test_the_plain_rule_that_plans_are_set_against_charges_only_in_its_hours():
    """It stands on a controller's private methods, which may change under it."""
    prices = price_patterns.hourly(price_patterns.PATTERNS["cheap nights"])
    plant = price_patterns.by_rule("electric_rock_store.yaml", prices, None, prices == 10)
    loads = plant.set("simulation.duration", "1 day").run()["charging.load"].values
    assert loads[0] > 0
    assert not loads[8:].any()


def unexplained(page):
    """Return the lines of a page whose two figures are far apart, and which do not say why."""
    lines = [line for line in page.splitlines() if line.startswith("| ")]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    return [
        cells[0]
        for cells in rows
        if len(cells) == 6 and Row(*cells[:4]).is_large() and not cells[5]
    ]


def test_a_large_error_is_found_until_it_has_a_verdict():
    large, small = relative("large", 100, 94), relative("small", 100, 96)
    assert unexplained(f"{large.markdown()}\n{small.markdown()}") == ["large"]
    assert unexplained(large.if_large("The weather").markdown()) == []
    assert "weather" not in small.if_large("The weather").markdown()


def test_a_row_that_meets_its_target_keeps_its_note_and_hides_its_cause():
    row = relative("heat", 100, 101, 0.05, "the optics").against_ourselves()
    assert row.markdown().endswith("| met. **Against our own second program** |")


@pytest.mark.parametrize("page", validate.PAGES)
def test_every_large_error_has_a_verdict(page):
    assert unexplained((ROOT / "docs" / page).read_text(encoding="utf-8")) == []


@pytest.mark.parametrize("page", validate.PAGES)
def test_every_topic_is_recorded(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert [topic for topic in validate.PAGES[page] if f"<!-- {topic} -->" not in text] == []

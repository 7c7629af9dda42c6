from html.parser import HTMLParser
from pathlib import Path

import pytest

import flowsheet

DISH = Path(__file__).with_name("dish.yaml")


@pytest.fixture
def dish():
    """A plant of about 10 kW, from a user's own blocks with awkward names."""
    return flowsheet.load(DISH)


@pytest.fixture(scope="session")
def dish_results():
    return flowsheet.load(DISH).run()


@pytest.fixture(scope="session")
def tower_results():
    return flowsheet.load("solar_two_thermocline.yaml").run(days=2)


class Document(HTMLParser):
    """A page's elements, and the text that a reader sees without scripts."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        if not self.cdata_elem:
            self.text += data + " "


@pytest.fixture
def read_page():
    return lambda page: Document(page if isinstance(page, str) else page.read_text("utf-8"))

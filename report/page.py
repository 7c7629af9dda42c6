"""What a report is made of, and how it becomes one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import importlib.util
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .plotting import Figure
from .wording import is_number, number, printable

_TEMPLATES = Path(__file__).with_name("templates")
_LARGE_MAP = 20_000  # Cells, above which a map keeps only as many levels as its colours show.


@dataclass
class Plot:
    """One figure, or several among which the reader chooses by name."""

    title: str
    figures: Mapping[str, Figure]
    note: str = ""
    narrow: bool = False


@dataclass
class Table:
    """A `folded` table opens at a click."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    narrow: bool = False
    folded: bool = False

    @property
    def numeric(self) -> list[bool]:
        return [any(map(is_number, column)) for column in zip(*self.rows, strict=True)]


@dataclass
class Drawing:
    svg: str
    title: str = ""


@dataclass
class Listing:
    """Preformatted text, folded."""

    title: str
    text: str


Item = Plot | Table | Drawing | Listing


class Headline(NamedTuple):
    name: str
    value: float | str
    unit: str


@dataclass
class Page:
    """Sections that hold nothing are left out. `alert` is what no reader may miss."""

    title: str
    facts: Sequence[str]
    sections: Mapping[str, Sequence[Item]]
    headlines: Sequence[Headline] = ()
    description: str = ""
    alert: str = ""
    warnings: Sequence[str] = ()

    def plots(self) -> list[Plot]:
        return [
            item for items in self.sections.values() for item in items if isinstance(item, Plot)
        ]


def as_document(page: Page) -> str:
    arrays: dict[tuple[str, bytes], int] = {}
    plots = [_packed(list(plot.figures.values()), arrays) for plot in page.plots()]
    encoded = [(kind, base64.b64encode(content).decode()) for kind, content in arrays]
    # With no "<" in it, nothing in the data can end its script element.
    data = json.dumps({"plots": plots, "arrays": encoded}, separators=(",", ":"))
    return _render("page.html.j2", page, data=data.replace("<", "\\u003c"), plotly=_plotly())


def as_fragment(page: Page) -> str:
    """For a notebook, which keeps a copy of all that it shows: no plots and no scripts."""
    return _render("fragment.html.j2", page)


def _render(template: str, page: Page, **more: str) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {"number": number, "kind": lambda item: type(item).__name__}
    return environment.get_template(template).render(page=page, **more)


def _plotly() -> str:
    """The plotly.js that came with plotly, found without importing that."""
    package = importlib.util.find_spec("plotly")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("plotly is not installed")
    script = Path(package.origin).with_name("package_data") / "plotly.min.js"
    return script.read_text(encoding="utf-8")


def _packed(value: Any, arrays: dict[tuple[str, bytes], int]) -> Any:
    """With each array replaced by its place in `arrays`, where equal ones are kept once."""
    if isinstance(value, dict):
        return {key: _packed(item, arrays) for key, item in _with_even_steps(value).items()}
    if isinstance(value, list | tuple):
        return [_packed(item, arrays) for item in value]
    if isinstance(value, np.ndarray):
        stored, reading = _stored(value)
        place = arrays.setdefault((stored.dtype.name, stored.tobytes()), len(arrays))
        return {"$array": place, **reading}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _with_even_steps(trace: dict[str, Any]) -> dict[str, Any]:
    """A long run of regular dates as its start and step. A browser takes seconds to read it out."""
    dates = trace.get("x")
    if not isinstance(dates, np.ndarray) or dates.dtype != "datetime64[s]" or len(dates) < 100:
        return trace
    steps = np.diff(dates).astype(float) * 1e3
    if np.ptp(steps):
        return trace
    rest = {key: value for key, value in trace.items() if key != "x"}
    return rest | {"x0": str(dates[0]), "dx": float(steps[0])}


def _stored(array: NDArray[Any]) -> tuple[NDArray[Any], dict[str, object]]:
    """An array in few bytes, and what page.js needs to restore it."""
    if array.dtype.kind == "M":
        return array.astype("datetime64[s]").astype("<f8"), {"dates": True}
    reading: dict[str, object] = {"columns": array.shape[1]} if array.ndim == 2 else {}
    if array.ndim == 2 and array.size > _LARGE_MAP and np.isfinite(array).all():
        low, step = float(array.min()), float(np.ptp(array)) / 255 or 1.0
        return ((array - low) / step).round().astype("u1"), reading | {"low": low, "step": step}
    return array.astype("<f4"), reading

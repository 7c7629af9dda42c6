"""A Sankey diagram. It is laid out here, because plotly's own lets labels run into each other."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from . import plotting
from .energy import HEAT_OUT, Flows, Node, energy_flows
from .page import Item, Plot, Table
from .plotting import Figure, figure, text
from .record import PRODUCTS, Array, Record
from .series import total_colour, total_name
from .wording import fitted, labelled, number, shortened

_SMALLEST = 3e-3  # Of the energy that enters.
_MOST_BANDS, _LONGEST_NAME = 40, 22
_THICKEST, _LABEL, _GAP, _COLUMN, _MARGIN = 240.0, 34.0, 10.0, 150, 160  # Pixels.
_BAR = 0.006  # Of the width.
_COLUMNS_IN_A_PAGE = 6


def energy(record: Record) -> Iterator[Item]:
    flows = energy_flows(record)
    entering = sum(energy for (source, _), energy in flows.items() if source.term)
    if not entering > 0:
        return
    shares = {ends: flows[ends] / entering for ends in sorted(flows, key=lambda e: -flows[e])}
    shares = {ends: share for ends, share in shares.items() if share > 1e-6}
    drawn = {ends: flows[ends] for ends in list(shares)[:_MOST_BANDS] if shares[ends] > _SMALLEST}
    if drawn:
        note = "Shares are of all the energy that enters."
        note += " Small flows are in the table only." * (len(drawn) < len(shares))
        yield Plot("Energy flows", {"": _Sankey(drawn, flows, entering).figure()}, note)
    unit, factor = fitted("MWh", entering)
    rows = [(*map(_name, ends), flows[ends] * factor, 100 * each) for ends, each in shares.items()]
    header = "From", "To", labelled("Energy", unit), "Share [%]"
    yield Table("Table of energy flows", header, rows, folded=True)


def _is_product(node: Node) -> bool:
    return node.total in PRODUCTS or node.term == HEAT_OUT


def _name(node: Node) -> str:
    return f"{node.owner}: {node.term.replace('_', ' ')}" if node.term else node.owner


class _Stacks:
    """The column and the top of each node. The main path runs along the top; losses hang below.

    A band that skips columns keeps a slot in each, so that nothing is put in its way.
    """

    def __init__(self, bands: Flows, heights: dict[Node, float]) -> None:
        graph = nx.DiGraph(list(bands))
        layers = enumerate(nx.topological_generations(graph))
        self.columns: dict[Hashable, int] = {n: count for count, nodes in layers for n in nodes}
        for node in reversed(list(nx.topological_sort(graph))):
            if node.term and graph[node]:  # An input enters just before it is used.
                self.columns[node] = min(self.columns[each] for each in graph[node]) - 1
        self.count = max(self.columns.values()) + 1
        self.ends = {node for node in graph if node.term and not graph[node]}
        self._heights: dict[Hashable, float] = dict(heights.items())
        self._feeders: dict[Hashable, list[tuple[float, Hashable]]] = defaultdict(list)
        self.paths = {ends: self._path(*ends, height) for ends, height in bands.items()}
        self.tops: dict[Hashable, float] = {}

        losses = [node for node in heights if node in self.ends and not _is_product(node)]
        kept = [each for each in self.columns if each not in losses]
        bottoms = [self._stack(kept, column, 0.0, 0.0) for column in range(self.count)] + [0.0]
        self.venting = self._venting(kept)
        rising = [node for node in losses if self._feeders[node][0][1] in self.venting]
        hanging = [node for node in losses if node not in rising]
        self.top = 0.0
        # From the right, so that each label can be put clear of the bands that pass beside it.
        for column in reversed(range(self.count)):
            bottoms[column] = self._stack(hanging, column, bottoms[column], bottoms[column + 1])
            for node in sorted(rising, key=heights.__getitem__):
                if self.columns[node] == column:
                    self.top = self.tops[node] = self.top - _GAP - max(heights[node], _LABEL)
        self.bottom = max(bottoms)

    def _venting(self, kept: list[Hashable]) -> set[Hashable]:
        """The top nodes whose losses must rise, since they would cross a thick band below."""
        venting = set()
        for column in range(self.count):
            stacked = [each for each in kept if self.columns[each] == column]
            top, *below = sorted(stacked, key=self.tops.__getitem__) or [None]
            if any(self._heights[each] > _GAP for each in below) and self._heights[top] > _LABEL:
                venting.add(top)
        return venting

    def _path(self, source: Node, target: Node, height: float) -> list[Hashable]:
        between = range(self.columns[source] + 1, self.columns[target])
        slots: dict[Hashable, int] = {(source, target, column): column for column in between}
        self.columns |= slots
        self._heights |= dict.fromkeys(slots, height)
        path = [source, *slots, target]
        for before, after in itertools.pairwise(path):
            self._feeders[after].append((height, before))
        return path

    def _stack(self, entries: list[Any], column: int, bottom: float, beside: float) -> float:
        """Set a column's entries below `bottom`, in the order of what feeds them."""

        def rank(entry: Hashable) -> tuple[float, float]:
            fed = [(height, self.tops[each]) for height, each in self._feeders[entry]]
            return max(fed, default=(0, math.inf))[1], -self._heights[entry]

        for entry in sorted((each for each in entries if self.columns[each] == column), key=rank):
            height, is_end = self._heights[entry], entry in self.ends
            above = _LABEL if isinstance(entry, Node) and not is_end else 0.0
            room = max(height, _LABEL * is_end)
            self.tops[entry] = top = max(
                bottom + _GAP + above, beside + _LABEL - room, _LABEL + _GAP
            )
            bottom = top + room
        return bottom


class _Sankey:
    def __init__(self, drawn: Flows, flows: Flows, entering: float) -> None:
        self._drawn, self._entering = drawn, entering
        self._scale = _THICKEST / entering
        passing: dict[tuple[Node, int], float] = defaultdict(float)
        for ends, energy in flows.items():
            for side, node in enumerate(ends):
                passing[node, side] += energy
        self._sizes = {n: max(passing[n, 0], passing[n, 1]) for ends in drawn for n in ends}
        self._stacks = _Stacks(
            {ends: energy * self._scale for ends, energy in drawn.items()},
            {node: size * self._scale for node, size in self._sizes.items()},
        )
        self._bar_width = _BAR * (self._stacks.count - 1)

    def figure(self) -> Figure:
        hidden, spans = {"visible": False, "fixedrange": True}, self._stacks.count - 1
        return figure(
            [*self._bands(), *map(self._bar, self._sizes)],
            round(self._stacks.bottom - self._stacks.top) + 4,
            xaxis=hidden | {"range": [0, spans * (1 + 2 * _BAR)]},
            yaxis=hidden | {"range": [self._stacks.bottom, self._stacks.top]},
            margin={"l": _COLUMN // 2, "r": _MARGIN, "t": 0, "b": 4},
            annotations=list(map(self._label, self._sizes)),
            showlegend=False,
            **({"width": (spans + 0.5) * _COLUMN + _MARGIN} if spans > _COLUMNS_IN_A_PAGE else {}),
        )

    def _bands(self) -> Iterator[dict[str, Any]]:
        tops, paths = self._stacks.tops, self._stacks.paths
        levels = {ends: np.array([tops[each] for each in path]) for ends, path in paths.items()}
        for side, other in ((0, 1), (-1, -2)):  # Bands leave and arrive in their order of height.
            used: dict[Node, float] = defaultdict(float)
            for ends in sorted(paths, key=lambda ends: tops[paths[ends][other]]):
                levels[ends][side] += used[ends[side]]
                used[ends[side]] += self._drawn[ends] * self._scale
        along = np.linspace(0, 1, 24)
        for (source, target), level in levels.items():
            columns = self._stacks.columns[source] + np.arange(len(level) - 1)[:, None]
            x = (columns + self._bar_width + (1 - self._bar_width) * along).ravel()
            y = (level[:-1, None] + np.diff(level)[:, None] * along**2 * (3 - 2 * along)).ravel()
            energy = self._drawn[source, target]
            outline = np.append(x, x[::-1]), np.append(y, y[::-1] + max(energy * self._scale, 1))
            about = f"{_name(source)} → {_name(target)}: {self._amount(energy)}"
            colour = self._colour(target if target.term else source)
            yield _patch(*outline, colour, about) | {"opacity": 0.4}

    def _colour(self, node: Node) -> str:
        if node.total:
            return total_colour(node.total)
        if node in self._stacks.ends:
            return plotting.SKY if _is_product(node) else plotting.GREY
        return plotting.ORANGE

    def _amount(self, energy: float) -> str:
        unit, factor = fitted("MWh", self._entering)
        return f"{number(energy * factor)} {unit} · {energy / self._entering:.1%}"

    def _bar(self, node: Node) -> dict[str, Any]:
        left, top = self._stacks.columns[node], self._stacks.tops[node]
        bottom = top + max(self._sizes[node] * self._scale, 1.5)
        outline = np.array([0, 1, 1, 0]) * self._bar_width + left, np.repeat([top, bottom], 2)
        colour = self._colour(node) if node.term else plotting.INK
        return _patch(*outline, colour, f"{_name(node)}: {self._amount(self._sizes[node])}")

    def _label(self, node: Node) -> dict[str, Any]:
        """Beside the foot of a band's end; within the band before a venting node; else above."""
        name = _name(node).rpartition(".")[2] if node.term else node.owner
        if node.total and _is_product(node):
            name = total_name(node.total)
        elif len(name) > _LONGEST_NAME and node.term:
            name = node.term.replace("_", " ")
        words = (
            f"<b>{text(shortened(name, _LONGEST_NAME))}</b><br>{self._amount(self._sizes[node])}"
        )
        x, y = float(self._stacks.columns[node]), self._stacks.tops[node]
        side = "center"
        if node in self._stacks.ends:
            x, side = x + 1.4 * self._bar_width, "left"
            y += max(self._sizes[node] * self._scale, _LABEL - 6)
        elif node in self._stacks.venting and not node.term:
            x, y, side = x - 0.4 * self._bar_width, y + _LABEL, "right"
        place = {"x": x, "y": y, "xanchor": side, "yanchor": "bottom", "align": side}
        return {"text": words, "showarrow": False, "font": {"size": 11.5}, **place}


def _patch(x: Array, y: Array, colour: str, about: str) -> dict[str, Any]:
    fill = {"fill": "toself", "fillcolor": colour, "hoveron": "fills", "hoverinfo": "text"}
    return {"type": "scatter", "mode": "none", "x": x, "y": y, "text": text(about), **fill}

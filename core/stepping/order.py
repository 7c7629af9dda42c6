"""Choose which links of a stage to tear, and put its tasks in order, for given flow directions.

Torn links are settled at three levels, each within a round of the next: first the signals, then
the enthalpies and valves between the stores, and last the stores' outlets. So a store, which is
the dearest block to call, is called only once the rest of the plant agrees on what to send it.
"""

from __future__ import annotations

import enum
from collections import defaultdict
from typing import NamedTuple

import networkx as nx

from .calls import BlockCall
from .links import EnthalpyLink, Link, Reversals, ShareLink
from .mixing import Mixing
from .plan import Stage
from .tasks import Task

SIGNALS, ALGEBRA, STORES = LEVELS = range(3)


class Kind(enum.Enum):
    """What a link carries. A loop is torn at the first of these that it holds."""

    OFFER = enum.auto()
    """The enthalpy that would come against a wire's arrow, if its flow began."""
    STORE_OUTLET = enum.auto()
    DECIDERS_INLET = enum.auto()
    """The enthalpy that enters a block which decides a flow."""
    ENTHALPY = enum.auto()
    SHARE = enum.auto()
    OPTIONAL_SIGNAL = enum.auto()
    SIGNAL = enum.auto()
    CONSERVED = enum.auto()


_LEVEL_OF = dict(zip(Kind, [STORES] * 2 + [ALGEBRA] * 3 + [SIGNALS] * 3, strict=True))


class Order(NamedTuple):
    """The order of a loop's work. Each level has the links that are torn, and the tasks that run
    after the level within."""

    torn: list[list[Link]]
    tasks: list[list[Task]]


def order_tasks(stage: Stage, reversals: Reversals) -> Order:
    """Tear the stage's loops, and order its tasks so that enthalpies follow the fluid."""
    writers = {link: task for task in stage.tasks for link in task.writes(reversals)}
    readers: dict[Link, list[Task]] = defaultdict(list)
    for task in stage.tasks:
        for link in task.reads(reversals):
            if link in writers:
                readers[link].append(task)
    active = {each.along(each.sense(reversals)) for each in stage.conduits}
    kinds = {link: _kind(link, writers[link], readers[link], link in active) for link in readers}

    graph = nx.DiGraph()
    graph.add_nodes_from(stage.tasks)
    graph.add_edges_from((writers[link], link) for link in readers)
    graph.add_edges_from((link, task) for link in readers for task in readers[link])
    # A loop through a gauge or a valve's sensor is torn at what that gives, which carries no heat.
    watched = [(link, task) for link in active for task in readers.get(link, ()) if _watches(task)]
    torn: list[list[Link]] = [[] for _ in LEVELS]
    for kind in Kind:
        if kind is Kind.DECIDERS_INLET:
            graph.remove_edges_from(watched)
        elif kind is Kind.SHARE:
            graph.add_edges_from(watched)
        links = sorted((link for link in kinds if kinds[link] is kind), key=lambda e: e.label)
        # A controller's command changes less often than what it reads, so it is the better tear.
        links.sort(key=lambda link: _only_commands(writers[link]))
        torn[_LEVEL_OF[kind]] += _tear(graph, {link: writers[link] for link in links})

    level_of = dict.fromkeys(graph, STORES)
    for level in ALGEBRA, SIGNALS:
        last = [writers[link] for link in torn[level]]
        for layer in nx.bfs_layers(graph.reverse(copy=False), last):
            level_of |= dict.fromkeys(layer, level)
    tasks: list[list[Task]] = [[] for _ in LEVELS]
    for node in nx.lexicographical_topological_sort(graph, lambda e: (level_of[e], *_rank(e))):
        if isinstance(node, Task):
            tasks[level_of[node]].append(node)
    return Order(torn, tasks)


def _tear(graph: nx.DiGraph, writers: dict[Link, Task]) -> list[Link]:
    """Cut from their writers as few of these links as leaves none of them in a loop. The
    later ones are cut by preference."""
    if not writers:
        return []
    loops = nx.strongly_connected_components(graph)
    in_a_loop = set().union(*(loop for loop in loops if len(loop) > 1))
    edges = [(writer, link) for link, writer in writers.items() if link in in_a_loop]
    graph.remove_edges_from(edges)
    torn = []
    for writer, link in edges:
        if nx.has_path(graph, link, writer):
            torn.append(link)
        else:
            graph.add_edge(writer, link)
    return torn


def _kind(link: Link, writer: Task, readers: list[Task], is_active: bool) -> Kind:
    calls = [task for task in readers if isinstance(task, BlockCall)]
    if isinstance(link, EnthalpyLink):
        if not is_active:
            return Kind.OFFER
        if isinstance(writer, BlockCall) and writer.is_reservoir:
            return Kind.STORE_OUTLET
        decides = any(not each.is_swelling for call in calls for each in call.decisions)
        return Kind.DECIDERS_INLET if decides else Kind.ENTHALPY
    if isinstance(link, ShareLink):
        return Kind.SHARE
    if link.is_conserved:
        return Kind.CONSERVED
    wires = [wire for call in calls for wires in call.signals.values() for wire in wires]
    ports = [wire.target.port for wire in wires if str(wire.source) == link.label]
    is_optional = all(getattr(port, "initial", None) is not None for port in ports)
    return Kind.OPTIONAL_SIGNAL if is_optional else Kind.SIGNAL


def _watches(task: Task) -> bool:
    return isinstance(task, BlockCall) and task.only_watches


def _only_commands(task: Task) -> bool:
    """Return whether a task calls a block that no fluid passes, such as a controller."""
    return isinstance(task, BlockCall) and not task.ports


def _rank(node: Task | Link) -> tuple[int, str]:
    """Return a key that sorts tasks and links. Flows go first, so that a reversal is found early,
    and stores go last."""
    if isinstance(node, BlockCall):
        return 1 if node.decisions and not node.is_reservoir else 3 + node.is_store, node.name
    if isinstance(node, Task):
        return 2 * isinstance(node, Mixing), node.name
    return 0, node.label

"""`Flowsheet`: load, build, change and run a plant from Python."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from ..common.errors import FlowsheetError, InputError
from ..common.text import writing_to
from ..common.units import DAY
from ..weather import Weather
from .graph.build import Parts, build
from .loading import yaml_text
from .loading.calendar import period_of, plan_run
from .loading.document import Document
from .loading.layout import Layout, escaped
from .loading.resolved import resolve
from .loading.written import as_lists
from .model.binding import binding
from .model.block import Block
from .model.places import placed
from .plant import Plant
from .results import saved
from .results.comparison import Comparisons
from .results.conformance import conformance_faults
from .results.description import design_of, graph_of
from .results.files import write_inputs
from .results.findings import findings_before
from .results.results import Results
from .simulation import Simulation
from .warm_up import warmed_up


def load(file: str | Path) -> Flowsheet:
    """Read a flowsheet's file or, if there is no such file, the bundled flowsheet of that name."""
    flowsheet = Flowsheet()
    flowsheet._document = document = Document.read(file)
    document.settings.setdefault("name", document.files[-1].stem)
    return flowsheet


def open_simulation(folder: str | Path, plant: Flowsheet | None = None) -> Simulation:
    """Return a simulation that goes on from where `Simulation.save` left it.

    This runs any Python files that the saved flowsheet names, as loading any flowsheet does.

    Parameters
    ----------
    folder : str or Path
        The folder that `Simulation.save` wrote.
    plant : Flowsheet, optional
        The same flowsheet, with the options of the run set in it. It is needed only if a block's
        class could not be stored, as one in a script or a notebook cannot.

    Returns
    -------
    Simulation

    Raises
    ------
    InputError
        If the state is damaged, or belongs to another plant.

    Examples
    --------
    >>> import tempfile
    >>> import flowsheet as fs
    >>> from flowsheet.blocks import Grid
    >>> plant = fs.Flowsheet(simulation={"duration": "2 h"}).add("grid", Grid())
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fs.Simulation(plant).step("1 h").save(folder)
    ...     fs.open_simulation(folder).time
    3600.0
    """
    state, text = saved.read_simulation(Path(folder))
    parts = (plant or load(Path(folder) / saved.FLOWSHEET))._parts()
    if plant:
        text = resolve(parts.layout, parts.reading.files).text
    if saved.mark_of(text) != state["plant"]:
        which = "the one that was given" if plant else f"that of its {saved.FLOWSHEET}"
        raise InputError(
            f"the state in {folder} belongs to another plant than {which}; open it with the "
            "flowsheet as it was when the simulation was saved"
        )
    try:
        return Simulation._from_state(parts, state)
    except (KeyError, ValueError, TypeError, IndexError) as error:
        raise InputError(
            f"the state in {folder} does not fit its plant ({error!r}); a block's code or a file "
            "that the flowsheet names has changed since it was saved"
        ) from None


class Flowsheet:
    """A plant's description. The methods that change it return it, so that calls can be chained.

    Values are given as YAML would hold them: `Flowsheet(weather="daggett").set("tank.cells", 200)`.
    Nothing is checked until `check`, `design` or `run`.
    """

    def __init__(self, name: str = "flowsheet", **settings: object) -> None:
        self._document = Document()
        self._document.settings["name"] = name
        for key, value in settings.items():
            self.set(key, value)

    def __repr__(self) -> str:
        name = self._document.settings["name"]
        return f"<Flowsheet {name}: {', '.join(self._document.blocks)}>"

    def copy(self) -> Self:
        """Return a flowsheet that can be changed without changing this one."""
        twin = type(self)()
        twin._document = self._document.copy()
        return twin

    def set(self, key: str, value: object) -> Self:
        """Change `block.parameter`, a name under `parameters`, or a setting such as `weather`."""
        self._document.set(key, _as_written(value))
        return self

    def get(self, key: str) -> Any:
        """Return a key's value as it is written, or None if it is left to its default."""
        tree: Any
        tree, steps = self._document.locate(key)
        if tree is self._document.blocks:
            tree, steps = Document(blocks=self._layout().blocks).locate(key)
        for step in steps:
            listed = isinstance(tree, list) and step.isdecimal() and int(step) < len(tree)
            tree = tree[int(step)] if listed else tree.get(step) if isinstance(tree, dict) else None
        return tree

    def add(self, name: str, block: Block | str | Path, /, **values: object) -> Self:
        """Add a block, or the part in a YAML file with new `values` for its parameters."""
        if name in self._document.blocks:
            raise InputError(f'there is a block "{name}" already; remove it, or use another name')
        if isinstance(block, Block):
            entry = {"type": type(block), **escaped(as_lists(binding(block).given))}
        else:
            entry = {"include": _as_written(Path(block))}
        self._document.blocks[name] = entry | {k: _as_written(v) for k, v in values.items()}
        return self

    def remove(self, name: str) -> Self:
        """Take out a block, with its wires."""
        self._document.remove(name)
        return self

    def connect(self, *connections: str) -> Self:
        """Add wires, each written as `"receiver.outlet -> heel.inlet"`."""
        self._document.connections += connections
        return self

    def disconnect(self, *connections: str) -> Self:
        """Take out wires."""
        for connection in connections:
            self._document.disconnect(connection)
        return self

    def check(self) -> list[str]:
        """Raise an InputError with every fault that shows without running. Returns any warnings."""
        parts = self._parts()
        warm_up = parts.settings.simulation.warm_up
        plant = Plant(parts, period_of(parts.weather) if warm_up == "periodic" else float(warm_up))
        return [*plant.warnings, *findings_before(plant), *Comparisons(plant).warnings]

    def check_blocks(self, days: float = 2) -> list[str]:
        """Put the conformance check to each block, in a run of at most `days`. Returns its faults.

        A block is tried with no flow, reversed flows, a repeated step and a halved one. Its values
        must be finite and its balances close, unless it refuses in words.
        """
        parts = self._parts()
        length = min(plan_run(parts.settings.simulation, parts.weather)[0].duration, days * DAY)
        short = self.copy().set("simulation.duration", f"{length} s").set("measurements", None)
        short.set("simulation.warm_up", "0 h")
        return conformance_faults(Plant(short._parts()))

    def graph(self) -> dict[str, Any]:
        """Return the `blocks` and `wires` as plain data, with every included part opened."""
        return graph_of(self._parts())

    def design(self) -> dict[str, Any]:
        """Return the design point: the streams, efficiency and exergy of the `cycles`, and all
        `sizes`."""
        return design_of(Plant(self._parts()))

    def save(self, path: str | Path) -> None:
        """Write one YAML file that stands alone. The files that it names are copied to `inputs`."""
        parts = self._parts()
        with writing_to(Path(path)):
            write_inputs(resolve(parts.layout, parts.reading.files), Path(path))

    def run(
        self,
        *,
        days: float | None = None,
        start: str | None = None,
        exact: bool = False,
        weather: Weather | None = None,
        reuse: Results | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> Results:
        """Simulate, from the first day of the weather or from `start`, such as `"06-21"`.

        `exact` solves the cycles in every step instead of using their tables. `weather` replaces
        the flowsheet's. If `reuse` was run in this process and differs only in financial
        parameters, it is priced again and nothing is simulated. `progress` gets the share done.
        """
        build = self._parts_for(days, start, exact, weather)
        parts = build()
        key = parts.simulation_key()
        if reuse and reuse._simulated and reuse._simulated[0] == key:
            simulation: Simulation = reuse._simulated[1]
            simulation._reprice(parts)
        else:
            simulation = Simulation._of(warmed_up(parts, build, progress), progress)
            try:
                simulation.step()
            except (FlowsheetError, KeyboardInterrupt) as error:
                error.partial = None  # type: ignore[union-attr]
                with contextlib.suppress(FlowsheetError):
                    error.partial = simulation.results()  # type: ignore[union-attr]
                raise
        results = simulation.results()
        results._simulated = key, simulation
        return results

    def _parts_for(
        self, days: float | None, start: str | None, exact: bool, weather: Weather | None
    ) -> Callable[[], Parts]:
        """Return a function that builds the plant afresh, with the options of `run`."""
        flowsheet = self.copy()
        if days is not None:
            flowsheet.set("simulation.duration", f"{days} day")
        if start is not None:
            flowsheet.set("simulation.start", start)
        if exact:
            flowsheet.set("simulation.exact", "true")
        if weather is not None:
            flowsheet.set("weather", weather)
        return flowsheet._parts

    def _layout(self) -> Layout:
        return Layout.of(self._document)

    def _parts(self, weather: Weather | None = None) -> Parts:
        return build(self._layout(), weather)


def _as_written(value: object) -> Any:
    if isinstance(value, Path):
        return placed(str(value).replace("$", "$$"), yaml_text.outside())
    return yaml_text.read_value(value) if isinstance(value, str) else as_lists(value)

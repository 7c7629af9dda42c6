"""Make the blocks and settings of a layout, finding as many of its faults as one pass can."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...common import cache
from ...common.errors import InputError, suggest
from ...weather import Weather
from ..loading.document import bundled_folder
from ..loading.layout import Layout
from ..loading.registry import (
    ENTRY_POINT,
    blocks_from_file,
    built_in_blocks,
    first_types,
    installed_blocks,
)
from ..loading.settings import Settings
from ..model.binding import binding
from ..model.blame import blaming
from ..model.block import Block, bind, declarations_of, financial_parameters
from ..model.expressions import Currency
from ..model.parameters import Reading, validate
from ..model.places import fault, place_of, placed
from .control_lines import expand_control_lines, share_backups
from .left_out import leave_out, nominal_sizes
from .readings import WEATHER, WeatherStation
from .wires import Wire
from .wiring import connect, connection_faults


class Faults:
    """A collector of input errors, which raises them together."""

    def __init__(self, *found: str) -> None:
        self.found = list(found)
        self._cause: BaseException | None = None

    @contextlib.contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.found += error.faults
            self._cause = self._cause or error.__cause__

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*dict.fromkeys(self.found)) from self._cause


@dataclass
class Parts:
    """Fresh blocks, wired together but not yet started."""

    layout: Layout
    reading: Reading
    settings: Settings = field(default_factory=Settings.model_construct)
    weather: Weather | None = None
    blocks: dict[str, Block] = field(default_factory=dict)
    wires: list[Wire] = field(default_factory=list)

    def simulation_key(self) -> str:
        """Return a hash of all that the simulation depends on, for comparing within one process."""
        blocks = []
        for name, block in self.blocks.items():
            free = financial_parameters(block)
            given = [pair for pair in binding(block).given.items() if pair[0] not in free]
            blocks.append((name, id(type(block)), given))
        weather = self.weather
        sky = [weather.times, weather.sun_elevation, *weather.columns.values()] if weather else []
        wires, files = list(map(str, self.wires)), self.reading.files.values()
        settings = self.settings.simulation, self.settings.measurements
        money = self.settings.currency, self.settings.us_dollar
        return cache.fingerprint(blocks, wires, money, *settings, *sky, *files)


def build(layout: Layout, weather: Weather | None = None) -> Parts:
    """Make a layout's blocks, settings and wires, and complete the layout on the way.

    `weather` is the flowsheet's own, if that has been read already.
    """
    if isinstance(layout.settings.get("weather"), Weather):
        weather = layout.settings["weather"]
    faults = Faults(*layout.faults)
    currency = Currency(layout.settings.get("currency") or "USD")
    parts = Parts(layout, Reading(currency), weather=weather)
    with faults.gathered():
        given = {key: value for key, value in layout.settings.items() if value is not None}
        given = {key: value for key, value in given.items() if value is not weather}
        parts.settings = validate(Settings, given, "", None, parts.reading)
        currency.dollar = parts.settings.us_dollar
        if currency == "USD" and currency.dollar not in (None, 1):
            problem = 'us_dollar: the flowsheet is in dollars; set "currency", or leave this out'
            raise InputError(fault(place_of(given["us_dollar"]), problem))
        if parts.settings.weather and weather is None:
            parts.weather = parts.settings.weather.read()
    if faults.found and given.get("us_dollar"):
        # The build is refused below. Any rate will do, lest each sum in dollars be a fault too.
        currency.dollar = currency.dollar or 1.0

    types = dict(installed_blocks())
    known_so_far = len(faults.found)
    for file in layout.python:
        with faults.gathered():
            types |= blocks_from_file(file)
    types_are_missing = len(faults.found) > known_so_far

    _qualify_built_in_types(layout, types)
    types |= {f"{ENTRY_POINT}.{name}": cls for name, cls in built_in_blocks().items()}
    declarations, classes, nominal = {}, {}, {}
    for name, entry in layout.blocks.items():
        if types_are_missing and str(entry["type"]) not in types:
            continue
        with faults.gathered():
            classes[name] = cls = _type_of(name, entry["type"], types)
            if cls.configure is Block.configure:
                declarations[name] = declarations_of(cls)
            nominal[name] = nominal_sizes(cls, entry)
            parts.blocks[name] = _make_block(cls, name, entry | nominal[name], parts.reading)
            declarations[name] = declarations_of(parts.blocks[name])
    reads_weather = [c for c in layout.connections if c.source.startswith(f"{WEATHER}.")]
    if reads_weather and WEATHER not in layout.blocks:
        name = placed(WEATHER, reads_weather[0].place)
        parts.blocks[WEATHER] = _make_block(WeatherStation, name, {}, parts.reading)
        declarations[WEATHER] = declarations_of(WeatherStation)
    unjoined = expand_control_lines(layout, {**classes, **parts.blocks})
    layout.faults += unjoined  # What they leave loose is no further fault.
    faults.found += [*unjoined, *connection_faults(layout, declarations)]
    if not layout.blocks and not faults.found:
        where = f"{layout.files[-1]}:1: " if layout.files else ""
        faults.found.append(f'{where}the flowsheet has no blocks; add some under "blocks"')
    faults.raise_any()
    wires = connect(parts.blocks, layout.connections)
    wires = leave_out(parts.blocks, wires, [name for name in nominal if nominal[name]])
    parts.wires = share_backups(wires, layout.shared)
    return parts


def _qualify_built_in_types(layout: Layout, types: dict[str, type[Block]]) -> None:
    """Write a built-in type's name in full wherever a user's block has the same name.

    The built-in one is meant if it was given as a class, or if it is a later one and a bundled
    flowsheet names it.
    """
    given = [entry["type"] for entry in layout.blocks.values()]
    others = types | {each.__name__: each for each in given if _is_users(each)}
    for entry in layout.blocks.values():
        wanted, place = entry["type"], place_of(entry["type"])
        name = wanted.__name__ if isinstance(wanted, type) else str(wanted)
        built_in = built_in_blocks().get(name)
        if built_in and others[name] is not built_in:
            bundled = place and place.file.resolve().is_relative_to(bundled_folder().resolve())
            as_text = types[name] is built_in and isinstance(wanted, str)
            if wanted is built_in or as_text or (bundled and name not in first_types()):
                entry["type"] = placed(f"{ENTRY_POINT}.{name}", place)


def _is_users(given: object) -> bool:
    return isinstance(given, type) and given not in built_in_blocks().values()


def _type_of(name: str, wanted: object, types: dict[str, type[Block]]) -> type[Block]:
    if isinstance(wanted, type) and issubclass(wanted, Block):
        return wanted
    if str(wanted) in types:
        return types[str(wanted)]
    hint = suggest(wanted, (each for each in types if "." not in each))
    if not hint.endswith("?"):
        hint = '"flowsheet blocks" lists the types, and "python: [FILE.py]" adds your own'
    problem = f'{name}.type: there is no block type "{wanted}"; {hint}'
    raise InputError(fault(place_of(wanted, name), problem))


def _make_block(cls: type[Block], name: str, entry: dict[str, Any], reading: Reading) -> Block:
    block = cls.__new__(cls)
    given = {key: value for key, value in entry.items() if key != "type"}
    with blaming(block, locate=False):
        bind(block, name, given, reading)
    with blaming(block):
        block.configure()
        roles = cls._roles.values()
        if faults := [
            each for role in roles for each in role.faults(block, declarations_of(block))
        ]:
            raise InputError(*faults)
    return block

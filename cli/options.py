"""The arguments that several commands share."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..common.errors import InputError
from .terminal import say

if TYPE_CHECKING:
    from ..core.flowsheet import Flowsheet

File = Annotated[
    str, typer.Argument(metavar="FILE", help="A flowsheet's path, or a bundled flowsheet's name.")
]
WeatherPath = Annotated[
    str | None, typer.Option("--weather", metavar="PATH", help="Use this weather file instead.")
]
Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Change a value: "tank.diameter=28 m".'),
]
Days = Annotated[float | None, typer.Option(metavar="N", help="Simulate N days, from the start.")]
Start = Annotated[
    str | None, typer.Option(metavar="DAY", help="Begin on this day: 06-21, or 2023-06-21.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def key_and_value(change: str, example: str = "tank.diameter=28 m") -> tuple[str, str]:
    """Return the two sides of a `--set`, or refuse it with an example."""
    key, _, value = (part.strip() for part in change.partition("="))
    if not value:
        raise InputError(f'--set {change}: write KEY=VALUE, as in "{example}"')
    return key, value


def open_flowsheet(
    file: str, weather: str | None = None, changes: Sequence[str] | None = None
) -> Flowsheet:
    """Load a flowsheet, and make the changes that `--weather` and `--set` ask for."""
    from ..core.flowsheet import load

    flowsheet = load(file)
    if not Path(file).is_file():
        say(f"Using the bundled flowsheet {file}.")
    if weather is not None:
        flowsheet.set("weather", Path(weather))
    faults: list[str] = []
    for change in changes or ():
        try:
            flowsheet.set(*key_and_value(change))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return flowsheet

"""What a run gives back."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError, suggest

if TYPE_CHECKING:
    import xarray


class Recorded(NamedTuple):
    """One array of the results. A mode's values are positions in its `choices`."""

    values: NDArray[Any]
    unit: str
    dimensions: tuple[str, ...] = ("time",)
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Inputs:
    """A flowsheet that stands alone: its YAML, and the files that it names by relative path."""

    text: str
    files: Mapping[str, bytes]


@dataclass(eq=False, repr=False)
class Results:
    """A run's `summary`, its series by name, and a description of the `plant` that gave them.

    `results["tank.usable_heat"]` is a labelled array, and `results.data` holds them all.
    """

    summary: dict[str, Any]
    plant: dict[str, Any]
    _recorded: dict[str, Recorded]
    _inputs: Inputs
    _simulated: Any = field(default=None)

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @functools.cached_property
    def data(self) -> xarray.Dataset:
        """`time` is the start of each interval: a date, or the hour if there was no weather."""
        import xarray

        arrays = {
            name: (each.dimensions, each.values, attributes_of(each))
            for name, each in self._recorded.items()
        }
        if "time" in arrays:
            dates = (self._recorded["time"].values * 1e3).round().astype("datetime64[ms]")
            arrays["time"] = (("time",), dates.astype("datetime64[ns]"), {})
        else:
            arrays["time"] = arrays["hour"]
        return xarray.Dataset(arrays).set_coords(["hour", "duration"])

    def __getitem__(self, name: str) -> xarray.DataArray:
        if name not in self._recorded:
            raise InputError(f'the results have no "{name}"; {suggest(name, self._recorded)}')
        return self.data[name]

    def save(self, folder: str | Path) -> None:
        """Write the results' files. A folder that holds anything but results is refused."""
        from .result_files import write_results

        write_results(self, Path(folder))

    def __getstate__(self) -> dict[str, Any]:
        """Results can be sent between processes, but the plant that ran stays behind."""
        return {**vars(self), "_simulated": None}

    def __repr__(self) -> str:
        series = sum(np.ndim(each.values) == 1 for each in self._recorded.values())
        return f"<Results of {self.summary['name']}: {self.summary['hours']:g} h, {series} series>"


def attributes_of(recorded: Recorded) -> dict[str, Any]:
    """An array's attributes, by the CF conventions."""
    if not recorded.choices:
        return {"units": recorded.unit}
    return {
        "flag_values": np.arange(len(recorded.choices), dtype=np.int32),
        "flag_meanings": " ".join(choice.replace(" ", "_") for choice in recorded.choices),
    }

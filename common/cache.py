"""A disk cache that can only ever save time.

An entry is a set of plain arrays (never a pickle), named by a hash of everything it depends on and
put in place by an atomic rename. An entry that is missing, corrupt or unwritable is computed again.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import json
import os
import uuid
from collections.abc import Callable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]


def folder() -> Path:
    """Where entries live: `FLOWSHEET_CACHE`, or else the user's cache folder."""
    if chosen := os.environ.get("FLOWSHEET_CACHE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("flowsheet", appauthor=False)


def fingerprint(*parts: object) -> str:
    """A hash of arrays, bytes, the contents of files (paths) and values with a faithful repr."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, Path):
            content = part.read_bytes()
        elif isinstance(part, np.ndarray):
            content = f"{part.dtype}{part.shape}".encode() + part.tobytes()
        else:
            content = part if isinstance(part, bytes) else repr(part).encode()
        digest.update(len(content).to_bytes(8, "little") + content)
    return digest.hexdigest()[:32]


@functools.cache
def version_of(package: str) -> str:
    """An installed package's version, found without importing it."""
    return metadata.version(package)


def load(kind: str, key: str) -> Arrays | None:
    """The entry, or None if there is no sound one. The archive's checksums catch corruption."""
    try:
        with (folder() / f"{kind}-{key}.npz").open("rb") as file, np.load(file) as archive:
            arrays = {name: archive[name] for name in archive.files}
        contents = unpack(arrays.pop("__contents__"))
    except Exception:  # Damaged archives fail in many ways, and all mean the same here.
        return None
    return arrays if contents == [key, *sorted(arrays)] else None


def store(kind: str, key: str, arrays: Mapping[str, NDArray[Any]]) -> None:
    """Keep an entry if the disk allows."""
    draft = folder() / f".{uuid.uuid4().hex}.tmp"
    entry: dict[str, Any] = {**arrays, "__contents__": pack([key, *sorted(arrays)])}
    with contextlib.suppress(OSError):
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                np.savez(file, **entry)
            draft.replace(draft.with_name(f"{kind}-{key}.npz"))
        finally:
            draft.unlink(missing_ok=True)


def cached(kind: str, key: str, compute: Callable[[], Arrays]) -> Arrays:
    """The entry, computed and kept if it is not there yet."""
    arrays = load(kind, key)
    if arrays is None:
        arrays = compute()
        store(kind, key, arrays)
    return arrays


def pack(value: object) -> NDArray[np.uint8]:
    """Plain data as an array, to go in an entry."""
    return np.frombuffer(json.dumps(value).encode(), dtype=np.uint8)


def unpack(array: NDArray[Any]) -> Any:
    """The inverse of `pack`."""
    return json.loads(array.tobytes())

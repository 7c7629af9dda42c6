"""The one way that kernels are compiled."""

from __future__ import annotations

import contextlib
import functools
import inspect
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from . import cache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile with numba on first use, and keep the machine code on disk where that is possible."""
    import numba

    compiled = numba.njit(error_model="numpy")(function)
    # RuntimeError: no folder is writable. AttributeError: numba is switched off.
    with contextlib.suppress(RuntimeError, AttributeError):
        compiled.enable_caching()
        _harden(compiled._cache, Path(inspect.getfile(function)).parent)
    return cast(Function, compiled)


def _harden(store: Any, folder: Path) -> None:
    """Mend two weaknesses of numba's cache.

    It watches only a kernel's own file, though the kernels that it calls are compiled into it; and
    it lets a damaged or unwritable file stop the program.
    """
    store._cache_file._source_stamp = _kernel_sources(folder)
    load, save = store.load_overload, store.save_overload

    def load_if_sound(*arguments: object) -> object:
        found = None
        try:
            found = load(*arguments)
        except Exception:  # Damaged files fail in many ways, and all mean the same here.
            with contextlib.suppress(OSError):
                store.flush()
        if found is None:
            _announce()
        return found

    def save_if_possible(*arguments: object) -> None:
        with contextlib.suppress(Exception):
            save(*arguments)

    store.load_overload, store.save_overload = load_if_sound, save_if_possible


@functools.cache
def _kernel_sources(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return cache.fingerprint(*(source for source in sources if b"@kernel" in source))


@functools.cache
def _announce() -> None:
    logging.getLogger("flowsheet").info("Compiling the solvers. Later runs will find them ready.")

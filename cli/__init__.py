"""The `flowsheet` command. Each command imports what it needs, so that `--help` is instant."""

from .app import main

__all__ = ["main"]

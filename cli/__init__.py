"""The `flowsheet` command."""

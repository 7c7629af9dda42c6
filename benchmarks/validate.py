"""Write docs/validation.md: `python -m benchmarks.validate [TOPIC ...]`."""

import sys

from . import pages, validation

HEADER = "| Quantity | Reference | Ours | Error | Target | Result |\n|---|---|---|---|---|---|"

if __name__ == "__main__":
    pages.write(pages.DOCS / "validation.md", validation, HEADER, sys.argv[1:])

"""Write docs/validation.md: `python -m benchmarks.validate [TOPIC ...]`.

With topics named, only their sections are computed again.
"""

import importlib
import inspect
import pkgutil
import re
import sys
from pathlib import Path

from . import validation

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
OPENING = """# Validation

`python -m benchmarks.validate` writes this page; name a topic to compute only its section. It
needs the `benchmark` extra, and the measured data in `../shared/data`, which is not distributed.
No model is tuned to a reference unless its section says so.
"""
HEADER = "| Quantity | Reference | Ours | Error | Target | Result |\n|---|---|---|---|---|---|"


def section(topic: str) -> str:
    module = importlib.import_module(f"{validation.__name__}.{topic}")
    lines = [f"## {module.TITLE}", "", inspect.getdoc(module) or "", "", HEADER]
    for row in module.rows():
        lines.append(row.markdown())
        print(lines[-1], flush=True)
    return "\n".join(lines) + "\n"


def stored_sections() -> dict[str, str]:
    text = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    parts = re.split(r"\n<!-- (\w+) -->\n", text)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def main(chosen: list[str]) -> None:
    topics = [m.name for m in pkgutil.iter_modules(validation.__path__) if m.name != "table"]
    topics = [topic for topic in topics if not topic.startswith("_")]
    if unknown := set(chosen) - set(topics):
        sys.exit(f"no topic {', '.join(unknown)}; choose from {', '.join(topics)}")
    for topic in chosen or topics:
        computed = section(topic)
        sections = stored_sections() | {topic: computed}
        body = "".join(
            f"\n<!-- {name} -->\n{sections[name]}" for name in topics if name in sections
        )
        PAGE.write_text(OPENING + body, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])

"""Fill a page of the docs with one section for each module of a package."""

import importlib
import inspect
import pkgutil
import re
import sys
from pathlib import Path
from types import ModuleType

DOCS = Path(__file__).parents[1] / "docs"
_SECTION = re.compile(r"\n<!-- (\w+) -->\n")


def write(page: Path, package: ModuleType, header: str, chosen: list[str]) -> None:
    """Compute the chosen topics, or all. The page's opening and its other sections are kept."""
    names = [each.name for each in pkgutil.iter_modules(package.__path__)]
    sources = {name: Path(package.__path__[0], f"{name}.py") for name in names}
    topics = [name for name in names if "\nTITLE = " in sources[name].read_text(encoding="utf-8")]
    if unknown := set(chosen) - set(topics):
        sys.exit(f"no topic {', '.join(unknown)}; choose from {', '.join(topics)}")
    for topic in chosen or topics:
        computed = _section(importlib.import_module(f"{package.__name__}.{topic}"), header)
        opening, *parts = _SECTION.split(page.read_text(encoding="utf-8"))
        sections = dict(zip(parts[::2], parts[1::2], strict=True)) | {topic: computed}
        body = "".join(
            f"\n<!-- {name} -->\n{sections[name]}" for name in topics if name in sections
        )
        page.write_text(opening + body, encoding="utf-8")


def _section(module: ModuleType, header: str) -> str:
    lines = [f"## {module.TITLE}", "", inspect.getdoc(module) or "", "", header]
    for row in module.rows():
        lines.append(row.markdown())
        print(lines[-1], flush=True)
    return "\n".join(lines) + "\n"

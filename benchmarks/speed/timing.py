"""A row of the performance page, and the ways of timing."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass

HEADER = "| Work | Against | Its time | Ours | Ratio | Target | Result |\n" + "|---" * 7 + "|"


@dataclass(frozen=True)
class Race:
    """Two times in seconds, measured in turn. `target` is how many times as fast ours should be."""

    work: str
    peer: str
    theirs: float
    ours: float
    target: float | None = None
    cause: str = ""

    def markdown(self) -> str:
        ratio = self.theirs / self.ours
        verdict = _verdict(ratio >= self.target, self.cause) if self.target else ""
        target = f"{self.target:g}×" if self.target else ""
        times = _seconds(self.theirs), _seconds(self.ours)
        return _line(
            self.work,
            self.peer,
            *times,
            f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×",
            target,
            verdict,
        )


@dataclass(frozen=True)
class Limit:
    """A figure of ours alone, against the most that it should be."""

    work: str
    ours: float
    unit: str
    limit: float | None = None
    cause: str = ""

    def markdown(self) -> str:
        verdict = _verdict(self.ours <= self.limit, self.cause) if self.limit else ""
        target = f"≤ {self.limit:g} {self.unit}" if self.limit else ""
        return _line(self.work, "", "", f"{self.ours:.3g} {self.unit}", "", target, verdict)


def _verdict(met: bool, cause: str) -> str:
    return "met" if met else f"**missed**: {cause or 'cause not found'}"


def _seconds(value: float) -> str:
    return f"{value:.3g} s" if value >= 0.1 else f"{value * 1e3:.3g} ms"


def _line(*cells: str) -> str:
    return "| " + " | ".join(cells) + " |"


def best_of(repeats: int, work: Callable[[], object]) -> float:
    """The least wall time of several calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(*arguments: str, environment: dict[str, str] | None = None) -> tuple[float, float]:
    """The wall time (s) and peak memory (MB; Linux) of one `flowsheet` command."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, "-m", "flowsheet.cli", *arguments],
            cwd=folder,
            env=os.environ | (environment or {}),
            stdout=output,
            stderr=output,
        )
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        elapsed = time.perf_counter() - start
        if child.returncode:
            output.seek(0)
            raise RuntimeError(output.read().decode())
    return elapsed, usage.ru_maxrss / 1024


def warm_run(*arguments: str, repeats: int = 3) -> float:
    """The least wall time of `flowsheet run … --no-report`, after one run to fill the caches."""
    return min([process("run", *arguments, "--no-report")[0] for _ in range(repeats + 1)][1:])

"""Plants that nobody has drawn. Each seed wires a store, up to three sources, a backup and up to
three users, with their valves, pipes, exchangers and controls; see `benchmarks/layouts`. It is run
as it stands, at the fine settings of `check --accuracy`, and with other names, which tear its loops
elsewhere. Output and fuel are judged as that check judges them. Even seeds stand in Daggett, and
odd ones at 45° N. Those from 5000 draw a field that boils, or a bed on a gas.
`python -m benchmarks.speed.layouts FIRST LAST [year]` tries other seeds.
"""

import signal
import sys
from concurrent.futures import ProcessPoolExecutor

from flowsheet.studies.accuracy import LARGE_CHANGE

from ..layouts import pressurised
from ..layouts.generator import layout
from ..layouts.judge import MOST_BALANCE_ERROR, Verdict, judge
from ..validation.table import REFERENCE_DATA
from .timing import Limit

TITLE = "New layouts"
LAYOUTS, YEARS, HANGS_AFTER = 300, 30, 1800
WEEKS = {"start": "07-01", "days": 7}, {"start": "01-10", "days": 7}
SITES = "daggett", str(REFERENCE_DATA / "weather" / "pvgis_45n8e_tmy.csv")
FOOTER = """
A week misses most often where its fuel is a small remainder of its heat, or where a burner's starts
fall differently. Names matter where two fields share a demand, which they
[meet in the order of their names](control.md). The findings, of a switch that hunts or a bed's
front in its last cells, are cautious: most weeks that draw one are within 1%.
Seeds 0 to 176 set their limits, and so are no blind test of them.
"""
KINDS = {
    "stop": "Stopped or hung",
    "unsettled": "A loop did not settle",
    "temperature": "A stream too hot or too cold",
    "exergy": "A block made exergy from nothing",
    "accuracy": "Output or fuel over 1% from the fine run, with no finding",
    "renaming": "Output or fuel over 1% from the renamed run",
}


def trial(case):
    def hung(*_):
        raise TimeoutError

    seed, span = case
    signal.signal(signal.SIGALRM, hung)
    signal.alarm(HANGS_AFTER)
    try:
        verdict = judge(seed, SITES[seed % 2], **span)
    except TimeoutError:
        verdict = Verdict({"stop": "it hangs"})
    signal.alarm(0)
    took = f"{verdict.seconds:.1f} s, {verdict.balance:.0e}, {verdict.error:.2%}"
    print(
        seed, span.get("start", "year"), took, *layout(seed).parts, verdict.faults or "", flush=True
    )
    return verdict


def rows(
    weeks=(*range(LAYOUTS), *pressurised.SEEDS[:30]),
    years=range(LAYOUTS, LAYOUTS + YEARS),
    workers=2,
):
    groups = {"weeks": [(seed, week) for seed in weeks for week in WEEKS]}
    groups["years"] = [(seed, {}) for seed in years]
    for name, cases in (each for each in groups.items() if each[1]):
        with ProcessPoolExecutor(workers) as pool:
            verdicts = list(pool.map(trial, cases))
        for kind, words in KINDS.items():
            failed = [c[0] for c, each in zip(cases, verdicts, strict=True) if kind in each.faults]
            seeds = f"seeds {', '.join(map(str, sorted(set(failed))))}"
            yield Limit(f"{words}, of {len(cases)} {name}", len(failed), "", 0, seeds)
        inexact = sum(each.error > LARGE_CHANGE for each in verdicts)
        yield Limit(f"Over 1% from the fine run, with or without one, in the {name}", inexact, "")
        warned = sum(each.is_warned for each in verdicts)
        yield Limit(f"With a finding that advises `--accuracy`, in the {name}", warned, "")
        worst = max(each.balance for each in verdicts)
        yield Limit(f"The worst balance error in the {name}", worst, "", MOST_BALANCE_ERROR)
        worst = max(each.error for each in verdicts)
        yield Limit(f"The worst change at fine settings in the {name}", 100 * worst, "%")


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]), int(sys.argv[2]) + 1)
    for row in rows((), seeds) if "year" in sys.argv else rows(seeds, ()):
        print(row.markdown())

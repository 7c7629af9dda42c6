"""The report of a sweep, an optimisation, a fit or a study of uncertainty."""

from __future__ import annotations

from collections import Counter, defaultdict

from ...studies.study import Study
from ..page import Page, Table
from ..wording import UNNAMED, words, written
from . import fit, optimisation, sensitivity, sweep, uncertainty
from .cases import Cases

_KINDS = {
    "sweep": ("Sweep", sweep.findings),
    "optimize": ("Optimisation", optimisation.findings),
    "uncertainty": ("Uncertainty", uncertainty.findings),
    "sensitivity": ("Sensitivity", sensitivity.findings),
    "fit": ("Fit", fit.findings),
}
_MOST_MESSAGES = 20


def study_page(study: Study) -> Page:
    about, cases = study.about, Cases(study)
    kind, findings = _KINDS[about["kind"]]
    statuses = Counter(case["status"] for case in study.cases)
    days, representative = (about["options"].get(k) for k in ("days", "representative_days"))
    errors = study.findings.get("representative_days", {}).get("errors")
    page = Page(
        about["name"] or UNNAMED,
        [
            f"{kind} of {', '.join(about['inputs'])}",
            f"{len(study.cases)} cases: " + ", ".join(f"{n} {k}" for k, n in statuses.items()),
            f"{days:g} days each" if days else "",
            f"{representative} representative days" if representative else "",
            f"off by up to {max(map(abs, errors.values())):.1%} in one case" if errors else "",
            f"flowsheet {about['versions']['flowsheet']}",
        ],
        {},
        alert="" if about["complete"] else "This study is unfinished; the same command resumes it.",
        warnings=(messages := _messages(cases)),
    )
    settings = [
        *((key, written(values)) for key, values in about["inputs"].items()),
        *((key, written(value)) for key, value in about.get("notes", {}).items()),
        *((words(key), written(value)) for key, value in about["options"].items() if value),
    ]
    page.sections = {
        "Findings": list(findings(cases, page)) if cases.results or kind == "Fit" else [],
        "Cases": [cases.table("All cases", range(len(study.cases)))],
        "Inputs": [
            Table("What was asked", (), settings, narrow=True),
            Table("Versions", (), list(about["versions"].items()), narrow=True),
        ],
    }
    if messages and page.warnings is not messages:  # The page opens with its answer's own.
        listed = Table("Warnings and failures", (), [[each] for each in messages], folded=True)
        page.sections = {**page.sections, "Cases": [*page.sections["Cases"], listed]}
    return page


def _messages(cases: Cases) -> list[str]:
    """Return each failure and warning once, with the first case that had it."""
    had = defaultdict(list)
    for count, case in enumerate(cases.study.cases):
        failure = [f"{case['status']}: {case['message']}"] if case["message"] else []
        for message in (*failure, *case["summary"].get("warnings", ())):
            had[message].append(count)
    messages = [
        f"{cases.described(first)}{f' and {len(more)} more' if more else ''}: {message}"
        for message, (first, *more) in had.items()
    ]
    rest = len(messages) - _MOST_MESSAGES
    return messages[:_MOST_MESSAGES] + [f"… and {rest} more, in the CSV file."] * (rest > 0)

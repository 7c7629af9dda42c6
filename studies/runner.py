"""What all studies share: preparing cases, running them somewhere, and keeping each as it ends."""

from __future__ import annotations

import contextlib
import logging
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict

from ..common import cache
from ..common.errors import InputError, suggest
from ..core.flowsheet import Flowsheet, load
from ..core.graph.build import Parts, build
from ..core.loading.calendar import plan_run
from ..core.loading.resolved import resolve
from ..weather import Weather
from .cluster import ClusterExecutor
from .folder import Folder
from .lock import locked
from .processes import Job, LocalExecutor, Reply, failure, usable_cores
from .representative_days import errors_of, whole_days
from .serialization import CaseSerializer, SerializedCase
from .study import FORMAT, Study
from .values import label

_TIMEOUT = 600.0
_WEATHERS_KEPT = 30  # Reading the weather is most of the work of preparing a case.
_LARGE_ERROR = 0.05  # Of a main figure on representative days.
_PENDING = failure("pending", "")
# The other statuses may be the machine's fault, so a resumed study tries those cases again.
_SETTLED = ("ok", "invalid", "failed")
_log = logging.getLogger("flowsheet")


class Options(TypedDict, total=False):
    """The options that every kind of study takes. `sweep` describes them."""

    out: str | Path | None
    """The folder that keeps each case as it ends, and from which the study resumes."""
    workers: int | None
    """How many processes to use: by default, one for each core."""
    cluster: str | None
    """The address of a dask.distributed scheduler, to use instead."""
    days: float | None
    """Simulate only the first days."""
    representative_days: int | None
    """Simulate only so many weighted days, and scale the totals to the whole run."""
    timeout: float | None
    """Seconds after which a case is given up: by default, 600."""
    progress: Callable[[float], None] | None
    """A function that is called with the share of the study that is done."""
    notes: Mapping[str, object] | None
    """Values to list on the study's page, by name. They change no result."""


@dataclass(frozen=True)
class Case:
    """A flowsheet with some `values` set: serialised for a worker, or refused for its `faults`."""

    values: Mapping[str, object]
    representative_days: int | None
    serialized: SerializedCase | None
    faults: tuple[str, ...] = ()
    simulation: str = ""  # The same for cases that differ only in their prices.
    experiment: str = ""
    keep: str = ""  # As for a `Job`.

    @property
    def fingerprint(self) -> str:
        """A hash of all that shapes the case's results, by which a stored case is recognised."""
        labels = [(key, label(value)) for key, value in self.values.items()]
        inputs = self.serialized and self.serialized.fingerprint
        return cache.fingerprint(labels, inputs, self.representative_days)


class Runner:
    """Prepares the cases of one study, has them run, and keeps each as it ends.

    Use `case` at any time, and `run` while it is `working`. A fit has several flowsheets, its
    `experiments`, by name.
    """

    def __init__(
        self, flowsheet: Flowsheet | str | Path | Mapping[str, Flowsheet], options: Options
    ) -> None:
        _check_options(options)
        named = flowsheet if isinstance(flowsheet, Mapping) else {"": flowsheet}
        self.experiments = {
            name: each.copy() if isinstance(each, Flowsheet) else load(each)
            for name, each in named.items()
        }
        for each in self.experiments.values() if options.get("days") is not None else ():
            each.set("simulation.duration", f"{options['days']} day")
        self._options, self._serializer = options, CaseSerializer()
        self._executor: LocalExecutor | ClusterExecutor | None = None
        self._folder: Folder | None = None
        self._next_write, self._done = 0.0, 0
        self._weathers: dict[str, Weather | None] = {}

    @property
    def batch(self) -> int:
        """How many cases a search should propose at once, to keep every worker busy.

        It is at least two, so that one and two workers make the same search. It is stored with
        the study, which resumes with the same number on any workers.
        """
        about = self._study.about
        if "batch" not in about:
            about["batch"] = max(self._count_workers(), 2)
        return int(about["batch"])

    def _count_workers(self) -> int:
        if isinstance(self._executor, ClusterExecutor):
            return self._executor.threads
        return self._options.get("workers") or usable_cores()

    def _parts(self, values: Mapping[str, object], experiment: str = "") -> Parts:
        experiment = experiment or next(iter(self.experiments))
        flowsheet, values = self.experiments[experiment].copy(), values_for(experiment, values)
        for key in sorted(values, key=lambda key: key.count(".")):  # A whole before its parts.
            flowsheet.set(key, values[key])
        layout = flowsheet._layout()
        source = experiment + repr(layout.settings.get("weather"))
        parts = build(layout, self._weathers.get(source))
        if len(self._weathers) < _WEATHERS_KEPT:
            self._weathers[source] = parts.weather
        return parts

    def case(
        self,
        values: Mapping[str, object],
        *,
        every_day: bool = False,
        experiment: str = "",
        keep: str = "",
    ) -> Case:
        """Return the case with these values, checked as far as it can be without running.

        With `every_day` it ignores representative days. `keep` is as for a `Job`.
        """
        days = None if every_day else self._options.get("representative_days")
        try:
            parts = self._parts(values, experiment)
            run, _ = plan_run(parts.settings.simulation, parts.weather)
            if days:
                whole_days(run, days)
        except InputError as error:
            faults = tuple(fault.removeprefix("set: ") for fault in error.faults)
            return Case(values, days, None, faults, experiment=experiment)
        simulation = experiment + parts.simulation_key()
        return Case(values, days, self._serializer.pack(parts), (), simulation, experiment, keep)

    @contextlib.contextmanager
    def working(
        self,
        kind: str,
        inputs: Mapping[str, object],
        options: Mapping[str, object],
        first_cases: Sequence[Case],
        expected: int,
    ) -> Iterator[Study]:
        """Open the study's folder and its workers, and give the study for cases to be added to.

        A study is refused if none of its `first_cases` is valid, as with a misspelt key. Those also
        go into the fingerprint by which it resumes. `expected` is the likely number of cases.
        """
        valid = next((case for case in first_cases if case.serialized), None)
        if valid is None:
            faults = [case.faults for case in first_cases]
            raise InputError(*([f for f in faults[0] if all(f in e for e in faults)] or faults[0]))
        parts = self._parts(valid.values)
        shared = {name: self._options.get(name) for name in ("days", "representative_days")}
        about = _about(kind, parts, inputs, {**options, **shared})
        if notes := self._options.get("notes"):
            about["notes"] = {str(name): label(value) for name, value in notes.items()}
        marks = [case.fingerprint for case in first_cases]
        about["fingerprint"] = cache.fingerprint(kind, inputs, options, about["versions"], marks)
        self._study, self._expected = Study(about, [], {}), expected
        with contextlib.ExitStack() as stack:
            if (out := self._options.get("out")) is not None:
                stack.enter_context(locked(Path(out)))
                self._folder = Folder(Path(out), self._study)
            address = self._options.get("cluster")
            self._executor = (
                ClusterExecutor(address) if address else LocalExecutor(self._count_workers())
            )
            try:
                yield self._study
                about["complete"] = True
            finally:
                self._executor.close()
                if self._folder and self._study.cases:
                    self._folder.write()
            if self._folder:
                self._folder.clear_journal()
        if bad := [case for case in self._study.cases if case["status"] != "ok"]:
            _log.warning(f"{len(bad)} of the {len(self._study.cases)} cases have no results")

    def run(
        self, cases: Sequence[Case], inspect: Callable[[Reply], None] = lambda reply: None
    ) -> list[dict[str, Any]]:
        """Run cases side by side, and return their records. `inspect` sees each reply first."""
        assert self._executor
        records, first = self._study.cases, len(self._study.cases)
        groups: dict[str, list[int]] = defaultdict(list)
        for number, case in enumerate(cases, first):
            records.append(self._record(number, case))
            if records[number]["status"] == "pending":
                groups[case.simulation].append(number)
        numbers = list(groups.values())
        self._index_new_cases(cases, first)
        self._report_progress(len(cases) - sum(map(len, numbers)))
        jobs = [self._job([cases[number - first] for number in each]) for each in numbers]
        for count, replies in self._executor.run(jobs, self._serializer.contents):
            for number, reply in zip(numbers[count], replies, strict=True):
                inspect(reply)
                records[number] |= reply
                self._store_case(number)
        return records[first:]

    def check_representative_days(self, cases: Sequence[Case]) -> None:
        """Run the middle one of the study's `cases` on every day too, and state the days' error."""
        assert self._executor
        good = [n for n, record in enumerate(self._study.cases) if record["status"] == "ok"]
        if not (good and self._options.get("representative_days")):
            return
        number = good[len(good) // 2]
        stored = self._folder and self._folder.earlier_findings.get("representative_days")
        if stored and stored["case"] == number:
            self._state_errors(number, stored["errors"])
            return
        job = self._job([self.case(cases[number].values, every_day=True)])
        ((_, (reply,)),) = self._executor.run([job], self._serializer.contents)
        self.compare_days(number, reply)

    def compare_days(self, number: int, whole: Reply) -> None:
        """Add to the findings how a case on representative days differs from its `whole` run."""
        if whole["status"] == "ok":
            estimate = self._study.cases[number]["summary"]
            self._state_errors(number, errors_of(estimate, whole["summary"]))
        else:
            _log.warning(
                "the error of the representative days is not known, since the case that was to "
                f"show it has no results on every day: {whole['message']}"
            )

    def _state_errors(self, number: int, errors: dict[str, float]) -> None:
        self._study.findings["representative_days"] = {"case": number, "errors": errors}
        if any(abs(error) > _LARGE_ERROR for error in errors.values()):
            figures = ", ".join(f"{key} {error:+.1%}" for key, error in errors.items())
            _log.warning(
                "the representative days are off in the case that was also run on every day: "
                f"{figures}; if a figure that you need is too far off, take more days, or leave "
                "them out"
            )

    def save_flowsheet(self, name: str, values: Mapping[str, object], experiment: str = "") -> None:
        """Put one case's flowsheet in the study's folder, if it has one."""
        if self._folder:
            parts = self._parts(values, experiment)
            self._folder.write_flowsheet(name, resolve(parts.layout, parts.reading.files))

    def forget(self) -> None:
        """Drop the results of a study that is being refused, so that its folder is free again."""
        for record in self._study.cases:
            record |= _PENDING
        if self._folder:
            self._folder.clear_journal()

    def _record(self, number: int, case: Case) -> dict[str, Any]:
        """Return a case's stored record if it is settled, and otherwise a new one."""
        earlier = self._folder.earlier[number : number + 1] if self._folder else []
        for each in earlier:
            if each["fingerprint"] == case.fingerprint and each["status"] in _SETTLED:
                return each
        values = {key: label(value) for key, value in case.values.items()}
        reply = _PENDING if case.serialized else failure("invalid", "\n".join(case.faults))
        of = {"experiment": case.experiment} if case.experiment else {}
        return {"values": values, **of, "fingerprint": case.fingerprint, **reply}

    def _index_new_cases(self, cases: Sequence[Case], first: int) -> None:
        """Put new cases in the index, so that each has a place there when it ends."""
        folder = self._folder
        if folder and not first and (done := sum(c["status"] == "ok" for c in folder.earlier)):
            _log.info(f"Resuming: {folder.path} holds the results of {done} cases.")
        if folder:
            folder.write()
        if not first:
            self.save_flowsheet("flowsheet.yaml", next(c.values for c in cases if c.serialized))

    def _job(self, cases: list[Case]) -> Job:
        flowsheets = [case.serialized for case in cases if case.serialized]
        return Job(
            tuple(serialized.content for serialized in flowsheets),
            frozenset().union(*(serialized.file_hashes for serialized in flowsheets)),
            cases[0].representative_days,
            self._options.get("timeout") or _TIMEOUT,
            self._study.about["versions"]["flowsheet"],
            cases[0].keep,
        )

    def _store_case(self, number: int) -> None:
        """Store a case that has ended, and the whole table as often as 2% of the time allows."""
        folder = self._folder
        if folder:
            folder.write_case(number)
        if folder and (start := time.monotonic()) > self._next_write:
            with contextlib.suppress(InputError):  # A spreadsheet may hold the table for now.
                folder.write()
            self._next_write = start + 50 * (time.monotonic() - start)
        self._report_progress(1)

    def _report_progress(self, count: int) -> None:
        self._done += count
        if progress := self._options.get("progress"):
            progress(min(self._done / self._expected, 1.0))


def values_for(experiment: str, values: Mapping[str, object]) -> dict[str, object]:
    """Return the values that one experiment takes. A key written `NAME:KEY` is NAME's alone."""
    if not experiment:
        return dict(values)
    named = ((*key.rpartition(":"), value) for key, value in values.items())
    return {key: value for name, _, key, value in named if name in ("", experiment)}


def _about(
    kind: str, parts: Parts, inputs: Mapping[str, object], options: Mapping[str, object]
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "kind": kind,
        "name": parts.settings.name,
        "currency": parts.settings.currency,
        "complete": False,
        "inputs": dict(inputs),
        "options": dict(options),
        "versions": {"flowsheet": cache.version_of("flowsheet")},
    }


def _check_options(options: Options) -> None:
    known = Options.__annotations__
    for name, value in options.items():
        if name not in known:
            raise InputError(f'a study has no option "{name}"; {suggest(name, known)}')
        if name in ("workers", "representative_days") and value is not None:
            check_count(name, value)
        if name == "timeout" and value is not None and not 0 < value < 1e9:  # type: ignore[operator]
            raise InputError(f"timeout: {value} will not do; give a number of seconds above zero")
    if not isinstance(options.get("notes") or {}, Mapping):
        raise InputError('notes: give a dictionary, such as {"tank.height": "12 m"}')
    if options.get("workers") and options.get("cluster"):
        raise InputError("a cluster has its own workers; give either workers or cluster")


def check_count(name: str, value: object, least: int = 1) -> None:
    """Refuse an option that is not a whole number, or is too small."""
    if not hasattr(value, "__index__") or value.__index__() < least:
        raise InputError(f"{name}: {value} will not do; give a whole number of at least {least}")

"""Run jobs on a dask.distributed cluster. Each of its threads minds one of our processes."""

from __future__ import annotations

import contextlib
import logging
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..common.errors import InputError, SimulationError
from .processes import Job, Processes, Reply, failure

_TO_CONNECT = 10.0  # Seconds.
_processes = Processes()  # Those of the dask worker that imports this module.


def _run(job: Job, contents: Mapping[str, bytes]) -> list[Reply]:
    return _processes.run(job, contents)


def _release() -> None:
    _processes.release()


class ClusterExecutor:
    """Runs jobs on the workers of the scheduler at an address."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                'a cluster needs dask.distributed; install flowsheet with its extra "cluster"'
            ) from None
        try:
            self._client = distributed.Client(address, timeout=_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f'no scheduler answers at "{address}" ({error}); start one with "dask scheduler", '
                "and give the address that it prints"
            ) from None
        self._address = address
        self._files: dict[str, Any] = {}
        if not self._client.nthreads():
            logging.getLogger("flowsheet").warning(f"{address} has no workers yet; waiting for one")

    def run(
        self, jobs: Sequence[Job], contents: Mapping[str, bytes]
    ) -> Iterator[tuple[int, list[Reply]]]:
        """Each job's position and replies, as it finishes."""
        import distributed

        waiting = {
            self._client.submit(_run, job, self._sent(job, contents), pure=False): count
            for count, job in enumerate(jobs)
        }
        for future in distributed.as_completed(waiting, loop=self._client.loop):
            count = waiting.pop(future)
            try:
                replies = future.result()
            except distributed.KilledWorker:
                lost = failure("crashed", "the workers that ran it died")
                replies = [lost] * len(jobs[count].parcels)
            except Exception as error:
                raise SimulationError(
                    f"the cluster at {self._address} failed ({type(error).__name__}: {error}); see "
                    "that it is up and has this release of flowsheet, and run the study again"
                ) from None
            yield count, replies

    def _sent(self, job: Job, contents: Mapping[str, bytes]) -> dict[str, Any]:
        """A file is sent once, as a task: unlike scattered data, that outlives any worker."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            for mark in job.marks - self._files.keys():
                self._files[mark] = self._client.submit(bytes, contents[mark], key=f"file-{mark}")
        return {mark: self._files[mark] for mark in job.marks}

    def close(self) -> None:
        with contextlib.suppress(Exception):  # A cluster that has gone has nothing to release.
            if self._client.status == "running":
                self._client.run(_release)
        self._client.close()

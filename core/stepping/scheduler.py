"""The time loop. A step ends at the next edge of the weather, timer or threshold."""

from __future__ import annotations

import bisect
import functools
import math
import re
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...common.errors import FlowsheetError, InputError, SimulationError
from ...common.state import Remembering, State
from ..loading.settings import SimulationSettings
from ..model.binding import Requests
from ..model.blame import crash, located
from ..model.run import SHORTEST_STEP, Run, Step
from .links import NotFiniteError
from .plan import Plan
from .recorder import Recorder
from .sweep import Sweep
from .tasks import BlockError, StepTooLongError
from .thresholds import USUAL_TOLERANCE, ThresholdSearch

# A step is repeated if an outlet moved this many times as far as it should.
_TOO_FAR = 2.0
_GROWTH = 4.0
# s. If a loop does not settle, its step is shortened to this, and then for as long as that helps.
_UNSETTLED_STEP = 300.0
_UNSETTLED_SHARE = 1e-3  # Of the run, beyond which the user is told.
_SHORTEST_RETRY = 10 * SHORTEST_STEP  # Of a step in which a block has failed.
_MOST_TINY_STEPS = 10_000
_EDGES_AT_A_TIME = 1460
_QUIET = 1.0  # s, at most, between reports of progress.


class Scheduler(Remembering):
    """Takes a plant through time, and hands each accepted step to the recorder.

    An *edge* is a time at which a step must end whatever happens.
    """

    _remembered = (
        *("_sweep", "_thresholds", "_step_limit", "_tiny_steps", "_unsettled", "_first_unsettled"),
        *("_warnings", "is_finished"),
    )

    def __init__(
        self, plan: Plan, run: Run, settings: SimulationSettings, recorder: Recorder
    ) -> None:
        self._run, self._recorder = run, recorder
        self._asked = Requests()
        self._now = Step(run, self._asked)
        self._max_step, max_drift = settings.max_step, settings.max_temperature_change
        self._sweep = sweep = Sweep(plan, self._asked, self._interrupt_long_attempt, max_drift)
        self._record = recorder.compile(plan.conduits.values())
        tolerance = settings.event_tolerance
        self._thresholds = ThresholdSearch(self._now, self._asked, sweep.watched, tolerance)
        self._least_step = (tolerance or USUAL_TOLERANCE) / 4
        self._step_limit = settings.max_step  # The longest step that the outlets' drift allows.
        self._tiny_steps = 0
        self._edges = self._find_edges()
        self._stretches = functools.lru_cache(2)(self._find_stretches)
        self.is_finished = False
        self.forget_warnings()

    def forget_warnings(self) -> None:
        """Drop all that the user was to be told so far."""
        self._unsettled = 0.0  # Seconds, in all.
        self._first_unsettled = ""
        self._warnings: dict[tuple[str, str], str] = {}

    def remember(self) -> State:
        return super().remember() | {"time": self._now.time}

    def recall(self, state: Mapping[str, Any]) -> None:
        super().recall({name: state[name] for name in self._remembered})
        self._now.time = state["time"]

    @property
    def time(self) -> float:
        """The seconds that have been simulated."""
        return self._now.time

    def last_edge(self, time: float) -> float:
        """Return the last edge that is not after a time, apart from rounding."""
        return self._edges[bisect.bisect(self._edges, time + SHORTEST_STEP / 2) - 1]

    def advance(self, until: float, progress: Callable[[float], None]) -> None:
        """Simulate up to a time. `progress` is told the share of the run that is done."""
        now, asked, recorder, publish = self._now, self._asked, self._recorder, self._sweep.publish
        number, due = bisect.bisect(self._edges, now.time) - 1, time.monotonic() + _QUIET
        asked.last = False
        while now.time < until and not self.is_finished:
            batch, first = divmod(number, _EDGES_AT_A_TIME)
            stretches = self._stretches(batch)
            for place in range(first, len(stretches)):
                edge, now.row, is_output, published = stretches[place]
                publish(published)
                end = edge if edge < until else until
                while now.time < end and not asked.last:
                    self._take_step(end)
                if asked.last or (is_output and end == edge):
                    recorder.close_interval(now.time)
                if asked.last or end == until:
                    self.is_finished = asked.last or now.time >= self._run.duration
                    break
                if time.monotonic() > due:  # As while a cycle is being tabulated.
                    progress(now.time / self._run.duration)
                    due = time.monotonic() + _QUIET
            number = (batch + 1) * _EDGES_AT_A_TIME
            if recorder.pending >= _EDGES_AT_A_TIME or self.is_finished:
                recorder.flush()
                progress(1.0 if self.is_finished else now.time / self._run.duration)

    def finish(self) -> list[str]:
        """Hand the last states to their readers, and return what the user is to be told."""
        self._sweep.finish()
        found = list(self._warnings.values())
        if self._unsettled > _UNSETTLED_SHARE * (self._now.time - self._run.warm_up):
            found.append(
                f"for {self._unsettled / 3600:.3g} h in all, first {self._first_unsettled}"
            )
        return found

    def _find_edges(self) -> list[float]:
        run, step = self._run, self._recorder.output_step
        outputs = run.warm_up + step * np.arange(
            -(run.warm_up // step), (run.duration - run.warm_up) / step
        )
        rows = np.arange(0, run.duration, run.weather.step) if run.has_weather else [0.0]
        edges = np.union1d(outputs, rows)
        edges = edges[np.diff(edges, append=run.duration) > SHORTEST_STEP / 2]
        edges = np.append(edges, run.duration)
        edges[0] = 0.0
        for series in self._sweep.published:
            changes = series.times[1:][np.diff(series.values) != 0]
            changes = changes[(changes > 0) & (changes < run.duration)]
            after = np.searchsorted(edges, changes)
            apart = np.minimum(edges[after] - changes, changes - edges[after - 1]) > SHORTEST_STEP
            edges = np.union1d(edges, changes[apart])
        return list(edges.tolist())

    def _find_stretches(self, batch: int) -> list[tuple[float, int, bool, list[float]]]:
        """Return, for a batch of the stretches between edges, each one's end, its row of the
        weather, whether it ends an output interval, and its published values."""
        run, step, first = self._run, self._recorder.output_step, batch * _EDGES_AT_A_TIME
        edges = np.array(self._edges[first : first + _EDGES_AT_A_TIME + 1])
        middles = (edges[:-1] + edges[1:]) / 2
        rows = (middles // (run.weather.step if run.has_weather else math.inf)).astype(int)
        outputs = (edges[1:] - run.warm_up) / step
        is_output = np.abs(outputs - outputs.round()) * step < SHORTEST_STEP
        is_output |= edges[1:] == run.duration
        values = [s.values[np.searchsorted(s.times[1:], middles)] for s in self._sweep.published]
        published = np.reshape(values, (-1, len(middles))).T
        return list(
            zip(*(each.tolist() for each in (edges[1:], rows, is_output, published)), strict=True)
        )

    def _take_step(self, edge: float) -> None:
        """Take one step towards the edge, repeating it shorter as often as is called for."""
        now, sweep, limit = self._now, self._sweep, self._step_limit
        left = edge - now.time
        end = edge if left <= limit else now.time + left / math.ceil(left / limit - 1e-9)
        end = self._thresholds.first_end(end)
        self._residual = math.inf  # Of a loop that failed in the last attempt.
        sweep.save()
        while (shorter := self._attempt_step(end)) < end:
            end = shorter
            sweep.memory.restore()
            if self._asked.is_cut:  # Or a block would cut it again, on the longer step's values.
                sweep.forget_guesses()
        duration = now.duration
        sweep.accept(duration)
        self._record(now.time, duration)
        if self._asked.warnings:
            self._keep_warnings()
        self._tiny_steps = self._tiny_steps + 1 if duration < 5 * SHORTEST_STEP else 0
        if self._tiny_steps > _MOST_TINY_STEPS:
            raise SimulationError(
                f"time stands still at {self._run.clock(end)}: a block keeps asking for the "
                "shortest step; give its switch some hysteresis"
            )
        now.time = end

    def _attempt_step(self, end: float) -> float:
        """Try the step. Returns `end` if it stands, or else the earlier time to try."""
        now, asked, sweep = self._now, self._asked, self._sweep
        asked.end, asked.is_cut, asked.last = end, False, False
        asked.attempt += 1
        now.duration = duration = end - now.time
        asked.thresholds.clear()
        asked.warnings.clear()
        try:
            sweep.attempt(now)
        except StepTooLongError as interruption:
            return interruption.end
        except (BlockError, SimulationError) as error:
            return self._after_failure(error)
        if asked.is_cut:
            return asked.end
        excess = sweep.drift(duration)
        if shorter := self._end_for_drift(excess) or self._thresholds.earlier_end():
            return shorter
        for loop in sweep.loops:
            if loop.failure:
                is_helping, self._residual = loop.residual < self._residual / 2, loop.residual
                is_helping &= duration > _SHORTEST_RETRY
                if not loop.has_store or duration > _UNSETTLED_STEP or is_helping:
                    return self._after_failure(SimulationError(loop.failure))
                self._unsettled += duration
                complaint = f"at {self._run.clock(now.time)}, {loop.failure}"
                self._first_unsettled = self._first_unsettled or complaint
        self._thresholds.accept()
        limit = _GROWTH * self._step_limit
        if excess * limit > duration:
            limit = max(duration / excess, self._least_step)
        self._step_limit = limit if limit < self._max_step else self._max_step
        return end

    def _interrupt_long_attempt(self) -> None:
        """End an attempt whose loops have not yet settled, if it is plainly too long."""
        if shorter := self._end_for_drift(self._sweep.drift(self._now.duration)):
            raise StepTooLongError(shorter)

    def _end_for_drift(self, excess: float) -> float | None:
        """Return an earlier end if an outlet has drifted too far: `excess` times the limit."""
        now = self._now
        if excess <= _TOO_FAR or now.duration <= 1.5 * self._least_step:
            return None
        self._step_limit = max(now.duration / excess, self._least_step)
        return now.time + self._step_limit

    def _after_failure(self, failure: BlockError | SimulationError) -> float:
        """Return an earlier end for a step that failed, or raise. A long step can lead a block
        where it would never really go."""
        now = self._now
        error = failure.__cause__ if isinstance(failure, BlockError) else failure
        assert isinstance(error, Exception)
        if isinstance(error, SimulationError) and now.duration > _SHORTEST_RETRY:
            self._sweep.forget_guesses()
            self._step_limit = now.duration / 4
            return now.time + self._step_limit
        when = f"at {self._run.clock(now.time)}"
        if not isinstance(failure, BlockError):
            raise SimulationError(f"{when}, {error}") from None
        block = failure.block
        if isinstance(error, InputError):
            faults = [located(block, f"{each} ({when})") for each in error.faults]
            raise InputError(*faults) from error.__cause__
        if isinstance(error, FlowsheetError | NotFiniteError):
            raise SimulationError(f"{block.name} failed {when}: {error}") from error.__cause__
        raise crash(block, error, f" {when}") from error

    def _keep_warnings(self) -> None:
        for block, messages in self._asked.warnings.items():
            for message in messages:
                topic = block.name, re.sub(r"[-+]?[\d.,]+(e[-+]?\d+)?", "", message)
                if topic not in self._warnings:
                    when = self._run.clock(self._now.time)
                    self._warnings[topic] = f"{block.name}: {message} (first at {when})"

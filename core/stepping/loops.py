"""Settle a stage whose tasks depend on each other, by going round until its torn links agree."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ...common.errors import SimulationError, listed
from ...common.state import Remembering, State
from ...solvers.fixed_point import Anderson, Bracket
from ..model.binding import Requests
from ..model.run import Step
from .calls import BlockCall
from .links import EnthalpyLink, Link, Reversals, ShareLink
from .memory import Memory
from .order import SIGNALS, STORES
from .plan import Stage
from .rounds import Round
from .tasks import StepTooLongError

_PATIENCE = 3  # Rounds in which the error must halve, for acceleration to go on.
_MOST_ROUNDS = 2000
_MOST_NAMED = 8
_ROUNDING = 1e-14  # The share of a large value that a few sums and differences may lose.
_NO_LIMIT = 1e10  # A greater value is taken to stand for infinity.


class _OutOfRoundsError(Exception):
    """The loop has gone round as often as it may."""


class Loop(Remembering):
    """Runs one stage in each attempt at a step.

    Rounds are accelerated by Anderson's method. Where that stalls, the worst link is held while the
    others settle, and is closed in on from both sides; this finds a solution if the blocks are
    continuous. If they are not, `failure` says so. `interrupt` may raise StepTooLongError.
    """

    def __init__(
        self,
        stage: Stage,
        memory: Memory,
        asked: Requests,
        interrupt: Callable[[], None],
    ) -> None:
        self._stage, self._memory, self._asked, self._interrupt = stage, memory, asked, interrupt
        self._calls = [task for task in stage.tasks if isinstance(task, BlockCall)]
        self.has_store = any(call.is_store for call in self._calls)
        self.failure = ""
        self.residual = 0.0
        """The worst error after a failure, as a share of its range."""
        for call in self._calls:
            call.is_in_a_loop = True
        self._flows = list(dict.fromkeys(conduit.flow for conduit in stage.conduits))
        self._compiled: dict[Reversals, Round] = {}
        self._round = self._round_for(frozenset())
        self._abandoned: set[Link] = set()
        self._rounds_left = 0

    def remember(self) -> State:
        return {"is_reversed": [flow in self._round.reversals for flow in self._flows]}

    def recall(self, state: Mapping[str, Any]) -> None:
        self._round = self._round_for(
            frozenset(itertools.compress(self._flows, state["is_reversed"]))
        )

    def attempt(self, now: Step) -> None:
        """Call the stage's blocks until they agree."""
        self._now, self._rounds_left = now, _MOST_ROUNDS
        if self._abandoned:
            self._abandoned, self.failure = set(), ""
        self._round.begin(now.duration)
        try:
            if missed := self._go_round(STORES):
                self._settle(STORES, missed, frozenset())
        except _OutOfRoundsError:
            self._settle_flows_alone()

    def accept(self, duration: float) -> None:
        """Keep the attempt just made."""
        self._round.accept(duration)

    def _go_round(self, level: int) -> list[Link]:
        """Settle the levels within, and run this one's tasks. Returns the links that miss."""
        while True:
            if level > self._round.innermost:
                if level == STORES:
                    self._round.predict(self._now)
                if missed := self._go_round(level - 1):
                    self._settle(level - 1, missed, frozenset())
            if (found := self._round.parts[level](self._now)) is not None:
                return [e for e in found if e not in self._abandoned] if self._abandoned else found
            self._reorder_for_flows()

    def _reorder_for_flows(self) -> None:
        """Change to the order that suits the flows' present directions."""
        self._count_round()
        before = self._round.all_torn
        self._round = self._round_for(frozenset(flow for flow in self._flows if flow.given < 0))
        for link in set(self._round.all_torn).difference(before):
            link.begin(self._now.duration)

    def _round_for(self, reversals: Reversals) -> Round:
        if reversals not in self._compiled:
            self._compiled[reversals] = Round(self._stage, reversals, self._memory, self._asked)
        return self._compiled[reversals]

    def _count_round(self) -> None:
        self._rounds_left -= 1
        if self._rounds_left < 0:
            raise _OutOfRoundsError

    def _repeat_round(self, level: int, held: frozenset[Link]) -> list[Link]:
        """Go round with new guesses. Returns the links that miss, apart from those `held`."""
        if self._asked.is_cut:
            raise StepTooLongError(self._asked.end)
        if level > SIGNALS:
            self._interrupt()
        self._count_round()
        missed = self._go_round(level)
        return [link for link in missed if link not in held] if held else missed

    def _settle(self, level: int, missed: list[Link], held: frozenset[Link]) -> None:
        """Improve the guesses of one level until none misses, apart from those that are `held`."""
        torn, first = self._round.torn[level], {link: (link.guess, link.target) for link in missed}
        for link in missed:
            link.guess = link.target
        if missed := self._repeat_round(level, held):
            self._accelerate(level, missed, held, first if torn == self._round.torn[level] else {})

    def _accelerate(
        self,
        level: int,
        missed: list[Link],
        held: frozenset[Link],
        first: dict[Link, tuple[float, float]],
    ) -> None:
        """Go on where a plain repetition was not enough. `first` has the guess and the target of
        each link that missed before it."""
        torn, moved, best, stalled = list[Link](), set(first), math.inf, 0
        while missed:
            moved.update(missed)
            error = max(map(_error_ratio, missed))
            best, stalled = (error, 0) if error < best / 2 else (best, stalled + 1)
            if stalled >= _PATIENCE:
                shares = [link for link in missed if isinstance(link, ShareLink)]
                self._close_in(level, max(shares or missed, key=_error_ratio), held)
                return
            _find_targets(link for link in self._round.torn[level] if link not in missed)
            if torn != self._round.torn[level]:  # At first, and when a flow has turned.
                torn = self._round.torn[level]
                weights = [0.0 if link in held else 1 / _error_scale(link) for link in torn]
                mixer = Anderson(weights, onwards=self.has_store)
                if first:
                    pairs = [first.get(link) or (link.guess, link.guess) for link in torn]
                    mixer.improve(*map(list, zip(*pairs, strict=True)))
                    first = {}
            targets = [link.target for link in torn]
            better = mixer.improve([link.guess for link in torn], targets)
            for link, guess in zip(torn, better, strict=True):
                if link in moved:
                    link.guess = guess if better is targets else link.limit(guess)
            missed = self._repeat_round(level, held)

    def _close_in(
        self, level: int, pivot: Link, held: frozenset[Link], *, is_last_try: bool = False
    ) -> None:
        """Solve for one link by bracketing, with the others settled at each of its values."""
        bracket, held = Bracket(resolution=1e-3 * _error_scale(pivot)), held | {pivot}
        missed = self._repeat_round(level, held)
        while True:
            if missed:
                self._settle(level, missed, held)
            if pivot not in self._round.torn[level] or not pivot.misses():
                return
            if (guess := bracket.improve(pivot.guess, pivot.target)) is None:
                break
            pivot.guess = pivot.limit(guess) if not bracket.is_closed else guess
            missed = self._repeat_round(level, held)
        if pivot.can_stand() or self._is_rounding(pivot):
            return
        if is_last_try:
            self._abandon(pivot)
        else:  # A machine that tripped back and forth has locked itself out, and jumps no more.
            self._close_in(level, pivot, held, is_last_try=True)

    def _is_rounding(self, link: Link) -> bool:
        """Return whether a link misses only by the rounding of the greatest value that its block
        handles, as a difference of two large powers may."""
        writers = (call for call in self._calls if link in call.outputs.values())
        handled = [e for call in writers for e in (*call.outputs.values(), *call.sources.values())]
        greatest = max((abs(each.given) for each in handled), default=0.0)
        return abs(link.target - link.guess) <= _ROUNDING * min(greatest, _NO_LIMIT)

    def _settle_flows_alone(self) -> None:
        """Give up on all but the flows of mass and energy, without which no step can stand."""
        _find_targets(self._round.all_torn)
        self._abandon(max(self._round.all_torn or self._flows, key=_error_ratio))
        every = (link for each in self._compiled.values() for link in each.all_torn)
        self._abandoned |= {link for link in every if not link.is_conserved}
        self._rounds_left = _MOST_ROUNDS
        try:
            if missed := self._go_round(STORES):
                self._settle(STORES, missed, frozenset())
        except _OutOfRoundsError:
            raise SimulationError(self.failure) from None

    def _abandon(self, link: Link) -> None:
        names = [call.name for call in self._calls]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more blocks"]
        size = link.spread if isinstance(link, EnthalpyLink) else abs(link.target) + abs(link.guess)
        self.residual = abs(link.target - link.guess) / (size or 1.0)
        self.failure = (
            f"the loop through {listed(names)} did not settle; the worst residual is "
            f"{self.residual:.2g} of its range, in {link.label}. If a block switches on a value in "
            "the loop, let it read a State instead"
        )
        if isinstance(link, EnthalpyLink) and not self.has_store:
            self.failure += (
                ". If fluid goes round with nothing to take its heat, add a Pipe or a load"
            )
        if link.is_conserved:
            raise SimulationError(self.failure)
        self._abandoned.add(link)


def _find_targets(links: Iterable[Link]) -> None:
    """Bring links' targets up to date. A round does that only for those that may have missed."""
    for link in links:
        link.misses()


def _error_scale(link: Link) -> float:
    """Return the size of a just noticeable error in a link."""
    return link.allowed or link.tolerance * abs(link.guess) or 1.0


def _error_ratio(link: Link) -> float:
    """Return a link's error, as a multiple of that which is allowed."""
    return abs(link.target - link.guess) / _error_scale(link)

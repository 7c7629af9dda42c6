"""Solve a sized network at any inputs."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...solvers import newton
from ...solvers.newton import Floats, InverseJacobian, NotConvergedError
from . import counting, diagnosis
from .limits import Envelope
from .structure import Slot, Structure
from .system import NoSolutionError, System, impossibility

_MOST_RETREATS = 3
_ON_THE_WAY = 1e-4
_TOO_FEW = (
    '; say how hard it runs: wire a "load", set the flow of its source, or make its condenser '
    '"heat_led". Steam that leaves the plant ends in a SteamSink'
)


class OffDesign:
    """A solver of the sized network at any inputs.

    `place` writes a point's values to the `given` slots and the weather.
    """

    def __init__(
        self, structure: Structure, given: list[Slot], place: Callable[[Sequence[float]], None]
    ) -> None:
        self._structure, self._given, self._place = structure, given, place
        unknowns = [slot for slot in structure.unknowns if slot not in given]
        self._system = System(structure, "off_design", unknowns)
        self.at_design = self._system.vector()
        self.slope: InverseJacobian | None = None

    def check(self) -> None:
        """Raise NoSolutionError unless the equations fix each unknown once."""
        system = self._system
        try:
            counting.settle_equations(system, self.at_design)
            matrix = system.jacobian(self.at_design)
            system.residuals(self.at_design)
            faults = diagnosis.too_few(system, matrix), diagnosis.too_many(system, matrix)
            is_spare = faults[1] and not faults[0] and self._surplus_equations_hold()
            complaint = "" if is_spare else "; and it has ".join(filter(None, faults))
        except ValueError as error:
            complaint = f"equations that fail at the design point: {error}"
        if complaint:
            advice = _TOO_FEW if "too few" in complaint else ""
            raise NoSolutionError(f"{complaint} (off design){advice}")
        self._envelope = Envelope(system, self.at_design)
        system.residuals(self.at_design)

    def _surplus_equations_hold(self) -> bool:
        """Return whether equations that are too many all hold a little way from the design too.

        Those of identical condensers side by side do.
        """
        system, values = self._system, [slot.value for slot in self._given]
        try:
            for number, (slot, value) in enumerate(zip(self._given, values, strict=True)):
                slot.write(value * (0.99 - 0.001 * number))
            newton.solve(system.residuals, system.jacobian, self.at_design)
        except NotConvergedError:
            return False
        finally:
            for slot, value in zip(self._given, values, strict=True):
                slot.write(value)
            system.residuals(self.at_design)
        return bool(values)

    def solve(
        self,
        point: Sequence[float],
        start: Sequence[float],
        x: Floats,
        tolerance: float,
        jacobians: int,
    ) -> Floats:
        """Return the unknowns at a point, going in strides from their solution `x` at `start`.

        A stride that needs more than so many `jacobians` is shortened. The search goes on from
        `slope`, which is cleared for a result that must not depend on earlier ones.
        """
        here, goal, system = np.array(start), np.array(point), self._envelope
        done, stride, retreats = 0.0, 1.0, 0
        while done < 1:
            share = min(1.0, done + stride)
            self._place(point if share == 1 else (here + share * (goal - here)).tolist())
            try:
                # A point on the way is only a start for the next.
                enough = tolerance if share == 1 else max(tolerance, _ON_THE_WAY)
                x, self.slope = newton.solve(
                    system.residuals, system.jacobian, x, self.slope, jacobians, enough
                )
                done, stride = share, 1.5 * stride
            except NotConvergedError as error:
                self.slope, stride, retreats = None, (share - done) / 3, retreats + 1
                if retreats > _MOST_RETREATS or (here == goal).all():
                    raise NoSolutionError(diagnosis.failure(self._system, error)) from None
        try:
            system.residuals(x)
        except ValueError as error:  # The last correction can leave the equations' domain.
            raise NoSolutionError(str(error)) from None
        if complaint := system.passed(x) or impossibility(self._structure):
            raise NoSolutionError(complaint)
        return x

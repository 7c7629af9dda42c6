"""pymoo's differential evolution and NSGA-II, on the unit cube."""

from __future__ import annotations

import numpy as np


class Evolution:
    """Proposes a generation, and is told how it did. The seed fixes all its choices."""

    def __init__(self, variables: int, objectives: int, seed: int) -> None:
        from pymoo.algorithms.moo.nsga2 import NSGA2
        from pymoo.algorithms.soo.nonconvex.de import DE
        from pymoo.core.problem import Problem
        from pymoo.core.termination import NoTermination
        from pymoo.operators.sampling.lhs import LHS

        size = (8 + 2 * variables) * min(objectives, 2)
        if objectives == 1:
            self._algorithm = DE(size, sampling=LHS(), variant="DE/best/1/bin", CR=0.9, F=0.6)
        else:
            self._algorithm = NSGA2(size, sampling=LHS())
        # The margin lies beyond the bounds and counts as them, so that a bound can be reached.
        self._problem = Problem(variables, objectives, n_ieq_constr=1, xl=-0.03, xu=1.03)
        self._algorithm.setup(self._problem, seed=int(seed), termination=NoTermination())

    def ask(self) -> list[list[float]]:
        self._asked = self._algorithm.ask()
        return list(np.clip(self._asked.get("X"), 0, 1).tolist())

    def tell(self, costs: list[list[float]], excesses: list[float]) -> None:
        from pymoo.core.evaluator import Evaluator
        from pymoo.problems.static import StaticProblem

        judged = StaticProblem(self._problem, F=np.array(costs), G=np.array(excesses)[:, None])
        Evaluator().eval(judged, self._asked)
        self._algorithm.tell(infills=self._asked)

"""Search for the best design, or for the Pareto front of several objectives."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Unpack

from ..common.errors import InputError
from ..core.flowsheet import Flowsheet
from .goals import Goal, Variable
from .runner import Options, Runner, check_count
from .search import Search
from .study import Study

_EVALUATIONS = 50  # For each variable and objective.


def optimize(
    flowsheet: Flowsheet | str | Path,
    variables: Mapping[str, object],
    *,
    minimize: str | Iterable[str] = (),
    maximize: str | Iterable[str] = (),
    subject_to: str | Iterable[str] = (),
    evaluations: int | None = None,
    seed: int = 0,
    **options: Unpack[Options],
) -> Study:
    """Search by differential evolution, or by NSGA-II if there are several objectives.

    A variable is a range, `"28 m..36 m"`; a range with a step, `"1..6 step 1"`; or a list. A
    constraint is written as `"capacity_factor>=0.5"`. `findings["best"]` has the numbers of the
    best cases. The options are those of `sweep`.
    """
    goal = Goal(minimize, maximize, subject_to)
    if not variables:
        raise InputError('there is nothing to vary; give a key, as in "tank.diameter=28 m..36 m"')
    if evaluations is None:
        evaluations = _EVALUATIONS * len(variables) * len(goal.objectives)
    check_count("evaluations", evaluations)
    check_count("seed", seed, least=0)
    runner = Runner(flowsheet, options)
    space = _space(runner, variables)
    search = Search(runner, goal, space, evaluations, seed)
    inputs = {key: variable.described() for key, variable in space.items()}
    chosen = goal.described() | {"evaluations": int(evaluations), "seed": int(seed)}
    with runner.working("optimize", inputs, chosen, search.first_cases, evaluations) as study:
        search.run()
        best = search.confirm() if options.get("representative_days") else search.front()
        study.findings["best"] = best
        if len(goal.objectives) == 1 and best:
            runner.save_flowsheet("best.yaml", search.design(best[0]))
    if not best:
        logging.getLogger("flowsheet").warning(
            "no design was found that meets the constraints; widen the ranges, or ease the limits"
        )
    return study


def _space(runner: Runner, variables: Mapping[str, object]) -> dict[str, Variable]:
    """A parameter that takes only whole numbers is searched in steps of one."""
    space = {key: Variable.read(key, given) for key, given in variables.items()}
    lowest = {key: variable.at(0.0) for key, variable in space.items()}
    for key, variable in space.items():
        if variable.span and variable.span.is_whole:
            faults = runner.case(lowest | {key: variable.span.low + 0.5}).faults
            if any(fault.endswith("a whole number") for fault in faults) and not any(
                fault.endswith("a whole number") for fault in runner.case(lowest).faults
            ):
                space[key] = Variable(None, variable.span.listed(key))
    return space

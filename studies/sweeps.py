"""Run a flowsheet for every combination of some values."""

from __future__ import annotations

import itertools
import logging
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Unpack

from ..common.errors import InputError
from ..core.flowsheet import Flowsheet
from .runner import Options, Runner
from .study import Study
from .values import MOST_CASES, label, listed_values


def sweep(
    flowsheet: Flowsheet | str | Path, values: Mapping[str, object], **options: Unpack[Options]
) -> Study:
    """Run a plant for every combination of some values. The last key changes fastest.

    Parameters
    ----------
    flowsheet : Flowsheet, str or Path
        The plant, its file, or the name of a bundled flowsheet.
    values : mapping of str to str or list
        Each key's values, with their units: a list, or text such as `"28 m,32 m"` or
        `"28 m..36 m step 2 m"`.
    **options
        Those below, which every kind of study takes.

    Other Parameters
    ----------------
    out : str or Path, optional
        The folder that keeps each case as it ends, and from which the study resumes. By default
        nothing is stored.
    workers : int, optional
        The number of processes: by default, one for each core.
    cluster : str, optional
        The address of a dask.distributed scheduler, whose workers are used instead.
    days : float, optional
        Simulate only so many days, from the start.
    representative_days : int, optional
        Simulate only so many weighted days, and scale the totals to the whole run. One case is
        also run on every day, and `findings["representative_days"]` has the errors seen there.
    timeout : float, default 600
        The seconds after which a case is given up.
    progress : callable, optional
        It is called with the share of the study that is done, from 0 to 1.
    notes : mapping of str to str, optional
        Values to list on the study's page, such as those that were set before it began. They
        change no result.

    Returns
    -------
    Study
        A case for each combination. One that fails has a status and a message, and no results.

    Raises
    ------
    InputError
        If a key or a value is wrong, or no case is valid.

    Examples
    --------
    >>> import flowsheet
    >>> study = flowsheet.sweep("process_heat", {"field.loops": "6,12"}, days=1, workers=1)
    >>> study.table["status"].tolist()
    ['ok', 'ok']
    """
    axes = {key: listed_values(key, given) for key, given in values.items()}
    count = math.prod(map(len, axes.values()))
    if not axes:
        raise InputError('there is nothing to sweep; give a key, as in "tank.diameter=28 m,32 m"')
    if count > MOST_CASES:
        raise InputError(f"the sweep has {count:,} cases, past the limit of {MOST_CASES:,}")
    runner = Runner(flowsheet, options)
    combinations = itertools.product(*axes.values())
    cases = [runner.case(dict(zip(axes, each, strict=True))) for each in combinations]
    inputs = {key: [label(value) for value in axis] for key, axis in axes.items()}
    with runner.working("sweep", inputs, {}, cases, count) as study:
        if faults := [case.faults[0] for case in cases if case.faults]:
            logging.getLogger("flowsheet").warning(
                f"{len(faults)} of the cases cannot run, the first for this reason: {faults[0]}"
            )
        runner.run(cases)
        runner.check_representative_days(cases)
    return study

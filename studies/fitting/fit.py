"""The study that fits, and what it finds."""

from __future__ import annotations

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from ...common.errors import InputError, suggest
from ...core.flowsheet import Flowsheet, load
from ...materials.properties import Floats
from ..runner import Options, Runner, values_for
from ..study import Study
from .confidence import Confidence
from .experiments import Experiments, Record
from .fronts import moving_front, shorten_output_step
from .least_squares import LeastSquares
from .unknowns import Unknown
from .wild_readings import wild_rows

Given = Flowsheet | str | Path

_USUAL_RUNS = 22  # For each key and experiment, to show the progress.
_MISFIT = 2.0  # An RMS error of so many times what was expected is remarked on.


def fit(
    flowsheet: Given | Sequence[Given] | Mapping[str, Given],
    keys: Mapping[str, object],
    **options: Unpack[Options],
) -> Study:
    """Fit keys to the `measurements` of one flowsheet or several, by bounded least squares.

    Parameters
    ----------
    flowsheet : Flowsheet, str or Path, or a sequence or mapping of them
        The experiment, or several. Each is named after its file, or by its key in a mapping.
    keys : mapping of str to str
        Each unknown key with its range and unit, as in `"50 W/m^2/K..900 W/m^2/K"`. A key has one
        value in all the experiments, unless it is written `NAME:KEY`.
    **options
        Those of `sweep`, such as `out` and `workers`, but not `representative_days`.

    Returns
    -------
    Study
        Every case that was run. `findings` has the `parameters` with their 95% intervals, in the
        units of their ranges; their `correlation`; the errors of the `measurements`; any
        `wild_readings` that were left out; and `warnings`.

    Raises
    ------
    InputError
        If a key or its range is wrong, or the logs have too few points.
    SimulationError
        If an experiment cannot be simulated at the start or at the end.

    Examples
    --------
    >>> import flowsheet
    >>> study = flowsheet.fit("rig.yaml", {"tank.porosity": "0.2..0.4"})  # doctest: +SKIP
    >>> study.findings["parameters"]["tank.porosity"]["determined"]  # doctest: +SKIP
    True
    """
    if not keys:
        raise InputError('there is nothing to fit; give a key, as in "tank.porosity=0.2..0.4"')
    if options.get("representative_days"):
        raise InputError("a fit needs the very days of its logs; leave out representative_days")
    plants = _named_experiments(flowsheet)
    unknowns = {key: Unknown.read(key, given) for key, given in keys.items()}
    start = np.array([each.start(_own_value(key, plants)) for key, each in unknowns.items()])
    runner = Runner(plants, options)
    experiments = Experiments(runner, unknowns)
    _check_experiments(experiments, plants, start)
    inputs = {key: str(unknown) for key, unknown in unknowns.items()}
    first, expected = experiments.cases(start), _USUAL_RUNS * len(keys) * len(plants)
    with runner.working("fit", inputs, {"experiments": list(plants)}, first, expected) as study:
        before = experiments.begin(start)
        try:
            _require_points(experiments.size, len(keys))
            search = LeastSquares(experiments, start)
        except InputError:
            runner.forget()
            raise
        search.solve()
        wild = _set_aside_wild_readings(experiments, search)
        if wild:
            search = LeastSquares(experiments, start)
            search.solve()
        if _sharpen_fronts(runner, experiments, before):
            experiments.forget()
            search = LeastSquares(experiments, search.shares)
            search.solve()
        confidence = _centre_on_steps(search, experiments)
        hemmed_in = search.is_hemmed_in()
        after = experiments.score(search.shares)
        parameters = _parameters(unknowns, start, search, confidence)
        measurements = _scores(before, after, experiments)
        warnings = [] if search.converged else ["the search did not settle; narrow the ranges"]
        warnings += map(_name_wild_reading, wild)
        warnings += _doubts(parameters, confidence, hemmed_in)
        for name, record in after.items():
            where = f"{name}: " if len(after) > 1 else ""
            warnings += [where + each for each in record["summary"]["warnings"]]
        study.findings |= {
            "best": list(range(len(study.cases)))[-len(plants) :],
            "converged": search.converged,
            "parameters": parameters,
            "correlation": {
                key: dict(zip(keys, row, strict=True))
                for key, row in zip(keys, confidence.correlation.tolist(), strict=True)
            },
            "measurements": measurements,
            "wild_readings": wild,
            "warnings": [*warnings, *_misfits(measurements)],
        }
        best = experiments.values(search.shares)
        runner.save_flowsheet("best.yaml", best)
        for name in plants if len(plants) > 1 else ():
            runner.save_flowsheet(f"best_{name}.yaml", best, name)
    for warning in study.findings["warnings"]:
        logging.getLogger("flowsheet").warning(warning)
    return study


def _named_experiments(
    given: Given | Sequence[Given] | Mapping[str, Given],
) -> dict[str, Flowsheet]:
    """Return the experiments by names that suit keys and files, where capitals may not count."""
    pairs = (
        list(given.items())
        if isinstance(given, Mapping)
        else [
            (str(each.get("name")) if isinstance(each, Flowsheet) else Path(each).stem, each)
            for each in ([given] if isinstance(given, Given) else given)
        ]
    )
    if not pairs:
        raise InputError("there is no experiment; give a flowsheet")
    plants: dict[str, Flowsheet] = {}
    for words, each in pairs:
        name = stem = re.sub(r"[^\w-]+", "_", words)[:60]
        count = 1
        while name.casefold() in map(str.casefold, plants):
            name = f"{stem}_{(count := count + 1)}"
        plants[name] = each if isinstance(each, Flowsheet) else load(each)
    return plants


def _own_value(key: str, plants: Mapping[str, Flowsheet]) -> object:
    name, colon, plain = key.rpartition(":")
    if colon and name not in plants:
        raise InputError(f'{key}: there is no experiment "{name}"; {suggest(name, plants)}')
    try:
        return plants[name or next(iter(plants))].get(plain)
    except InputError:  # The first case will say what is wrong.
        return None


def _check_experiments(
    experiments: Experiments, plants: Mapping[str, Flowsheet], start: Any
) -> None:
    faults = []
    cases = zip(experiments.cases(start), experiments.cases(0.99 * start + 0.00314), strict=True)
    for (name, plant), (case, beside) in zip(plants.items(), cases, strict=True):
        where = f"{name}: " if len(plants) > 1 else ""
        whole = [f for f in (*case.faults, *beside.faults) if f.endswith("a whole number")]
        own = [f"{each}, and so cannot be fitted; sweep it instead" for each in whole[:1]]
        own = own or list(case.faults)
        if not plant.get("measurements"):
            own.append('there is nothing to fit to; list the logs under "measurements"')
        keys = [key.rpartition(":")[2] for key in case.values if values_for(name, {key: 0})]
        own += [f"{k} is given twice; keep one" for k in sorted(set(keys)) if keys.count(k) > 1]
        faults += [where + fault for fault in own]
    if (
        faults
        and len(plants) > 1
        and any(k.split(".")[0] in f for k in case.values for f in faults)
    ):
        faults.append(f'a key of one experiment alone is written "{next(iter(plants))}:KEY"')
    if faults:
        raise InputError(*faults)


def _require_points(points: int, keys: int) -> None:
    if points < keys:
        raise InputError(
            f"{points} points cannot determine {keys} keys; add measurements that are not "
            '"held_out", or fit fewer keys'
        )


def _parameters(
    unknowns: Mapping[str, Unknown], start: Any, search: LeastSquares, confidence: Confidence
) -> dict[str, dict[str, Any]]:
    found = {}
    for count, (key, unknown) in enumerate(unknowns.items()):
        share, (low, high) = search.shares[count], confidence.ends[count]
        on_bound = confidence.felt[count] and min(share, 1 - share) < 1e-5
        found[key] = {
            "value": unknown.number(share),
            "low": unknown.number(low),
            "high": unknown.number(high),
            "unit": unknown.unit,
            "start": unknown.number(start[count]),
            "determined": bool(confidence.determined[count]),
            "bound": ("lower", "upper")[round(share)] if on_bound else None,
            "confounded_with": [
                other
                for other, alike in zip(unknowns, confidence.alike[count], strict=True)
                if alike
            ],
        }
    return found


def _centre_on_steps(search: LeastSquares, experiments: Experiments) -> Confidence:
    """Return the intervals, once any key that acts in steps is in the middle of its best step."""
    confidence, before = Confidence(search, experiments), search.shares
    is_stepped = search.is_rough & confidence.determined
    search.move_if_as_good(np.where(is_stepped, confidence.ends.mean(axis=1), before))
    if (search.shares == before).all():
        return confidence
    search.descend()
    return Confidence(search, experiments)


def _set_aside_wild_readings(experiments: Experiments, search: LeastSquares) -> list[Record]:
    """Leave the wild readings out of the experiments, and return a description of each."""
    jacobian, residuals = search.slopes()[0], search.residuals(search.shares)[0]
    logs, found = list(experiments.measured), []
    is_alone = len({log.experiment for log in logs}) == 1
    for log in logs:
        rows = wild_rows(log, jacobian, residuals, search.weights[log.rows.start])
        experiments.set_aside(log, rows)
        name = log.name if is_alone else f"{log.experiment}:{log.name}"
        found += [
            {"measurement": name, "hour": hour, "value": value, "unit": log.unit}
            for hour, value in zip(
                log.hours[rows].tolist(), log.readings[rows].tolist(), strict=True
            )
        ]
    return found


def _sharpen_fronts(runner: Runner, experiments: Experiments, first: Mapping[str, Record]) -> bool:
    """Shorten the output step where the keys move a sharp front, and return whether any changed."""
    residuals = experiments.residuals(list(map(np.array, experiments.tried)))
    gaps = defaultdict(list)
    for log in experiments.measured:
        compared = first[log.experiment]["summary"]["measurements"][log.name]["compared"]
        if compared == "instants" and (gap := moving_front(log, residuals[:, log.rows])):
            gaps[log.experiment].append(gap)
    changed = [shorten_output_step(runner.experiments[name], min(gaps[name])) for name in gaps]
    return any(changed)


def _name_wild_reading(reading: Record) -> str:
    amount = f"{reading['value']:.6g} {reading['unit']}".strip()
    return (
        f'measurement "{reading["measurement"]}": the reading of {amount} at hour '
        f"{reading['hour']:.6g} of the run is far from its neighbours and from the model, and was "
        "left out of the fit; correct it, or empty its cell"
    )


def _scores(
    before: Mapping[str, Record], after: Mapping[str, Record], experiments: Experiments
) -> dict[str, Any]:
    """Return each measurement's figures at the end, without its wild readings, by name."""
    scores = {}
    for experiment, record in after.items():
        for name, figures in record["summary"]["measurements"].items():
            first = before[experiment]["summary"]["measurements"].get(name, {})
            score = figures | {"rms_before": first.get("rms")}
            if not (used := experiments.used.get((experiment, name), np.array(True))).all():
                old, new = (
                    np.array(r["residuals"][name])[used] for r in (before[experiment], record)
                )
                score |= {"points": len(new), "skipped": score["skipped"] + len(used) - len(new)}
                score |= {"bias": float(new.mean()), "rms": _rms(new), "rms_before": _rms(old)}
            scores[f"{experiment}:{name}" if len(after) > 1 else name] = score
    return scores


def _rms(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _doubts(
    parameters: Mapping[str, Any], confidence: Confidence, hemmed_in: Sequence[bool]
) -> Iterator[str]:
    keys = list(parameters)
    for count, (key, found) in enumerate(parameters.items()):
        for other in found["confounded_with"]:
            if keys.index(other) > count:
                yield (
                    f"{key} and {other} cannot be told apart, for one makes up for the other; fix "
                    "one of them, or add an experiment in which they act differently"
                )
        if not confidence.felt[count]:
            yield (
                f"{key} is not determined: near this value, the measured series do not follow it "
                "by more than the run's numerical noise; fix it, or measure what it acts on"
            )
        elif not found["determined"] and not found["confounded_with"]:
            yield (
                f"{key} is not determined: the data allow as much as its whole range; fix it, or "
                "measure what it acts on"
            )
        elif found["bound"]:
            yield (
                f"{key} sits on its {found['bound']} bound, and the intervals hold only if that is "
                "its true limit; widen the range, or look for what the model lacks"
            )
        elif found["determined"] and {0.0, 1.0} & set(confidence.ends[count]):
            yield f"{key}: its interval is cut off by its range; widen that, unless it is a limit"
        if hemmed_in[count]:
            yield (
                f"{key}: runs close to this value have no results, which may have stopped the "
                "search; see their messages in the table of cases"
            )


def _misfits(measurements: Mapping[str, Any]) -> Iterator[str]:
    for name, each in measurements.items():
        alike = [m for m in measurements.values() if m["unit"] == each["unit"]]
        fitted = max((m["rms"] for m in alike if not m["held_out"]), default=np.inf)
        if each["uncertainty"] and each["rms"] > _MISFIT * each["uncertainty"]:
            yield (
                f'measurement "{name}": its RMS error is {each["rms"] / each["uncertainty"]:.1f} '
                "times its uncertainty; the model lacks something, which the keys may stand in for"
            )
        elif not each["uncertainty"] and each["rms"] > _MISFIT * fitted + 1e-3 * each["rms_before"]:
            yield (
                f'measurement "{name}" was held out, and its RMS error is over twice that of the '
                "fitted ones; the values may not carry over to other conditions"
            )

"""Judge a layout by its balances, its temperatures, a finer run and one with renamed blocks."""

import time
from dataclasses import dataclass, field

import numpy as np

import flowsheet
from flowsheet.studies.accuracy import LARGE_CHANGE, changes, finer_settings, with_settings

from .generator import layout

MOST_BALANCE_ERROR = 1e-4
MOST_BY_RENAMING = 0.01
OUTPUTS = "delivered_heat_MWh", "net_electricity_MWh", "fuel_MWh"
MARGIN = 0.1  # K
COLDEST_SOURCE = 10  # °C: below the mains and the soil.


@dataclass
class Verdict:
    """`faults` are by kind. `error` and `renaming` are the greatest changes in output or fuel."""

    faults: dict[str, str] = field(default_factory=dict)
    balance: float = 0.0
    error: float = 0.0
    renaming: float = 0.0
    seconds: float = 0.0
    is_warned: bool = False


def judge(seed, weather="daggett", **span):
    """Run one layout, with the options of `run` that say for how long."""
    verdict, drawing = Verdict(), layout(seed, weather)
    try:
        began = time.process_time()
        usual = drawing.plant.run(**span)
        verdict.seconds = time.process_time() - began
        fine = with_settings(drawing.plant, finer_settings(drawing.plant, with_tables=False))
        runs = usual, fine.run(**span), layout(seed, weather, renamed=True).plant.run(**span)
    except flowsheet.FlowsheetError as error:
        verdict.faults["stop"] = str(error)
        return verdict
    verdict.balance = max(each.summary["plant_balance_error"] for each in runs)
    verdict.error, verdict.renaming = (greatest_change(usual, other) for other in runs[1:])
    verdict.is_warned = any("--accuracy" in each for each in usual.warnings)
    faults = {
        "unsettled": next((w for each in runs for w in each.warnings if "not settle" in w), ""),
        "balance": f"{verdict.balance:.2g}" * (verdict.balance > MOST_BALANCE_ERROR),
        "temperature": impossible_stream(usual, drawing.hottest),
        "exergy": next((w for w in usual.warnings if "exergy from nothing" in w), "")[:80],
        "accuracy": f"{verdict.error:.2%}"
        * (verdict.error > LARGE_CHANGE and not verdict.is_warned),
        "renaming": f"{verdict.renaming:.2%}" * (verdict.renaming > MOST_BY_RENAMING),
    }
    verdict.faults = {kind: words for kind, words in faults.items() if words}
    return verdict


def greatest_change(one, other):
    energies = [
        {k: v for k, v in each.summary.items() if k.endswith("_MWh") and isinstance(v, float)}
        for each in (one, other)
    ]
    found = changes(*energies)
    return max((abs(found[key].share) for key in OUTPUTS if key in found), default=0.0)


def impossible_stream(results, hottest):
    """Name a stream that flows hotter than any source, or colder than any sink or working fluid."""
    streams = [each.removesuffix(".flow") for each in results.data if each.endswith(".flow")]
    flowing = {
        stream: results[f"{stream}.temperature"].values[results[f"{stream}.flow"].values != 0]
        for stream in streams
        if f"{stream}.temperature" in results.data
    }
    in_cycles = [flowing.pop(each) for each in [*flowing] if f"{each}.pressure" in results.data]
    sinks = results["weather.temperature"].values, *in_cycles
    coldest = min(each.min(initial=COLDEST_SOURCE) for each in sinks)
    for stream, temperatures in flowing.items():
        beyond = np.maximum(temperatures - hottest, coldest - temperatures)
        if beyond.max(initial=0.0) > MARGIN:
            return f"{stream} is at {temperatures[beyond.argmax()]:.2f} °C"
    return ""

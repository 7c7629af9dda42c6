"""An impossible cycle is refused in an engineer's words, which name the blocks."""

import pytest

from flowsheet import InputError

FIXED_RATIO = {"expander__best_ratio": None, "expander__pressure_ratio": 3}
CASES = {
    "evaporator: its heat source, at 90 °C, is colder than the boiling point, for R245fa boils": (
        "simple_orc",
        {
            "evaporator__approach": None,
            "evaporator__hot_inlet_flow": None,
            "evaporator__hot_inlet_temperature": "90 degC",
            "expander__superheat": "2 K",
        },
    ),
    "expander: it would be fed liquid at 85 °C": (
        "simple_orc",
        {"evaporator__hot_inlet_temperature": "90 degC", "evaporator__pinch": None},
    ),
    "evaporator: its temperatures cross inside": (
        "simple_orc",
        {
            "evaporator__hot_inlet_temperature": "134 degC",
            "evaporator__pinch": None,
            "hot_flow": "0.6 kg/s",
        },
    ),
    "1 specification too many: .*evaporator.hot_inlet_temperature": (
        "simple_orc",
        {"evaporator__hot_inlet_temperature": "150 degC"},
    ),
    "1 specification too few: .*evaporator.pinch": ("simple_orc", {"evaporator__pinch": None}),
    "expander: it would raise the pressure": ("simple_orc", {"condensing": "110 degC"}),
    "condenser: R245fa boils only .* critical": ("simple_orc", {"condensing": "170 degC"}),
    "condenser.approach: this needs": ("simple_orc", {"condenser__approach": "10 K"}),
    "evaporator.approach: it cannot be less": ("simple_orc", {"evaporator__approach": "3 K"}),
    "condenser: air at 25 °C cannot cool it to 20 °C": (
        "recuperated_orc",
        {"condensing": "20 degC", **FIXED_RATIO},
    ),
    "recuperator: .* the exhaust at 45 °C is no warmer than the feed": (
        "recuperated_orc",
        {"condenser__fluid": "Water", "expander_temperature": "75 degC", **FIXED_RATIO},
    ),
    "too cold to deliver 320 °C with a pinch of 10 K": ("supercritical_orc", {"hot": "325 degC"}),
    "evaporator.shell_and_tube: CoolProp lacks the transport properties of MM": (
        "supercritical_orc",
        {"condenser__fluid": "MM"},
    ),
    "more work than they give": (
        "recompression_cycle",
        {"turbine_efficiency": 0.2, "compressor_efficiency": 0.5},
    ),
}


@pytest.mark.parametrize("words", CASES)
def test_refusal(rig, words):
    part, values = CASES[words]
    with pytest.raises(InputError, match=words):
        rig(part, **values).design()

"""The estimate of a threshold's crossing must not excuse a step that ran far past it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowsheet.solvers.crossing import crossing_time

TIMES = st.floats(0, 3e7)


@given(TIMES, st.floats(0.01, 0.99))
def test_a_straight_rise_is_placed_though_an_earlier_attempt_ended_at_the_same_time(start, share):
    def at(seconds, error=0.0):
        return start + seconds, seconds / 3600 - share + error

    time, _ = crossing_time([at(0), at(3600)], [at(-300), at(3600, 0.005)])
    assert time - start == pytest.approx(3600 * share, abs=0.01)


@given(TIMES, st.floats(0, 60), st.floats(0.01, 1))
def test_an_attempt_that_ends_half_its_rise_beyond_a_threshold_is_minutes_late(start, gap, error):
    end = start + 3600
    time, _ = crossing_time([(start, -10.0), (end, 10.0)], [(end + gap, 10.0 + error)])
    assert start < time < end - 120

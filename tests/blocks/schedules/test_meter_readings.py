"""Amounts in each interval, registers and bills, which a schedule turns into rates."""

import datetime

import numpy as np
import pytest

from flowsheet.blocks import Schedule
from flowsheet.core import InputError

JULY = datetime.date(2023, 7, 2)
QUARTERS = [f"2023-07-02 {n // 4:02}:{n % 4 * 15:02}" for n in range(97)]


@pytest.mark.parametrize(
    ("heading", "options", "value", "warning"),
    [
        ("Heat (kWh)", {}, 1e6, None),
        ("Heat (kWh per interval)", {}, 1e6, None),
        ("heat", {"unit": "kWh"}, 1e6, None),
        ("Heat (kWh)", {"unit": "kW"}, 250e3, "is in kWh, but is read in kW"),
        ("kWh", {"unit": "kW"}, 250e3, "is in kWh, but is read in kW"),
        ("Heat (kW)", {"unit": "MW"}, 250e6, "is in kW, but is read in MW"),
        ("Heat (kW)", {"unit": "kJ/s"}, 250e3, None),
        ("Heat (estimated)", {"unit": "kW"}, 250e3, None),
        ("Stored heat (kWh)", {}, 9e8, None),
        ("Heat (kWh)", {"readings": "level"}, 9e8, None),
        ("kW", {"scale": "2 kW"}, 500e3, None),
    ],
)
def test_energy_in_each_interval(write, heading, options, value, warning, started, warnings_of):
    path = write(f"time,{heading}", *(f"{time},250" for time in QUARTERS[:96]))
    schedule = Schedule(file=path, **options)
    assert list(started(schedule, JULY, 0).values) == pytest.approx([value])
    assert [warning in each for each in warnings_of(schedule)] == [True] * bool(warning)


def test_a_register_that_counts_up(write, started, warnings_of):
    amounts = 10 + np.arange(96) % 7
    totals = 5000 + np.append(0, np.cumsum(amounts))
    lines = [f"{time},{total}" for time, total in zip(QUARTERS, totals, strict=True)]
    for heading, options in (("Meter reading", {}), ("Heat", {"readings": "cumulative"})):
        schedule = Schedule(file=write(f"time,{heading} [kWh]", *lines), **options)
        assert started(schedule, JULY, 0).means(np.arange(97) * 900) == pytest.approx(amounts * 4e3)
    started(schedule := Schedule(file=write("time,Heat [kWh]", *lines)), JULY, 0)
    assert "readings: cumulative" in warnings_of(schedule)[0]
    with pytest.raises(InputError, match=r"file\.csv:98: .*cannot fall"):
        Schedule(
            file=write("time,x [kWh]", *lines[:-1], f"{QUARTERS[96]},3"), readings="cumulative"
        )


@pytest.mark.parametrize(
    "lines",
    [
        ["Month,Gas (MWh)", "2023-01-01,744", "2023-02-01,672", "2023-03-01,744", "2023-04-01,720"],
        ["Period end,Gas (MWh)", "2023-01-31,744", "2023-02-28,672", "2023-03-31,744",
         "2023-04-30,720"],
        ["Start date,End date,Gas (MWh)", "2023-01-01,2023-01-20,480", "2023-01-21,2023-04-20,2160",
         "2023-04-21,2023-04-30,240"],
    ],
)  # fmt: skip
def test_bills_are_spread_over_their_own_days(write, lines, started):
    series = started(Schedule(file=write(*lines)), datetime.date(2023, 1, 1), 0, days=120)
    assert series.values == pytest.approx(1e6)


def test_a_bill_that_is_left_out(write):
    bills = ["2023-01-01,2023-01-20,1", "2023-02-21,2023-04-20,1", "2023-04-21,2023-04-30,1"]
    with pytest.raises(InputError, match=r"file\.csv:3: .* rows are missing"):
        Schedule(file=write("From,To,Gas (MWh)", *bills))


def test_a_register_is_known_though_it_mostly_stands_still_or_is_once_misread(write, started):
    def schedule(totals):
        lines = [f"{time},{total}" for time, total in zip(QUARTERS, totals, strict=True)]
        return Schedule(file=write("time,Meter reading [kWh]", *lines))

    amounts = np.where(abs(np.arange(96) - 48) < 8, 10, 0)  # A winter day's sun.
    totals = 5000 + np.append(0, np.cumsum(amounts))
    rates = started(schedule(totals), JULY, 0).means(np.arange(97) * 900)
    assert rates == pytest.approx(amounts * 4e3)
    with pytest.raises(InputError, match=r"file\.csv:52: .*cannot fall"):
        schedule(np.where(np.arange(97) == 50, 0, totals))


@pytest.mark.parametrize(
    ("values", "warns"), [([500, 510, 520, 530], True), ([5, 9, 16, 20], False)]
)
def test_a_few_rows_that_rise_from_far_above_their_steps_may_be_a_register(
    write, started, warnings_of, values, warns
):
    lines = [f"2023-07-02 {6 * row:02}:00,{value}" for row, value in enumerate(values)]
    started(schedule := Schedule(file=write("time,Heat [kWh]", *lines)), JULY, 0)
    assert any("readings: cumulative" in each for each in warnings_of(schedule)) == warns

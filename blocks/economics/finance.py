"""The owner's cash flows over a plant's life, in the money of each year."""

from __future__ import annotations

import math
import re
from typing import Annotated, Literal, NamedTuple

import numpy as np

from ...common.units import MWH, YEAR
from ...core import (
    Cost,
    CostPerEnergy,
    Fraction,
    InputError,
    Number,
    Parameters,
    Quantity,
    Range,
)
from ...materials.properties import Floats

Years = Annotated[float, Quantity("a duration", "year", Range(at_least=YEAR))]
_Time = Annotated[float, Quantity("a duration", "year", Range(at_least=0, at_most=20 * YEAR))]
_A_YEAR = re.compile(r"\s*(/\s*|per\s+)(years?|yr|y|a|annum)\s*$")


class _Yearly(Quantity):
    """A share for each year, which may be written with its `/year` or without."""

    def read(self, given: object, currency: str | None = None) -> float:
        return super().read(_A_YEAR.sub("", given) if isinstance(given, str) else given, currency)


YearlyShare = Annotated[float, _Yearly("a fraction", "", Range(at_least=0, at_most=1))]
_Growth = Annotated[float, _Yearly("a yearly change", "", Range(above=-0.5, at_most=1))]
# The United States' accelerated schedules, in per cent a year, as SAM applies them.
_MACRS = {
    "macrs_5": (20, 32, 19.2, 11.52, 11.52, 5.76),
    "macrs_15": (5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, *(5.91, 5.9) * 3, 5.91, 2.95),
}
_LONGEST_LIFE = 100


class FirstYear(NamedTuple):
    """The accounts of the simulated year. `output` (J) is of the main product."""

    output: float
    sales: float
    other_sales: float
    fixed_costs: float
    variable_costs: float
    energy_costs: float


class Replacement(Parameters):
    """Equipment that is renewed at intervals, but not in the plant's last year."""

    every: Years
    """The time between replacements, in whole years."""
    cost: Cost
    """The cost of one replacement, in the first year's money. It is an expense of the year in which
    it falls."""


class Finance(Parameters):
    """The terms of a single owner's project. Rates of growth and of interest are nominal."""

    construction_time: _Time = 0.0
    """The time over which the capital is spent evenly, and bears interest. It ends at year zero."""
    construction_rate: YearlyShare | None = None
    """The rate of interest during construction: by default the `debt_rate`, or else the nominal
    discount rate."""
    inflation: _Growth = 0.0
    """The yearly rise of running costs, replacements and the production credit, from the second
    year on."""
    price_escalation: _Growth | None = None
    """The yearly rise in the prices of all that is sold: by default, the inflation."""
    fuel_escalation: _Growth | None = None
    """The yearly rise in the prices of fuel, carbon and bought electricity: by default, the
    inflation."""
    degradation: Annotated[YearlyShare, Range(below=1)] = 0.0
    """The share of its output that the plant loses each year, for the same fuel."""
    replacements: dict[str, Replacement] | None = None
    """The equipment that is renewed at intervals, by name."""
    salvage: Annotated[Number, Range(at_least=-1, at_most=1)] = 0.0
    """The share of the capital that comes back at the end, taxed; negative for dismantling."""
    debt_share: Fraction | None = None
    """The share of the investment, less any grant, that is borrowed and repaid in equal sums. With
    `debt_cover`, it is the most that is borrowed."""
    debt_cover: Annotated[Number, Range(at_least=1)] | None = None
    """The ratio of each year's earnings to the loan's payment. It sizes the loan, and shapes its
    payments."""
    debt_rate: YearlyShare | None = None
    """The loan's rate of interest."""
    debt_term: Years | None = None
    """The time over which the loan is repaid: by default, the plant's lifetime."""
    tax_rate: Annotated[Fraction, Range(below=1)] = 0.0
    """The rate of tax on income."""
    tax_losses: Literal["carried_forward", "offset"] = "carried_forward"
    """Whether a loss waits for the project's own profits, or lowers the owner's other tax at
    once."""
    depreciation: Literal["straight_line", "macrs_5", "macrs_15"] = "straight_line"
    """The schedule that writes off the investment, less land, the grant and half of the investment
    credit."""
    depreciation_time: Years | None = None
    """The length of a straight-line depreciation: by default, the plant's lifetime."""
    grant: Cost = 0.0
    """A sum that the owner is paid at year zero, and that is not taxed."""
    investment_credit: Fraction = 0.0
    """A tax credit in the first year, as a share of the investment less land and the grant."""
    production_credit: CostPerEnergy = 0.0
    """A credit for each unit of the main product, which is not taxed."""
    credit_term: Years = 10 * YEAR
    """The time for which the production credit is paid."""

    def check(self, lifetime: float) -> None:
        """Refuse terms that contradict each other, or that would be ignored."""
        spans = {"lifetime": lifetime, "finance.credit_term": self.credit_term}
        for key in "debt_term", "depreciation_time":
            spans[f"finance.{key}"] = span = getattr(self, key) or lifetime
            if span > lifetime:
                raise InputError(
                    f"finance.{key}: it outlasts the lifetime of {lifetime / YEAR:g} years; "
                    "shorten it"
                )
        for name, each in (self.replacements or {}).items():
            spans[f"finance.replacements.{name}.every"] = each.every
        for key, span in spans.items():
            if abs(span / YEAR - _whole_years(span)) > 1e-6 or _whole_years(span) > _LONGEST_LIFE:
                raise InputError(
                    f"{key}: cash flows are yearly; give whole years, up to {_LONGEST_LIFE}"
                )
        borrows = self.debt_share is not None or self.debt_cover is not None
        if (self.debt_share or self.debt_cover) and self.debt_rate is None:
            raise InputError("finance.debt_rate: a loan needs its rate of interest; give it")
        if not borrows and (self.debt_rate is not None or self.debt_term):
            raise InputError("finance.debt_share: give this or debt_cover, or there is no loan")
        if self.depreciation_time and self.depreciation != "straight_line":
            raise InputError(
                f"finance.depreciation_time: {self.depreciation} has its own; set this to null"
            )


class Project:
    """A plant under its terms of finance. Flows fall at the ends of years 0 to `lifetime`."""

    def __init__(
        self, terms: Finance, capital: float, land: float, lifetime: float, real_rate: float
    ) -> None:
        self._terms, self._capital, self._land = terms, capital, land
        self._years = np.arange(_whole_years(lifetime) + 1)
        self.discount_rate = (1 + real_rate) * (1 + terms.inflation) - 1
        rates = terms.construction_rate, terms.debt_rate, self.discount_rate
        growth = math.log1p(next(each for each in rates if each is not None))
        growth *= terms.construction_time / YEAR
        self.investment = capital * (math.expm1(growth) / growth if growth else 1.0)
        if terms.grant > self.investment:
            raise InputError(
                f"finance.grant: it is more than the investment of {self.investment:,.0f}; lower it"
            )

    def cash_flows(self, first: FirstYear) -> dict[str, Floats]:
        """Return the table of cash flows, as an array over the years for each column.

        The columns from `investment` to `credits` are the owner's, and add up to `cash_flow`.
        """
        terms, years = self._terms, self._years
        wear, prices = (
            self._growth_factors(-terms.degradation),
            self._growth_factors(terms.inflation),
        )
        sales = (
            (first.sales + first.other_sales) * wear * self._growth_factors(terms.price_escalation)
        )
        upkeep = (first.fixed_costs + first.variable_costs * wear) * prices
        energy = first.energy_costs * self._growth_factors(terms.fuel_escalation)
        renewals = np.zeros(len(years))
        for each in (terms.replacements or {}).values():
            renewals += (
                each.cost * prices * ((years % _whole_years(each.every) == 0) & (years < years[-1]))
            )
        salvage = terms.salvage * self._capital * (years == years[-1])
        earnings = sales - upkeep - energy - renewals

        owed, interest, service = self._loan_schedule(earnings)
        basis = max(self.investment - self._land - terms.grant, 0.0)
        depreciation = basis * (1 - terms.investment_credit / 2) * self._written_off()
        income = earnings + salvage - interest - depreciation
        # With losses carried forward, tax is due only as the income so far reaches a new high.
        taxed = np.diff(np.maximum.accumulate(income.cumsum()), prepend=0.0)
        credits = terms.production_credit * first.output * wear * prices
        credits *= years <= _whole_years(terms.credit_term)
        flows = {
            "investment": -self.investment * (years == 0),
            "grant": terms.grant * (years == 0),
            "loan": owed[0] * (years == 0),
            "sales": sales,
            "upkeep": -upkeep,
            "energy_bought": -energy,
            "replacements": -renewals,
            "salvage": salvage,
            "interest": -interest,
            "repayment": interest - service,
            "tax": -terms.tax_rate * (income if terms.tax_losses == "offset" else taxed),
            "credits": credits + terms.investment_credit * basis * (years == 1),
        }
        cash = np.sum(list(flows.values()), axis=0)
        due = service > 1e-9 * self.investment
        return {
            "year": years,
            "output_MWh": first.output * wear / MWH,
            **{name: each + 0.0 for name, each in flows.items()},  # No negative zeros.
            "cash_flow": cash,
            "present_value": cash / (1 + self.discount_rate) ** years,
            "depreciation": depreciation,
            "debt": owed,
            "debt_cover": np.divide(earnings, service, out=np.full(len(years), np.nan), where=due),
        }

    def break_even_price(self, first: FirstYear) -> float | None:
        """Return the main product's first-year price (per J) at which the NPV is zero."""
        from scipy.optimize import brentq

        def value(sales: float) -> float:
            return float(self.cash_flows(first._replace(sales=sales))["present_value"].sum())

        reach = 1e3 * (self.investment + sum(map(abs, first[1:])) + 1)
        if not first.output or value(-reach) * value(reach) > 0:
            return None
        return float(brentq(value, -reach, reach, xtol=1e-15 * reach)) / first.output

    def _growth_factors(self, rate: float | None) -> Floats:
        """Return each year's factor of growth at a rate: zero in year 0, and one in year 1."""
        factor = 1 + (self._terms.inflation if rate is None else rate)
        return np.where(self._years > 0, factor ** (self._years - 1.0), 0.0)

    def _in_term(self) -> Floats:
        """Return which years lie within the loan's term."""
        term = _whole_years(self._terms.debt_term or self._years[-1] * YEAR)
        return np.asarray((self._years > 0) & (self._years <= term))

    def _loan_schedule(self, earnings: Floats) -> tuple[Floats, Floats, Floats]:
        """Return what is owed at each year's end, and each year's interest and whole payment."""
        terms, rate = self._terms, self._terms.debt_rate or 0.0
        discount = (1 + rate) ** -self._years.astype(float)
        service = self._in_term() * (
            earnings.clip(min=0) / terms.debt_cover if terms.debt_cover else 1.0
        )
        share = float(bool(terms.debt_cover)) if terms.debt_share is None else terms.debt_share
        most, worth = share * (self.investment - terms.grant), float(service @ discount)
        if worth > most or not terms.debt_cover:
            service = service * most / worth
        to_come = np.append((service * discount)[:0:-1].cumsum()[::-1], 0.0)
        owed = to_come / discount
        return owed, rate * np.append(0.0, owed[:-1]), service

    def _written_off(self) -> Floats:
        """Return the share that is written off in each year. The last year takes any rest."""
        count = _whole_years(self._terms.depreciation_time or self._years[-1] * YEAR)
        weights = np.array(_MACRS.get(self._terms.depreciation, [1.0] * count))
        years = np.minimum(np.arange(len(weights)) + 1, self._years[-1])
        return np.asarray(np.bincount(years, weights / weights.sum(), len(self._years)), float)


def internal_rate(cash: Floats) -> float | None:
    """Return the highest rate at which the present value falls through zero.

    It is None if there is no such rate, or if the owner puts nothing in.
    """
    if (first := _first_outlay(cash)) is None:
        return None
    # This is the present value as a polynomial in 1 / (1 + rate).
    value = np.polynomial.Polynomial(cash[first:]).trim(1e-12 * np.abs(cash).max())
    roots = [each.real for each in value.roots().astype(complex) if not each.imag and each.real > 0]
    return max((float(1 / each - 1) for each in roots if value.deriv()(each) > 0), default=None)


def payback_time(cash: Floats) -> float | None:
    """Return the years after which the undiscounted flows stay repaid, or None if they do not.

    It is None too if the owner puts nothing in. Within a year, the money is taken to come evenly.
    """
    balance = cash.cumsum()
    if _first_outlay(cash) is None or balance[-1] < 0:
        return None
    last = int(np.flatnonzero(balance < 0)[-1])
    return last + float(-balance[last] / cash[last + 1])


def _first_outlay(cash: Floats) -> int | None:
    """Return the year of the first flow that is no rounding error, if the owner pays it."""
    years = np.flatnonzero(np.abs(cash) > 1e-9 * np.abs(cash).max())
    return int(years[0]) if years.size and cash[years[0]] < 0 else None


def _whole_years(duration: float) -> int:
    """Return the whole years in a duration in seconds."""
    return round(duration / YEAR)

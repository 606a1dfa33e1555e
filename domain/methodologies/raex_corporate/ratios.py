"""The sixteen formulas, plain and adjusted, and the scores of ratios that have no meaning."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.methodologies.raex_corporate.inputs import CorporateInputs
from ratingbook.domain.methodologies.ramps import BEST_SCORE, WORST_SCORE
from ratingbook.domain.sources import RAEX_CORPORATE

ZERO = Fraction(0)
DEBT_SOURCE = f"{RAEX_CORPORATE} §1"
PROFITABILITY_SOURCE = f"{RAEX_CORPORATE} §2"


class Amount(NamedTuple):
    name: str
    value: Fraction


class Ruling(NamedTuple):
    """A score that is not read from the benchmarks, and the reason."""

    score: Fraction
    reason: str


@dataclass(frozen=True)
class Ratio:
    numerator: Amount
    denominator: Amount
    in_percent: bool = False
    ruling: Ruling | None = None

    @property
    def value(self) -> Fraction | None:
        """None unless the denominator is positive: a loss on negative equity is not a return."""
        if self.denominator.value <= 0:
            return None
        return (100 if self.in_percent else 1) * self.numerator.value / self.denominator.value


def debt_ratios(accounts: CorporateInputs, trace: Trace) -> dict[str, Ratio]:
    """Part 1: the ratios of both debt load and coverage."""

    def total(name: str, **terms: Fraction | None) -> Amount:
        given = {key: term for key, term in terms.items() if term}
        value = sum(given.values(), ZERO)
        return Amount(name, trace.step(f"Sum: {name}", value, source=DEBT_SOURCE, inputs=given))

    def if_adjusted(term: Fraction | None) -> Fraction:
        return term if term and accounts.use_adjusted_ratios else ZERO

    debt = total(
        "debt",
        total_debt=accounts.total_debt,
        quasi_capital=-if_adjusted(accounts.quasi_capital),
        debt_like_leases=accounts.debt_like_leases,
        guarantees=accounts.guarantees,
    )
    net_debt = total("net debt", debt=debt.value, cash=-accounts.cash)
    short_term = total(
        "short-term debt",
        short_term_debt=accounts.short_term_debt,
        short_term_quasi_capital=if_adjusted(accounts.short_term_quasi_capital),
    )
    interest = total(
        "interest",
        financial_expenses=accounts.financial_expenses,
        interest_on_quasi_capital=if_adjusted(accounts.interest_on_quasi_capital),
    )
    ffo, cfo, fcf = (
        total(
            f"{name.upper()} before payouts",
            **{name: flow},
            net_interest=accounts.net_interest,
            dividends_paid=accounts.dividends_paid,
        )
        for name, flow in {"ffo": accounts.ffo, "cfo": accounts.cfo, "fcf": accounts.fcf}.items()
    )
    ebitda = Amount("EBITDA", accounts.ebitda)
    return {
        "ffo_leverage": _leverage(debt, ffo),
        "net_ffo_leverage": _leverage(net_debt, ffo),
        "cfo_leverage": _leverage(debt, cfo),
        "fcf_to_debt": _repayment(fcf, debt),
        "debt_to_ebitda": _leverage(debt, ebitda),
        "net_debt_to_ebitda": _leverage(net_debt, ebitda),
        "ebitda_to_interest": _cover(ebitda, interest),
        "ffo_to_interest": _cover(ffo, interest),
        "short_term_debt_to_ebitda": _leverage(short_term, ebitda),
        "short_term_debt_to_ffo": _leverage(short_term, ffo),
        "fcf_to_short_term_debt": _repayment(fcf, short_term),
    }


def profitability_ratios(accounts: CorporateInputs) -> dict[str, Ratio]:
    """Part 2."""
    profit = Amount("adjusted net profit", accounts.adjusted_net_profit)
    assets = Amount("average assets", (accounts.assets_start + accounts.assets_end) / 2)
    equity = Amount("average equity", (accounts.equity_start + accounts.equity_end) / 2)
    revenue = Amount("revenue", accounts.revenue)
    return {
        "roa": _return(profit, assets),
        "roe": _return(profit, equity),
        "ffo_margin": _return(Amount("FFO", accounts.ffo), revenue),
        "ebitda_margin": _return(Amount("EBITDA", accounts.ebitda), revenue),
        "ebit_margin": _return(Amount("EBIT", accounts.ebit), revenue),
    }


def _leverage(owed: Amount, flow: Amount) -> Ratio:
    return Ratio(owed, flow, ruling=_debt_ruling(owed, flow))


def _repayment(flow: Amount, owed: Amount) -> Ratio:
    return Ratio(flow, owed, in_percent=True, ruling=_debt_ruling(owed, flow))


def _debt_ruling(owed: Amount, flow: Amount) -> Ruling | None:
    if owed.value <= 0:
        return Ruling(BEST_SCORE, f"there is no {owed.name}")
    return _unless_positive(flow)


def _cover(flow: Amount, interest: Amount) -> Ratio:
    if interest.value > 0:
        return Ratio(flow, interest)
    nothing_to_cover = Ruling(BEST_SCORE, "there is no interest to pay")
    return Ratio(flow, interest, ruling=_unless_positive(flow) or nothing_to_cover)


def _return(earned: Amount, base: Amount) -> Ratio:
    return Ratio(earned, base, in_percent=True, ruling=_unless_positive(base))


def _unless_positive(amount: Amount) -> Ruling | None:
    return None if amount.value > 0 else Ruling(WORST_SCORE, f"{amount.name} is not positive")

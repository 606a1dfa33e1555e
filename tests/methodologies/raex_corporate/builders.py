"""A company whose every denominator is 100, so that a numerator reads as a ratio."""

from fractions import Fraction

from ratingbook.domain.methodologies.raex_corporate import CALCULATOR

ROUND = {
    "total_debt": 100,
    "short_term_debt": 100,
    "cash": 0,
    "ffo": 100,
    "cfo": 100,
    "fcf": 100,
    "net_interest": 0,
    "ebitda": 100,
    "ebit": 100,
    "revenue": 100,
    "financial_expenses": 100,
    "adjusted_net_profit": 0,
    "assets_start": 100,
    "assets_end": 100,
    "equity_start": 100,
    "equity_end": 100,
}


def calculate(parameters=None, /, **changes):
    return CALCULATOR.calculate(ROUND | changes, parameters)


def score(name, parameters=None, /, **changes):
    return Fraction(calculate(parameters, **changes).figures[f"{name}_score"])

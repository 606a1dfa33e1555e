"""The sixteen formulas, their benchmarks, and ratios that have no meaning."""

from fractions import Fraction

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.raex_corporate import CALCULATOR
from tests.methodologies.raex_corporate.builders import ROUND, calculate, score


@pytest.mark.parametrize(
    ("name", "numerator", "best", "worst"),
    [
        ("ffo_leverage", "total_debt", 200, 1000),
        ("net_ffo_leverage", "total_debt", 200, 800),
        ("cfo_leverage", "total_debt", 250, 1450),
        ("fcf_to_debt", "fcf", 10, 0),
        ("debt_to_ebitda", "total_debt", 100, 750),
        ("net_debt_to_ebitda", "total_debt", 50, 700),
        ("ebitda_to_interest", "ebitda", 1500, 150),
        ("ffo_to_interest", "ffo", 1000, 150),
        ("short_term_debt_to_ebitda", "short_term_debt", 50, 200),
        ("short_term_debt_to_ffo", "short_term_debt", 120, 500),
        ("fcf_to_short_term_debt", "fcf", 10, 0),
        ("roa", "adjusted_net_profit", 5, -1),
        ("roe", "adjusted_net_profit", 15, -3),
        ("ffo_margin", "ffo", 10, 0),
        ("ebitda_margin", "ebitda", 15, 0),
        ("ebit_margin", "ebit", 10, 0),
    ],
)
def test_each_score_is_a_straight_line_between_its_benchmarks(name, numerator, best, worst):
    step = Fraction(best - worst, 100)
    along = [worst + step * part for part in (-1, 0, 1, 50, 99, 100, 101)]
    expected = ["-1", "-1", "-0.98", "0", "0.98", "1", "1"]
    assert [score(name, **{numerator: each}) for each in along] == list(map(Fraction, expected))


ACCOUNTS = {
    "total_debt": 900,
    "debt_like_leases": 70,
    "guarantees": 30,
    "cash": 200,
    "short_term_debt": 100,
    "ffo": 150,
    "cfo": 75,
    "fcf": -10,
    "net_interest": 30,
    "dividends_paid": 20,
    "ebitda": 400,
    "ebit": 120,
    "revenue": 2000,
    "financial_expenses": 40,
    "adjusted_net_profit": 60,
    "assets_start": 1000,
    "assets_end": 3000,
    "equity_start": 400,
    "equity_end": 600,
    "quasi_capital": 500,
    "short_term_quasi_capital": 60,
    "interest_on_quasi_capital": 10,
}


@pytest.mark.parametrize(
    ("name", "plain", "adjusted"),
    [
        ("ffo_leverage", "5", "2.5"),
        ("net_ffo_leverage", "4", "1.5"),
        ("cfo_leverage", "8", "4"),
        ("fcf_to_debt", "4", "8"),
        ("debt_to_ebitda", "2.5", "1.25"),
        ("net_debt_to_ebitda", "2", "0.75"),
        ("ebitda_to_interest", "10", "8"),
        ("ffo_to_interest", "5", "4"),
        ("short_term_debt_to_ebitda", "0.25", "0.4"),
        ("short_term_debt_to_ffo", "0.5", "0.8"),
        ("fcf_to_short_term_debt", "40", "25"),
        ("roa", "3", "3"),
        ("roe", "12", "12"),
        ("ffo_margin", "7.5", "7.5"),
        ("ebitda_margin", "20", "20"),
        ("ebit_margin", "6", "6"),
    ],
)
def test_each_ratio_follows_its_printed_formula(name, plain, adjusted):
    assert calculate(**ACCOUNTS).figures[name] == plain
    assert calculate(**ACCOUNTS, use_adjusted_ratios=True).figures[name] == adjusted


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("ffo_leverage", {"total_debt": 0, "ffo": -5}, 1),
        ("ffo_leverage", {"total_debt": 1, "ffo": -5}, -1),
        ("cfo_leverage", {"cfo": 0}, -1),
        ("debt_to_ebitda", {"ebitda": -1}, -1),
        ("net_debt_to_ebitda", {"cash": 100, "ebitda": -1}, 1),
        ("net_ffo_leverage", {"cash": 500, "ffo": -1}, 1),
        ("net_ffo_leverage", {"cash": 99, "ffo": -1}, -1),
        ("fcf_to_debt", {"total_debt": 0, "fcf": -5}, 1),
        ("fcf_to_debt", {"quasi_capital": 150, "use_adjusted_ratios": True}, 1),
        ("fcf_to_short_term_debt", {"short_term_debt": 0, "fcf": -5}, 1),
        ("short_term_debt_to_ebitda", {"short_term_debt": 0, "ebitda": 0}, 1),
        ("short_term_debt_to_ffo", {"ffo": -1}, -1),
        ("ebitda_to_interest", {"financial_expenses": 0, "ebitda": 0.01}, 1),
        ("ebitda_to_interest", {"financial_expenses": 0, "ebitda": 0}, -1),
        ("ffo_to_interest", {"financial_expenses": 0, "ffo": -1}, -1),
        ("ffo_margin", {"revenue": 0}, -1),
        ("ebitda_margin", {"revenue": 0}, -1),
        ("ebit_margin", {"revenue": 0}, -1),
        ("roa", {"assets_start": 0, "assets_end": 0, "adjusted_net_profit": 9}, -1),
    ],
)
def test_a_ratios_sign_never_flatters(name, changes, expected):
    assert score(name, **changes) == expected


def test_a_ratio_on_a_base_that_is_not_positive_has_no_value_and_says_why():
    result = calculate(ebitda=-1)
    assert result.figures["debt_to_ebitda"] is None
    assert "It scores -1: EBITDA is not positive." in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [(10, 10, 1), (10, 9.99, 0), (-49, 50, 1), (-50, 50, 0), (-90, 50, 0)],
)
def test_roe_takes_roas_score_when_equity_is_thin(start, end, expected):
    assert score("roe", adjusted_net_profit=2, equity_start=start, equity_end=end) == expected


def test_each_block_is_the_mean_of_its_scores_and_there_is_no_grade():
    result = calculate(cfo=0, fcf=0, cash=100, short_term_debt=50, adjusted_net_profit=15, ebit=5)
    means = [result.figures[f"{name}_score"] for name in ("debt_load", "coverage", "profitability")]
    assert means == ["0.3333333333", "-0.2", "0.8"]
    assert (result.indicated, result.best, result.worst) == (None, None, None)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"quasi_capital": 1}, "given but not used"),
        ({"short_term_quasi_capital": 1}, "given but not used"),
        ({"interest_on_quasi_capital": 1}, "given but not used"),
        ({"use_adjusted_ratios": True}, "yet add it to short-term debt"),
        ({"short_term_debt": 101}, "short_term_debt is more than total_debt"),
    ],
)
def test_doubtful_inputs_are_warned_of(changes, warning):
    assert warning in " ".join(calculate(**changes).warnings)
    assert warning not in " ".join(calculate().warnings)


def test_every_fault_is_reported_and_nothing_missing_is_zero():
    inputs = ROUND | {"total_debt": -1, "ffo": float("inf"), "fcf": True, "use_adjusted_ratios": 1}
    inputs["ebidta"] = inputs.pop("ebitda")
    with pytest.raises(InvalidInput, match="Did you mean ebitda") as invalid:
        CALCULATOR.calculate(inputs)
    paths = {fault.path for fault in invalid.value.faults}
    assert paths == {"total_debt", "ffo", "fcf", "use_adjusted_ratios", "ebitda", "ebidta"}


def test_a_null_optional_input_is_absent():
    assert calculate(guarantees=None, use_adjusted_ratios=None) == calculate()

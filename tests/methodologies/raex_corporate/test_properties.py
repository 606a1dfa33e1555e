"""What holds for any company's accounts."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from ratingbook.domain.methodologies.raex_corporate import CALCULATOR
from tests.methodologies.raex_corporate.builders import calculate

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)
GAINS = ["ffo", "cfo", "fcf", "ebitda", "ebit", "adjusted_net_profit"]
BURDENS = ["total_debt", "short_term_debt", "debt_like_leases", "guarantees", "financial_expenses"]
signed = st.just(0) | st.integers(-300, 1000)
unsigned = st.just(0) | st.integers(0, 2000)
companies = st.fixed_dictionaries(
    dict.fromkeys(CALCULATOR.inputs.model_fields, unsigned)
    | dict.fromkeys([*GAINS, "net_interest", "equity_start", "equity_end"], signed)
    | {"use_adjusted_ratios": st.booleans()}
)


def scores(inputs):
    figures = CALCULATOR.calculate(inputs).figures
    return [Fraction(value) for name, value in figures.items() if name.endswith("_score")]


@seeded
@given(companies)
def test_any_accounts_get_nineteen_scores_in_range_and_the_same_steps(inputs):
    assert [-1 <= each <= 1 for each in scores(inputs)] == [True] * 19
    names = [step.name for step in CALCULATOR.calculate(inputs).steps]
    assert names == list(dict.fromkeys(step.name for step in calculate().steps))
    read = CALCULATOR.read_inputs(inputs)
    assert CALCULATOR.read_inputs(read.model_dump(mode="json", exclude_unset=True)) == read


@seeded
@given(companies, st.sampled_from([*GAINS, "cash", *BURDENS]), st.integers(1, 500))
def test_more_earnings_or_less_debt_never_lower_a_score(inputs, key, more):
    better, worse = scores(inputs | {key: inputs[key] + more}), scores(inputs)
    if key in BURDENS:
        better, worse = worse, better
    assert all(high >= low for high, low in zip(better, worse, strict=True))

"""Support and stress factors (§A.7)."""

from fractions import Fraction

import pytest

from ratingbook.domain.errors import Refusal
from tests.methodologies.raex_sovereign.countries import (
    ABSENT,
    HAIR,
    NO_FACTORS,
    figure,
    rate,
    score,
    step,
)

RICH = {**NO_FACTORS, "economy.reserves_to_gdp_pct": 101}
HIGHEST = [
    ("support", "reserves", "1"),
    ("support", "union", "1"),
    ("support", "financial_system", "1"),
    ("support", "reserve_currency", "0.625"),
    ("support", "other", "1"),
    ("stress", "debt_terms", "1"),
    ("stress", "political_change", "1"),
    ("stress", "war", "1"),
    ("stress", "natural_disasters", "1"),
    ("stress", "private_debt", "0.375"),
    ("stress", "contingent_liabilities", "0.375"),
    ("stress", "support_to_others", "1"),
    ("stress", "revenue_concentration", "1"),
    ("stress", "dependence", "1"),
    ("stress", "dollarization", "1"),
    ("stress", "other", "1"),
]


def listed(*factors):
    return [{"factor": factor, "score": score} for factor, score in factors]


def effect(changes, on="national_score"):
    return figure(on, RICH | changes) - figure(on, RICH)


def refusing_rule(changes):
    with pytest.raises(Refusal) as refused:
        rate(RICH | changes)
    return refused.value.rule.name


@pytest.mark.parametrize(("side", "factor", "highest"), HIGHEST)
def test_a_factor_moves_the_score_by_15_percent_of_its_own_up_to_its_highest(side, factor, highest):
    weight = Fraction("0.15" if side == "support" else "-0.15")
    too_high = Fraction(highest) + Fraction("0.125")

    assert effect({side: listed((factor, highest))}) == weight * Fraction(highest)
    assert refusing_rule({side: listed((factor, too_high))}) == "factor-score"


@pytest.mark.parametrize("given", [0, -0.125, 0.1, 0.3, 0.1251])
def test_a_factors_score_is_a_positive_multiple_of_an_eighth(given):
    assert refusing_rule({"stress": listed(("war", given))}) == "factor-score"


@pytest.mark.parametrize("on", ["national_score", "foreign_score"])
def test_factors_add_up_without_a_cap_in_both_currencies(on):
    stress = listed(("war", 1), ("debt_terms", 1), ("other", 1), ("other", 1), ("other", 0.125))
    assert effect({"stress": stress, "support": listed(("union", 0.125))}, on) == Fraction("-0.6")


@pytest.mark.parametrize(("side", "factor"), [("support", "reserve_currency"), ("stress", "war")])
def test_a_named_factor_cannot_be_counted_twice(side, factor):
    assert refusing_rule({side: listed((factor, 0.5), (factor, 0.25))}) == "factor-once"


@pytest.mark.parametrize("reserves", [100, ABSENT])
def test_reserves_give_no_support_unless_they_are_shown_to_exceed_gdp(reserves):
    changes = {"support": listed(("reserves", 0.125)), "economy.reserves_to_gdp_pct": reserves}
    assert refusing_rule(changes) == "reserves-support"


def test_reserves_just_over_gdp_can_give_support():
    changes = {"support": listed(("reserves", 1)), "economy.reserves_to_gdp_pct": 100 + HAIR}
    assert effect(changes) == Fraction("0.15")


@pytest.mark.parametrize(
    ("limit", "at", "over"),
    [
        (40, 0, 0.125),
        (50, 0.125, 0.25),
        (60, 0.25, 0.375),
        (70, 0.375, 0.5),
        (75, 0.5, 0.625),
        (80, 0.625, 0.75),
        (85, 0.75, 0.875),
        (90, 0.875, 1),
    ],
)
def test_a_limit_of_dollarization_belongs_to_the_milder_row(limit, at, over):
    scores = [
        score("Stress: dollarization", {"banking.deposit_dollarization_pct": limit + nudge})
        for nudge in (-HAIR, 0, HAIR)
    ]
    assert scores == [at, at, over]


def test_dollarization_lowers_the_score_like_any_stress():
    assert effect({"banking.deposit_dollarization_pct": 95}) == Fraction("-0.15")


@pytest.mark.parametrize("level", [0, 65])
def test_dollarization_cannot_be_set_by_hand_when_its_level_is_known(level):
    changes = {
        "stress": listed(("dollarization", 0.25)),
        "banking.deposit_dollarization_pct": level,
    }
    assert refusing_rule(changes) == "dollarization-by-table"


@pytest.mark.parametrize(
    ("debt", "stress", "expected"),
    [
        (500, [], "0"),
        (500 + HAIR, [], "-0.0375"),
        (600, listed(("private_debt", 0.125)), "-0.01875"),
    ],
)
def test_private_debt_over_five_times_gdp_is_a_weak_stress_unless_listed(debt, stress, expected):
    assert effect({"banking.private_debt_to_gdp_pct": debt, "stress": stress}) == Fraction(expected)


def test_a_factors_reason_is_kept_in_the_trace():
    assert step(rate({}), "Support: union").note == "Member of a customs union."

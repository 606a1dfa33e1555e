"""From the groups to the two scores, and from a score to its grade."""

import json
from fractions import Fraction
from hashlib import sha256

import pytest

from ratingbook.domain.methodologies.position import ScorePosition
from ratingbook.domain.methodologies.raex_sovereign import CALCULATOR, score_position
from tests.methodologies.raex_sovereign.countries import (
    ABSENT,
    HAIR,
    NO_FACTORS,
    country,
    rate,
    version,
    warned,
)

# Annex 1's weight of each group, and the example's score, worked from part A's tables.
GROUPS = {
    "debt_load": ("18", (Fraction("0.46") / 3 + Fraction("0.238")) / 6),
    "debt_structure": ("8", "0.7"),
    "budget": ("7", "0.75"),
    "production": ("7", "0.75"),
    "inflation": ("5", "0.5"),
    "unemployment": ("5", "0"),
    "banking": ("13.5", (Fraction("3.35") + Fraction(513, 575) + Fraction(136, 225)) / 12),
    "stock_market": ("1.5", "-0.5"),
    "bond_market": ("3.5", "0.1"),
    "investment": ("3.5", (Fraction("0.5") + Fraction(397, 525)) / 2),
    "fiscal_policy": ("3.5", "0.125"),
    "monetary_policy": ("4.5", "0.75"),
    "policy_changes": ("1", "0.5"),
    "concentration": ("2", "0"),
    "population": ("1", "0"),
    "competitiveness": ("3", "-0.25"),
    "geography": ("5", "2/7"),
    "institutions": ("8", "2/7"),
}
NO_CURRENCY_RISK = {
    "currency.imports_to_gdp_pct": 40,
    "currency.balance_of_payments_to_gdp_pct": 1,
    "currency.net_foreign_assets_to_gdp_pct": 20,
}
EVERY_CURRENCY_RISK = {
    "currency.fx_debt_to_gdp_pct": 51,
    "currency.fx_debt_to_revenue_pct": 160,
    "currency.reserves_to_fx_debt_pct": 10,
    "currency.status": "risky",
    "currency.in_trade_organization": False,
    "currency.has_international_financing": False,
    "currency.fx_restrictions": True,
    "policy.exchange_rate_regime": "fixed",
    "currency.exports_to_gdp_pct": 10,
    "currency.reserves_in_import_months": 1,
    "currency.fx_volatility_pct": 2,
}

# Under these weights the national score is the analyst's score for fiscal policy.
ONE_INDICATOR = version(
    {
        "group_weights_pct": dict.fromkeys(GROUPS, 0) | {"fiscal_policy": 100},
        "indicator_weights.fiscal_policy.privatization": 0,
    }
)


def scoring(score):
    return {**NO_FACTORS, "rating_currency": "national", "policy.fiscal_policy_score": score}


def position(changes, parameters=CALCULATOR.published):
    return score_position(CALCULATOR.read_inputs(country(changes)), parameters)


def test_the_national_score_is_the_sum_of_the_groups_at_annex_1s_weights():
    expected = sum(Fraction(weight) * Fraction(score) for weight, score in GROUPS.values()) / 100
    assert position({**NO_FACTORS, "rating_currency": "national"}).score == expected


def test_each_groups_score_is_a_figure():
    figures = rate({}).figures
    for group, (_, score) in GROUPS.items():
        assert Fraction(figures[group]) == round(Fraction(score), 10), group


@pytest.mark.parametrize(
    ("limit", "at", "under"),
    [
        ("0.75", "AAA", "AA+"),
        ("0.70", "AA+", "AA"),
        ("0.65", "AA", "AA-"),
        ("0.60", "AA-", "A+"),
        ("0.55", "A+", "A"),
        ("0.50", "A", "A-"),
        ("0.45", "A-", "BBB+"),
        ("0.40", "BBB+", "BBB"),
        ("0.35", "BBB", "BBB-"),
        ("0.30", "BBB-", "BB+"),
        ("0.25", "BB+", "BB"),
        ("0.20", "BB", "BB-"),
        ("0.15", "BB-", "B+"),
        ("0.10", "B+", "B"),
        ("0.05", "B", "B-"),
        ("0.00", "B-", "CCC+"),
        ("-0.05", "CCC+", "CCC"),
        ("-0.10", "CCC", "CCC-"),
        ("-0.15", "CCC-", "CC"),
        ("-0.20", "CC", "C"),
        ("-0.25", "C", "D"),
    ],
)
def test_a_grade_starts_exactly_at_its_lower_limit(limit, at, under):
    assert rate(scoring(limit), ONE_INDICATOR).indicated == at
    assert rate(scoring(Fraction(limit) - HAIR), ONE_INDICATOR).indicated == under


@pytest.mark.parametrize(
    ("score", "ends"),
    [
        (1, ("AAA", "AAA", "AAA")),
        (0.35, ("BBB", "BBB", "BBB")),
        (-0.25, ("C", "C", "C")),
        (-0.26, ("C", "D", "D")),
        (-1, ("C", "D", "D")),
    ],
)
def test_the_range_is_one_grade_unless_the_score_indicates_a_default(score, ends):
    result = rate(scoring(score), ONE_INDICATOR)
    assert (result.best, result.indicated, result.worst) == ends
    assert warned("records a default", scoring(score), ONE_INDICATOR) == ("D" in ends)


@pytest.mark.parametrize(
    ("currency", "grade"),
    [("national", "BBB"), ("foreign", "BB+"), (ABSENT, "BB+"), (None, "BB+")],
)
def test_currency_risk_takes_at_most_two_notches_from_the_foreign_rating(currency, grade):
    changes = scoring(0.35) | EVERY_CURRENCY_RISK | {"rating_currency": currency}

    result = rate(changes, ONE_INDICATOR)

    assert result.indicated == grade
    assert (result.figures["national_score"], result.figures["national_grade"]) == ("0.35", "BBB")
    assert (result.figures["foreign_score"], result.figures["foreign_grade"]) == ("0.25", "BB+")


def test_a_reserve_currency_never_lifts_the_foreign_score():
    changes = NO_CURRENCY_RISK | {"currency.status": "reserve"}
    figures = rate(changes).figures
    assert figures["foreign_score"] == figures["national_score"]
    assert warned("adds nothing", changes)
    assert not warned("adds nothing", NO_CURRENCY_RISK)


def test_a_reserve_currency_offsets_another_currency_risk():
    assert rate({"currency.status": "reserve"}).figures["currency_risk"] == "-0.1428571429"


@pytest.mark.parametrize(
    ("score", "up_at", "down_at"),
    [("0.35", "0.4", "0.35"), ("0.9", None, "0.75"), ("-0.5", "-0.25", None)],
)
def test_a_scores_position_is_between_the_limits_of_its_grade(score, up_at, down_at):
    assert position(scoring(score), ONE_INDICATOR) == ScorePosition(
        "national_score", Fraction(score), up_at and Fraction(up_at), down_at and Fraction(down_at)
    )


def test_the_position_is_of_the_score_in_the_ratings_currency():
    found = position({})
    assert (found.figure, round(found.score, 6)) == ("foreign_score", Fraction("0.321587"))


def test_the_published_parameters_and_the_examples_result_never_change():
    published = json.dumps(CALCULATOR.published.model_dump(mode="json"), sort_keys=True)
    result = rate({})

    assert sha256(published.encode()).hexdigest()[:16] == "84b2cd2ced301b11"
    assert (result.best, result.indicated, result.worst) == ("BBB-", "BBB-", "BBB-")
    assert result.figures["national_score"] == "0.343015647"
    assert result.figures["foreign_score"] == "0.3215870756"

"""What a version can change, and what it cannot."""

import hashlib

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.acra_issue import CALCULATOR
from tests.methodologies.acra_issue.builders import (
    company,
    grades,
    issue,
    party,
    recovering,
    selling,
    version,
)


def test_the_published_parameters_and_the_examples_result_do_not_change_by_accident():
    digest = hashlib.sha256(CALCULATOR.published.model_dump_json().encode()).hexdigest()
    assert digest == "104fc63ad309bc8e16dc6df621c3531e0d5dbb0054971db8cc97cf2cd0166ebc"
    assert grades(CALCULATOR.example) == "BB [BB] BB-"
    figures = CALCULATOR.calculate(CALCULATOR.example).figures
    assert figures == {"funds_available": "4550", "recovery_pct": "43.75"}


def test_the_published_parameters_read_back_from_json():
    assert version({}) == CALCULATOR.published


ONE_LINE = [{"at_least": 90, "result": "II"}, {"under": 90, "result": "V"}]


@pytest.mark.parametrize(
    ("path", "value", "inputs", "expected"),
    [
        ("banks.subordinated.indicated", -2, issue(party("bank", "A"), "subordinated"), "BBB+"),
        (
            "banks.weak_capital_adequacy",
            [],
            issue(party("bank", "A", "a", capital_adequacy="weak"), "core_capital"),
            "BB+",
        ),
        (
            "operating_surety_at_least_pct",
            90,
            issue(party("bank", "A", operating_surety_pct=85)),
            "BBB",
        ),
        ("recovery_categories.VI.indicated", -4, issue(company("A", "a"), "convertible"), "BBB-"),
        (
            "subordinated_category_at_best",
            "IV",
            issue(company(), "subordinated", recovery=recovering(99)),
            "BBB+",
        ),
        ("compensation_uplift", 0, issue(company(), compensator_rating="AAA(RU)"), "A"),
        ("weak_structure_notches", 2, issue(company(), weak_structure=True), "A [A] BBB+"),
        ("simplified_approach.lowest_rating", "BB(RU)", issue(company("BB")), "BB"),
        (
            "simplified_approach.weak_category_at_least",
            5,
            issue(company(liquidity_category=4)),
            "A",
        ),
        (
            "simplified_approach.pledged_assets_over_pct",
            70,
            issue(company(pledged_assets_pct=60)),
            "A",
        ),
        (
            "perpetuals.short_deferral_at_most_years",
            2,
            issue(company(), "perpetual", coupon_deferral_years=2, dividend_stopper=True),
            "BBB+",
        ),
        (
            "liquidation_discounts.cash.at_least",
            0,
            issue(company("BB"), recovery=selling("cash", 40)),
            "BB",
        ),
        ("recovery_rates.rows", ONE_LINE, issue(company("BB"), recovery=recovering(80)), "B"),
    ],
)
def test_a_changed_parameter_takes_effect(path, value, inputs, expected):
    assert grades(inputs, version({path: value})) == expected


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("banks.secured.best", -1, "best >= indicated >= worst"),
        ("banks.secured.indicated", True, "valid integer"),
        ("recovery_categories", {"I": {"indicated": 0}}, "no row for II, III, IV, V, VI"),
        ("liquidation_discounts", {}, "no row for cash"),
        ("liquidation_discounts.fixed_assets.at_least", 76, "no discount is from 76% to 75%"),
        ("recovery_rates.rows", ONE_LINE[:1], "gap"),
        ("recovery_rates.rows", [{"result": "VI"}], "'IV' or 'V'"),
        ("perpetuals.short_deferral_at_most_years", 6, "exceeds long_deferral_over_years"),
        ("simplified_approach.lowest_rating", "BBB", "not a grade on the acra-national scale"),
        ("international_mapping", {"BBB": {"A": "A(RU)", "B": "AA(RU)"}}, "maps B to a better"),
        ("international_mapping", {"BBB": {"A": "D(RU)"}}, "default grade"),
        ("international_mapping", {"BBB": {"D": "C(RU)"}}, "default grade"),
        ("international_mapping", {"BBB": {"A": []}}, "at least 1 item"),
        ("international_mapping", {"Baa2": {}}, "not a grade on the acra-international scale"),
    ],
)
def test_a_parameter_set_that_makes_no_sense_is_malformed(path, value, message):
    with pytest.raises(InvalidInput, match=message):
        version({path: value})

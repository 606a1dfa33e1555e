"""Section 7.2: the three valuations, the waterfall, and Tables 4 and 5."""

import pytest

from ratingbook.domain.methodologies.acra_issue import CALCULATOR
from tests.methodologies.acra_issue.builders import (
    company,
    grades,
    issue,
    party,
    recovering,
    recovery,
    refusal,
    selling,
    warnings,
)


def lessor(recovery, class_="senior_unsecured"):
    return issue(party("leasing", "A"), class_, recovery=recovery)


def figure(name, recovery):
    return CALCULATOR.calculate(lessor(recovery)).figures[name]


@pytest.mark.parametrize(
    ("pct", "senior", "subordinated"),
    [
        (100, "A+ [A] A", "A-"),
        (70, "A+ [A] A", "A-"),
        (69.99, "A", "A-"),
        (50, "A", "A-"),
        (49.99, "A-", "A-"),
        (30, "A-", "A-"),
        (29.99, "BBB+", "BBB+"),
        (10, "BBB+", "BBB+"),
        (9.99, "BBB", "BBB"),
        (0, "BBB", "BBB"),
    ],
)
def test_the_recovery_rate_follows_table_5(pct, senior, subordinated):
    assert grades(lessor(recovering(pct))) == senior
    assert grades(lessor(recovering(pct), "subordinated")) == subordinated
    assert ("between two rows" in warnings(lessor(recovering(pct)))) == (pct in (10, 30, 50, 70))


@pytest.mark.parametrize(
    ("funds", "pct"), [(199, "0"), (200, "0"), (204, "1"), (400, "50"), (600, "100"), (900, "100")]
)
def test_higher_ranks_are_paid_first_and_one_rank_shares_pro_rata(funds, pct):
    claims = [
        {"rank": 9, "amount": 1000},
        {"rank": 5, "amount": 100, "rated": True},
        {"rank": 1, "amount": 150},
        {"rank": 5, "amount": 300},
        {"rank": 2, "amount": 50},
    ]
    assert figure("recovery_pct", recovering(funds) | {"claims": claims}) == pct


@pytest.mark.parametrize(
    ("funds", "value"),
    [
        ({"method": "multiple", "earnings": 12.5, "multiple": 4}, "50"),
        ({"method": "multiple", "earnings": -10, "multiple": 4}, "0"),
        ({"method": "dcf", "cash_flows": [11, 24.2], "discount_rate_pct": 10}, "30"),
        (
            {
                "method": "dcf",
                "cash_flows": [11, 0],
                "discount_rate_pct": 10,
                "terminal_value": 121,
            },
            "110",
        ),
        ({"method": "dcf", "cash_flows": [-22, 12.1], "discount_rate_pct": 10}, "0"),
        ({"method": "dcf", "cash_flows": [-5, 12], "discount_rate_pct": 0}, "7"),
    ],
)
def test_a_business_is_valued_exactly_and_never_under_zero(funds, value):
    assert figure("funds_available", recovery(funds)) == value


def test_a_liquidation_adds_up_every_asset_less_its_discount():
    assets = [
        {"type": "fixed_assets", "book_value": 200, "discount_pct": 25},
        {"type": "cash", "book_value": 999, "discount_pct": 100},
        {"type": "fixed_assets", "book_value": 40, "discount_pct": 75},
    ]
    assert figure("funds_available", recovery({"method": "liquidation", "assets": assets})) == "160"


@pytest.mark.parametrize(
    ("type", "low", "high"),
    [
        ("cash", 100, 100),
        ("fixed_assets", 25, 75),
        ("receivables", 50, 100),
        ("inventories", 50, 100),
        ("financial_investments", 25, 100),
        ("intangibles", 75, 100),
        ("goodwill", 100, 100),
        ("other", 0, 100),
    ],
)
def test_a_discount_outside_table_4_needs_its_reason(type, low, high):
    for inside in (low, high):
        assert figure("recovery_pct", selling(type, inside)) == str(100 - inside)
    for outside in (each for each in (low - 0.01, high + 0.01) if 0 <= each <= 100):
        refused = refusal(lessor(selling(type, outside)))
        assert refused.rule.name == "liquidation-discount"
        assert "recovery.funds.assets[0]" in refused.problem
        assert "Sale agreed" in warnings(lessor(selling(type, outside, exception="Sale agreed")))


def test_a_waterfall_that_no_rule_asks_for_does_not_run():
    result = CALCULATOR.calculate(issue(company("A"), recovery=selling("cash", 0)))
    assert (result.indicated, result.figures) == ("A(RU)", {})

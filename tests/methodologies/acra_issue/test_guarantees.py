"""Section 3: guarantees, weak terms, and parties in default."""

import pytest

from ratingbook.domain.methodologies.calculator import IssuerInDefault
from tests.methodologies.acra_issue.builders import (
    company,
    faults,
    government,
    grades,
    issue,
    party,
    recovering,
    refusal,
    selling,
    surety,
    warnings,
)


@pytest.mark.parametrize("guarantor", [government("AAA", 99.99), surety(company("AAA"), 99.99)])
def test_a_guarantee_under_100_percent_changes_nothing(guarantor):
    assert grades(issue(company("A"), guarantor=guarantor)) == "A"
    assert list(faults(issue(company(None), guarantor=guarantor))) == ["issuer.rating"]


@pytest.mark.parametrize("guarantor", [None, government("AAA", 99.99)])
def test_structured_finance_without_a_full_guarantee_is_refused(guarantor):
    inputs = issue(company("A"), guarantor=guarantor, structured_finance=True)
    assert refusal(inputs).rule.name == "structured-finance-guarantee"


@pytest.mark.parametrize("guarantor", [government("BBB"), surety(company("BBB"))])
def test_structured_finance_rests_on_its_guarantee_alone(guarantor):
    assert grades(issue(company("AA"), guarantor=guarantor, structured_finance=True)) == "BBB"


@pytest.mark.parametrize("guarantor", [government("AA"), surety(company("AA"))])
def test_a_fully_guaranteed_issuer_needs_no_rating(guarantor):
    assert grades(issue(party("other"), guarantor=guarantor)) == "AA"


@pytest.mark.parametrize(
    ("rating", "expected"),
    [("AA", "AA"), ("A-", "A [A] A-"), ("BBB", "A [A] BBB+"), ("D", "A [A] BBB+")],
)
def test_a_government_guarantee_only_raises_each_result(rating, expected):
    strained = company("A", liquidity_category=4)
    assert grades(issue(strained, guarantor=government(rating))) == expected


def test_a_refusal_alone_stands_only_if_the_issuer_outranks_the_government():
    assert grades(issue(party("leasing", "A"), guarantor=government("A"))) == "A"
    refused = refusal(issue(party("leasing", "A"), guarantor=government("A-")))
    assert refused.rule.name == "recovery-needed"


def test_a_surety_takes_the_issuers_place_with_its_own_sector_and_sca():
    bank = surety(party("bank", "AA", "a"))
    assert grades(issue(company("B", "b"), "core_capital", guarantor=bank)) == "BB+"
    refused = refusal(issue(company("A", "a"), "convertible", guarantor=surety(company("AA"))))
    assert "guarantor.sca" in refused.remedy


def test_under_a_weaker_surety_the_best_grade_is_the_best_alone():
    inputs = issue(company("A"), "secured", guarantor=surety(company("BBB")))
    assert grades(inputs) == "A+ [BBB] BBB"
    assert "up to A+(RU)" in warnings(inputs)


def test_under_a_surety_a_refusal_alone_is_ignored():
    assert grades(issue(party("leasing", "AAA"), guarantor=surety(company("BBB")))) == "BBB"


def test_a_weak_structure_lowers_the_worst_grade_after_any_guarantee():
    assert grades(issue(company("A", liquidity_category=5), weak_structure=True)) == "A [A] BBB"
    assert (
        grades(issue(company("A"), guarantor=government("AAA"), weak_structure=True))
        == "AAA [AAA] AA+"
    )


@pytest.mark.parametrize(
    "inputs",
    [
        issue(party("bank", "RD")),
        issue(party("regional", "SD")),
        issue(company("D"), "secured"),
        issue(company("D"), recovery=recovering(80)),
        issue(company("D", "b"), "convertible"),
        issue(company("CC", "sd"), "convertible"),
        issue(company("A"), guarantor=surety(party("bank", "D"))),
        issue(company(None), guarantor=government("D")),
    ],
)
def test_a_default_grade_is_never_notched(inputs):
    refused = refusal(inputs)
    assert isinstance(refused, IssuerInDefault)
    assert refused.rule.name == "default-not-notched"


@pytest.mark.parametrize(
    ("inputs", "rule"),
    [
        (issue(party("bank", "D"), "perpetual"), "bank-instrument-class"),
        (issue(party("bank", "D"), "core_capital"), "sca-needed"),
        (issue(company("D")), "recovery-needed"),
        (issue(company("D"), "perpetual", recovery=selling("cash", 0)), "liquidation-discount"),
        (issue(company("D"), "secured", structured_finance=True), "structured-finance-guarantee"),
    ],
)
def test_any_other_objection_comes_before_the_default(inputs, rule):
    refused = refusal(inputs)
    assert not isinstance(refused, IssuerInDefault)
    assert refused.rule.name == rule


@pytest.mark.parametrize("guarantor", [government("AA"), surety(company("AA"))])
def test_a_full_guarantee_carries_an_issuer_in_default(guarantor):
    assert grades(issue(party("bank", "D"), guarantor=guarantor)) == "AA"

"""Malformed input is reported all at once, each fault at its path."""

import pytest

from ratingbook.domain.methodologies.acra_issue import CALCULATOR
from tests.methodologies.acra_issue.builders import (
    company,
    faults,
    government,
    issue,
    recovering,
    recovery,
    selling,
)


def test_faults_across_keys_are_reported_with_all_the_others():
    inputs = {
        "issuer": {"sector": "bank", "ratng": "A(RU)", "liquidity_category": True},
        "guarantor": {"kind": "surety", "rating": "CCC+(RU)", "covers_pct": 60},
        "instrument": {"class": "bond", "weak_structure": "yes"},
        "recovery": recovery({"method": "dcf", "cash_flows": [1, float("nan")], "earnings": 5}, []),
    }

    found = faults(inputs)

    assert set(found) == {
        "issuer.rating",
        "issuer.ratng",
        "issuer.liquidity_category",
        "guarantor.sector",
        "guarantor.rating",
        "instrument.class",
        "instrument.weak_structure",
        "recovery.claims",
        "recovery.funds.cash_flows[1]",
        "recovery.funds.discount_rate_pct",
        "recovery.funds.earnings",
    }
    assert "Did you mean rating?" in found["issuer.ratng"]
    assert "B-(RU), CCC(RU)" in found["guarantor.rating"]
    assert "'senior_unsecured'" in found["instrument.class"]
    assert found["recovery.funds.earnings"] == "belongs to the method multiple, not to dcf"


RATED = {"rank": 1, "amount": 1, "rated": True}


@pytest.mark.parametrize(
    ("inputs", "path"),
    [
        ([], ""),
        (issue(None), "issuer"),
        (issue(company("eA")), "issuer.rating"),
        (issue(company("A", "a(RU)")), "issuer.sca"),
        (issue(company(pledged_assets_pct=140)), "issuer.pledged_assets_pct"),
        (issue(company(debt_load_category=6)), "issuer.debt_load_category"),
        (issue(company(debt_load_category=0)), "issuer.debt_load_category"),
        (issue(company(), coupon_deferral_years=-1), "instrument.coupon_deferral_years"),
        (issue(company(None), guarantor=government("A", "all")), "guarantor.covers_pct"),
        (issue(company(), recovery=recovery(7)), "recovery.funds"),
        (issue(company(), recovery=recovery({"method": "guess"})), "recovery.funds.method"),
        (issue(company(), recovery=selling("cash", 101)), "recovery.funds.assets[0].discount_pct"),
        (
            issue(company(), recovery=selling("cash", 5, exception=" ")),
            "recovery.funds.assets[0].exception",
        ),
        (issue(company(), recovery=recovering(1) | {"claims": [RATED, RATED]}), "recovery.claims"),
        (
            issue(company(), recovery=recovering(1) | {"claims": [RATED | {"amount": 0}]}),
            "recovery.claims[0]",
        ),
    ],
)
def test_an_impossible_value_is_one_fault_at_its_path(inputs, path):
    assert list(faults(inputs)) == [path]


def test_grades_are_read_whatever_the_keyboard():
    issuer = {"sector": "bank", "rating": "аа– (ru)", "sca": "А+"}
    read = CALCULATOR.read_inputs(issue(issuer)).issuer
    assert (read.rating, read.sca) == ("AA-(RU)", "a+")


def test_every_input_is_described_for_the_template():
    schema = CALCULATOR.inputs.model_json_schema()
    for model in (schema, *schema["$defs"].values()):
        assert [
            key for key, field in model["properties"].items() if "description" not in field
        ] == []

"""Section 9. The mapping table here is invented."""

import pytest

from ratingbook.domain.methodologies.calculator import IssuerInDefault
from tests.methodologies.acra_issue.builders import (
    company,
    faults,
    government,
    grades,
    issue,
    party,
    refusal,
    version,
    warnings,
)

TABLE = {"A": "AAA(RU)", "BB+": ["AA+(RU)", "AA(RU)"], "BB": "A+(RU)"}
SUPPLIED = version({"international_mapping": {"BBB": TABLE}})


def mapped(inputs=None, **international):
    inputs = inputs or issue(company(None))
    return inputs | {"international": {"sovereign_rating": "BBB", **international}}


@pytest.mark.parametrize(
    ("inputs", "parameters", "missing"),
    [
        (mapped(issue_rating="BB"), None, "table for a sovereign rated BBB"),
        (
            mapped(issue_rating="BB", sovereign_rating="B"),
            SUPPLIED,
            "table for a sovereign rated B.",
        ),
        (mapped(issue_rating="B"), SUPPLIED, "row B in"),
    ],
)
def test_a_table_or_row_that_the_agency_has_not_supplied_is_refused_by_name(
    inputs, parameters, missing
):
    refused = refusal(inputs, parameters)
    assert refused.rule.name == "international-mapping"
    assert missing in refused.problem


def test_the_lowest_option_is_indicated_and_the_committee_may_take_another():
    assert grades(mapped(issue_rating="BB"), SUPPLIED) == "A+"
    assert grades(mapped(issue_rating="BB+"), SUPPLIED) == "AA+ [AA] AA"


def test_the_issuers_rating_stands_in_for_an_unrated_issue():
    assert grades(mapped(issuer_rating="A"), SUPPLIED) == "AAA"
    subordinated = mapped(issue(company(None), "subordinated"), issuer_rating="A")
    assert "does not notch it" in warnings(subordinated, SUPPLIED)


def test_only_a_vehicle_or_a_supranational_may_use_the_issuers_rating_for_a_rated_issue():
    both = {"issue_rating": "BB", "issuer_rating": "A"}
    assert grades(mapped(**both), SUPPLIED) == "A+"
    assert grades(mapped(issue(party("ifi")), **both), SUPPLIED) == "AAA [A+] A+"
    vehicle = mapped(issue(party("other")), special_purpose_vehicle=True, **both)
    assert grades(vehicle, SUPPLIED) == "AAA [A+] A+"
    assert (
        grades(mapped(issue(party("ifi")), issue_rating="BB", issuer_rating="D"), SUPPLIED) == "A+"
    )


def test_a_weak_structure_counts_but_a_guarantee_does_not_count_twice():
    terms = issue(company("B"), guarantor=government("AAA"), weak_structure=True)
    assert grades(mapped(terms, issue_rating="BB"), SUPPLIED) == "A+ [A+] A"
    assert "not applied again" in warnings(mapped(terms, issue_rating="BB"), SUPPLIED)


def test_a_sovereign_or_a_default_is_not_mapped():
    sovereign = mapped(issue(party("sovereign")), issue_rating="BB")
    assert refusal(sovereign, SUPPLIED).rule.name == "sector-in-scope"
    assert isinstance(refusal(mapped(issue_rating="SD"), SUPPLIED), IssuerInDefault)


def test_there_must_be_an_international_grade_to_map():
    assert faults(mapped()) == {"international": "needs issue_rating or issuer_rating"}
    assert list(faults(mapped(issue_rating="BB(RU)"))) == ["international.issue_rating"]

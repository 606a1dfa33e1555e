from itertools import product

import pytest

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_ifi import CALCULATOR
from tests.methodologies.acra_ifi.given import factors, grades, member, rate, refusal, warns

BB_CATEGORY = factors(3, 4, 3, 3)
BB = BB_CATEGORY | {"sca.grade": "bb"}
CCC = factors(5, 5, 5, 5) | {"sca.grade": "ccc"}


def supported(*members, sca=BB):
    return rate(sca | {"members": list(members)})


def degree_step(**scorecard):
    steps = supported(member("A", "low", **scorecard)).steps
    return next(step for step in steps if step.name == "Degree of support: Northland")


def test_table_22_adds_up_the_points():
    for propensity, exclusivity, control in product(
        {"I": 4, "II": 0, "III": -4, "IV": -10}.items(),
        {"I": 12, "II": 6, "III": 3, "IV": 0}.items(),
        {"I": 4, "II": 3, "III": 1, "IV": 0}.items(),
    ):
        step = degree_step(propensity=propensity[0], exclusivity=exclusivity[0], control=control[0])

        assert int(step.inputs["points"]) == propensity[1] + exclusivity[1] + control[1]


@pytest.mark.parametrize(
    ("categories", "points", "degree"),
    [
        ("I I I", "20", "very high"),
        ("I II III", "11", "very high"),
        ("I II IV", "10", "high"),
        ("III I IV", "8", "high"),
        ("II II III", "7", "medium"),
        ("I IV III", "5", "medium"),
        ("I IV IV", "4", "low"),
        ("IV IV IV", "-10", "low"),
    ],
)
def test_table_21_gives_the_degree(categories, points, degree):
    propensity, exclusivity, control = categories.split()

    step = degree_step(propensity=propensity, exclusivity=exclusivity, control=control)

    assert (step.inputs["points"], step.result) == (points, degree)


@pytest.mark.parametrize(
    ("seca", "degree", "expected"),
    [
        ("A", "very high", "A- A- A"),
        ("A", "high", "BBB- BBB- BBB"),
        ("A", "medium", "BB+ BB+ BBB-"),
        ("A", "low", "BB BB BB+"),
        ("BB+", "high", "BB+ BB+ BB+"),  # never above the SECA
        ("BB", "very high", "BB BB BB"),  # never below the SCA
        ("BB-", "very high", "BB BB BB"),  # a weaker member changes nothing
        ("RD", "very high", "BB BB BB"),
        ("D", "high", "BB BB BB"),
    ],
)
def test_table_23_lifts_an_sca_of_bb(seca, degree, expected):
    assert grades(supported(member(seca, degree))) == expected


@pytest.mark.parametrize(
    ("seca", "expected", "warned"),
    [("BB+", "BB BB+ BB+", True), ("BBB-", "BB+ BBB- BBB-", True), ("BBB", "BBB- BBB- BBB", False)],
)
def test_very_high_support_never_indicates_less_than_high_would(seca, expected, warned):
    result = supported(member(seca, "very high"))

    assert grades(result) == expected
    assert warns(result, "no less than high support") == warned


@pytest.mark.parametrize(("seca", "expected"), [("B", "B B B"), ("B-", "CCC CCC CCC")])
def test_support_needs_an_seca_of_b(seca, expected):
    assert grades(supported(member(seca, "high"), sca=CCC)) == expected


def test_the_range_runs_over_every_sca_that_the_committee_may_pick():
    assert grades(supported(member("A", "medium"), sca=BB_CATEGORY)) == "BB BB+ BBB"


def test_each_end_is_the_best_members():
    capped, roomy = member("BBB-", "high"), member("AAA", "medium", "Eastmark")
    parity = member("BBB+", "very high", "Westmark")

    assert grades(supported(capped, roomy)) == "BBB- BBB- BBB-"
    assert grades(supported(capped, roomy, parity)) == "BBB BBB BBB+"
    assert grades(supported(capped, roomy, sca=BB_CATEGORY)) == "BB+ BBB- BBB"


def test_only_dominant_founders_count_if_there_are_any():
    strong = member("AAA", "very high", "Eastmark")

    assert grades(supported(strong, member("A", "low", dominant=True))) == "BB BB BB+"


def test_a_disregarded_founder_does_not_keep_the_others_from_counting():
    founder = member("A", "low", dominant=True, disregard=True)

    assert grades(supported(founder, member("AAA", "very high", "Eastmark"))) == "AA+ AA+ AAA"


@pytest.mark.parametrize(
    ("share", "degree", "warned"), [(7, "very high", True), (40, "medium", True), (7, "low", False)]
)
def test_a_small_or_weak_supporter_may_be_disregarded(share, degree, warned):
    result = supported(member("AAA", degree, share_pct=share, disregard=True))

    assert grades(result) == "BB BB BB"
    assert warns(result, "and/or") == warned


@pytest.mark.parametrize("degree", ["high", "very high"])
def test_a_large_and_strong_supporter_may_not_be_disregarded(degree):
    refused = refusal({"members": [member("AAA", degree, share_pct=7.01, disregard=True)]})

    assert refused.rule.name == "disregarded-member"


def test_the_trace_shows_where_an_seca_came_from():
    inputs = degree_step(entity="northland", seca_currency="national").inputs

    assert (inputs["entity"], inputs["seca_currency"]) == ("northland", "national")
    assert degree_step().inputs["seca_currency"] == "foreign"


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ([member("B", "very high")], "B- B- B"),
        ([member("A", "very high"), member("AA", "very high", "Eastmark")], "AA- AA- AA"),
        ([member("A", "very high"), member("AAA", "high", "Eastmark")], "A- A- A"),
        (
            [member("A", "very high", dominant=True), member("AAA", "very high", "Eastmark")],
            "A- A- A",
        ),
    ],
)
def test_very_high_support_gives_a_rating_without_an_sca(members, expected):
    result = CALCULATOR.calculate({"members": members})

    assert grades(result) == expected
    assert "sca" not in result.figures


@pytest.mark.parametrize(
    "members",
    [
        [],
        [member("AAA", "high")],
        [member("B-", "very high")],
        [member("SD", "very high")],
        [member("AAA", "very high", share_pct=5, disregard=True)],
        [member("AAA", "very high"), member("A", "low", "Eastmark", dominant=True)],
    ],
)
def test_without_such_support_an_sca_is_needed(members):
    with pytest.raises(Refusal) as refused:
        CALCULATOR.calculate({"members": members})

    assert refused.value.rule.name == "sca-needed"

from fractions import Fraction

import pytest

from ratingbook.domain.methodologies.acra_ifi import CALCULATOR, score_position
from tests.methodologies.acra_ifi import given
from tests.methodologies.acra_ifi.given import factors, grades, rate, refusal


@pytest.mark.parametrize(
    ("scores", "weighted", "expected"),
    [
        ((1, 1, 1, 1), "1", "AA- AAA AAA"),
        ((1, 2, 1, 1), "1.2", "AA- AAA AAA"),
        ((2, 1, 1, 1), "1.25", "AA- AA+ AAA"),
        ((2, 2, 1, 1), "1.45", "AA- AA+ AAA"),
        ((3, 1, 1, 1), "1.5", "AA- AA AAA"),
        ((3, 2, 1, 1), "1.7", "AA- AA AAA"),
        ((4, 1, 1, 1), "1.75", "AA- AA- AAA"),
        ((4, 2, 1, 1), "1.95", "AA- AA- AAA"),
        ((2, 2, 2, 2), "2", "A- A+ A+"),
        ((2, 2, 3, 2), "2.15", "A- A+ A+"),
        ((2, 3, 2, 2), "2.2", "A- A A+"),
        ((2, 2, 4, 2), "2.3", "A- A A+"),
        ((2, 3, 3, 2), "2.35", "A- A- A+"),
        ((3, 3, 2, 2), "2.45", "A- A- A+"),
        ((4, 2, 2, 2), "2.5", "BBB- BBB+ BBB+"),
        ((4, 2, 3, 2), "2.65", "BBB- BBB+ BBB+"),
        ((4, 3, 2, 2), "2.7", "BBB- BBB BBB+"),
        ((3, 2, 3, 3), "2.8", "BBB- BBB BBB+"),
        ((3, 3, 2, 3), "2.85", "BBB- BBB- BBB+"),
        ((3, 2, 4, 3), "2.95", "BBB- BBB- BBB+"),
        ((3, 3, 3, 3), "3", "BB- BB+ BB+"),
        ((3, 3, 4, 3), "3.15", "BB- BB+ BB+"),
        ((3, 4, 3, 3), "3.2", "BB- BB BB+"),
        ((3, 3, 5, 3), "3.3", "BB- BB BB+"),
        ((3, 4, 4, 3), "3.35", "BB- BB- BB+"),
        ((4, 4, 3, 3), "3.45", "BB- BB- BB+"),
        ((5, 3, 3, 3), "3.5", "B- B+ B+"),
        ((5, 3, 4, 3), "3.65", "B- B+ B+"),
        ((5, 4, 3, 3), "3.7", "B- B B+"),
        ((4, 3, 4, 4), "3.8", "B- B B+"),
        ((4, 4, 3, 4), "3.85", "B- B- B+"),
        ((4, 3, 5, 4), "3.95", "B- B- B+"),
        ((4, 4, 4, 4), "4", "C CCC CCC"),
        ((5, 5, 5, 5), "5", "C CCC CCC"),
    ],
)
def test_the_weighted_score_gives_a_category_and_proximity_a_grade_in_it(
    scores, weighted, expected
):
    result = rate(factors(*scores))

    assert result.figures["weighted_score"] == weighted
    assert grades(result) == expected
    assert result.figures["sca"] == result.indicated.lower()


BBB = factors(4, 3, 2, 2)


def test_the_committee_may_fix_the_sca_inside_its_category():
    result = rate(BBB | {"sca.grade": " ВВВ– "})

    assert grades(result) == "BBB- BBB- BBB-"
    assert not given.warns(result, "proximity")
    assert given.warns(rate(BBB), "proximity")


@pytest.mark.parametrize("grade", ["a-", "bb+", "d"])
def test_an_sca_outside_its_category_is_refused(grade):
    refused = refusal(BBB | {"sca.grade": grade})

    assert refused.rule.name == "sca-in-category"
    assert "bbb+, bbb, bbb-" in refused.remedy


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (BBB | {"sca.adjustment": 3}, "A- A A+"),
        (BBB | {"sca.adjustment": -3}, "BB- BB BB+"),
        (BBB | {"sca": {"grade": "bbb+", "adjustment": 1}}, "A- A- A-"),
        ({"sca.adjustment": 2}, "AA+ AAA AAA"),
        (factors(5, 5, 5, 5) | {"sca.adjustment": -1}, "C CC CC"),
    ],
)
def test_the_analytical_adjustment_moves_the_whole_range_within_the_scale(changes, expected):
    result = rate(changes)

    assert grades(result) == expected
    assert result.figures["sca"] == result.indicated.lower()


@pytest.mark.parametrize("notches", [-4, 4])
def test_the_analytical_adjustment_is_three_notches_at_most(notches):
    assert refusal({"sca.adjustment": notches}).rule.source == "ACRA IFI Methodology §4.5"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (BBB, ("27/10", "8/3", "17/6")),
        (BBB | {"sca.grade": "bbb"}, ("27/10", "5/2", "3")),
        (factors(2, 2, 2, 2), ("2", "2", "13/6")),
        (factors(1, 1, 1, 1), ("1", None, "5/4")),
        (factors(5, 5, 5, 5), ("5", "4", None)),
    ],
)
def test_the_position_gives_the_thresholds_on_both_sides_of_the_score(changes, expected):
    inputs = CALCULATOR.read_inputs(given.changed(given.STRONG, changes))

    position = score_position(inputs, CALCULATOR.published)

    assert position.figure == "weighted_score"
    found = (position.score, position.up_at, position.down_at)
    assert found == tuple(each and Fraction(each) for each in expected)


def test_members_alone_have_no_position():
    inputs = CALCULATOR.read_inputs({"members": [given.member("A", "very high")]})

    assert score_position(inputs, CALCULATOR.published) is None

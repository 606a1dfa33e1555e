from datetime import date

import pytest

from ratingbook.domain.governance.charters import built_in_calculator
from ratingbook.domain.methodologies.exceptions import calculator_exceptions
from tests.methodologies.acra_ifi.given import changed
from tests.methodologies.acra_issue.builders import company, government, issue, surety
from tests.methodologies.raex_sovereign.countries import country

IFI = built_in_calculator("acra-ifi").example  # in the category bbb, with series to 2025


def found(methodology, inputs, grade=None, sca=None, on=date(2026, 3, 2)):
    calculator = built_in_calculator(methodology)
    stored = calculator.read_inputs(inputs).model_dump(
        mode="json", by_alias=True, exclude_unset=True
    )
    calculation = calculator.calculate(inputs)
    return dict(
        calculator_exceptions(methodology, stored, calculation, grade=grade, sca=sca, on=on)
    )


@pytest.mark.parametrize(
    ("choice", "inside", "outside"),
    [
        ({}, ["bbb+", "bbb-", None], ["a-", "bb+"]),
        ({"grade": "bbb"}, ["bbb+", "bbb-"], ["a-", "bb+"]),
        ({"adjustment": 2}, ["a", "bbb+"], ["a+", "bbb"]),
    ],
)
def test_an_sca_outside_the_category_as_adjusted(choice, inside, outside):
    inputs = changed(IFI, {"sca": choice})
    assert [found("acra-ifi", inputs, sca=sca) for sca in inside] == [{}] * len(inside)
    for sca in outside:
        assert (
            f"The SCA {sca} is outside" in found("acra-ifi", inputs, sca=sca)["sca_outside_range"]
        )


@pytest.mark.parametrize(
    ("guarantor", "highest_without", "lowest_with"),
    [
        (None, "A(RU)", "A+(RU)"),
        (government("AAA", covers_pct=99), "A(RU)", "A+(RU)"),
        (surety(company("AA")), "AA(RU)", "AA+(RU)"),
        (surety(company("BBB")), "A(RU)", "A+(RU)"),
    ],
)
def test_an_uplift_is_a_grade_above_every_party(guarantor, highest_without, lowest_with):
    inputs = issue(company("A"), "secured", guarantor=guarantor)
    assert found("acra-issue", inputs, grade=highest_without) == {}
    assert f"{lowest_with} is above" in found("acra-issue", inputs, grade=lowest_with)["uplift"]


def test_a_government_guarantee_is_no_uplift():
    assert found("acra-issue", issue(company("A"), guarantor=government("AAA")), "AAA(RU)") == {}


def test_other_factors_beyond_two_a_side_or_without_a_reason():
    other = {"factor": "other", "score": 0.125, "reason": "Sanctions."}
    assert found("raex-sovereign", country({"support": [other] * 2, "stress": [other] * 2})) == {}
    assert found(
        "raex-sovereign", country({"support": [other] * 3, "stress": [other | {"reason": None}]})
    ) == {
        "other_factors": "The inputs list 3 other support factors, where Annex 1 has 2, "
        "and 1 other stress factor with no reason."
    }


@pytest.mark.parametrize(
    ("methodology", "series"),
    [("acra-ifi", "capital.roe_pct"), ("raex-sovereign", "banking.assets_to_gdp_pct")],
)
def test_a_series_is_stale_from_the_third_year_after_its_last(methodology, series):
    inputs = built_in_calculator(methodology).example
    assert found(methodology, inputs, on=date(2027, 12, 31)) == {}
    sentence = found(methodology, inputs, on=date(2028, 1, 1))["stale_inputs"]
    assert f"{series} ends in 2025" in sentence


@pytest.mark.parametrize(
    ("methodology", "inputs"), [("in-house", {}), ("acra-issue", {"issuer": 3}), ("acra-ifi", IFI)]
)
def test_it_never_raises(methodology, inputs):
    on = date(2026, 3, 2)
    assert calculator_exceptions(methodology, inputs, None, grade="?", sca="?", on=on) == []

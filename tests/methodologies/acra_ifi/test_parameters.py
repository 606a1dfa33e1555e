import json
from hashlib import sha256

import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.acra_ifi import CALCULATOR
from ratingbook.domain.scales import SCA
from tests.methodologies.acra_ifi.given import factors, grades, member, rate, score, version

ALL_GRADES = SCA.grades


def categories(limit, better=ALL_GRADES[:4], worse=ALL_GRADES[4:]):
    return [{"under": limit, "result": better}, {"at_least": limit, "result": worse}]


def test_the_published_version_does_not_change_by_accident():
    published = json.dumps(CALCULATOR.published.model_dump(mode="json"), sort_keys=True)
    result = CALCULATOR.calculate(CALCULATOR.example)

    assert sha256(published.encode()).hexdigest()[:16] == "4cfd7a2652d225c6"
    assert grades(result) == "BBB BBB A"
    assert result.figures == {
        "business_profile": "3",
        "capital_adequacy_pct": "21.9512195122",
        "capital_adequacy": "2",
        "asset_quality": "4",
        "risk_profile": "4",
        "funding": "3",
        "liquidity": "3",
        "funding_and_liquidity": "3",
        "weighted_score": "2.95",
        "sca": "bbb-",
    }


def test_the_published_parameters_read_back_the_same():
    assert version({}) == CALCULATOR.published


def test_new_weights_change_the_score_but_not_the_names_of_the_steps():
    result = rate(
        {}, version({"weights_pct.business_profile": 50, "weights_pct.funding_and_liquidity": 15})
    )

    assert (result.figures["weighted_score"], result.indicated) == ("2", "A+")
    assert [step.name for step in result.steps] == [step.name for step in rate({}).steps]


def test_new_bands_matrices_ranges_and_caps_take_effect():
    rows = [{"at_least": 30, "result": 1}, {"under": 30, "result": 4}]
    wide = version({"funding.adjustments.maturity.lowest": -4, "funding.most_steps": 3})

    assert score("Capital adequacy", {}, version({"capital.adequacy_pct.rows": rows})) == 4
    assert score("Funding", {}, version({"funding.matrix": [[2, 2, 2]] * 3})) == 2
    assert score("Funding", {"funding.adjustments.maturity": -4}, wide) == 4


def test_proximity_follows_new_categories():
    assert rate({}, version({"sca.categories.rows": categories(3)})).indicated == "AA+"


def test_new_support_takes_effect():
    changes = factors(3, 4, 3, 3) | {"sca.grade": "bb", "members": [member("A", "medium")]}

    assert grades(rate(changes, version({"support.notches.medium.highest": 4}))) == "BB+ BB+ BBB+"
    assert grades(rate(changes, version({"support.lowest_seca": "AA"}))) == "BB BB BB"
    assert grades(rate(changes, version({"support.control.IV": 9}))) == "A- A- A"


def test_very_high_support_keeps_up_with_a_more_generous_high():
    changes = factors(3, 4, 3, 3) | {"sca.grade": "bb", "members": [member("A", "very high")]}
    notches = {"very_high": {"lowest": -5, "highest": -5}, "high": {"lowest": 4, "highest": 5}}

    result = rate(
        changes, version({f"support.notches.{key}": span for key, span in notches.items()})
    )

    assert grades(result) == "BB+ BBB+ BBB+"


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("weights_pct.risk_profile", 16, "add up to 100, not 101"),
        ("capital.roe_weights_pct", [], "add up to 100, not 0"),
        (
            "capital.adequacy_pct.rows",
            [{"under": 8, "result": 5}, {"over": 8, "result": 1}],
            "gap at 8",
        ),
        ("capital.adequacy_pct.rows", [{"result": 6}], "less than or equal to 5"),
        ("capital.adjustments.tier2", {"lowest": 0, "highest": 1}, "exactly these keys"),
        ("capital.adjustments.tier1.lowest", 1, "must include 0"),
        ("asset_quality.largest_country_pct.rows", [{"result": 5}], "5 lines of 5"),
        ("risk.matrix", [[1, 1, 1]] * 4, "5 lines of 3"),
        ("risk.matrix", [[3, 3, 3]] * 5, "lenient_score must not be worse"),
        ("funding.matrix", [[1, 2, 3], [2, 3], [3, 4, 5]], "3 lines of 3"),
        ("funding.most_steps", -1, "greater than or equal to 0"),
        ("liquidity.matrix", [], "4 lines of 5"),
        ("funding_and_liquidity", [[1] * 5] * 4, "5 lines of 5"),
        ("sca.categories.rows", categories(2, better=["aaa"]), "each grade from aaa to c"),
        ("sca.categories.rows", categories(2, ALL_GRADES[4:], ALL_GRADES[:4]), "each grade"),
        ("sca.categories.rows", categories(1), "over 1 and at most 5"),
        ("support.lowest_seca", "Z", "not a grade"),
        ("support.control", {"I": 1}, "exactly these keys"),
        ("support.notches.high.lowest", 4, "lowest must not be over highest"),
    ],
)
def test_a_version_that_could_not_be_calculated_is_malformed(path, value, fault):
    with pytest.raises(InvalidInput, match=fault):
        version({path: value})

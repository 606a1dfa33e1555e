import pytest

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.acra_ifi import CALCULATOR
from tests.methodologies.acra_ifi.given import STRONG, changed, member, rate

ALONE = {"members": [member("A", "very high")]}
SCORECARD = {"capital", "asset_quality", "risk", "funding", "liquidity"}


def faults(data):
    with pytest.raises(InvalidInput) as invalid:
        CALCULATOR.calculate(data)
    return {fault.path: fault.message for fault in invalid.value.faults}


def test_every_fault_is_reported_at_once_at_its_path():
    changes = {
        "capital.asets": 1,
        "asset_quality.largest_country_pct": 140,
        "risk": None,
        "members": [member("AAA+", "low")],
    }

    assert faults(changed(STRONG, changes)) == {
        "capital.asets": "is not a known key. Did you mean assets or adjustments?",
        "asset_quality.largest_country_pct": "must be at least 0 and at most 100, not 140",
        "risk": "is required",
        "members[0].seca": "AAA+ is not a grade on the acra-international scale. "
        "The nearest grades are AAA, AA+.",
    }


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("capital.assets", 0, "over 0"),
        ("capital.assets", None, "is required"),
        ("capital.total_capital", float("nan"), "finite number"),
        ("capital.total_capital", True, "finite number"),
        ("capital.deductions", -1, "at least 0"),
        ("capital.roe_pct", {2022: 1, 2024: 1}, "miss no year"),
        ("capital.adjustments.tier1", 0.5, "whole number"),
        ("capital.adjustments.tier1", True, "whole number"),
        (
            "capital",
            {"total_capital": 1, "assets": 5, "liquid_short_term_assets": 5},
            "less than assets",
        ),
        ("risk.management", "good", "'adequate', 'satisfactory' or 'weak'"),
        ("risk.lenient", "yes", "boolean"),
        ("funding.liabilities", {}, "an amount over 0"),
        ("funding.liabilities", {"bonds": 0}, "an amount over 0"),
        ("funding.liabilities", {"bonds": 1, "bonds ": 2}, "more than once"),
        ("funding.liabilities", {"interbank": 1, "Interbank": 2}, "more than once"),
        ("liquidity.hla_to_assets_pct", [], "at least 1 item"),
        ("sca.grade", "ebbb", "not a grade"),
        ("members", [member("A", "low"), member("B", "low")], "Northland is listed more than once"),
        ("members", [member("A", "low", name, entity="x") for name in "ab"], "x is listed more"),
        ("members", [member("A", "low", name, share_pct=51) for name in "ab"], "add up to 102%"),
    ],
)
def test_an_impossible_value_is_malformed(path, value, words):
    assert words in faults(changed(STRONG, {path: value}))[path]


def test_a_member_that_names_its_entity_still_needs_an_seca():
    state = member(None, "very high", entity="northland")

    assert faults({"members": [state]}) == {"members[0].seca": "is required"}


@pytest.mark.parametrize(
    "data",
    [
        {},
        ALONE | {"sca": {"grade": "a"}},
        ALONE | {"business_profile": {"adjustments": {"strategy": 1}}},
    ],
)
def test_anything_but_members_alone_needs_the_whole_scorecard(data):
    assert faults(data) == dict.fromkeys(SCORECARD, "is required")


def test_half_a_scorecard_is_not_ignored_beside_members():
    assert set(faults(ALONE | {"risk": STRONG["risk"]})) == SCORECARD - {"risk"}


def test_a_null_means_that_an_optional_input_is_absent():
    paths = (
        "business_profile",
        "capital.deductions",
        "risk.lenient",
        "risk.adjustments",
        "members",
    )
    blanks = {"capital": None, "sca": {"grade": None, "adjustment": 0}}

    assert rate(dict.fromkeys(paths)) == rate({})
    assert CALCULATOR.calculate(ALONE | blanks) == CALCULATOR.calculate(ALONE)


@pytest.mark.parametrize("data", [CALCULATOR.example, STRONG, ALONE])
@pytest.mark.parametrize("exclude_unset", [True, False])
def test_stored_inputs_read_back_the_same(data, exclude_unset):
    inputs = CALCULATOR.read_inputs(data)

    stored = inputs.model_dump(mode="json", by_alias=True, exclude_unset=exclude_unset)

    assert CALCULATOR.read_inputs(stored) == inputs


def test_every_input_is_described():
    schema = CALCULATOR.inputs.model_json_schema()

    for model in (schema, *schema["$defs"].values()):
        assert [
            name for name, field in model["properties"].items() if "description" not in field
        ] == []

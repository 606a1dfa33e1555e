"""What holds for any issue."""

from hypothesis import given, settings
from hypothesis import strategies as st

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue import CALCULATOR
from ratingbook.domain.scales import ACRA_NATIONAL, SCA
from tests.methodologies.acra_issue.builders import government, issue, recovery

seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)
ratings = st.sampled_from(ACRA_NATIONAL.all_grades)
sometimes = st.sampled_from([None, None, False, True])
PARTY = {
    "sector": st.sampled_from(["nonfinancial", "bank", "insurance", "leasing", "regional"]),
    "rating": ratings,
    "sca": st.sampled_from([*SCA.all_grades, None]),
    "capital_adequacy": st.sampled_from([None, "weak"]),
    "operating_surety_pct": st.sampled_from([None, 79, 80]),
    "liquidity_category": st.sampled_from([None, 3, 4]),
    "only_senior_unsecured_debt": sometimes,
}
GUARANTEE = {
    "kind": st.sampled_from(["government", "surety"]),
    "covers_pct": st.sampled_from([100, 60]),
}
CLASSES = [
    "senior_unsecured",
    "secured",
    "subordinated",
    "perpetual",
    "convertible",
    "core_capital",
]
claims = st.fixed_dictionaries({"rank": st.integers(1, 3), "amount": st.integers(0, 100)})
assets = st.fixed_dictionaries(
    {
        "type": st.sampled_from(["other", "fixed_assets"]),
        "book_value": st.integers(0, 300),
        "discount_pct": st.sampled_from([25, "100/3", 75]),
    }
)
recoveries = st.builds(
    lambda others, assets: recovery(
        {"method": "liquidation", "assets": assets},
        [*others, {"rank": 2, "amount": 90, "rated": True}],
    ),
    st.lists(claims, max_size=3),
    st.lists(assets, min_size=1, max_size=3),
)
issues = st.builds(
    issue,
    st.fixed_dictionaries(PARTY),
    st.sampled_from(CLASSES),
    guarantor=st.none() | st.fixed_dictionaries(PARTY | GUARANTEE),
    recovery=recoveries,
    weak_structure=sometimes,
    compensator_rating=st.none() | ratings,
    coupon_deferral_years=st.sampled_from([None, 1, 3, 7]),
    dividend_stopper=sometimes,
    may_be_written_off=sometimes,
)


def outcome(inputs):
    try:
        return CALCULATOR.calculate(inputs)
    except Refusal as refused:
        return refused.rule.name


def ranks(result):
    return [ACRA_NATIONAL.rank(grade) for grade in (result.best, result.indicated, result.worst)]


def assert_no_worse(improved, inputs):
    after, before = outcome(improved), outcome(inputs)
    if not isinstance(after, str) and not isinstance(before, str):
        assert all(new <= old for new, old in zip(ranks(after), ranks(before), strict=True))


@seeded
@given(issues)
def test_a_result_is_in_order_and_its_steps_have_unique_names(inputs):
    result = outcome(inputs)
    if not isinstance(result, str):
        assert ranks(result) == sorted(ranks(result))
        assert not ACRA_NATIONAL.is_default(result.worst)
        assert len({step.name for step in result.steps}) == len(result.steps)


@seeded
@given(issues)
def test_stored_inputs_read_back_and_the_order_of_lists_never_matters(inputs):
    read = CALCULATOR.read_inputs(inputs)
    stored = read.model_dump(mode="json", by_alias=True, exclude_unset=True)
    assert CALCULATOR.read_inputs(stored) == read
    stored["recovery"]["claims"].reverse()
    stored["recovery"]["funds"]["assets"].reverse()
    assert outcome(stored) == outcome(inputs)


@seeded
@given(issues, assets, st.sampled_from(ACRA_NATIONAL.grades))
def test_more_assets_a_better_sca_or_a_government_guarantee_never_hurt(inputs, asset, rating):
    funds = inputs["recovery"]["funds"]
    richer = inputs["recovery"] | {"funds": funds | {"assets": [*funds["assets"], asset]}}
    assert_no_worse(inputs | {"recovery": richer}, inputs)
    if inputs["issuer"]["sca"] in SCA.grades:
        stronger = inputs["issuer"] | {"sca": SCA.notch(inputs["issuer"]["sca"], 1)}
        assert_no_worse(inputs | {"issuer": stronger}, inputs)
    guaranteed = inputs | {"guarantor": government("AAA") | {"rating": rating}}
    assert_no_worse(guaranteed, inputs | {"guarantor": None})


@seeded
@given(issues, st.sampled_from(ACRA_NATIONAL.grades))
def test_a_better_rating_never_lowers_the_indicated_grade_of_uncompensated_debt(inputs, rating):
    """With a compensator it can: the party may rise above it, and lose the compensation."""
    inputs = inputs | {"instrument": inputs["instrument"] | {"compensator_rating": None}}
    before, after = (
        outcome(inputs | {"issuer": inputs["issuer"] | {"rating": grade}})
        for grade in (rating, ACRA_NATIONAL.notch(rating, 1))
    )
    if not isinstance(after, str) and not isinstance(before, str):
        assert ACRA_NATIONAL.notches(before.indicated, after.indicated) >= 0


@seeded
@given(issues, st.booleans())
def test_an_issuer_in_default_is_refused_as_such_only_if_nothing_else_is_wrong(inputs, analysed):
    inputs = inputs | {
        "guarantor": None,
        "instrument": inputs["instrument"] | {"compensator_rating": None},
        "recovery": inputs["recovery"] if analysed else None,
    }
    at_c, in_default = (
        outcome(inputs | {"issuer": inputs["issuer"] | {"rating": grade}})
        for grade in ("C(RU)", "D(RU)")
    )
    assert in_default == (at_c if isinstance(at_c, str) else "default-not-notched")

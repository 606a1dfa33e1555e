import random
from copy import deepcopy

import pytest

from ratingbook.domain.errors import InvalidInput, Refusal
from ratingbook.domain.governance.charters import built_in_calculator
from ratingbook.domain.methodologies.fields import put, value_at
from ratingbook.domain.scales import LONG_TERM
from tests.given import WHY, adopt, entity
from tests.methodologies.acra_ifi.given import STRONG, member
from tests.methodologies.acra_issue.builders import company, issue, party


def without(inputs, *paths):
    inputs = deepcopy(inputs)
    for path in paths:
        put(inputs, path, None)
    return inputs


def gaps(found):
    return [(gap.path, gap.notches) for gap in found.gaps]


@pytest.mark.parametrize("methodology", ["acra-issue", "acra-ifi", "raex-sovereign"])
def test_with_nothing_missing_the_range_is_the_calculators(calculations, methodology):
    inputs = calculations.example(methodology)
    found, real = (
        calculations.trial(methodology, inputs),
        calculations.calculate(methodology, inputs),
    )
    assert (found.best, found.worst, found.gaps) == (real.best, real.worst, ())


def test_a_sovereigns_gaps_are_ranked_by_their_weight(calculations):
    paths = ("structure.borders_score", "economy.unemployment_pct", "economy.inflation_pct")
    inputs = without(calculations.example("raex-sovereign"), *paths)

    found = calculations.trial("raex-sovereign", inputs)

    # Inflation and unemployment weigh 5% each, and borders a seventh of 5%. A notch is 0.05.
    assert gaps(found) == [(paths[2], "2"), (paths[1], "2"), (paths[0], "0.29")]
    assert (found.best, found.worst) == ("BBB+", "BB-")


def test_each_of_a_sovereigns_inputs_is_tried_at_both_ends_of_its_table(calculations):
    found = calculations.trial("raex-sovereign", {"rating_currency": "national"})

    # Three indicators, and negative rankings, never score above 0; positive rankings never below.
    never_reached = 8 / 5 + 2 * 13.5 / 12 + 2 * 5 / 7
    omitted = 8 / 4 - 8 / 5  # without the optional reserves, indexed debt is a quarter of its group
    indexed_debt = 8 / 4  # which is optional too, and scores 0
    span = (200 - never_reached - omitted - indexed_debt) / 5
    assert sum(float(gap.notches) for gap in found.gaps) == pytest.approx(span, abs=0.1)
    assert (found.best, found.worst) == ("AAA", "D")


@pytest.mark.parametrize("methodology", ["acra-ifi", "raex-sovereign"])
@pytest.mark.parametrize("seed", range(6))
def test_the_real_result_lies_in_the_range_whatever_is_left_out(calculations, methodology, seed):
    inputs = calculations.example(methodology)
    entries = built_in_calculator(methodology).fields.entries()
    required = [each.path for each in entries if each.required and value_at(inputs, each.path)]
    left_out = random.Random(seed).sample(required, 4)

    found = calculations.trial(methodology, without(inputs, *left_out))

    real = calculations.calculate(methodology, inputs)
    assert {gap.path for gap in found.gaps} == set(left_out)
    assert LONG_TERM.lies_within(real.best, found.best, found.worst)
    assert LONG_TERM.lies_within(real.worst, found.best, found.worst)


def test_a_series_that_lacks_a_year_is_a_gap_and_a_wrong_value_is_an_error(calculations):
    inputs = calculations.example("raex-sovereign")
    del inputs["markets"]["fdi_to_gdp_pct"]["2022"]
    assert gaps(calculations.trial("raex-sovereign", inputs)) == [("markets.fdi_to_gdp_pct", "1.4")]

    inputs["economy"]["unemployment_pct"] = 140
    with pytest.raises(InvalidInput) as invalid:
        calculations.trial("raex-sovereign", inputs)
    assert [fault.path for fault in invalid.value.faults] == ["economy.unemployment_pct"]


def test_a_version_changes_the_range(book):
    weights = {"group_weights_pct": {"unemployment": 10, "geography": 0}}
    adopt(book, "raex-sovereign", material=False, parameters=weights)
    inputs = without(book.calculations.example("raex-sovereign"), "economy.unemployment_pct")

    assert gaps(book.calculations.trial("raex-sovereign", inputs))[0][1] == "4"


def test_an_ifi_without_liquidity_or_a_members_grade(calculations):
    found = calculations.trial("acra-ifi", without(STRONG, "liquidity") | {"sca": {"grade": "aa"}})
    assert (found.best, found.worst) == ("AAA", "BBB-")
    assert found.warnings == ("sca.grade is set aside while the scorecard has gaps.",)

    alone = calculations.trial("acra-ifi", {"members": [member(None, "very high")]})
    assert (alone.best, alone.worst, alone.gaps[0].path) == ("AAA", "B-", "members[0].seca")
    assert "sca-needed" in alone.warnings[0]


@pytest.mark.parametrize(
    ("methodology", "inputs", "path"),
    [
        ("acra-ifi", {}, "capital.assets"),
        (
            "acra-ifi",
            STRONG | {"members": [member("AAA", "high", None)] * 2, "risk": {}},
            "risk.management",
        ),
        ("acra-issue", {}, "recovery"),
    ],
)
def test_a_gap_counts_even_if_it_changes_nothing_at_either_end(
    calculations, methodology, inputs, path
):
    assert float(dict(gaps(calculations.trial(methodology, inputs)))[path]) > 0


def test_an_input_that_an_issue_turns_out_to_need_is_a_gap(calculations):
    found = calculations.trial("acra-issue", issue(company("BB")))
    assert (found.best, found.worst, gaps(found)) == ("BB+(RU)", "B(RU)", [("recovery", "4")])

    core = calculations.trial("acra-issue", issue(party("bank", "A"), "core_capital"))
    assert [gap.path for gap in core.gaps] == ["issuer.sca"]


def test_a_refusal_that_no_missing_value_could_lift_stands(calculations):
    with pytest.raises(Refusal, match="regional-instrument-class"):
        calculations.trial("acra-issue", issue(party("regional"), "subordinated"))


def test_a_calculator_without_grades_only_lists_its_gaps(calculations):
    inputs = without(calculations.example("raex-corporate"), "cash")
    found = calculations.trial("raex-corporate", inputs)
    assert (found.best, gaps(found)) == (None, [("cash", None)])


def test_inputs_that_pass_a_trial_cannot_back_a_decision(book):
    inputs = without(STRONG, "risk.management")
    best = book.calculations.trial("acra-ifi", inputs).best
    with pytest.raises(InvalidInput, match=r"risk\.management: is required"):
        book.actions.assign(
            entity(book, "ifi", "ifi"), best, methodology="acra-ifi", inputs=inputs, **WHY
        )

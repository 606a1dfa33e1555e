import re
from copy import deepcopy
from functools import cache

import pytest

from ratingbook.domain.errors import InvalidInput, Refusal
from ratingbook.domain.methodologies import acra_ifi, raex_sovereign
from ratingbook.domain.methodologies.sensitivity import Sensitivity, sensitivity
from ratingbook.domain.scales import LONG_TERM
from tests.methodologies.acra_ifi.given import changed, member, version

BANK = acra_ifi.CALCULATOR.example


@cache
def of_example(package):
    return sensitivity(package.CALCULATOR, package.score_position, package.CALCULATOR.example)


def of_bank(data, parameters=None):
    return sensitivity(acra_ifi.CALCULATOR, acra_ifi.score_position, data, parameters)


def values(direction):
    return {change.path: change.value for change in direction.changes}


def applied(data, change):
    """The inputs as a user would edit them, from the change's path and value alone."""
    data = place = deepcopy(data)
    *parents, last = re.findall(r"[^.\[\]]+", change.path)
    for key in parents:
        place = place[int(key)] if isinstance(place, list) else place.setdefault(key, {})
    value = {"true": True, "false": False}.get(change.value, change.value)
    place[int(last) if isinstance(place, list) else last] = value
    return data


@pytest.mark.parametrize("package", [acra_ifi, raex_sovereign])
def test_every_change_gives_the_grade_that_it_names(package):
    calculator, result = package.CALCULATOR, of_example(package)
    stored = calculator.read_inputs(calculator.example).model_dump(mode="json", exclude_unset=True)

    for direction, sign in ((result.up, 1), (result.down, -1)):
        assert direction.changes
        for change in direction.changes:
            assert calculator.calculate(applied(stored, change)).indicated == change.grade
            assert sign * LONG_TERM.notches(result.indicated, change.grade) > 0
    assert result.untried == ()
    assert Sensitivity.model_validate_json(result.model_dump_json()) == result


def test_the_score_is_measured_against_the_next_step_each_way():
    result = of_example(acra_ifi)

    assert (result.indicated, result.figure, result.score) == ("BBB", "weighted_score", "2.95")
    assert (result.up.threshold, result.up.distance) == ("2.8333333333", "0.1166666667")
    assert (result.down.threshold, result.down.distance) == ("3", "0.05")


def test_a_number_stops_at_the_first_readable_value_past_the_boundary():
    up, down = values(of_example(acra_ifi).up), values(of_example(acra_ifi).down)

    assert up["capital.total_capital"] == "2100"  # 25% of 8,200, after deductions of 50
    assert down["capital.total_capital"] == "1270"  # 1,280 is exactly 15%
    assert up["asset_quality.largest_country_pct"] == "29.9"
    assert up["liquidity.hla_to_short_term_liabilities[1]"] == "1.5"


def test_an_adjustment_that_was_not_entered_moves_from_zero_in_whole_steps():
    changes = of_example(acra_ifi).down.changes

    found = next(change for change in changes if change.path == "funding.adjustments.maturity")

    assert (found.present, found.value, found.grade) == ("0", "-2", "BB")


def test_a_value_that_is_refused_is_no_candidate():
    # It would lift the grade, but authorized capital is not over 1.5 times capital.
    path = "capital.adjustments.authorized_capital"

    assert path not in values(of_example(acra_ifi).up)
    assert values(of_bank(changed(BANK, {"capital.authorized_capital": 3000})).up)[path] == "1"


def test_a_value_just_short_of_a_refusal_is_found():
    # Capital scores a step better from 2,100, and over 2,150 loses its adjustment's condition.
    capital = {
        "capital.authorized_capital": 3150,
        "capital.adjustments": {"authorized_capital": 1, "tier1": -1},
    }

    assert values(of_bank(changed(BANK, capital)).up)["capital.total_capital"] == "2100"


def test_grades_choices_and_flags_are_tried_nearest_first_even_with_no_score():
    members = [member("A", "very high"), member("BBB", "very high", "Eastmark")]

    result = of_bank({"members": members})

    assert (result.indicated, result.score, result.up.distance) == ("A-", None, None)
    assert values(result.up) == {"members[0].seca": "A+", "members[1].seca": "A+"}
    assert values(result.down) == {
        "members[0].seca": "A-",
        "members[0].propensity": "IV",
        "members[0].exclusivity": "IV",
        "members[1].dominant": "true",
    }


def test_nothing_lifts_the_best_grade():
    top = version({"sca.adjustment.highest": 18})

    result = of_bank(changed(BANK, {"sca.adjustment": 18}), top)

    assert (result.indicated, result.up.changes) == ("AAA", ())


def test_a_versions_parameters_are_used():
    rows = [{"at_least": 30, "result": 1}, {"under": 30, "result": 2}]

    result = of_bank(BANK, version({"capital.adequacy_pct.rows": rows}))

    assert values(result.up)["capital.assets"] == "6200"  # 1,800 is 30% of 6,200 + 700 - 900


def test_only_the_latest_year_of_a_series_moves():
    result = of_example(raex_sovereign)
    paths = [change.path for change in result.up.changes + result.down.changes]

    assert {year for path in paths for year in re.findall(r"\[(\d{4})]", path)} == {"2025"}


def test_a_score_in_eighths_moves_in_eighths():
    assert values(of_example(raex_sovereign).down)["stress[0].score"] == "0.375"


def test_asking_for_the_other_currency_is_not_a_change_of_grade():
    calculator = raex_sovereign.CALCULATOR
    risky = {
        "currency.status": "risky",
        "currency.fx_restrictions": True,
        "currency.fx_debt_to_gdp_pct": 90,
        "currency.fx_debt_to_revenue_pct": 300,
        "currency.in_trade_organization": False,
        "currency.has_international_financing": False,
        "currency.reserves_to_fx_debt_pct": 1,
    }
    data = changed(calculator.example, risky | {"rating_currency": "foreign"})
    figures = calculator.calculate(data).figures

    result = sensitivity(calculator, raex_sovereign.score_position, data)

    assert figures["national_grade"] != figures["foreign_grade"]
    assert "rating_currency" not in values(result.up)


def test_a_very_long_search_ends_and_says_what_it_left_out(monkeypatch):
    monkeypatch.setattr("ratingbook.domain.methodologies.sensitivity._MOST_WORK", 1000)

    result = of_bank(BANK)

    assert result.untried[-1] == "members[2].disregard"
    assert values(result.up)
    assert not set(result.untried) & set(values(result.up))


def test_inputs_that_give_no_grade_fail_as_they_do_in_a_calculation():
    with pytest.raises(InvalidInput):
        of_bank({})
    with pytest.raises(Refusal):
        of_bank({"members": []})

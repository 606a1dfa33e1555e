"""What a version can change, and which changes are rejected."""

from fractions import Fraction

import pytest

from ratingbook.domain.methodologies.raex_sovereign import CALCULATOR
from tests.methodologies.raex_sovereign.countries import (
    ABSENT,
    faults,
    figure,
    rate,
    score,
    version,
    warned,
    years,
)


def split_at(limit, below, above):
    return [{"under": limit, "result": below}, {"at_least": limit, "result": above}]


def test_the_published_parameters_read_back_the_same():
    assert version({}) == CALCULATOR.published


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("group_weights_pct.budget", 8, "must add up to 100, not 101"),
        ("group_weights_pct.budgets", 0, "Did you mean budget?"),
        ("group_weights_pct.budget", ABSENT, "budget is missing"),
        ("year_weights_pct", [50, 40], "must add up to 100, not 90"),
        ("year_weights_pct", [], "must add up to 100, not 0"),
        ("year_weights_pct", [50, 10, 10, 10, 10, 10], "at most 5"),
        ("indicator_weights.budget.fiscal_balance", -1, "at least 0"),
        ("indicator_weights.budget.bond_spread", 1, "budget.bond_spread is not a known key"),
        ("indicator_weights.budget", ABSENT, "budget is missing"),
        ("indicator_weights.population.population_growth", 0, "population needs a weight over 0"),
        ("tables.imports.rows", [{"under": 1, "result": 0}, {"over": 2, "result": 0}], "gap"),
        ("tables.imports.rows", split_at(50, 0, -2), "at least -1"),
        ("tables.imports", ABSENT, "imports is missing"),
        ("ramps.fdi_change.best", -1, "two different benchmarks"),
        ("choices.currency_status.risky", ABSENT, "currency_status.risky is missing"),
        ("support.step", 0, "over 0"),
        ("stress.highest_scores.wars", 1, "Did you mean war?"),
        ("grades.rows", split_at(0, "B", "AAA+"), "The nearest grades are AAA"),
        ("grades.rows", split_at(0, "B", "eA"), "not a grade"),
        ("grades.rows", split_at(0, "A", "B"), "a higher score must give a better grade"),
        ("grades.rows", split_at(0, "A", "A"), "a higher score must give a better grade"),
    ],
)
def test_a_bad_change_is_rejected_with_its_cause(path, value, words):
    ((where, message),) = faults(version, {path: value}).items()
    assert where.startswith(path.split(".")[0])
    assert words in message


def test_a_group_cannot_rest_on_an_indicator_that_may_be_omitted():
    others = ("short_term_debt_to_gdp", "short_term_debt_to_revenue", "bond_spread", "indexed_debt")
    changes = {f"indicator_weights.debt_structure.{name}": 0 for name in others}
    assert "cannot be omitted" in faults(version, changes)["indicator_weights"]


def test_a_version_can_weigh_indicators_and_its_results_say_so():
    own = version({"indicator_weights.debt_structure.bond_spread": 5})
    omitted = {"economy.reserves_to_short_term_debt_pct": ABSENT}

    assert figure("debt_structure", omitted, own) == Fraction("0.5625")  # (1 + 1 + 2.5 + 0) / 8
    assert warned("does not publish the weights", {}, own)
    assert warned("sets its own in debt_structure;", {}, own)


@pytest.mark.parametrize(
    ("changes", "name", "expected"),
    [
        (
            {"group_weights_pct.budget": 11, "group_weights_pct.unemployment": 1},
            "Weighted groups",
            "0.373015647",
        ),
        ({"currency_risk_weight_pct": 14}, "Foreign-currency score", "0.313015647"),
        ({"year_weights_pct": [100]}, "Change in debt / revenue", "0.4"),
        ({"tables.bond_spread.rows": split_at(2, 1, -0.25)}, "Bond spread", "-0.25"),
        ({"ramps.debt_to_gdp_change.worst": 2.54}, "Change in debt / GDP", "0"),
        ({"choices.currency_status.other": -0.5}, "Currency status", "-0.5"),
        ({"support.weight_pct": 20}, "Support factors", "0.05"),
        ({"stress.weight_pct": 10}, "Stress factors", "0.025"),
        ({"stress.private_debt.rows": split_at(70, 0, 0.5)}, "Stress: private debt", "0.5"),
        ({"stress.dollarization.rows": split_at(45, 0, 1)}, "Stress: dollarization", "0"),
    ],
)
def test_a_change_takes_effect_and_leaves_the_steps_names_alone(changes, name, expected):
    own = version(changes)
    assert score(name, {}, own) == Fraction(expected)
    assert [step.name for step in rate({}, own).steps] == [step.name for step in rate({}).steps]


def test_a_version_can_change_the_conditions_of_a_factor():
    own = version(
        {
            "support.step": 0.1,
            "support.reserves_to_gdp_over_pct": 20,
            "support.highest_scores.reserve_currency": 1,
        }
    )
    support = [{"factor": "reserves", "score": 0.1}, {"factor": "reserve_currency", "score": 0.9}]
    assert score("Support factors", {"support": support}, own) == Fraction("0.15")


def test_a_version_can_change_the_grades_however_they_are_typed():
    assert rate({}, version({"grades.rows": split_at(0.3, "b", " аа+")})).indicated == "AA+"


def test_a_negative_limit_on_volatility_stays_below_every_deviation():
    own = version({"tables.inflation_volatility.rows": split_at(-3, 1, -1)})
    assert score("Volatility of inflation", {"economy.inflation_pct": years(*[2] * 6)}, own) == -1

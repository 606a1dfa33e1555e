"""Malformed inputs are reported all at once, each at its path."""

import pytest

from ratingbook.domain.methodologies.raex_sovereign import CALCULATOR
from tests.methodologies.raex_sovereign.countries import ABSENT, country, faults, rate, years

OPTIONAL = [
    "rating_currency",
    "economy.reserves_to_short_term_debt_pct",
    "economy.indexed_debt_pct",
    "economy.indexed_debt_severity",
    "economy.reserves_to_gdp_pct",
    "banking.public_debt_severity",
    "banking.state_owned_severity",
    "banking.deposit_dollarization_pct",
    "banking.private_debt_to_gdp_pct",
    "markets.foreign_listings_uplift",
    "currency.reserves_in_import_months",
    "support",
    "stress",
]


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("rating_currency", "local", "'foreign' or 'national'"),
        ("economy.unemployment_pct", 140, "at most 100"),
        ("economy.unemployment_pct", None, "finite number"),
        ("economy.bond_spread_pct", float("nan"), "finite number"),
        ("economy.bond_spread_pct", True, "finite number"),
        ("economy.reserves_to_debt_pct", -1, "at least 0"),
        ("economy.contingent_liabilities_score", 1.01, "at most 1"),
        ("economy.indexed_debt_severity", 0, "must be -1 or -0.5, not 0"),
        ("economy.debt_to_gdp_pct", years(*[50] * 5), "at least 6 years"),
        ("economy.debt_to_gdp_pct", {"2018": 50} | years(*[50] * 6), "miss no year"),
        ("economy.debt_to_gdp_pct", 50, "map years"),
        ("economy.real_gdp_growth_pct", years(*[1] * 4), "at least 5 years"),
        ("economy.inflation_pct", years(*[1] * 5), "at least 6 years"),
        ("economy.unemployment", 7, "Did you mean unemployment_pct?"),
        ("markets.foreign_listings_uplift", 0.3, "0, 0.25 or 0.5"),
        ("policy.privatization_score", 0.5, "-1, 0 or 1"),
        ("policy.monetary_policy_score", 0.25, "-1, -0.5, 0, 0.5 or 1"),
        ("policy.exchange_rate_regime", "managed", "'fixed', 'pegged' or 'floating'"),
        ("structure.trade_balance_to_gdp_pct", years(1), "at least 2 years"),
        ("structure.negative_rankings_score", 1, "-1 or 0"),
        ("structure.positive_rankings_score", -1, "0 or 1"),
        ("institutions.inequality_adjusted_hdi", 71, "at most 1"),
        ("institutions.rule_of_law", 55, "at most 4"),
        ("institutions.policymaking_transparency", 0.5, "at least 1"),
        ("currency.fx_restrictions", "no", "boolean"),
        ("currency.reserves_to_fx_debt_pct", None, "required unless"),
        ("stress", [{"factor": "other", "score": 1}] * 51, "at most 50"),
    ],
)
def test_a_bad_value_is_named_with_what_is_allowed(path, value, words):
    found = faults(rate, {path: value})
    assert list(found) == [path]
    assert words in found[path]


def test_every_fault_is_reported_at_once():
    changes = {
        "structure.population": years(9, 9, 9, 0, 9, 9),
        "currency.imports_to_gdp_pct": -3,
        "currency.reserves_to_fx_debt_pct": ABSENT,
        "support": [{"factor": "war", "score": 1}],
    }
    assert set(faults(rate, changes)) == {
        "structure.population.2023",
        "currency.imports_to_gdp_pct",
        "currency.reserves_to_fx_debt_pct",
        "support[0].factor",
    }


def test_nothing_missing_is_taken_as_zero():
    paths = [
        f"{section}.{key}"
        for section, values in CALCULATOR.example.items()
        if isinstance(values, dict)
        for key in values
    ]
    for path in set(paths) - set(OPTIONAL):
        assert "is required" in faults(rate, {path: ABSENT})[path]


def test_null_for_an_optional_input_means_absent():
    assert rate(dict.fromkeys(OPTIONAL)) == rate(dict.fromkeys(OPTIONAL, ABSENT))


@pytest.mark.parametrize("changes", [{}, dict.fromkeys(OPTIONAL), dict.fromkeys(OPTIONAL, ABSENT)])
def test_stored_inputs_read_back_the_same(changes):
    inputs = CALCULATOR.read_inputs(country(changes))
    stored = inputs.model_dump(mode="json", by_alias=True, exclude_unset=True)
    assert CALCULATOR.read_inputs(stored) == inputs


def test_the_schema_describes_every_input_and_lists_a_scores_values():
    schema = CALCULATOR.inputs.model_json_schema()
    for model in (schema, *schema["$defs"].values()):
        assert [
            key for key, field in model["properties"].items() if "description" not in field
        ] == []
    assert schema["$defs"]["Policy"]["properties"]["privatization_score"]["enum"] == [-1, 0, 1]

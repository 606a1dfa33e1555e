"""The readings of unclear passages, and the warnings that disclose them."""

from fractions import Fraction

import pytest

from tests.methodologies.raex_sovereign.countries import (
    ABSENT,
    figure,
    rate,
    score,
    step,
    version,
    warned,
    years,
)


@pytest.mark.parametrize(
    "words", ["does not publish the weights", "real interest rate", "on its level"]
)
def test_every_result_discloses_the_readings_that_it_always_rests_on(words):
    assert warned(words, {})


@pytest.mark.parametrize(
    ("words", "path", "resting", "clear"),
    [
        ("Deflation", "economy.inflation_pct", years(*[1] * 5, -0.1), years(*[-1] * 5, 0)),
        ("misprinted", "institutions.rule_of_law", -1.09, -1.1),
        ("misprinted", "institutions.political_stability", -0.8, -0.79),
        ("misprinted", "institutions.government_effectiveness", -1, 1),
        ("in thousands", "economy.gdp_per_capita_ppp", 24.5, 800),
        ("Real GDP growth:", "economy.real_gdp_growth_pct", years(*[1.9] * 5), years(*[2] * 5)),
        ("investment", "markets.fdi_to_gdp_pct", years(*[0] * 5, -6), years(*[0] * 5, -7)),
        ("exactly 4.5", "economy.bond_spread_pct", 4.5, 4.51),
        ("Bond spread", "economy.bond_spread_pct", 2.5, 6.5),
        ("small deficit", "currency.balance_of_payments_to_gdp_pct", -0.1, 0),
        ("small deficit", "currency.balance_of_payments_to_gdp_pct", -1, -1.1),
        ("exactly 0", "banking.roa_pct", 0, 0.01),
        ("exactly 50", "currency.imports_to_gdp_pct", 50, 49),
        ("Stress: dollarization", "banking.deposit_dollarization_pct", 50, 40),
        ("only says weak", "banking.private_debt_to_gdp_pct", 501, 500),
        (
            "Volatility of inflation:",
            "economy.inflation_pct",
            years(2.55, -2.55, 0.85, -0.85, 0, 0),
            years(*[2] * 6),
        ),
        (
            "no reason",
            "stress",
            [{"factor": "other", "score": 1}],
            [{"factor": "other", "score": 1, "reason": "Sanctions."}],
        ),
    ],
)
def test_a_warning_is_given_only_when_the_result_rests_on_its_reading(words, path, resting, clear):
    assert warned(words, {path: resting})
    assert not warned(words, {path: clear})


def test_a_limit_that_a_version_has_moved_is_no_longer_warned_of():
    rows = [{"over": 60, "result": -1}, {"at_most": 60, "result": 0}]
    moved = version({"tables.imports.rows": rows})
    assert not warned("Imports", {"currency.imports_to_gdp_pct": 50}, moved)


def test_deflation_scores_as_low_inflation():
    assert score("Inflation rate", {"economy.inflation_pct": years(*[-8] * 6)}) == 1


def test_volatility_and_change_share_one_half_of_the_inflation_group():
    # The level scores -0.5, the volatility 1, and a change of 0.35 a year 0.
    inflation = years(6, 6.35, 6.7, 7.05, 7.4, 7.75)
    assert figure("inflation", {"economy.inflation_pct": inflation}) == 0


def test_an_excessive_banking_system_still_scores_its_change():
    changes = {"banking.assets_to_gdp_pct": years(300, 302, 304, 306, 308, 310)}
    assert score("Change in bank assets / GDP", changes) == 1


@pytest.mark.parametrize(
    ("name", "path", "severity"),
    [
        ("Index-linked debt", "economy.indexed_debt_pct", "economy.indexed_debt_severity"),
        (
            "Public debt in bank assets",
            "banking.public_debt_in_assets_pct",
            "banking.public_debt_severity",
        ),
        ("State-owned banks", "banking.state_owned_pct", "banking.state_owned_severity"),
    ],
)
def test_a_severity_counts_only_where_its_row_is_met(name, path, severity):
    def scores(value):
        return [score(name, {path: value, severity: each}) for each in (-0.5, -1, ABSENT)]

    assert scores(60) == [-0.5, -1, -1]
    assert scores(10) == [0, 0, 0]


def test_unknown_indexed_debt_scores_zero_and_stays_in_the_mean():
    changes = {"economy.indexed_debt_pct": ABSENT, "economy.indexed_debt_severity": -1}
    assert figure("debt_structure", changes) == Fraction("0.7")  # 1, 1, 1, 0.5 and 0


def test_omitted_short_term_cover_drops_out_of_the_mean():
    result = rate({"economy.reserves_to_short_term_debt_pct": ABSENT})
    assert step(result, "Reserves / short-term debt").result == "omitted"
    assert result.figures["debt_structure"] == "0.625"  # 1, 1, 0.5 and 0


@pytest.mark.parametrize(
    ("market_cap", "uplift", "expected"),
    [(5, 0, -1), (5, 0.25, -0.75), (50, 0.25, 0.75), (50, 0.5, 1), (70, 0.25, 1)],
)
def test_the_uplift_for_foreign_listings_stops_at_one(market_cap, uplift, expected):
    changes = {
        "markets.market_cap_to_gdp_pct": market_cap,
        "markets.foreign_listings_uplift": uplift,
    }
    assert score("Market capitalization / GDP", changes) == expected


@pytest.mark.parametrize("cover", [ABSENT, 0])
def test_with_no_foreign_currency_debt_its_cover_scores_zero_and_stays_in_the_mean(cover):
    changes = {
        "currency.fx_debt_to_gdp_pct": 0,
        "currency.fx_debt_to_revenue_pct": 0,
        "currency.reserves_to_fx_debt_pct": cover,
    }
    assert rate(changes).figures["currency_risk"] == "-0.2142857143"  # -3 / 14


@pytest.mark.parametrize(("to_revenue", "warns"), [(0, False), (0.1, True)])
def test_foreign_currency_debt_that_shows_only_against_revenue_warns(to_revenue, warns):
    changes = {"currency.fx_debt_to_gdp_pct": 0, "currency.fx_debt_to_revenue_pct": to_revenue}
    assert warned("It is read as no debt", changes) == warns


def test_omitted_import_cover_drops_out_of_the_currency_mean():
    result = rate({"currency.reserves_in_import_months": ABSENT})
    assert result.figures["currency_risk"] == "-0.2307692308"  # -3 / 13

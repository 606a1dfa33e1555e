"""Every row and limit of every table in part A, and every straight line."""

from fractions import Fraction

import pytest

from tests.methodologies.raex_sovereign.countries import ABSENT, HAIR, rate, score, step, years

# The scores just under, at and just over each limit, from the lowest limit to the highest.
LOW_IS_GOOD = [(1, 1, 0.5), (0.5, 0.5, 0), (0, 0, -0.5), (-0.5, -0.5, -1)]
HIGH_IS_GOOD = [(-1, -0.5, -0.5), (-0.5, 0, 0), (0, 0.5, 0.5), (0.5, 1, 1)]
HIGHER_IS_GOOD = [(-1, -1, -0.5), (-0.5, -0.5, 0), (0, 0, 0.5), (0.5, 0.5, 1)]
HIGH_BUT_NOT_EXCESSIVE = [*HIGH_IS_GOOD, (1, 1, 0)]
CONCENTRATION = [(1, 0, 0), (0, 0, -1)]
BAD_OVER = [(0, 0, -1)]
BAD_FROM = [(0, -1, -1)]
BAD_UNDER = [(-1, 0, 0)]
BAD_UP_TO = [(-1, -1, 0)]
BY_SIGN = [(-1, 0, 1)]

# fmt: off
SINGLE_VALUES = {
    "Reserves / debt": ("economy.reserves_to_debt_pct", "15 30 50 70", HIGH_IS_GOOD),
    "Short-term debt / GDP": ("economy.short_term_debt_to_gdp_pct", "10 20 35 50", LOW_IS_GOOD),
    "Short-term debt / revenue":
        ("economy.short_term_debt_to_revenue_pct", "30 50 70 100", LOW_IS_GOOD),
    "Reserves / short-term debt":
        ("economy.reserves_to_short_term_debt_pct", "20 50 100 150", HIGH_IS_GOOD),
    "Bond spread": ("economy.bond_spread_pct", "1 2.5 4.5 6.5", LOW_IS_GOOD),
    "Index-linked debt": ("economy.indexed_debt_pct", "30", BAD_FROM),
    "GDP per capita": ("economy.gdp_per_capita_ppp", "2500 7500 15000 30000", HIGH_IS_GOOD),
    "Unemployment rate": ("economy.unemployment_pct", "5 7 9 12", LOW_IS_GOOD),
    "Three largest banks": ("banking.top_three_banks_pct", "50 80", CONCENTRATION),
    "Banks' return on assets": ("banking.roa_pct", "0", BY_SIGN),
    "Public debt in bank assets": ("banking.public_debt_in_assets_pct", "20", BAD_OVER),
    "State-owned banks": ("banking.state_owned_pct", "50", BAD_OVER),
    "Market capitalization / GDP": ("markets.market_cap_to_gdp_pct", "10 20 40 70", HIGH_IS_GOOD),
    "Ten most traded issuers": ("markets.top_ten_issuers_pct", "50 80", CONCENTRATION),
    "Bonds / GDP": ("markets.bonds_to_gdp_pct", "10 20 40 70", HIGH_IS_GOOD),
    "Corporate bonds' share": ("markets.corporate_bond_share_pct", "10 20 30 40", HIGH_IS_GOOD),
    "Corporate bonds' turnover":
        ("markets.corporate_bond_turnover_pct", "5 10 15 30", HIGHER_IS_GOOD),
    "Government bonds' share": ("markets.government_bond_share_pct", "10 20 30 40", HIGH_IS_GOOD),
    "Government bonds' turnover":
        ("markets.government_bond_turnover_pct", "5 10 15 30", HIGHER_IS_GOOD),
    "Three largest sectors": ("structure.top_three_sectors_pct", "30 45 60 75", LOW_IS_GOOD),
    "Competitiveness index":
        ("structure.competitiveness_index", "17.1 34.3 51.4 68.5", HIGH_IS_GOOD),
    "Government effectiveness":
        ("institutions.government_effectiveness", "-1.1 -0.8 -0.1 0.6", HIGHER_IS_GOOD),
    "Corruption perceptions":
        ("institutions.corruption_perceptions_index", "25 30 45 70", HIGH_IS_GOOD),
    "Political stability":
        ("institutions.political_stability", "-1.1 -0.8 -0.1 0.6", HIGHER_IS_GOOD),
    "Human development":
        ("institutions.inequality_adjusted_hdi", "0.3 0.45 0.6 0.75", HIGH_IS_GOOD),
    "Rule of law": ("institutions.rule_of_law", "-1.1 -0.8 -0.1 0.6", HIGHER_IS_GOOD),
    "Transparency of policymaking":
        ("institutions.policymaking_transparency", "3 3.5 4 4.5", HIGHER_IS_GOOD),
    "Foreign-currency debt / GDP": ("currency.fx_debt_to_gdp_pct", "50", BAD_OVER),
    "Foreign-currency debt / revenue": ("currency.fx_debt_to_revenue_pct", "100", BAD_OVER),
    "Reserves / foreign-currency debt": ("currency.reserves_to_fx_debt_pct", "50", BAD_UNDER),
    "Imports / GDP": ("currency.imports_to_gdp_pct", "50", BAD_OVER),
    "Balance of payments / GDP": ("currency.balance_of_payments_to_gdp_pct", "-1", BAD_UNDER),
    "Net foreign assets / GDP": ("currency.net_foreign_assets_to_gdp_pct", "5", BAD_UP_TO),
    "Exports / GDP": ("currency.exports_to_gdp_pct", "25", BAD_UP_TO),
    "Reserves in months of imports": ("currency.reserves_in_import_months", "2", BAD_UP_TO),
    "Exchange-rate volatility": ("currency.fx_volatility_pct", "0.9", BAD_OVER),
}
LEVELS = {
    "Debt / GDP": ("economy.debt_to_gdp_pct", "25 50 75 100", LOW_IS_GOOD),
    "Debt / revenue": ("economy.debt_to_revenue_pct", "100 150 200 300", LOW_IS_GOOD),
    "Fiscal balance / GDP": ("economy.fiscal_balance_to_gdp_pct", "-10 -7 -5 -3", HIGH_IS_GOOD),
    "Inflation rate": ("economy.inflation_pct", "2.5 4 6 9", LOW_IS_GOOD),
    "Bank assets / GDP": ("banking.assets_to_gdp_pct", "40 60 80 100 260", HIGH_BUT_NOT_EXCESSIVE),
    "Domestic credit / GDP":
        ("banking.credit_to_gdp_pct", "20 40 60 80 160", HIGH_BUT_NOT_EXCESSIVE),
    "Distressed loans": ("banking.distressed_loans_pct", "3 5 8 11", LOW_IS_GOOD),
    "Bank capital / assets": ("banking.capital_to_assets_pct", "4 6 8 10", HIGH_IS_GOOD),
    "Foreign direct investment / GDP": ("markets.fdi_to_gdp_pct", "0 1 2 3", HIGHER_IS_GOOD),
}
# The yearly changes that score -1, 0 and 1.
LINES = {
    "Change in debt / GDP": ("economy.debt_to_gdp_pct", "3 1.5 0"),
    "Change in debt / revenue": ("economy.debt_to_revenue_pct", "10 5 0"),
    "Change in fiscal balance / GDP": ("economy.fiscal_balance_to_gdp_pct", "-1 -0.5 0"),
    "Change in inflation": ("economy.inflation_pct", "1 0.35 -0.3"),
    "Change in bank assets / GDP": ("banking.assets_to_gdp_pct", "-10 -4.25 1.5"),
    "Change in domestic credit / GDP": ("banking.credit_to_gdp_pct", "-3 -0.75 1.5"),
    "Change in distressed loans": ("banking.distressed_loans_pct", "1 0.45 -0.1"),
    "Change in bank capital / assets": ("banking.capital_to_assets_pct", "-0.5 -0.2 0.1"),
    "Change in foreign direct investment / GDP": ("markets.fdi_to_gdp_pct", "-1 -0.475 0.05"),
}
# fmt: on


def around(limits, scored):
    return [
        tuple(scored(Fraction(limit) + nudge) for nudge in (-HAIR, 0, HAIR))
        for limit in limits.split()
    ]


@pytest.mark.parametrize("name", SINGLE_VALUES)
def test_a_value_scores_by_its_table(name):
    path, limits, expected = SINGLE_VALUES[name]
    no_severity = {"banking.public_debt_severity": ABSENT}
    assert around(limits, lambda value: score(name, {path: value, **no_severity})) == expected


@pytest.mark.parametrize("name", LEVELS)
def test_the_last_year_of_a_series_scores_by_its_table(name):
    path, limits, expected = LEVELS[name]
    assert around(limits, lambda last: score(name, {path: years(*[7] * 5, last)})) == expected


@pytest.mark.parametrize("name", LINES)
def test_a_change_scores_on_a_line_that_is_level_past_its_ends(name):
    path, points = LINES[name]
    worst, middle, best = map(Fraction, points.split())
    past = (best - worst) / 10
    changes = (worst - past, worst, worst + past, middle, best - past, best, best + past)

    scores = [score(name, {path: years(*(70 + n * each for n in range(6)))}) for each in changes]

    assert scores == [-1, -1, Fraction("-0.8"), 0, Fraction("0.8"), 1, 1]


@pytest.mark.parametrize(
    ("growth", "expected"), [(-2.1, -1), (-2, -1), (-1, -0.5), (0, 0), (1.5, 0.75), (2, 1), (9, 1)]
)
def test_real_growth_scores_on_a_line_from_minus_two_to_two(growth, expected):
    changes = {"economy.real_gdp_growth_pct": years(*[growth] * 5)}
    assert score("Real GDP growth", changes) == expected


@pytest.mark.parametrize(
    ("years_ago", "weight"),
    [(0, "0.33"), (1, "0.27"), (2, "0.2"), (3, "0.13"), (4, "0.07"), (5, "0")],
)
def test_each_year_has_the_weight_that_annex_2_gives_it(years_ago, weight):
    jump = years(*[50] * (6 - years_ago), *[51] * (years_ago + 1))
    spike = years(*[0] * (5 - years_ago), 1, *[0] * years_ago)

    result = rate({"economy.debt_to_gdp_pct": jump, "economy.real_gdp_growth_pct": spike})

    assert step(result, "Change in debt / GDP").inputs["weighted change"] == weight
    assert step(result, "Real GDP growth").inputs["weighted change"] == weight


def test_the_sample_deviation_of_six_years_is_compared_exactly():
    def scored(deviation):  # the squares add up to 5, which is n - 1
        six = (deviation * Fraction(each) for each in (1.5, -1.5, 0.5, -0.5, 0, 0))
        return score("Volatility of inflation", {"economy.inflation_pct": years(900, *six)})

    assert around("1.1 1.7 2.3 3.5", scored) == LOW_IS_GOOD


def test_population_scores_by_its_yearly_growth_in_percent():
    def scored(growth):
        people = years(*(1000 * (1 + growth / 100) ** n for n in range(6)))
        return score("Population growth", {"structure.population": people})

    assert around("0 0.5", scored) == [(-1, 0, 0), (0, 0, 1)]


def test_population_growth_is_weighted_by_year():
    result = rate({"structure.population": years(100, 110, 110, 110, 110, 99)})
    assert step(result, "Population growth").inputs["value"] == "-2.6"  # 7% of 10, 33% of -10


@pytest.mark.parametrize(
    ("balances", "expected"),
    [
        ((-1.01, -1.01), -1),
        ((-1, -5), 0),
        ((-5, -1), 0),
        ((-1, -1), 0),
        ((-5, 5), 0),
        ((0, 5), 0),
        ((5, 0), 0),
        ((0.01, 0.01), 1),
        ((-9, 1, 1), 1),
    ],
)
def test_the_trade_balance_counts_only_when_the_last_two_years_agree(balances, expected):
    changes = {"structure.trade_balance_to_gdp_pct": years(*balances)}
    assert score("Trade balance / GDP", changes) == expected


# fmt: off
CHOICES = [
    ("Exchange-rate regime", "policy.exchange_rate_regime",
        {"fixed": -1, "pegged": 0, "floating": 1}),
    ("Fixed exchange rate", "policy.exchange_rate_regime",
        {"fixed": -1, "pegged": 0, "floating": 0}),
    ("Currency status", "currency.status", {"risky": -1, "other": 0, "reserve": 1}),
    ("Membership of trade organizations", "currency.in_trade_organization", {False: -1, True: 0}),
    ("Access to international financing", "currency.has_international_financing",
        {False: -1, True: 0}),
    ("Currency restrictions", "currency.fx_restrictions", {True: -1, False: 0}),
]
# fmt: on


@pytest.mark.parametrize(("name", "path", "expected"), CHOICES)
def test_a_choice_scores_by_its_table(name, path, expected):
    assert {choice: score(name, {path: choice}) for choice in expected} == expected


@pytest.mark.parametrize(
    ("name", "path", "allowed"),
    [
        ("Contingent liabilities", "economy.contingent_liabilities_score", (-1, 0.125, 1)),
        ("Privatization", "policy.privatization_score", (-1, 0, 1)),
        ("Quality of fiscal policy", "policy.fiscal_policy_score", (-1, 0.125, 1)),
        ("Quality of monetary policy", "policy.monetary_policy_score", (-1, -0.5, 0, 0.5, 1)),
        ("Changes since the last crisis", "policy.policy_changes_score", (-1, -0.5, 0, 0.5, 1)),
        ("Borders", "structure.borders_score", (-1, 0, 1)),
        ("Access to the sea", "structure.sea_access_score", (-1, 0, 1)),
        ("Natural resources", "structure.natural_resources_score", (-1, 0, 1)),
        ("Natural threats", "structure.natural_threats_score", (-1, 0, 1)),
        ("Environmental threats", "structure.environmental_threats_score", (-1, 0, 1)),
        ("Negative rankings", "structure.negative_rankings_score", (-1, 0)),
        ("Positive rankings", "structure.positive_rankings_score", (0, 1)),
        (
            "Transparency of information",
            "institutions.information_transparency_score",
            (-1, -0.5, 0, 0.5, 1),
        ),
    ],
)
def test_the_analysts_score_counts_as_given(name, path, allowed):
    assert tuple(score(name, {path: each}) for each in allowed) == allowed

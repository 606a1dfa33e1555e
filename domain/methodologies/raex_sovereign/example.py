"""An invented middle-income country, with moderate debt and a floating currency."""

from typing import Any


def _to_2025(*values: float) -> dict[str, float]:
    return {str(year): value for year, value in enumerate(values, 2026 - len(values))}


EXAMPLE: dict[str, Any] = {
    "rating_currency": "foreign",
    "economy": {
        "debt_to_gdp_pct": _to_2025(47.0, 49.0, 50.0, 52.0, 53.0, 54.0),
        "debt_to_revenue_pct": _to_2025(147, 153, 156, 162, 165, 168),
        "reserves_to_debt_pct": 42,
        "contingent_liabilities_score": 0,
        "short_term_debt_to_gdp_pct": 8,
        "short_term_debt_to_revenue_pct": 25,
        "reserves_to_short_term_debt_pct": 284,
        "bond_spread_pct": 2.1,
        "indexed_debt_pct": 12,
        "fiscal_balance_to_gdp_pct": _to_2025(-4.4, -4.0, -3.5, -3.6, -3.4, -3.2),
        "gdp_per_capita_ppp": 24_500,
        "real_gdp_growth_pct": _to_2025(4.1, 2.8, 1.2, 2.4, 2.9),
        "inflation_pct": _to_2025(2.6, 4.1, 7.8, 5.9, 4.4, 3.8),
        "unemployment_pct": 7.6,
        "reserves_to_gdp_pct": 22.7,
    },
    "banking": {
        "assets_to_gdp_pct": _to_2025(84, 85, 83, 84, 86, 87),
        "credit_to_gdp_pct": _to_2025(55, 56, 54, 55, 56, 57),
        "distressed_loans_pct": _to_2025(6.8, 6.5, 6.1, 5.9, 5.6, 5.4),
        "capital_to_assets_pct": _to_2025(9.0, 9.1, 8.9, 9.0, 9.2, 9.2),
        "top_three_banks_pct": 61,
        "roa_pct": 1.3,
        "public_debt_in_assets_pct": 23,
        "public_debt_severity": -0.5,
        "state_owned_pct": 28,
        "deposit_dollarization_pct": 43,
        "private_debt_to_gdp_pct": 78,
    },
    "markets": {
        "market_cap_to_gdp_pct": 27,
        "top_ten_issuers_pct": 84,
        "bonds_to_gdp_pct": 48,
        "corporate_bond_share_pct": 16,
        "corporate_bond_turnover_pct": 4,
        "government_bond_share_pct": 79,
        "government_bond_turnover_pct": 26,
        "fdi_to_gdp_pct": _to_2025(2.1, 2.9, 3.1, 2.6, 2.5, 2.4),
    },
    "policy": {
        "privatization_score": 0,
        "fiscal_policy_score": 0.25,
        "exchange_rate_regime": "floating",
        "monetary_policy_score": 0.5,
        "policy_changes_score": 0.5,
    },
    "structure": {
        "top_three_sectors_pct": 48,
        "population": _to_2025(9_410_000, 9_432_000, 9_451_000, 9_473_000, 9_490_000, 9_505_000),
        "competitiveness_index": 61.2,
        "trade_balance_to_gdp_pct": _to_2025(-2.3, -1.8),
        "borders_score": 0,
        "sea_access_score": 1,
        "natural_resources_score": 0,
        "natural_threats_score": 0,
        "environmental_threats_score": 1,
        "negative_rankings_score": 0,
        "positive_rankings_score": 0,
    },
    "institutions": {
        "government_effectiveness": 0.21,
        "political_stability": 0.05,
        "rule_of_law": -0.15,
        "corruption_perceptions_index": 44,
        "inequality_adjusted_hdi": 0.71,
        "information_transparency_score": 0.5,
        "policymaking_transparency": 3.9,
    },
    "currency": {
        "fx_debt_to_gdp_pct": 24,
        "fx_debt_to_revenue_pct": 75,
        "reserves_to_fx_debt_pct": 95,
        "imports_to_gdp_pct": 53,
        "status": "other",
        "balance_of_payments_to_gdp_pct": -1.4,
        "in_trade_organization": True,
        "has_international_financing": True,
        "fx_restrictions": False,
        "net_foreign_assets_to_gdp_pct": 3,
        "exports_to_gdp_pct": 51.2,
        "reserves_in_import_months": 5.1,
        "fx_volatility_pct": 0.6,
    },
    "support": [{"factor": "union", "score": 0.25, "reason": "Member of a customs union."}],
    "stress": [
        {"factor": "dependence", "score": 0.125, "reason": "One neighbour buys 40% of exports."}
    ],
}

"""The document's outline: which indicator is in which group, and where each is printed.

The keys are those of the parameters. The titles name the steps of a trace.
"""

from typing import NamedTuple

from ratingbook.domain.sources import RAEX_SOVEREIGN

ID = "raex-sovereign"


def cite(section: str) -> str:
    """Part A, which holds the scoring, numbers its sections from 1 again."""
    return f"{RAEX_SOVEREIGN} §A.{section}"


class Heading(NamedTuple):
    title: str
    section: str


GROUPS = {
    "debt_load": Heading("Debt load", "1.1"),
    "debt_structure": Heading("Debt structure", "1.2"),
    "budget": Heading("Budget", "1.3"),
    "production": Heading("Production", "1.4"),
    "inflation": Heading("Inflation", "1.5"),
    "unemployment": Heading("Unemployment", "1.6"),
    "banking": Heading("Banking system", "2.1"),
    "stock_market": Heading("Stock market", "2.2"),
    "bond_market": Heading("Bond market", "2.3"),
    "investment": Heading("Investment potential", "2.4"),
    "fiscal_policy": Heading("Fiscal policy", "3.1"),
    "monetary_policy": Heading("Monetary policy", "3.2"),
    "policy_changes": Heading("Policy changes", "3.3"),
    "concentration": Heading("Concentration", "4.1"),
    "population": Heading("Population", "4.2"),
    "competitiveness": Heading("Competitiveness", "4.3"),
    "geography": Heading("Geography", "4.4"),
    "institutions": Heading("Institutions", "5"),
    "currency_risk": Heading("Currency risk", "6"),
}

INDICATORS = {
    "debt_load": {
        "debt_to_gdp": Heading("Debt / GDP", "1.1.1"),
        "debt_to_gdp_change": Heading("Change in debt / GDP", "1.1.1"),
        "debt_to_revenue": Heading("Debt / revenue", "1.1.2"),
        "debt_to_revenue_change": Heading("Change in debt / revenue", "1.1.2"),
        "reserves_to_debt": Heading("Reserves / debt", "1.1.3"),
        "contingent_liabilities": Heading("Contingent liabilities", "1.1.4"),
    },
    "debt_structure": {
        "short_term_debt_to_gdp": Heading("Short-term debt / GDP", "1.2.1"),
        "short_term_debt_to_revenue": Heading("Short-term debt / revenue", "1.2.2"),
        "reserves_to_short_term_debt": Heading("Reserves / short-term debt", "1.2.3"),
        "bond_spread": Heading("Bond spread", "1.2.4"),
        "indexed_debt": Heading("Index-linked debt", "1.2.5"),
    },
    "budget": {
        "fiscal_balance": Heading("Fiscal balance / GDP", "1.3"),
        "fiscal_balance_change": Heading("Change in fiscal balance / GDP", "1.3"),
    },
    "production": {
        "gdp_per_capita": Heading("GDP per capita", "1.4.1"),
        "real_gdp_growth": Heading("Real GDP growth", "1.4.2"),
    },
    "inflation": {
        "inflation_rate": Heading("Inflation rate", "1.5"),
        "inflation_dynamics": Heading("Dynamics of inflation", "1.5"),
    },
    "unemployment": {
        "unemployment_rate": Heading("Unemployment rate", "1.6"),
    },
    "banking": {
        "bank_assets": Heading("Bank assets / GDP", "2.1.1"),
        "bank_assets_change": Heading("Change in bank assets / GDP", "2.1.1"),
        "credit": Heading("Domestic credit / GDP", "2.1.2"),
        "credit_change": Heading("Change in domestic credit / GDP", "2.1.2"),
        "distressed_loans": Heading("Distressed loans", "2.1.3"),
        "distressed_loans_change": Heading("Change in distressed loans", "2.1.3"),
        "bank_capital": Heading("Bank capital / assets", "2.1.4"),
        "bank_capital_change": Heading("Change in bank capital / assets", "2.1.4"),
        "top_three_banks": Heading("Three largest banks", "2.1.5"),
        "bank_roa": Heading("Banks' return on assets", "2.1.6"),
        "public_debt_in_assets": Heading("Public debt in bank assets", "2.1.7"),
        "state_owned_banks": Heading("State-owned banks", "2.1.8"),
    },
    "stock_market": {
        "market_cap": Heading("Market capitalization / GDP", "2.2.1"),
        "top_ten_issuers": Heading("Ten most traded issuers", "2.2.3"),
    },
    "bond_market": {
        "bonds_to_gdp": Heading("Bonds / GDP", "2.3"),
        "corporate_bond_share": Heading("Corporate bonds' share", "2.3.2"),
        "corporate_bond_turnover": Heading("Corporate bonds' turnover", "2.3.2"),
        "government_bond_share": Heading("Government bonds' share", "2.3.3"),
        "government_bond_turnover": Heading("Government bonds' turnover", "2.3.3"),
    },
    "investment": {
        "fdi": Heading("Foreign direct investment / GDP", "2.4"),
        "fdi_change": Heading("Change in foreign direct investment / GDP", "2.4"),
    },
    "fiscal_policy": {
        "privatization": Heading("Privatization", "3.1.1"),
        "fiscal_policy_quality": Heading("Quality of fiscal policy", "3.1.2"),
    },
    "monetary_policy": {
        "exchange_rate_regime": Heading("Exchange-rate regime", "3.2.1"),
        "monetary_policy_quality": Heading("Quality of monetary policy", "3.2.2"),
    },
    "policy_changes": {
        "changes_since_crisis": Heading("Changes since the last crisis", "3.3"),
    },
    "concentration": {
        "top_three_sectors": Heading("Three largest sectors", "4.1"),
    },
    "population": {
        "population_growth": Heading("Population growth", "4.2"),
    },
    "competitiveness": {
        "competitiveness_index": Heading("Competitiveness index", "4.3.1"),
        "trade_balance": Heading("Trade balance / GDP", "4.3.2"),
    },
    "geography": {
        "borders": Heading("Borders", "4.4.1"),
        "sea_access": Heading("Access to the sea", "4.4.2"),
        "natural_resources": Heading("Natural resources", "4.4.3"),
        "natural_threats": Heading("Natural threats", "4.4.4"),
        "environmental_threats": Heading("Environmental threats", "4.4.5"),
        "negative_rankings": Heading("Negative rankings", "4.4.6"),
        "positive_rankings": Heading("Positive rankings", "4.4.7"),
    },
    "institutions": {
        "government_effectiveness": Heading("Government effectiveness", "5.1.1"),
        "corruption": Heading("Corruption perceptions", "5.1.2"),
        "political_stability": Heading("Political stability", "5.1.3"),
        "human_development": Heading("Human development", "5.2"),
        "rule_of_law": Heading("Rule of law", "5.3"),
        "information_transparency": Heading("Transparency of information", "5.4.1"),
        "policymaking_transparency": Heading("Transparency of policymaking", "5.4.2"),
    },
    "currency_risk": {
        "fx_debt_to_gdp": Heading("Foreign-currency debt / GDP", "6.1.1"),
        "fx_debt_to_revenue": Heading("Foreign-currency debt / revenue", "6.1.2"),
        "reserves_to_fx_debt": Heading("Reserves / foreign-currency debt", "6.1.3"),
        "imports": Heading("Imports / GDP", "6.2"),
        "currency_status": Heading("Currency status", "6.3"),
        "balance_of_payments": Heading("Balance of payments / GDP", "6.4"),
        "trade_organization": Heading("Membership of trade organizations", "6.5"),
        "international_financing": Heading("Access to international financing", "6.6"),
        "fx_restrictions": Heading("Currency restrictions", "6.7"),
        "fixed_exchange_rate": Heading("Fixed exchange rate", "6.8"),
        "net_foreign_assets": Heading("Net foreign assets / GDP", "6.9"),
        "exports": Heading("Exports / GDP", "6.10"),
        "import_cover": Heading("Reserves in months of imports", "6.11"),
        "fx_volatility": Heading("Exchange-rate volatility", "6.12"),
    },
}

# The analyst may leave these out, as §A.1.2.3 and §A.6.11 say.
OMITTABLE = frozenset({"reserves_to_short_term_debt", "import_cover"})

# Every indicator, and the two halves of `inflation_dynamics`.
HEADINGS = {
    **{name: heading for group in INDICATORS.values() for name, heading in group.items()},
    "inflation_volatility": Heading("Volatility of inflation", "1.5"),
    "inflation_change": Heading("Change in inflation", "1.5"),
}

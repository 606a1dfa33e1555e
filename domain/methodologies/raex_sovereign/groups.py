"""The indicators of each group, in printed order (§A.1 to §A.6)."""

from collections.abc import Callable
from fractions import Fraction

from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.methodologies.raex_sovereign.inputs import Inputs
from ratingbook.domain.methodologies.raex_sovereign.outline import HEADINGS
from ratingbook.domain.methodologies.raex_sovereign.scorecard import NEUTRAL, Scorecard
from ratingbook.domain.methodologies.series import changes, latest, newest_first

VOLATILITY_YEARS = 6
# A smaller figure was most likely entered in thousands.
SUSPICIOUS_GDP_PER_CAPITA = 200
MISPRINTED_ROW = (Fraction("-1.1"), Fraction("-0.8"))


def _debt_load(country: Inputs, card: Scorecard) -> None:
    economy = country.economy
    card.level_and_change("debt_to_gdp", economy.debt_to_gdp_pct)
    card.level_and_change("debt_to_revenue", economy.debt_to_revenue_pct)
    card.banded("reserves_to_debt", economy.reserves_to_debt_pct)
    card.judged("contingent_liabilities", economy.contingent_liabilities_score)


def _debt_structure(country: Inputs, card: Scorecard) -> None:
    economy = country.economy
    card.banded("short_term_debt_to_gdp", economy.short_term_debt_to_gdp_pct)
    card.banded("short_term_debt_to_revenue", economy.short_term_debt_to_revenue_pct)
    card.banded("reserves_to_short_term_debt", economy.reserves_to_short_term_debt_pct)
    card.banded("bond_spread", economy.bond_spread_pct)
    if economy.indexed_debt_pct is None:
        card.record("indexed_debt", NEUTRAL, note="No information.")
    else:
        card.penalised("indexed_debt", economy.indexed_debt_pct, economy.indexed_debt_severity)


def _budget(country: Inputs, card: Scorecard) -> None:
    card.level_and_change("fiscal_balance", country.economy.fiscal_balance_to_gdp_pct)


def _production(country: Inputs, card: Scorecard) -> None:
    per_capita = country.economy.gdp_per_capita_ppp
    if per_capita < SUSPICIOUS_GDP_PER_CAPITA:
        card.trace.warn(
            f"GDP per capita is read as {show(per_capita)} dollars. "
            "The table in §A.1.4.1 is printed in thousands, but the input is in dollars."
        )
    card.banded("gdp_per_capita", per_capita)
    card.ramped("real_gdp_growth", country.economy.real_gdp_growth_pct)


def _inflation(country: Inputs, card: Scorecard) -> None:
    inflation = country.economy.inflation_pct
    card.level("inflation_rate", inflation)
    volatility = card.volatility("inflation_volatility", inflation, VOLATILITY_YEARS)
    change = card.ramped("inflation_change", changes(inflation))
    halves = {"volatility": volatility, "change": change}
    card.record("inflation_dynamics", (volatility + change) / 2, halves)
    card.trace.warn(
        "Volatility is the sample standard deviation of six years of inflation, "
        "though its table in §A.1.5 is headed with the real interest rate."
    )
    if latest(inflation) < 0:
        card.trace.warn("Deflation is scored as low inflation: §A.1.5 has no row for it.")


def _unemployment(country: Inputs, card: Scorecard) -> None:
    card.banded("unemployment_rate", country.economy.unemployment_pct)
    card.trace.warn(
        "Unemployment is scored on its level. Annex 1 lists its change, which has no table."
    )


def _banking(country: Inputs, card: Scorecard) -> None:
    banks = country.banking
    card.level_and_change("bank_assets", banks.assets_to_gdp_pct)
    card.level_and_change("credit", banks.credit_to_gdp_pct)
    card.level_and_change("distressed_loans", banks.distressed_loans_pct)
    card.level_and_change("bank_capital", banks.capital_to_assets_pct)
    card.banded("top_three_banks", banks.top_three_banks_pct)
    card.banded("bank_roa", banks.roa_pct)
    card.penalised(
        "public_debt_in_assets", banks.public_debt_in_assets_pct, banks.public_debt_severity
    )
    card.penalised("state_owned_banks", banks.state_owned_pct, banks.state_owned_severity)


def _stock_market(country: Inputs, card: Scorecard) -> None:
    markets = country.markets
    card.uplifted("market_cap", markets.market_cap_to_gdp_pct, markets.foreign_listings_uplift)
    card.banded("top_ten_issuers", markets.top_ten_issuers_pct)


def _bond_market(country: Inputs, card: Scorecard) -> None:
    markets = country.markets
    card.banded("bonds_to_gdp", markets.bonds_to_gdp_pct)
    card.banded("corporate_bond_share", markets.corporate_bond_share_pct)
    card.banded("corporate_bond_turnover", markets.corporate_bond_turnover_pct)
    card.banded("government_bond_share", markets.government_bond_share_pct)
    card.banded("government_bond_turnover", markets.government_bond_turnover_pct)


def _investment(country: Inputs, card: Scorecard) -> None:
    card.level_and_change("fdi", country.markets.fdi_to_gdp_pct)


def _fiscal_policy(country: Inputs, card: Scorecard) -> None:
    card.judged("privatization", country.policy.privatization_score)
    card.judged("fiscal_policy_quality", country.policy.fiscal_policy_score)


def _monetary_policy(country: Inputs, card: Scorecard) -> None:
    card.chosen("exchange_rate_regime", country.policy.exchange_rate_regime)
    card.judged("monetary_policy_quality", country.policy.monetary_policy_score)


def _policy_changes(country: Inputs, card: Scorecard) -> None:
    card.judged("changes_since_crisis", country.policy.policy_changes_score)


def _concentration(country: Inputs, card: Scorecard) -> None:
    card.banded("top_three_sectors", country.structure.top_three_sectors_pct)


def _population(country: Inputs, card: Scorecard) -> None:
    people = country.structure.population
    growth = {year: 100 * change / people[year - 1] for year, change in changes(people).items()}
    card.banded("population_growth", card.weighted(growth))


def _competitiveness(country: Inputs, card: Scorecard) -> None:
    card.banded("competitiveness_index", country.structure.competitiveness_index)
    balances = newest_first(country.structure.trade_balance_to_gdp_pct)[:2]
    last, before = (card.row("trade_balance", balance) for balance in balances)
    if last is before:
        card.record("trade_balance", last.result, {"last two years": balances, "row": last})
    else:
        note = "The two years are in different rows."
        card.record("trade_balance", NEUTRAL, {"last two years": balances}, note)


def _geography(country: Inputs, card: Scorecard) -> None:
    structure = country.structure
    card.judged("borders", structure.borders_score)
    card.judged("sea_access", structure.sea_access_score)
    card.judged("natural_resources", structure.natural_resources_score)
    card.judged("natural_threats", structure.natural_threats_score)
    card.judged("environmental_threats", structure.environmental_threats_score)
    card.judged("negative_rankings", structure.negative_rankings_score)
    card.judged("positive_rankings", structure.positive_rankings_score)


def _institutions(country: Inputs, card: Scorecard) -> None:
    state = country.institutions
    _world_bank_index(card, "government_effectiveness", state.government_effectiveness)
    card.banded("corruption", state.corruption_perceptions_index)
    _world_bank_index(card, "political_stability", state.political_stability)
    card.banded("human_development", state.inequality_adjusted_hdi)
    _world_bank_index(card, "rule_of_law", state.rule_of_law)
    card.judged("information_transparency", state.information_transparency_score)
    card.banded("policymaking_transparency", state.policymaking_transparency)


def _world_bank_index(card: Scorecard, name: str, index: Fraction) -> None:
    card.banded(name, index)
    row = card.row(name, index)
    if (row.low, row.high) == MISPRINTED_ROW:
        title, section = HEADINGS[name]
        card.trace.warn(
            f'{title}: the second row in §A.{section} is misprinted. It is read as "{row}".'
        )


def score_currency_risk(country: Inputs, card: Scorecard) -> None:
    risk = country.currency
    card.banded("fx_debt_to_gdp", risk.fx_debt_to_gdp_pct)
    card.banded("fx_debt_to_revenue", risk.fx_debt_to_revenue_pct)
    if risk.fx_debt_to_gdp_pct:
        card.banded("reserves_to_fx_debt", risk.reserves_to_fx_debt_pct)
    else:
        card.record("reserves_to_fx_debt", NEUTRAL, note="There is no such debt.")
        if risk.fx_debt_to_revenue_pct:
            card.trace.warn(
                "Foreign-currency debt is 0% of GDP, yet "
                f"{show(risk.fx_debt_to_revenue_pct)}% of revenue. It is read as no debt, so the "
                "reserves against it are not scored. If there is some, give fx_debt_to_gdp_pct "
                "unrounded."
            )
    card.banded("imports", risk.imports_to_gdp_pct)
    card.chosen("currency_status", risk.status)
    _balance_of_payments(card, risk.balance_of_payments_to_gdp_pct)
    card.chosen("trade_organization", "member" if risk.in_trade_organization else "outside")
    financing = "available" if risk.has_international_financing else "unavailable"
    card.chosen("international_financing", financing)
    card.chosen("fx_restrictions", "restricted" if risk.fx_restrictions else "free")
    card.chosen("fixed_exchange_rate", country.policy.exchange_rate_regime)
    card.banded("net_foreign_assets", risk.net_foreign_assets_to_gdp_pct)
    card.banded("exports", risk.exports_to_gdp_pct)
    card.banded("import_cover", risk.reserves_in_import_months)
    card.banded("fx_volatility", risk.fx_volatility_pct)


def _balance_of_payments(card: Scorecard, balance: Fraction) -> None:
    card.banded("balance_of_payments", balance)
    if balance < 0 and card.row("balance_of_payments", balance).result == NEUTRAL:
        card.trace.warn(
            "A small deficit in the balance of payments scores 0. Where currency risk is high, "
            "§A.6.4 calls it an argument for a lower score, but gives no amount."
        )


NATIONAL_GROUPS: dict[str, Callable[[Inputs, Scorecard], None]] = {
    "debt_load": _debt_load,
    "debt_structure": _debt_structure,
    "budget": _budget,
    "production": _production,
    "inflation": _inflation,
    "unemployment": _unemployment,
    "banking": _banking,
    "stock_market": _stock_market,
    "bond_market": _bond_market,
    "investment": _investment,
    "fiscal_policy": _fiscal_policy,
    "monetary_policy": _monetary_policy,
    "policy_changes": _policy_changes,
    "concentration": _concentration,
    "population": _population,
    "competitiveness": _competitiveness,
    "geography": _geography,
    "institutions": _institutions,
}

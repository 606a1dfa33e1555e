"""What the analyst enters about a country."""

from fractions import Fraction
from typing import Annotated, Literal, get_args

from pydantic import Field, StrictBool, ValidationInfo, field_validator

from ratingbook.domain.methodologies.choices import AnyCase
from ratingbook.domain.methodologies.numbers import Exact, NonNegative, Number, Positive, Share
from ratingbook.domain.methodologies.raex_sovereign.judgements import (
    HalfStepScore,
    NegativeRanking,
    PositiveRanking,
    Score,
    Severity,
    Uplift,
    WholeScore,
)
from ratingbook.domain.methodologies.series import Year, Years
from ratingbook.domain.values import Text, Value
from ratingbook.domain.vocabulary import Currency

MOST_FACTORS = 50

Growth = Annotated[Fraction, Exact(ge=-100)]
CapitalRatio = Annotated[Fraction, Exact(le=100)]
# The World Bank's "approximately -2.5 to 2.5": some published estimates are beyond -3.
GovernanceIndex = Annotated[Fraction, Exact(ge=-4, le=4)]

Balances = Annotated[dict[Year, Number], Years(at_least=6)]
Ratios = Annotated[dict[Year, NonNegative], Years(at_least=6)]

SupportKind = Literal["reserves", "union", "financial_system", "reserve_currency", "other"]
StressKind = Literal[
    "debt_terms",
    "political_change",
    "war",
    "natural_disasters",
    "private_debt",
    "contingent_liabilities",
    "support_to_others",
    "revenue_concentration",
    "dependence",
    "dollarization",
    "other",
]


class Economy(Value):
    debt_to_gdp_pct: Ratios = Field(
        description="Gross government debt, % of GDP, 6 years or more (§A.1.1.1)"
    )
    debt_to_revenue_pct: Ratios = Field(
        description="Gross government debt, % of budget revenue, 6 years or more (§A.1.1.2)"
    )
    reserves_to_debt_pct: NonNegative = Field(
        description="Foreign exchange reserves, % of gross government debt (§A.1.1.3)"
    )
    contingent_liabilities_score: Score = Field(
        description="Any score from -1 (very large) to 1 (negligible) (§A.1.1.4)"
    )
    short_term_debt_to_gdp_pct: NonNegative = Field(
        description="Short-term debt, % of GDP (§A.1.2.1)"
    )
    short_term_debt_to_revenue_pct: NonNegative = Field(
        description="Short-term debt, % of budget revenue (§A.1.2.2)"
    )
    reserves_to_short_term_debt_pct: NonNegative | None = Field(
        default=None,
        description="Reserves, % of short-term debt; omit if reserves do not matter (§A.1.2.3)",
    )
    bond_spread_pct: Number = Field(
        description="10-year yield over the US or German benchmark, in % points (§A.1.2.4)"
    )
    indexed_debt_pct: Share | None = Field(
        default=None, description="Index-linked debt, % of public debt; unknown scores 0 (§A.1.2.5)"
    )
    indexed_debt_severity: Severity | None = Field(
        default=None,
        description="-0.5, or -1 (the default), if 30% or more is index-linked (§A.1.2.5)",
    )
    fiscal_balance_to_gdp_pct: Balances = Field(
        description="Fiscal balance, % of GDP, a deficit negative, 6 years or more (§A.1.3)"
    )
    gdp_per_capita_ppp: Positive = Field(
        description="GDP per head at PPP, in international dollars, not thousands (§A.1.4.1)"
    )
    real_gdp_growth_pct: Annotated[dict[Year, Growth], Years(at_least=5)] = Field(
        description="Real GDP growth, % a year, 5 years or more (§A.1.4.2)"
    )
    inflation_pct: Annotated[dict[Year, Growth], Years(at_least=6)] = Field(
        description="Inflation, % a year, 6 years or more (§A.1.5)"
    )
    unemployment_pct: Share = Field(description="Unemployment rate, % (§A.1.6)")
    reserves_to_gdp_pct: NonNegative | None = Field(
        default=None,
        description="Reserves, % of GDP; needed for the support factor reserves (§A.7.1)",
    )


class Banking(Value):
    assets_to_gdp_pct: Ratios = Field(
        description="Bank assets, % of GDP, 6 years or more (§A.2.1.1)"
    )
    credit_to_gdp_pct: Balances = Field(
        description="Domestic credit by the financial sector, % of GDP, 6 years or more (§A.2.1.2)"
    )
    distressed_loans_pct: Annotated[dict[Year, Share], Years(at_least=6)] = Field(
        description="Distressed loans, % of all loans, 6 years or more (§A.2.1.3)"
    )
    capital_to_assets_pct: Annotated[dict[Year, CapitalRatio], Years(at_least=6)] = Field(
        description="Bank capital, % of assets, 6 years or more (§A.2.1.4)"
    )
    top_three_banks_pct: Share = Field(
        description="The three largest banks, % of bank assets (§A.2.1.5)"
    )
    roa_pct: Number = Field(description="Banks' return on assets, % (§A.2.1.6)")
    public_debt_in_assets_pct: Share = Field(description="Public debt, % of bank assets (§A.2.1.7)")
    public_debt_severity: Severity | None = Field(
        default=None, description="-0.5, or -1 (the default), if public debt is over 20% (§A.2.1.7)"
    )
    state_owned_pct: Share = Field(description="State-owned banks, % of the sector (§A.2.1.8)")
    state_owned_severity: Severity | None = Field(
        default=None, description="-0.5, or -1 (the default), if over 50% is state-owned (§A.2.1.8)"
    )
    deposit_dollarization_pct: Share | None = Field(
        default=None,
        description="Foreign-currency deposits, % of all; over 40 is a stress (§A.7.2)",
    )
    private_debt_to_gdp_pct: NonNegative | None = Field(
        default=None, description="Corporate debt, % of GDP; over 500 is a stress (§A.7.2)"
    )


class Markets(Value):
    market_cap_to_gdp_pct: NonNegative = Field(
        description="Capitalization of the national stock exchanges, % of GDP (§A.2.2.1)"
    )
    foreign_listings_uplift: Uplift | None = Field(
        default=None,
        description="0, 0.25 or 0.5, where many foreign companies are listed (§A.2.2.1)",
    )
    top_ten_issuers_pct: Share = Field(
        description="The ten largest issuers, % of the year's share trading (§A.2.2.3)"
    )
    bonds_to_gdp_pct: NonNegative = Field(description="Outstanding bonds, % of GDP (§A.2.3)")
    corporate_bond_share_pct: Share = Field(
        description="Corporate bonds, % of the bond market (§A.2.3.2)"
    )
    corporate_bond_turnover_pct: NonNegative = Field(
        description="Trading in corporate bonds, % of the bond market's value (§A.2.3.2)"
    )
    government_bond_share_pct: Share = Field(
        description="Government bonds, % of the bond market (§A.2.3.3)"
    )
    government_bond_turnover_pct: NonNegative = Field(
        description="Trading in government bonds, % of the bond market's value (§A.2.3.3)"
    )
    fdi_to_gdp_pct: Balances = Field(
        description="Net inflow of foreign direct investment, % of GDP, 6 years or more (§A.2.4)"
    )


class Policy(Value):
    privatization_score: WholeScore = Field(
        description="1 large assets, plans and a good record; -1 not feasible; else 0 (§A.3.1.1)"
    )
    fiscal_policy_score: Score = Field(
        description="Any score from -1 (not sustainable) to 1 (sustainable) (§A.3.1.2)"
    )
    exchange_rate_regime: AnyCase[Literal["fixed", "pegged", "floating"]] = Field(
        description="fixed, pegged or floating (§A.3.2.1, §A.6.8)"
    )
    monetary_policy_score: HalfStepScore = Field(
        description="-1 (not credible) to 1 (credible), in steps of 0.5 (§A.3.2.2)"
    )
    policy_changes_score: HalfStepScore = Field(
        description="-1 (no change since a crisis) to 1 (or no default), in steps of 0.5 (§A.3.3)"
    )


class Structure(Value):
    top_three_sectors_pct: Share = Field(
        description="The three largest sectors, % of the economy (§A.4.1)"
    )
    population: Annotated[dict[Year, Positive], Years(at_least=6)] = Field(
        description="Population, in any one unit, 6 years or more (§A.4.2)"
    )
    competitiveness_index: Share = Field(
        description="World Economic Forum's competitiveness index, 0 to 100 (§A.4.3.1)"
    )
    trade_balance_to_gdp_pct: Annotated[dict[Year, Number], Years(at_least=2)] = Field(
        description="Balance on goods and services, % of GDP, 2 years or more (§A.4.3.2)"
    )
    borders_score: WholeScore = Field(
        description="-1 a neighbour in military conflict; 1 a strong one; else 0 (§A.4.4.1)"
    )
    sea_access_score: WholeScore = Field(
        description="-1 landlocked; 0 landlocked in the euro zone; 1 ocean access (§A.4.4.2)"
    )
    natural_resources_score: WholeScore = Field(
        description="-1 depends on imports; 1 many resources; else 0 (§A.4.4.3)"
    )
    natural_threats_score: WholeScore = Field(
        description="-1 regular natural disasters; 1 a stable region; else 0 (§A.4.4.4)"
    )
    environmental_threats_score: WholeScore = Field(
        description="-1 regular environmental threats; 1 a stable region; else 0 (§A.4.4.5)"
    )
    negative_rankings_score: NegativeRanking = Field(
        description="-1 if in a top ten for something bad, else 0 (§A.4.4.6)"
    )
    positive_rankings_score: PositiveRanking = Field(
        description="1 if in a top ten for something good, else 0 (§A.4.4.7)"
    )


class Institutions(Value):
    government_effectiveness: GovernanceIndex = Field(
        description="World Bank index, about -2.5 to 2.5 (§A.5.1.1)"
    )
    political_stability: GovernanceIndex = Field(
        description="World Bank index, about -2.5 to 2.5 (§A.5.1.3)"
    )
    rule_of_law: GovernanceIndex = Field(description="World Bank index, about -2.5 to 2.5 (§A.5.3)")
    corruption_perceptions_index: Share = Field(
        description="Transparency International's index, 0 to 100 (best) (§A.5.1.2)"
    )
    inequality_adjusted_hdi: Annotated[Fraction, Exact(ge=0, le=1)] = Field(
        description="Human Development Index adjusted for inequality, 0 to 1 (§A.5.2)"
    )
    information_transparency_score: HalfStepScore = Field(
        description="-1 (opaque) to 1 (transparent), in steps of 0.5 (§A.5.4.1)"
    )
    policymaking_transparency: Annotated[Fraction, Exact(ge=1, le=7)] = Field(
        description="World Economic Forum's index, 1 to 7 (best) (§A.5.4.2)"
    )


class CurrencyRisk(Value):
    fx_debt_to_gdp_pct: NonNegative = Field(
        description="Government's foreign-currency debt, % of GDP (§A.6.1.1)"
    )
    fx_debt_to_revenue_pct: NonNegative = Field(
        description="Government's foreign-currency debt, % of its revenue (§A.6.1.2)"
    )
    reserves_to_fx_debt_pct: NonNegative | None = Field(
        default=None,
        validate_default=True,
        description="Reserves, % of foreign-currency debt; needed if there is any (§A.6.1.3)",
    )
    imports_to_gdp_pct: NonNegative = Field(description="Imports, % of GDP (§A.6.2)")
    status: AnyCase[Literal["risky", "other", "reserve"]] = Field(
        description="The national currency: risky, other or reserve (§A.6.3)"
    )
    balance_of_payments_to_gdp_pct: Number = Field(
        description="Balance of payments, % of GDP (§A.6.4)"
    )
    in_trade_organization: StrictBool = Field(
        description="true if in a working economic or trade organization (§A.6.5)"
    )
    has_international_financing: StrictBool = Field(
        description="true if it can borrow from international organizations (§A.6.6)"
    )
    fx_restrictions: StrictBool = Field(
        description="true if currency operations are restricted, or were in the last year (§A.6.7)"
    )
    net_foreign_assets_to_gdp_pct: Number = Field(
        description="Net foreign assets, % of GDP (§A.6.9)"
    )
    exports_to_gdp_pct: NonNegative = Field(
        description="Exports of goods and services, % of GDP (§A.6.10)"
    )
    reserves_in_import_months: NonNegative | None = Field(
        default=None,
        description="Reserves in months of imports; omit if reserves do not matter (§A.6.11)",
    )
    fx_volatility_pct: NonNegative = Field(
        description="A year's volatility of daily moves against the US dollar, % (§A.6.12)"
    )

    @field_validator("reserves_to_fx_debt_pct")
    @classmethod
    def _given_if_there_is_debt(
        cls, cover: Fraction | None, info: ValidationInfo
    ) -> Fraction | None:
        if cover is None and info.data.get("fx_debt_to_gdp_pct"):
            raise ValueError("is required unless fx_debt_to_gdp_pct is 0")
        return cover


class Support(Value):
    factor: AnyCase[SupportKind] = Field(description=f"{', '.join(get_args(SupportKind))} (§A.7.1)")
    score: Number = Field(description="0.125 (very weak) to 1 (very strong), in steps of 0.125")
    reason: Text | None = Field(default=None, description="Why the factor applies")


class Stress(Value):
    factor: AnyCase[StressKind] = Field(description=f"{', '.join(get_args(StressKind))} (§A.7.2)")
    score: Number = Field(description="0.125 (very weak) to 1 (very strong), in steps of 0.125")
    reason: Text | None = Field(default=None, description="Why the factor applies")


class Inputs(Value):
    rating_currency: AnyCase[Currency] | None = Field(
        default=None, description="The rating's currency: foreign (the default) or national (§1.1)"
    )
    economy: Economy = Field(description="Condition of the national economy (§A.1)")
    banking: Banking = Field(description="The banking system (§A.2.1)")
    markets: Markets = Field(description="Stocks, bonds and investment (§A.2.2 to §A.2.4)")
    policy: Policy = Field(description="Government policy (§A.3)")
    structure: Structure = Field(description="Structure and competitiveness of the economy (§A.4)")
    institutions: Institutions = Field(description="Institutional development (§A.5)")
    currency: CurrencyRisk = Field(description="Currency risk (§A.6)")
    support: tuple[Support, ...] | None = Field(
        default=None,
        max_length=MOST_FACTORS,
        description="Support factors, which raise both scores (§A.7.1)",
    )
    stress: tuple[Stress, ...] | None = Field(
        default=None,
        max_length=MOST_FACTORS,
        description="Stress factors, which lower both scores (§A.7.2)",
    )

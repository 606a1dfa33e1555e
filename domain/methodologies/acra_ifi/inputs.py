"""What an analyst enters about an international financial institution."""

from collections import Counter
from fractions import Fraction
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    StrictBool,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
from pydantic_core import PydanticKnownError

from ratingbook.domain.methodologies.acra_ifi.adjustments import (
    AssetQualityAdjustments,
    BusinessProfileAdjustments,
    CapitalAdjustments,
    FundingAdjustments,
    LiquidityAdjustments,
    RiskAdjustments,
)
from ratingbook.domain.methodologies.acra_ifi.fields import Management, Section, SupportCategory
from ratingbook.domain.methodologies.choices import AnyCase
from ratingbook.domain.methodologies.grades import (
    InternationalGrade,
    ScaGrade,
)
from ratingbook.domain.methodologies.numbers import (
    NonNegative,
    Number,
    Positive,
    Share,
    Whole,
    show,
)
from ratingbook.domain.methodologies.series import Year, Years
from ratingbook.domain.values import Name, Slug, Text
from ratingbook.domain.vocabulary import Currency

_SCORECARD = ("capital", "asset_quality", "risk", "funding", "liquidity")
_MISSING = object()
_MOST_SHARES_PCT = 101  # published shares are rounded, so their sum may pass 100 a little
_MOST_OBSERVATIONS = 1100  # daily, for 36 months


class BusinessProfile(Section):
    adjustments: BusinessProfileAdjustments = Field(
        default_factory=BusinessProfileAdjustments,
        description="Steps from the base score of 3; a positive one improves (§4.1).",
    )


class Capital(Section):
    total_capital: Number = Field(
        description="Paid-in capital and retained earnings; money (§4.2)."
    )
    deductions: NonNegative = Field(
        default=Fraction(0), description="Unreported impairment and unpaid capital; money (§4.2)."
    )
    assets: Positive = Field(description="Total assets; money (§4.2).")
    credit_contingencies: NonNegative = Field(
        default=Fraction(0), description="Contingent liabilities of a credit nature; money (§4.2)."
    )
    liquid_short_term_assets: NonNegative = Field(
        default=Fraction(0), description="Highly liquid short-term assets; money (§4.2)."
    )
    authorized_capital: NonNegative | None = Field(
        default=None, description="Paid-in and callable capital; money (Table 4)."
    )
    roe_pct: Annotated[dict[Year, Number], Years(at_least=1)] | None = Field(
        default=None, description="Return on equity by year, in %; three years count (Appendix 1)."
    )
    adjustments: CapitalAdjustments = Field(
        default_factory=CapitalAdjustments,
        description="Steps from the base score; a positive one improves (Table 4).",
    )

    @model_validator(mode="after")
    def _some_assets_are_at_risk(self) -> Self:
        if self.liquid_short_term_assets > self.assets or self.at_risk == 0:
            raise ValueError(
                "liquid_short_term_assets must be less than assets, which include them"
            )
        return self

    @property
    def at_risk(self) -> Fraction:
        """The denominator of capital adequacy."""
        return self.assets + self.credit_contingencies - self.liquid_short_term_assets


class AssetQuality(Section):
    largest_country_pct: Share = Field(
        description="The largest country's share of financial assets, in % (Table 8)."
    )
    top_ten_exposure: NonNegative = Field(
        description="Claims on the ten largest groups of borrowers; money (Table 9)."
    )
    non_performing_pct: Share | None = Field(
        default=None, description="Problem assets, in % of financial assets (Table 10)."
    )
    largest_non_performing_to_capital_pct: NonNegative | None = Field(
        default=None,
        description="Largest non-performing exposure net of reserves, in % of capital (Table 10).",
    )
    reserve_coverage_pct: NonNegative | None = Field(
        default=None, description="Loss reserves, in % of problem assets (Table 10)."
    )
    reserve_coverage_reason: Text | None = Field(
        default=None, description="Why reserves that cover under 90% still earn a step (Table 10)."
    )
    adjustments: AssetQualityAdjustments = Field(
        default_factory=AssetQualityAdjustments,
        description="Steps from the base score; a positive one improves (Table 10).",
    )


class Risk(Section):
    management: AnyCase[Management] = Field(
        description="Quality of risk management: adequate, satisfactory or weak (Table 11)."
    )
    lenient: StrictBool = Field(
        default=False, description='true to take 4 where Table 5 gives "4 or 5".'
    )
    market_risk_to_tier1_pct: NonNegative | None = Field(
        default=None, description="Market risk under Basel, in % of Tier 1 capital (Table 6)."
    )
    non_core_assets_to_capital_pct: NonNegative | None = Field(
        default=None, description="Non-core assets, in % of capital (Table 6)."
    )
    adjustments: RiskAdjustments = Field(
        default_factory=RiskAdjustments,
        description="Steps from the base score; a negative one worsens (Table 6).",
    )


class Funding(Section):
    liabilities: dict[Name, NonNegative] = Field(
        max_length=100,
        description="Money by type of source; call funds from banks interbank (Tables 14, 15).",
    )
    adjustments: FundingAdjustments = Field(
        default_factory=FundingAdjustments,
        description="Steps from the base score, 2 at most in all; positive improves (Table 16).",
    )

    @field_validator("liabilities", mode="wrap")
    @classmethod
    def _has_shares(cls, given: Any, read: ValidatorFunctionWrapHandler) -> dict[str, Fraction]:
        liabilities: dict[str, Fraction] = read(given)
        if not any(liabilities.values()):
            raise ValueError("must have a source with an amount over 0")
        _require_distinct([source.strip() for source in given])
        return liabilities


class Liquidity(Section):
    hla_to_assets_pct: list[Share] = Field(
        min_length=1,
        max_length=_MOST_OBSERVATIONS,
        description="Highly liquid assets in % of assets, over the last 36 months (Table 18).",
    )
    hla_to_short_term_liabilities: list[NonNegative] = Field(
        min_length=1,
        max_length=_MOST_OBSERVATIONS,
        description="The same assets as a multiple of short-term liabilities (Table 19).",
    )
    adjustments: LiquidityAdjustments = Field(
        default_factory=LiquidityAdjustments,
        description="Steps from the base score, 2 at most in all; positive improves (Table 20).",
    )


class ScaChoice(Section):
    grade: ScaGrade | None = Field(
        default=None, description="The committee's SCA, such as bbb+, in Table 1's category (§4)."
    )
    adjustment: Whole = Field(
        default=0, description="Analytical adjustment: -3 to 3 notches; positive improves (§4.5)."
    )


class Member(Section):
    name: Name = Field(description="The member state's name (§5.1).")
    entity: Slug | None = Field(
        default=None, description="The state's id in the book, whose rating is its SECA (§5.3)."
    )
    seca_currency: AnyCase[Currency] = Field(
        default="foreign", description="The SECA's currency: foreign or national (§5.3)."
    )
    seca: InternationalGrade = Field(
        description="The state's creditworthiness assessment: AAA to D (§5.3)."
    )
    share_pct: Share = Field(description="Its share of the charter capital, in % (§5.1).")
    propensity: AnyCase[SupportCategory] = Field(
        description="Propensity to provide support: I (best) to IV (Appendix 2, Table 1)."
    )
    exclusivity: AnyCase[SupportCategory] = Field(
        description="Exclusivity of functions: I (best) to IV (Appendix 2, Table 2)."
    )
    control: AnyCase[SupportCategory] = Field(
        description="Forms and methods of control: I (best) to IV (Appendix 2, Table 3)."
    )
    dominant: StrictBool = Field(default=False, description="true for a dominant founder (§5.1).")
    disregard: StrictBool = Field(default=False, description="true to ignore its support (§5.1).")


class Inputs(Section):
    """Either the whole scorecard, with or without members, or members alone."""

    business_profile: BusinessProfile = Field(
        default_factory=BusinessProfile, description="Business profile (§4.1)."
    )
    capital: Capital | None = Field(
        default=None, description="Capital adequacy; needed for an SCA (§4.2)."
    )
    asset_quality: AssetQuality | None = Field(
        default=None, description="Quality of financial assets; needed for an SCA (§4.3.1)."
    )
    risk: Risk | None = Field(default=None, description="Risk profile; needed for an SCA (§4.3).")
    funding: Funding | None = Field(
        default=None, description="Funding; needed for an SCA (§4.4.1)."
    )
    liquidity: Liquidity | None = Field(
        default=None, description="Liquidity; needed for an SCA (§4.4.2)."
    )
    sca: ScaChoice = Field(
        default_factory=ScaChoice, description="The committee's choices about the SCA (§4, §4.5)."
    )
    members: list[Member] = Field(
        default_factory=list,
        max_length=250,
        description="Member states that may give support. Given alone, there is no SCA (§5).",
    )

    @model_validator(mode="before")
    @classmethod
    def _mark_missing_sections(cls, data: object) -> object:
        """Marking, not raising, lets each be reported at its path and with every other fault."""
        if not isinstance(data, dict):
            return data
        missing = [section for section in _SCORECARD if data.get(section) is None]
        members_alone = (
            data.get("members") is not None
            and len(missing) == len(_SCORECARD)
            and not any(_says_something(data.get(key)) for key in ("business_profile", "sca"))
        )
        return data if members_alone else data | dict.fromkeys(missing, _MISSING)

    @field_validator(*_SCORECARD, mode="before")
    @classmethod
    def _report_missing_section(cls, section: object) -> object:
        if section is _MISSING:
            raise PydanticKnownError("missing")
        return section

    @field_validator("members")
    @classmethod
    def _could_all_be_members(cls, members: list[Member]) -> list[Member]:
        _require_distinct([member.name for member in members])
        _require_distinct([member.entity for member in members if member.entity])
        if (total := sum(member.share_pct for member in members)) > _MOST_SHARES_PCT:
            raise ValueError(f"the shares add up to {show(total)}%, which is over 100%")
        return members


def _says_something(given: object, depth: int = 2) -> bool:
    """Whether an optional section holds more than blanks and zeros, as an untouched form sends."""
    if isinstance(given, Section):
        given = dict(given)
    if isinstance(given, dict) and depth:
        return any(_says_something(value, depth - 1) for value in given.values())
    return bool(given)


def _require_distinct(names: list[str]) -> None:
    counts = Counter(name.casefold() for name in names)
    if repeated := [name for name in names if counts[name.casefold()] > 1]:
        raise ValueError(f"{repeated[0]} is listed more than once")

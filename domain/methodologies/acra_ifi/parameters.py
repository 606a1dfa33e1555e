"""The shape of the weights, thresholds and tables that a methodology version may change."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from ratingbook.domain.methodologies.acra_ifi import adjustments
from ratingbook.domain.methodologies.acra_ifi.fields import Management, SupportCategory
from ratingbook.domain.methodologies.bands import BandTable
from ratingbook.domain.methodologies.grades import (
    InternationalGrade,
    ScaGrade,
)
from ratingbook.domain.methodologies.numbers import NonNegative, Number, Share, Whole, show
from ratingbook.domain.scales import SCA
from ratingbook.domain.values import Value

BEST_SCORE, WORST_SCORE = 1, 5

Score = Annotated[Whole, Field(ge=BEST_SCORE, le=WORST_SCORE)]
Steps = Annotated[Whole, Field(ge=0)]
Scores = BandTable[Score]
Matrix = tuple[tuple[Score, ...], ...]
Degree = Literal["very_high", "high", "medium", "low"]


class Span(Value):
    """Whole steps or notches, with both ends included."""

    lowest: Whole
    highest: Whole

    @model_validator(mode="after")
    def _runs_upward(self) -> Self:
        if self.lowest > self.highest:
            raise ValueError("lowest must not be over highest")
        return self


def _allows_zero(span: Span) -> Span:
    if not span.lowest <= 0 <= span.highest:
        raise ValueError("must include 0, since an adjustment is optional")
    return span


Range = Annotated[Span, AfterValidator(_allows_zero)]


def _with_keys(keys: Iterable[str]) -> AfterValidator:
    def check(mapping: dict[str, object]) -> dict[str, object]:
        if set(mapping) != set(keys):
            raise ValueError(f"must have exactly these keys: {', '.join(keys)}")
        return mapping

    return AfterValidator(check)


def _require_whole_weight(weights_pct: Iterable[Fraction], name: str) -> None:
    if (total := sum(weights_pct)) != 100:
        raise ValueError(f"{name} must add up to 100, not {show(total)}")


def _require_shape(name: str, matrix: Matrix, lines: int, columns: int) -> None:
    if len(matrix) != lines or any(len(line) != columns for line in matrix):
        raise ValueError(f"{name} must have {lines} lines of {columns} scores")


def _worst(table: Scores) -> int:
    return max(row.result for row in table.rows)


class Weights(Value):
    business_profile: Share
    capital_adequacy: Share
    risk_profile: Share
    funding_and_liquidity: Share

    @model_validator(mode="after")
    def _add_up(self) -> Self:
        _require_whole_weight(dict(self).values(), "the weights")
        return self


class BusinessProfileParameters(Value):
    base_score: Score
    adjustments: Annotated[
        dict[str, Range], _with_keys(adjustments.BusinessProfileAdjustments.model_fields)
    ]


class CapitalParameters(Value):
    adequacy_pct: Scores
    adjustments: Annotated[
        dict[str, Range], _with_keys(adjustments.CapitalAdjustments.model_fields)
    ]
    authorized_capital_over_times: NonNegative
    roe_weights_pct: tuple[Share, ...]

    @model_validator(mode="after")
    def _add_up(self) -> Self:
        _require_whole_weight(self.roe_weights_pct, "roe_weights_pct")
        return self


class AssetQualityParameters(Value):
    matrix: Matrix
    largest_country_pct: Scores
    concentration_pct: Scores
    adjustments: Annotated[
        dict[str, Range], _with_keys(adjustments.AssetQualityAdjustments.model_fields)
    ]
    non_performing_over_pct: NonNegative
    least_reserve_coverage_pct: NonNegative
    full_reserve_coverage_pct: NonNegative

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        lines, columns = _worst(self.largest_country_pct), _worst(self.concentration_pct)
        _require_shape("matrix", self.matrix, lines, columns)
        return self


class RiskParameters(Value):
    matrix: Matrix
    lenient_score: Score
    adjustments: Annotated[dict[str, Range], _with_keys(adjustments.RiskAdjustments.model_fields)]
    non_core_assets_over_pct: NonNegative
    # Table 6. They have defaults because versions were stored before they existed.
    elevated_market_risk_over_pct: NonNegative = Fraction(100)
    high_market_risk_over_pct: NonNegative = Fraction(150)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        _require_shape("matrix", self.matrix, WORST_SCORE, len(get_args(Management)))
        if self.lenient_score > self.matrix[-1][0]:
            raise ValueError("lenient_score must not be worse than the last line's first score")
        return self


class FundingParameters(Value):
    matrix: Matrix
    concentration_pct: Scores
    interbank_pct: Scores
    adjustments: Annotated[
        dict[str, Range], _with_keys(adjustments.FundingAdjustments.model_fields)
    ]
    most_steps: Steps

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        lines, columns = _worst(self.concentration_pct), _worst(self.interbank_pct)
        _require_shape("matrix", self.matrix, lines, columns)
        return self


class LiquidityParameters(Value):
    matrix: Matrix
    hla_to_assets_pct: Scores
    hla_to_short_term_liabilities: Scores
    adjustments: Annotated[
        dict[str, Range], _with_keys(adjustments.LiquidityAdjustments.model_fields)
    ]
    most_steps: Steps

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        lines, columns = _worst(self.hla_to_assets_pct), _worst(self.hla_to_short_term_liabilities)
        _require_shape("matrix", self.matrix, lines, columns)
        return self


class ScaParameters(Value):
    categories: BandTable[Annotated[tuple[ScaGrade, ...], Field(min_length=1)]]
    adjustment: Range

    @model_validator(mode="after")
    def _follow_the_scale(self) -> Self:
        rows = self.categories.ascending()
        if tuple(grade for row in rows for grade in row.result) != SCA.grades:
            raise ValueError("as the score rises, categories must list each grade from aaa to c")
        if any(row.low is not None and not BEST_SCORE < row.low <= WORST_SCORE for row in rows):
            raise ValueError("the limits of categories must be over 1 and at most 5")
        return self


Points = Annotated[dict[str, Number], _with_keys(get_args(SupportCategory))]


class SupportParameters(Value):
    degrees: BandTable[Degree]
    propensity: Points
    exclusivity: Points
    control: Points
    notches: Annotated[dict[str, Span], _with_keys(get_args(Degree))]
    lowest_seca: InternationalGrade
    small_share_pct: Share


class Parameters(Value):
    weights_pct: Weights
    business_profile: BusinessProfileParameters
    capital: CapitalParameters
    asset_quality: AssetQualityParameters
    risk: RiskParameters
    funding: FundingParameters
    liquidity: LiquidityParameters
    funding_and_liquidity: Matrix
    sca: ScaParameters
    support: SupportParameters

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        matrix = self.funding_and_liquidity
        _require_shape("funding_and_liquidity", matrix, WORST_SCORE, WORST_SCORE)
        return self

"""From the factors to the standalone creditworthiness assessment (SCA)."""

from dataclasses import dataclass
from fractions import Fraction

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_ifi import factors
from ratingbook.domain.methodologies.acra_ifi.inputs import Inputs, ScaChoice
from ratingbook.domain.methodologies.acra_ifi.parameters import (
    BEST_SCORE,
    Parameters,
    ScaParameters,
)
from ratingbook.domain.methodologies.acra_ifi.rules import SCA_IN_CATEGORY, cite
from ratingbook.domain.methodologies.acra_ifi.scoring import require_in_range
from ratingbook.domain.methodologies.bands import Band
from ratingbook.domain.methodologies.calculation import Calculation, Trace
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.methodologies.position import ScorePosition
from ratingbook.domain.scales import SCA

_SCORE = "weighted_score"
_CATEGORY_STEP = "SCA category"


@dataclass(frozen=True)
class Assessment:
    """The SCA that the score indicates, and each that the committee may pick, the best first."""

    indicated: str
    in_range: tuple[str, ...]


def weighted_score(inputs: Inputs, parameters: Parameters, trace: Trace) -> Fraction | None:
    """None when only members are given."""
    if not (
        inputs.capital
        and inputs.asset_quality
        and inputs.risk
        and inputs.funding
        and inputs.liquidity
    ):
        return None
    business = factors.business_profile(inputs.business_profile, parameters.business_profile, trace)
    capital = factors.net_capital(inputs.capital, trace)
    adequacy = factors.capital_adequacy(inputs.capital, capital, parameters.capital, trace)
    quality = factors.asset_quality(inputs.asset_quality, capital, parameters.asset_quality, trace)
    scores = {
        "business_profile": business,
        "capital_adequacy": adequacy,
        "risk_profile": factors.risk_profile(inputs.risk, quality, parameters.risk, trace),
        "funding_and_liquidity": factors.funding_and_liquidity(
            inputs.funding, inputs.liquidity, parameters, trace
        ),
    }
    total, terms = Fraction(), {}
    for factor, weight_pct in parameters.weights_pct:
        total += trace.figure(factor, scores[factor]) * weight_pct / 100
        terms[factor] = f"{scores[factor]} × {show(weight_pct)}%"
    trace.step("Weighted score", total, source=cite("4", 2), inputs=terms)
    return trace.figure(_SCORE, total)


def assess(score: Fraction, choice: ScaChoice, tables: ScaParameters, trace: Trace) -> Assessment:
    category = tables.categories.band_for(score)
    grades = category.result
    listed = trace.step(
        _CATEGORY_STEP,
        ", ".join(grades),
        source=cite("4", 1),
        inputs={_SCORE: score},
        note=str(category),
    )
    if choice.grade is None:
        grade, _, _ = _by_proximity(score, category)
        note = "by the score's place in its category"
        trace.warn(
            "§4 leaves the SCA inside its category to the committee. The indicated one goes by "
            "the score's proximity to the category's limits, and the range spans the category."
        )
    elif choice.grade in grades:
        grade, grades, note = choice.grade, (choice.grade,), "chosen by the committee"
    else:
        raise Refusal(
            SCA_IN_CATEGORY,
            f"sca.grade is {choice.grade}, outside the category of a score of {show(score)}.",
            f"Choose one of {listed}. To go beyond them, use sca.adjustment.",
        )
    trace.step("Initial SCA", grade, source=cite("4"), note=note)

    notches = choice.adjustment
    require_in_range("sca.adjustment", notches, tables.adjustment, cite("4.5"))
    inputs = {"initial": grade, "adjustment": notches}
    sca = trace.step("SCA", SCA.notch(grade, notches), source=cite("4.5"), inputs=inputs)
    return Assessment(trace.figure("sca", sca), tuple(SCA.notch(each, notches) for each in grades))


def category_of(calculation: Calculation) -> tuple[str, ...]:
    """The SCA's category in a stored result, the best grade first, before any adjustment."""
    listed = next((step.result for step in calculation.steps if step.name == _CATEGORY_STEP), "")
    return tuple(grade for grade in listed.split(", ") if grade in SCA.grades)


def _by_proximity(
    score: Fraction, category: Band[tuple[str, ...]]
) -> tuple[str, Fraction | None, Fraction | None]:
    """The grade, with the limits of its part of the category. The parts are equal, and a boundary
    belongs to the worse one. The last category has no upper limit, so it is not split."""
    grades, start, end = category.result, category.low or Fraction(BEST_SCORE), category.high
    if end is None:
        return grades[0], category.low, None
    cuts = [start + (end - start) * part / len(grades) for part in range(1, len(grades))]
    part = sum(score >= cut for cut in cuts)
    limits = [category.low, *cuts, end]
    return grades[part], limits[part], limits[part + 1]


def score_position(inputs: Inputs, parameters: Parameters) -> ScorePosition | None:
    """A lower score is better. Where the committee has fixed the SCA, the thresholds are those
    of its category, since no smaller move of the score can change it."""
    score = weighted_score(inputs, parameters, Trace("acra-ifi"))
    if score is None:
        return None
    category = parameters.sca.categories.band_for(score)
    if inputs.sca.grade:
        return ScorePosition(_SCORE, score, up_at=category.low, down_at=category.high)
    _, low, high = _by_proximity(score, category)
    return ScorePosition(_SCORE, score, up_at=low, down_at=high)

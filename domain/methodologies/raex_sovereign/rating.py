"""From the groups' scores to a grade in each currency (§4 and Annex 1)."""

from fractions import Fraction

from ratingbook.domain.methodologies.calculation import Calculation, Trace
from ratingbook.domain.methodologies.numbers import show
from ratingbook.domain.methodologies.position import ScorePosition
from ratingbook.domain.methodologies.raex_sovereign.factors import total_stress, total_support
from ratingbook.domain.methodologies.raex_sovereign.groups import (
    NATIONAL_GROUPS,
    score_currency_risk,
)
from ratingbook.domain.methodologies.raex_sovereign.inputs import Inputs
from ratingbook.domain.methodologies.raex_sovereign.outline import ID, cite
from ratingbook.domain.methodologies.raex_sovereign.parameters import Parameters
from ratingbook.domain.methodologies.raex_sovereign.scorecard import Scorecard, all_equal
from ratingbook.domain.scales import RAEX
from ratingbook.domain.sources import RAEX_SOVEREIGN
from ratingbook.domain.vocabulary import Currency

ANNEX_1 = f"{RAEX_SOVEREIGN} Annex 1"
DEFAULT_CURRENCY: Currency = "foreign"


def run(country: Inputs, parameters: Parameters, trace: Trace) -> Calculation:
    trace.warn(_unpublished_weights(parameters))
    scores = _scores(country, parameters, trace)
    grades = {each: _grade(each, score, parameters, trace) for each, score in scores.items()}
    grade, best = grades[country.rating_currency or DEFAULT_CURRENCY], grades["national"]
    if best != grade:
        trace.warn(
            "§A.6 lowers the foreign-currency rating in two cases, and the committee judges "
            f"whether either holds. If neither does, the national grade, {best}, is in the range."
        )
    if RAEX.is_default(grade):
        lowest = RAEX.grades[-1]
        best = RAEX.better(best, lowest)
        trace.warn(
            f"The score indicates {grade}, but {grade} records a default (§1.2). "
            f"If there has been none, {lowest} is within the range."
        )
    return trace.conclude(grade, best, grade)


def score_position(inputs: Inputs, parameters: Parameters) -> ScorePosition:
    """The score in the rating's currency, between the limits of its grade."""
    currency = inputs.rating_currency or DEFAULT_CURRENCY
    score = _scores(inputs, parameters, Trace(ID))[currency]
    row = parameters.grades.band_for(score)
    return ScorePosition(f"{currency}_score", score, up_at=row.high, down_at=row.low)


def _scores(country: Inputs, parameters: Parameters, trace: Trace) -> dict[Currency, Fraction]:
    card = Scorecard(parameters, trace)
    national = trace.figure("national_score", _national_score(country, card))
    foreign = trace.figure("foreign_score", _foreign_score(national, country, card))
    return {"national": national, "foreign": foreign}


def _national_score(country: Inputs, card: Scorecard) -> Fraction:
    parameters, trace = card.parameters, card.trace
    points = Fraction()
    for group, score_indicators in NATIONAL_GROUPS.items():
        score_indicators(country, card)
        weight_pct = parameters.group_weights_pct[group]
        points += card.close(group, weight_pct) * weight_pct
    groups = trace.step("Weighted groups", points / 100, source=ANNEX_1)
    support = total_support(country, parameters.support, trace)
    stress = total_stress(country, parameters.stress, trace)
    return trace.step(
        "National-currency score",
        groups + support - stress,
        source=ANNEX_1,
        inputs={"groups": groups, "support": support, "stress": stress},
    )


def _foreign_score(national: Fraction, country: Inputs, card: Scorecard) -> Fraction:
    score_currency_risk(country, card)
    weight_pct = card.parameters.currency_risk_weight_pct
    effect = card.close("currency_risk", weight_pct) * weight_pct / 100
    if effect > 0:
        card.trace.warn(
            f"Currency risk would add {show(effect)}, but §A.6 only speaks of a reduction. "
            "It adds nothing."
        )
    reduction = min(effect, Fraction())
    return card.trace.step(
        "Foreign-currency score",
        national + reduction,
        source=cite("6"),
        inputs={"national score": national, "currency risk": reduction},
    )


def _grade(currency: Currency, score: Fraction, parameters: Parameters, trace: Trace) -> str:
    row = parameters.grades.band_for(score)
    name = f"{currency.capitalize()}-currency grade"
    trace.step(name, row.result, source=ANNEX_1, inputs={"score": score, "row": row})
    return trace.figure(f"{currency}_grade", row.result)


def _unpublished_weights(parameters: Parameters) -> str:
    weights = parameters.indicator_weights
    own = sorted(group for group in weights if not all_equal(weights[group].values()))
    reading = (
        f"This version sets its own in {', '.join(own)}; any other group's are equal"
        if own
        else "They are taken as equal"
    )
    return (
        "RAEX does not publish the weights of the indicators inside a group. "
        f"{reading}, and an omitted indicator drops out of its group's mean."
    )

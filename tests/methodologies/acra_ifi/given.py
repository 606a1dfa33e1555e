"""An institution whose factors can be set one at a time."""

from copy import deepcopy

import pytest

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_ifi import CALCULATOR

# Its business profile scores 3 and all else 1, for a weighted score of 1.5.
STRONG = {
    "capital": {"total_capital": 100, "assets": 400},
    "asset_quality": {"largest_country_pct": 10, "top_ten_exposure": 0},
    "risk": {"management": "adequate"},
    "funding": {"liabilities": {"interbank": 0, **dict.fromkeys("abcde", 20)}},
    "liquidity": {"hla_to_assets_pct": [10], "hla_to_short_term_liabilities": [4]},
}

# The inputs that give each score of an indicator, the score 1 first.
ASSETS = (400, 500, 1000, 1200, 2000)
COUNTRY = (10, 20, 40, 60)
EXPOSURE = (0, 80, 120, 170, 300)
HLA_SHARE = (10, 4, 2, 0.5)
HLA_COVER = (4, 2.7, 2, 1.2, 0.5)


def changed(data, changes):
    """A copy of `data` with a new value at each dotted path."""
    data = deepcopy(data)
    for path, value in changes.items():
        *parents, last = path.split(".")
        place = data
        for key in parents:
            place = place.setdefault(key, {})
        place[last] = deepcopy(value)
    return data


def version(changes):
    return CALCULATOR.read_parameters(
        changed(CALCULATOR.published.model_dump(mode="json"), changes)
    )


def rate(changes, parameters=None):
    return CALCULATOR.calculate(changed(STRONG, changes), parameters)


def score(name, changes, parameters=None):
    return int(next(step.result for step in rate(changes, parameters).steps if step.name == name))


def refusal(changes):
    with pytest.raises(Refusal) as refused:
        rate(changes)
    return refused.value


def grades(result):
    return f"{result.worst} {result.indicated} {result.best}"


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def liabilities(concentration, interbank):
    """Sources that give these two scores."""
    share = (0, 12, 26)[interbank - 1]
    others = (8, 3, 1)[concentration - 1]
    return {"interbank": share, **{f"other-{n}": (100 - share) / others for n in range(others)}}


def funding(score):
    concentration = min(score, 3)
    return {"funding.liabilities": liabilities(concentration, score - concentration + 1)}


def liquidity(score):
    share, cover = ((1, 1), (1, 3), (1, 4), (2, 5), (4, 5))[score - 1]
    return {
        "liquidity.hla_to_assets_pct": [HLA_SHARE[share - 1]],
        "liquidity.hla_to_short_term_liabilities": [HLA_COVER[cover - 1]],
    }


def asset_quality(score):
    country, concentration = ((1, 1), (1, 2), (1, 3), (1, 4), (4, 5))[score - 1]
    return {
        "asset_quality.largest_country_pct": COUNTRY[country - 1],
        "asset_quality.top_ten_exposure": EXPOSURE[concentration - 1],
    }


def factors(business, capital, risk, funding_and_liquidity):
    """The changes that give the four factors these scores."""
    return {
        "business_profile.adjustments.structure": 3 - business,
        "capital.assets": ASSETS[capital - 1],
        **asset_quality(risk),
        "risk.management": "satisfactory",
        **funding(funding_and_liquidity),
        **liquidity(funding_and_liquidity),
    }


def member(seca, degree, name="Northland", **more):
    propensity, exclusivity, control = {
        "very high": ("I", "I", "I"),
        "high": ("II", "II", "II"),
        "medium": ("II", "II", "IV"),
        "low": ("II", "IV", "IV"),
    }[degree]
    scorecard = {"propensity": propensity, "exclusivity": exclusivity, "control": control}
    return {"name": name, "seca": seca, "share_pct": 20, **scorecard, **more}

"""Everything that a version of the methodology can change, and what makes a change valid."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from ratingbook.domain.errors import did_you_mean
from ratingbook.domain.methodologies.bands import BandTable
from ratingbook.domain.methodologies.grades import (
    RaexGrade,
)
from ratingbook.domain.methodologies.numbers import Exact, NonNegative, Share, show
from ratingbook.domain.methodologies.raex_sovereign import tables as printed
from ratingbook.domain.methodologies.raex_sovereign.judgements import Score
from ratingbook.domain.methodologies.raex_sovereign.outline import INDICATORS, OMITTABLE
from ratingbook.domain.methodologies.ramps import Ramp
from ratingbook.domain.scales import RAEX
from ratingbook.domain.values import Value


def _require_keys(given: Collection[str], known: Collection[str], within: str = "") -> None:
    """A version may change a value, but neither add nor drop a key."""
    problems = [f"{within}{key} is missing." for key in known if key not in given]
    for key in given:
        if key not in known:
            hint = did_you_mean(key, known) or f"Known keys: {', '.join(known)}."
            problems.append(f"{within}{key} is not a known key. {hint}")
    if problems:
        raise ValueError(" ".join(problems))


def _keyed_as(known: Collection[str]) -> AfterValidator:
    def check(given: Mapping[str, object]) -> Mapping[str, object]:
        _require_keys(given, known)
        return given

    return AfterValidator(check)


def _nested_as(known: Mapping[str, Collection[str]]) -> AfterValidator:
    def check(given: Mapping[str, Collection[str]]) -> Mapping[str, Collection[str]]:
        _require_keys(given, known)
        for name, keys in known.items():
            _require_keys(given[name], keys, within=f"{name}.")
        return given

    return AfterValidator(check)


def _require_100(weights: Iterable[Fraction]) -> None:
    if (total := sum(weights)) != 100:
        raise ValueError(f"must add up to 100, not {show(total)}")


Strength = Annotated[Fraction, Exact(ge=0, le=1)]


class FactorRules(Value):
    weight_pct: Share
    step: Annotated[Fraction, Exact(gt=0, le=1)]
    highest_scores: dict[str, Strength]


class SupportRules(FactorRules):
    highest_scores: Annotated[dict[str, Strength], _keyed_as(printed.HIGHEST_SUPPORT)]
    reserves_to_gdp_over_pct: NonNegative


class StressRules(FactorRules):
    highest_scores: Annotated[dict[str, Strength], _keyed_as(printed.HIGHEST_STRESS)]
    private_debt: BandTable[Strength]
    dollarization: BandTable[Strength]


class Parameters(Value):
    """`indicator_weights` are relative to their group's others, so they need not add up."""

    group_weights_pct: Annotated[dict[str, Share], _keyed_as(printed.GROUP_WEIGHTS_PCT)]
    currency_risk_weight_pct: Share
    indicator_weights: Annotated[dict[str, dict[str, NonNegative]], _nested_as(INDICATORS)]
    # Six years of input give five changes, so there is nothing for a sixth weight to weigh.
    year_weights_pct: tuple[Share, ...] = Field(max_length=5)
    tables: Annotated[dict[str, BandTable[Score]], _keyed_as(printed.TABLES)]
    ramps: Annotated[dict[str, Ramp], _keyed_as(printed.RAMPS)]
    choices: Annotated[dict[str, dict[str, Score]], _nested_as(printed.CHOICES)]
    support: SupportRules
    stress: StressRules
    grades: BandTable[RaexGrade]

    @field_validator("group_weights_pct")
    @classmethod
    def _groups_add_up(cls, weights: dict[str, Fraction]) -> dict[str, Fraction]:
        _require_100(weights.values())
        return weights

    @field_validator("year_weights_pct")
    @classmethod
    def _years_add_up(cls, weights: tuple[Fraction, ...]) -> tuple[Fraction, ...]:
        _require_100(weights)
        return weights

    @field_validator("indicator_weights")
    @classmethod
    def _every_group_has_a_mean(
        cls, groups: dict[str, dict[str, Fraction]]
    ) -> dict[str, dict[str, Fraction]]:
        for group, weights in groups.items():
            if not any(weight for name, weight in weights.items() if name not in OMITTABLE):
                raise ValueError(
                    f"{group} needs a weight over 0 on an indicator that cannot be omitted"
                )
        return groups

    @field_validator("grades")
    @classmethod
    def _grades_rise_with_the_score(cls, table: BandTable[str]) -> BandTable[str]:
        for lower, higher in pairwise(row.result for row in table.ascending()):
            if RAEX.worse(lower, higher) == higher:
                raise ValueError(
                    f"a higher score must give a better grade, but {higher} comes above {lower}"
                )
        return table


PUBLISHED = Parameters.model_validate(
    {
        "group_weights_pct": printed.GROUP_WEIGHTS_PCT,
        "currency_risk_weight_pct": printed.CURRENCY_RISK_WEIGHT_PCT,
        # Annex 1 leaves these cells empty.
        "indicator_weights": {
            group: dict.fromkeys(names, 1) for group, names in INDICATORS.items()
        },
        "year_weights_pct": printed.YEAR_WEIGHTS_PCT,
        "tables": {name: {"rows": table.rows} for name, table in printed.TABLES.items()},
        "ramps": printed.RAMPS,
        "choices": printed.CHOICES,
        "support": printed.SUPPORT,
        "stress": printed.STRESS,
        "grades": {"rows": printed.GRADES},
    }
)

"""The values that a trial run tries for each input, the worst first."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ratingbook.domain.methodologies.acra_ifi.parameters import Parameters
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.methodologies.fields import InputField, value_at
from ratingbook.domain.methodologies.gaps import TrialPlan
from ratingbook.domain.methodologies.numbers import exact
from ratingbook.domain.scales import ACRA_INTERNATIONAL

_NOTCHES_A_POINT = 6  # Table 1 gives three grades to each half point
_AMOUNTS = (
    "capital.total_capital",
    "capital.deductions",
    "capital.assets",
    "capital.credit_contingencies",
    "capital.liquid_short_term_assets",
    "capital.authorized_capital",
    "asset_quality.top_ten_exposure",
)
_EXTREMES: dict[str, Sequence[object]] = {
    "largest_country_pct": (100, 0),
    "liabilities": ({"interbank": 1}, {f"source {number}": 1 for number in range(100)}),
    "hla_to_assets_pct": ([0], [100]),
    "hla_to_short_term_liabilities": ([0], [1000]),
    "share_pct": (0,),
}


def _values(field: InputField, known: Mapping[str, Any], _: Parameters) -> Sequence[object]:
    if field.options:
        return field.options[::-1]
    if field.key in _EXTREMES:
        return _EXTREMES[field.key]
    # Money counts only against other money, and an adjustment's condition may rule out the ends.
    ladder = [Fraction(), *(_largest_amount(known) * Fraction(2) ** n for n in range(-12, 13))]
    return ladder if field.key == "total_capital" else ladder[::-1]


def _largest_amount(known: Mapping[str, Any]) -> Fraction:
    amounts = []
    for path in _AMOUNTS:
        with suppress(ValueError):
            amounts.append(abs(exact(value_at(known, path))))
    return max(amounts, default=Fraction()) or Fraction(1)


def _notches(result: Calculation, _: Mapping[str, Any]) -> Fraction:
    return -_NOTCHES_A_POINT * Fraction(result.figures.get("weighted_score") or 0)


TRIAL_PLAN = TrialPlan(ACRA_INTERNATIONAL, _values, _notches, set_aside=("sca.grade",))

"""Every notch, threshold and table that a version of the methodology can change."""

from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, model_validator

from ratingbook.domain.methodologies.acra_issue.grades import (
    GradeRange,
    outranks,
)
from ratingbook.domain.methodologies.acra_issue.inputs import CapitalAdequacy, FactorCategory
from ratingbook.domain.methodologies.acra_issue.recovery_inputs import AssetType
from ratingbook.domain.methodologies.bands import BandTable
from ratingbook.domain.methodologies.grades import (
    InternationalGrade,
    NationalGrade,
)
from ratingbook.domain.methodologies.numbers import Positive, Share, show
from ratingbook.domain.scales import ACRA_INTERNATIONAL, ACRA_NATIONAL
from ratingbook.domain.values import Value

# Best first. Category VI starts from the SCA, so no recovery rate leads to it.
RatedCategory = Literal["I", "II", "III", "IV", "V"]
Category = Literal[RatedCategory, "VI"]

_LONGEST_MOVE = len(ACRA_NATIONAL.grades) - 1
Move = Annotated[StrictInt, Field(ge=-_LONGEST_MOVE, le=_LONGEST_MOVE)]
Distance = Annotated[StrictInt, Field(ge=0, le=_LONGEST_MOVE)]


class Notches(Value):
    """Notches up (positive) or down. `best` and `worst` are `indicated` unless they are given."""

    indicated: Move
    best: Move | None = None
    worst: Move | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        indicated, best, worst = self._moves
        if not best >= indicated >= worst:
            raise ValueError(
                f"must have best >= indicated >= worst, not {best}, {indicated}, {worst}"
            )
        return self

    @property
    def _moves(self) -> tuple[int, ...]:
        moves = (self.indicated, self.best, self.worst)
        return tuple(self.indicated if move is None else move for move in moves)

    @property
    def may_raise(self) -> bool:
        return max(self._moves) > 0

    def at_most_par(self) -> "Notches":
        indicated, best, worst = (min(move, 0) for move in self._moves)
        return Notches(indicated=indicated, best=best, worst=worst)

    def from_grade(self, grade: str) -> GradeRange:
        return GradeRange(*(ACRA_NATIONAL.notch(grade, move) for move in self._moves))

    def __str__(self) -> str:
        indicated, best, worst = (f"{move:+}" if move else "0" for move in self._moves)
        return indicated if best == worst else f"{indicated}, in {best} to {worst}"


class Banks(Value):
    """Table 2. Core capital is notched from the SCA, and the rest from the rating."""

    secured: Notches
    senior_unsecured: Notches
    subordinated: Notches
    core_capital: Notches
    core_capital_of_weak_bank: Notches
    weak_capital_adequacy: tuple[CapitalAdequacy, ...] = Field(max_length=5)


class SimplifiedApproach(Value):
    """Section 7.1. `strained` applies to a weak factor, or to too many pledged assets."""

    lowest_rating: NationalGrade
    weak_category_at_least: FactorCategory
    pledged_assets_over_pct: Share
    strained: Notches


class Perpetuals(Value):
    """Table 3. Its last row is category VI, and `unlisted_deferral` is for terms that it omits."""

    short_deferral_at_most_years: Positive
    long_deferral_over_years: Positive
    no_deferral_or_compensated: Notches
    short_deferral_with_stopper: Notches
    short_deferral: Notches
    unlisted_deferral: Notches

    @model_validator(mode="after")
    def _rows_do_not_overlap(self) -> Self:
        if self.short_deferral_at_most_years > self.long_deferral_over_years:
            raise ValueError("short_deferral_at_most_years exceeds long_deferral_over_years")
        return self


class DiscountRange(Value):
    at_least: Share
    at_most: Share

    @model_validator(mode="after")
    def _holds_a_discount(self) -> Self:
        if self.at_least > self.at_most:
            raise ValueError(f"no discount is from {self}")
        return self

    def holds(self, discount_pct: Fraction) -> bool:
        return self.at_least <= discount_pct <= self.at_most

    def __str__(self) -> str:
        low, high = show(self.at_least), show(self.at_most)
        return f"{low}%" if low == high else f"{low}% to {high}%"


def _complete(keys: object) -> AfterValidator:
    def check(table: dict[str, object]) -> dict[str, object]:
        if missing := [key for key in get_args(keys) if key not in table]:
            raise ValueError(f"has no row for {', '.join(missing)}")
        return table

    return AfterValidator(check)


def _as_list(options: object) -> object:
    return [options] if isinstance(options, str) else options


def _keeps_the_order_of_grades(table: dict[str, list[str]]) -> dict[str, list[str]]:
    for grade, options in table.items():
        if ACRA_INTERNATIONAL.is_default(grade) or any(map(ACRA_NATIONAL.is_default, options)):
            raise ValueError(f"the row {grade} holds a default grade, which is never mapped")
    for higher, lower in pairwise(sorted(table, key=ACRA_INTERNATIONAL.grades.index)):
        ends = (ACRA_NATIONAL.better, ACRA_NATIONAL.worse)
        if any(outranks(end(*table[lower]), end(*table[higher])) for end in ends):
            raise ValueError(f"maps {lower} to a better grade than {higher}")
    return table


_Options = Annotated[
    list[NationalGrade], Field(min_length=1, max_length=_LONGEST_MOVE), BeforeValidator(_as_list)
]
MappingTable = Annotated[
    dict[InternationalGrade, _Options], AfterValidator(_keeps_the_order_of_grades)
]


class IssueParameters(Value):
    """`international_mapping` holds a table for each rating of the sovereign (section 9)."""

    recovery_categories: Annotated[dict[Category, Notches], _complete(Category)]
    subordinated_category_at_best: RatedCategory
    compensated_hybrid: Notches
    compensation_uplift: Distance
    weak_structure_notches: Distance
    operating_surety_at_least_pct: Share
    banks: Banks
    simplified_approach: SimplifiedApproach
    perpetuals: Perpetuals
    liquidation_discounts: Annotated[dict[AssetType, DiscountRange], _complete(AssetType)]
    recovery_rates: BandTable[RatedCategory]
    international_mapping: dict[InternationalGrade, MappingTable]
    # Section 3. It has a default because versions were stored before it existed.
    deferrable_coupon_notches: Distance = 3

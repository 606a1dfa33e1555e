"""An IFI's exposures, and the ratios of asset quality that they give (§4.3.1, Appendix 1)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Self

from pydantic import Field, StrictBool, field_validator, model_validator

from ratingbook.domain.methodologies.fields import value_at
from ratingbook.domain.methodologies.numbers import NonNegative, exact, show
from ratingbook.domain.methodologies.schedule import Derived, Schedule
from ratingbook.domain.values import Name, Value

_ZERO = Fraction()
_LARGEST_GROUPS = 10


class Exposure(Value):
    borrower: Name = Field(description="The borrower, counterparty or issuer.")
    group: Name | None = Field(None, description="Its group of related borrowers, if it has one.")
    country: Name = Field(description="The country that the risk belongs to (Table 8).")
    amount: NonNegative = Field(
        description="Claims and credit contingencies, before reserves; money (§4.3.1)."
    )
    overdue: NonNegative = Field(_ZERO, description="The part that is 90 days overdue or more.")
    non_performing: NonNegative = Field(_ZERO, description="The part impaired but not overdue.")
    restructured: NonNegative = Field(_ZERO, description="The part that was forcibly restructured.")
    reserve: NonNegative = Field(_ZERO, description="The loss reserve against those three parts.")
    exempt_sovereign: StrictBool = Field(
        False,
        description="true to leave a government or central bank rated AA- or better out of the "
        "ten largest (§4.3.1).",
    )

    @model_validator(mode="after")
    def _parts_fit_in_the_amount(self) -> Self:
        if self.problem > self.amount:
            raise ValueError(
                f"overdue, non-performing and restructured add up to {show(self.problem)}, more "
                f"than the amount of {show(self.amount)}. Put each sum in one of the three only"
            )
        return self

    @property
    def problem(self) -> Fraction:
        return self.overdue + self.non_performing + self.restructured

    @property
    def related(self) -> str:
        return self.group or self.borrower


class Exposures(Value):
    exposures: list[Exposure] = Field(
        max_length=100_000,
        description="Optional. Every financial asset and credit contingency, in the capital's "
        "unit of money. It replaces the ratios of asset quality (§4.3.1, Appendix 1).",
    )

    @field_validator("exposures")
    @classmethod
    def _has_a_total(cls, exposures: list[Exposure]) -> list[Exposure]:
        if not any(each.amount for each in exposures):
            raise ValueError("must have an amount over 0")
        return exposures


def _derive(schedule: Exposures, inputs: Mapping[str, Any]) -> list[Derived]:
    rows = schedule.exposures
    total, problem = sum(row.amount for row in rows), sum((row.problem for row in rows), _ZERO)
    reserves = sum((row.reserve for row in rows), _ZERO)
    country, in_country = _largest(rows, lambda row: row.country, lambda row: row.amount)[0]
    counted = [row for row in rows if not row.exempt_sovereign]
    top_ten = _largest(counted, lambda row: row.related, lambda row: row.amount)[:_LARGEST_GROUPS]
    return [
        Derived(
            "asset_quality.largest_country_pct",
            100 * in_country / total,
            f"{country} has {show(in_country)} of {show(total)}.",
        ),
        Derived(
            "asset_quality.top_ten_exposure",
            sum((amount for _, amount in top_ten), _ZERO),
            f"The largest groups: {', '.join(name for name, _ in top_ten) or 'none'}.",
        ),
        Derived(
            "asset_quality.non_performing_pct",
            100 * problem / total,
            f"Problem assets are {show(problem)} of {show(total)}.",
        ),
        _largest_non_performing(rows, value_at(inputs, "capital.total_capital")),
        Derived(
            "asset_quality.reserve_coverage_pct",
            100 * reserves / problem if problem else None,
            f"Reserves are {show(reserves)}, against problem assets of {show(problem)}.",
        ),
    ]


def _largest_non_performing(rows: list[Exposure], total_capital: object) -> Derived:
    """Appendix 1 leaves restructured debt out of this ratio, and takes capital as reported."""
    path = "asset_quality.largest_non_performing_to_capital_pct"
    try:
        capital = exact(total_capital)
    except ValueError:
        capital = _ZERO
    if capital <= 0:
        return Derived(path, None, "It needs a positive capital.total_capital.")
    group, net = _largest(
        rows, lambda row: row.related, lambda row: row.overdue + row.non_performing - row.reserve
    )[0]
    if net <= 0:
        return Derived(path, _ZERO, "No group has non-performing debt beyond its reserves.")
    return Derived(path, 100 * net / capital, f"{group} has {show(net)} net of reserves.")


def _largest(
    rows: Iterable[Exposure],
    name_of: Callable[[Exposure], str],
    amount_of: Callable[[Exposure], Fraction],
) -> list[tuple[str, Fraction]]:
    """Totals by name, the largest first. Case and spacing do not make a name another."""
    totals: dict[str, Fraction] = defaultdict(Fraction)
    spellings: dict[str, str] = {}
    for row in rows:
        name = name_of(row)
        totals[spellings.setdefault(" ".join(name.casefold().split()), name)] += amount_of(row)
    return sorted(totals.items(), key=lambda pair: (-pair[1], pair[0]))


SCHEDULE = Schedule(Exposures, _derive)

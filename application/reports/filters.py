"""What each report can be asked."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ratingbook.application.common.times import Times
from ratingbook.domain.ratings.moves import GradeChange
from ratingbook.domain.values import Day, Name, Value
from ratingbook.domain.vocabulary import DeadlineKind, ExceptionKind, Move, Status

ActionKind = Literal[Move, GradeChange]
Grouping = Literal["kind", "actor", "subject", "methodology"]
Outcome = Literal["met", "late", "open", "overdue", "replaced", "ended", "expired"]
EntryKind = Literal["late", "correction", "subject_correction", "methodology", "clock_correction"]


def _listed(given: object) -> object:
    """One value, several, or several in one text with commas: `1,3,10`."""
    values = given if isinstance(given, list | tuple) else [given]
    if not values:  # a `min_length` would also complain whenever the only value is wrong
        raise ValueError("must have at least one value")
    return [part.strip() for value in values for part in str(value).split(",")]


class PeriodFilter(Value):
    since: Day | None = Field(None, description="The period's first day.")
    until: Day | None = Field(None, description="The period's last day.")
    subject: Name | None = Field(None, description="A subject's id, LEI or ISIN.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.since and self.until and self.until < self.since:
            raise ValueError(f"until ({self.until}) must not be before since ({self.since})")
        return self

    def covers(self, day: date) -> bool:
        return (self.since or day) <= day <= (self.until or day)


class PeriodQuery(Times, total=False):
    since: date | str | None
    until: date | str | None
    subject: str | None


class ActionFilter(PeriodFilter):
    kind: ActionKind | None = Field(None, description="An action, or upgrade or downgrade.")
    actor: Name | None = Field(None, description="Who took the action.")
    methodology: Name | None = Field(None, description="The one that the rating was under.")


class ActionCountFilter(ActionFilter):
    by: Annotated[tuple[Grouping, ...], BeforeValidator(_listed)] = Field(
        ("kind",), description="What to count by."
    )


class ActionQuery(PeriodQuery, total=False):
    kind: ActionKind | None
    actor: str | None
    methodology: str | None


class TimelinessFilter(PeriodFilter):
    kind: DeadlineKind | None = None
    outcome: Outcome | None = None
    analyst: Name | None = Field(None, description="Who answered for the deadline.")


class TimelinessQuery(PeriodQuery, total=False):
    kind: DeadlineKind | None
    outcome: Outcome | None
    analyst: str | None


class LateEntryFilter(PeriodFilter):
    kind: EntryKind | None = None
    imports: bool = Field(False, description="List imported rows too.")


class LateEntryQuery(PeriodQuery, total=False):
    kind: EntryKind | None
    imports: bool | None


class ExceptionFilter(PeriodFilter):
    kind: ExceptionKind | None = None
    actor: Name | None = Field(None, description="Who made the exception.")


class ExceptionQuery(PeriodQuery, total=False):
    kind: ExceptionKind | None
    actor: str | None


class PublicFilter(Value):
    scale: Name | None = None
    status: Status | None = None


class PublicQuery(Times, total=False):
    scale: str | None
    status: Status | None


class CohortFilter(Value):
    scale: Name | None = Field(None, description="By default, the one with the most ratings.")
    start: Day | None = Field(
        None, description="The cohort's day. By default, each window ends on `as_of`."
    )
    years: (
        Annotated[
            tuple[Annotated[int, Field(ge=1, le=100)], ...],
            Field(max_length=30),
            BeforeValidator(_listed),
        ]
        | None
    ) = Field(None, description="The horizons: 1, 3 and 10 by default.")
    end: Day | None = Field(None, description="With `start`, for a horizon of any length.")

    @model_validator(mode="after")
    def _names_its_windows(self) -> Self:
        if self.end and self.years:
            raise ValueError("give either end or years, not both")
        if self.end and not (self.start and self.start < self.end):
            raise ValueError("end needs a start that is before it")
        return self


class CohortQuery(Times, total=False):
    scale: str | None
    start: date | str | None
    years: int | str | list[int] | list[str] | None
    end: date | str | None

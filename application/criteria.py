"""How a query is narrowed."""

from datetime import date, datetime
from typing import NamedTuple, TypedDict

from pydantic import Field

from ratingbook.domain.values import Day, Instant, Name, Value
from ratingbook.domain.vocabulary import DeadlineKind, EntityKind, Status


class When(NamedTuple):
    """What was in effect at the end of `as_of`, as the book held it at `known_at` (None: now)."""

    as_of: date
    known_at: datetime | None = None


class TimeFilter(Value):
    as_of: Day | None = Field(None, description="What was in effect at the end of this date.")
    known_at: Instant | None = Field(None, description="As the book held it at this instant.")


class Times(TypedDict, total=False):
    """The two times that every query takes. A date as `known_at` means the end of that day,
    and `known_at` alone means as of its own date."""

    as_of: date | str | None
    known_at: datetime | date | str | None


class RatingFilter(Value):
    subject: Name | None = Field(None, description="A subject's id, LEI or ISIN.")
    issuer: Name | None = Field(None, description="Only the issues of this entity.")
    search: Name | None = Field(
        None, description="Part of the name, id, LEI or ISIN of a subject or its issuer."
    )
    scale: Name | None = None
    grade: Name | None = None
    status: Status | None = None
    methodology: Name | None = None
    estimate: bool | None = None
    on_watch: bool | None = None
    under_observation: bool | None = None


class RatingQuery(Times, total=False):
    subject: str | None
    issuer: str | None
    search: str | None
    scale: str | None
    grade: str | None
    status: Status | None
    methodology: str | None
    estimate: bool | None
    on_watch: bool | None
    under_observation: bool | None


class DueFilter(Value):
    within: int = Field(30, ge=0, le=36_500, description="Days ahead to look.")
    overdue: bool = Field(False, description="Only what is overdue.")
    kind: DeadlineKind | None = None
    subject: Name | None = Field(None, description="A subject's id, LEI or ISIN.")
    analyst: Name | None = Field(None, description="Only ratings that this user last acted on.")


class DueQuery(Times, total=False):
    within: int | None
    overdue: bool | None
    kind: DeadlineKind | None
    subject: str | None
    analyst: str | None


class SubjectFilter(Value):
    search: Name | None = Field(None, description="Part of a name, id, LEI or ISIN.")
    kind: EntityKind | None = None
    issuer: Name | None = Field(None, description="Only the issues of this entity.")
    issues: bool | None = Field(None, description="Only issues, or only entities.")


class SubjectQuery(Times, total=False):
    search: str | None
    kind: EntityKind | None
    issuer: str | None
    issues: bool | None

"""How a list of deadlines is narrowed."""

from pydantic import Field

from ratingbook.application.common.times import Times
from ratingbook.domain.values import Name, Value
from ratingbook.domain.vocabulary import DeadlineKind


class DueFilter(Value):
    within: int = Field(30, ge=0, le=36_500, description="Days ahead to look.")
    overdue: bool = Field(False, description="Only what is overdue.")
    kind: DeadlineKind | None = None
    subject: Name | None = Field(None, description="A subject's id, LEI or ISIN.")
    search: Name | None = Field(
        None, description="Words of the name, id, LEI or ISIN of a subject or its issuer."
    )
    analyst: Name | None = Field(None, description="Only what this user answers for.")


class DueQuery(Times, total=False):
    within: int | None
    overdue: bool | None
    kind: DeadlineKind | None
    subject: str | None
    search: str | None
    analyst: str | None

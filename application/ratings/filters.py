"""How a list of ratings is narrowed."""

from pydantic import Field

from ratingbook.application.common.times import Times
from ratingbook.domain.values import Name, Value
from ratingbook.domain.vocabulary import Status


class RatingFilter(Value):
    subject: Name | None = Field(None, description="A subject's id, LEI or ISIN.")
    issuer: Name | None = Field(None, description="Only the issues of this entity.")
    search: Name | None = Field(
        None, description="Part of the name, id, LEI or ISIN of a subject or its issuer."
    )
    analyst: Name | None = Field(None, description="Only those that this user answers for.")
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
    analyst: str | None
    scale: str | None
    grade: str | None
    status: Status | None
    methodology: str | None
    estimate: bool | None
    on_watch: bool | None
    under_observation: bool | None

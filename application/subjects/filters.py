"""How a list of subjects is narrowed."""

from pydantic import Field

from ratingbook.application.common.times import Times
from ratingbook.domain.values import Name, Value
from ratingbook.domain.vocabulary import EntityKind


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

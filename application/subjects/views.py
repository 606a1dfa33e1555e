"""What queries return about entities and issues."""

from datetime import date, datetime
from typing import Literal

from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import (
    EntityKind,
)


class SubjectView(Value):
    id: str
    type: Literal["entity", "issue"]
    name: str
    kind: EntityKind | None = None
    lei: str | None = None
    country: str | None = None
    timezone: str | None = None
    issuer: str | None = None
    isin: str | None = None
    guarantor: str | None = None
    parent: str | None = None


class SubjectEntry(Value):
    """One item of a subject's own history."""

    event: int
    action: Literal["register", "correct", "debt_structure_change"]
    on: date
    recorded_at: datetime
    actor: str
    rationale: str | None = None
    details: SubjectView | None = None

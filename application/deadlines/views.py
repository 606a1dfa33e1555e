"""What queries return about deadlines."""

from datetime import date

from pydantic import Field

from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import (
    DeadlineKind,
)


class DueItem(Value):
    """It names what owes it: a `rating`, a `methodology`, a `case`, or else an `item`."""

    kind: DeadlineKind
    due_on: date
    overdue: bool
    rating: str | None = None
    subject: str | None = None
    subject_name: str | None = None
    issuer: str | None = Field(None, description="If the subject is an issue.")
    issuer_name: str | None = None
    symbol: str | None = None
    analyst: str | None = None
    methodology: str | None = None
    notice: str | None = None
    case: str | None = None
    item: str | None = Field(None, description="Its own id, where its kind has them.")
    detail: str | None = None
    indicated: str | None = Field(None, description="For a dependency: the calculator's grade now.")
    flagged_on: date | None = Field(None, description="When the sweep flagged it as overdue.")

    @property
    def target(self) -> str:
        """What owes it. No two items of one kind have the same."""
        of_methodology = "/".join(filter(None, (self.methodology, self.notice)))
        return self.item or self.case or self.rating or of_methodology

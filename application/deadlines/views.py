"""What queries return about deadlines."""

from datetime import date

from pydantic import Field

from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import (
    DeadlineKind,
)


class DueItem(Value):
    """It names either a `rating` or a `methodology`."""

    kind: DeadlineKind
    due_on: date
    overdue: bool
    rating: str | None = None
    subject: str | None = None
    subject_name: str | None = None
    symbol: str | None = None
    analyst: str | None = None
    methodology: str | None = None
    notice: str | None = None
    detail: str | None = None
    indicated: str | None = Field(None, description="For a dependency: the calculator's grade now.")
    flagged_on: date | None = Field(None, description="When the sweep flagged it as overdue.")

    @property
    def target(self) -> str:
        """What owes it: a rating, a methodology, or one of a methodology's notices."""
        return self.rating or "/".join(filter(None, (self.methodology, self.notice)))

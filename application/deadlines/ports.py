"""What deadlines need from storage."""

from datetime import date, datetime
from typing import NamedTuple, Protocol

from ratingbook.application.common.times import When
from ratingbook.application.deadlines.filters import DueFilter
from ratingbook.application.deadlines.views import DueItem
from ratingbook.domain.vocabulary import DeadlineKind


class SweepCursor(NamedTuple):
    """How far the last sweep got. It only saves work: without it a sweep looks at everything."""

    at: datetime
    today: date
    position: int


class DeadlineQueries(Protocol):
    def page(
        self, when: When, only: DueFilter, after: tuple[date, str, str] | None, limit: int | None
    ) -> list[DueItem]:
        """Ratings' deadlines, by date, kind and rating."""

    def count(self, when: When, only: DueFilter) -> dict[DeadlineKind, int]: ...

    def flagged_on(self, item: DueItem, when: When) -> date | None: ...

    def lapsed(self, today: date) -> list[str]:
        """Expected ratings whose expiry is not on record yet."""

    def unflagged(
        self, today: date, since: SweepCursor | None
    ) -> list[tuple[DeadlineKind, str, date]]:
        """Ratings' overdue deadlines without a flag: kind, rating and date."""

    def last_sweep(self) -> SweepCursor | None: ...

"""What subjects need from storage."""

from datetime import datetime
from typing import Protocol

from ratingbook.application.common.ordering import Order
from ratingbook.application.subjects.filters import SubjectFilter
from ratingbook.application.subjects.views import SubjectView


class SubjectQueries(Protocol):
    def page(
        self, known_at: datetime | None, only: SubjectFilter, after: str | None, limit: int | None
    ) -> list[SubjectView]: ...

    def in_order(
        self, known_at: datetime | None, only: SubjectFilter, order: Order
    ) -> list[SubjectView]: ...

    def count(self, known_at: datetime | None, only: SubjectFilter) -> int: ...

    def with_code(self, code: str) -> list[str]:
        """The ids of the subjects whose LEI or ISIN this is."""

    def resembling(self, name: str) -> list[str]:
        """Ids that someone who typed `name` may have meant."""

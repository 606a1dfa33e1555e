"""What ratings need from storage."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple, Protocol

from ratingbook.application.common.ordering import Order
from ratingbook.application.common.times import When
from ratingbook.application.ratings.filters import RatingFilter
from ratingbook.application.ratings.views import RatingView
from ratingbook.domain.governance.obligations import Usage
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.scales import Scale

PARTIES = ("issuer", "guarantor", "parent")


class KeyUse(NamedTuple):
    digest: str
    rating: str
    event: int


class RatingQueries(Protocol):
    def one(self, id: str, when: When) -> RatingView | None: ...

    def page(
        self, when: When, only: RatingFilter, after: str | None, limit: int | None
    ) -> list[RatingView]: ...

    def in_order(
        self, when: When, only: RatingFilter, order: Order, scales: Sequence[Scale]
    ) -> list[RatingView]: ...

    def count(self, when: When, only: RatingFilter) -> int: ...

    def of_subject(self, subject: str) -> list[Identity]: ...

    def of_issues(
        self, party: str, scale: str | None = None, roles: Sequence[str] = PARTIES
    ) -> list[str]:
        """The ratings of the issues that name this entity in one of those roles."""

    def covered_by(self, analyst: str, day: date) -> list[str]: ...

    def not_public(self, when: When) -> list[str]: ...

    def has_acted(self, name: str) -> bool:
        """Whether that person ever acted on a rating, or answered for one."""

    def analysts(self) -> list[str]: ...

    def ever_resting_on(self, rating: str) -> list[str]: ...

    def ever_under(self, methodology: str) -> list[str]:
        """By any decision, even one that was corrected later."""

    def with_exceptions(self, first: str, subject: str | None) -> list[str]:
        """From the id `first` on, those whose history may hold an exception."""

    def ever_deviating(self, methodology: str) -> list[str]: ...

    def live_under(self, methodology: str, day: date) -> list[str]:
        """Those that their last action left live under it, and that had not lapsed by that day."""

    def usage(self, methodology: str, known_at: datetime | None) -> Usage: ...

    def uses_of_key(self, actor: str, key: str) -> list[KeyUse]: ...

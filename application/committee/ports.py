"""What cases need from storage. The ids that it returns are loaded through the read policy."""

from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple, Protocol

from ratingbook.domain.committee.case import CaseStatus


class CaseSearch(NamedTuple):
    reader: str | None = None  # only the cases that this person is in, and the published ones
    statuses: Collection[CaseStatus] = ()
    rating: str | None = None
    entity: str | None = None
    open_on: date | None = None  # not yet published or abandoned when that day began


class CaseKey(NamedTuple):
    """A place in a list, which runs from the newest to the oldest."""

    at: datetime
    id: str


class CaseQueries(Protocol):
    def find(
        self, only: CaseSearch, after: CaseKey | None = None, limit: int | None = None
    ) -> list[CaseKey]:
        """By the time that they were opened."""

    def releases(
        self, only: CaseSearch, after: CaseKey | None = None, limit: int | None = None
    ) -> list[CaseKey]:
        """The cases that made a release, by the time that they were published."""

    def scheduled_by(self, instant: datetime) -> list[str]:
        """The earliest first."""

    def sovereigns_rated_on(
        self, day: date, also: Collection[str], known_at: datetime | None = None
    ) -> list[tuple[str, str]]:
        """Each live public rating of a sovereign, a regional authority, one of `also` or an issue
        of theirs, with that entity."""

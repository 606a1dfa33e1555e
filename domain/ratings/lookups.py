"""What a rating's decisions need to know of the rest of the book."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.subjects.subject import Entity, Issue

if TYPE_CHECKING:
    from datetime import date

    from ratingbook.domain.governance.methodology import Methodology
    from ratingbook.domain.ratings.defaults import BusinessCalendar
    from ratingbook.domain.ratings.state import State
    from ratingbook.domain.scales import Scale
    from ratingbook.domain.subjects.subject import Subject


class RatingLookups(Protocol):
    """Each look-up by id raises `NotFound` for an unknown one."""

    def subject(self, id: str) -> Subject: ...

    def scale(self, id: str) -> Scale: ...

    def methodology(self, id: str) -> Methodology: ...

    def state_on(self, rating: str, on: date) -> State | None:
        """That rating at the end of that day; None if there was none."""

    def calendar(self, country: str | None) -> BusinessCalendar: ...

    def requires_committee(self) -> bool:
        """Whether the agency's policy lets a rating change only through a case."""


class WithState:
    """The same lookups, but with one rating in a state that is not recorded yet."""

    def __init__(self, book: RatingLookups, rating: str, state: State | None) -> None:
        self.subject, self.scale, self.methodology = book.subject, book.scale, book.methodology
        self.calendar, self.requires_committee = book.calendar, book.requires_committee
        self._book, self._rating, self._state = book, rating, state

    def state_on(self, rating: str, on: date) -> State | None:
        return self._state if rating == self._rating else self._book.state_on(rating, on)


def entity_behind(subject: str, book: RatingLookups) -> Entity:
    """The subject itself, or its issuer."""
    particulars = book.subject(subject).particulars
    return entity(particulars.issuer, book) if isinstance(particulars, Issue) else particulars


def entity(id: str, book: RatingLookups) -> Entity:
    particulars = book.subject(id).particulars
    if isinstance(particulars, Issue):
        raise InvalidInput(
            f"{id} is an issue, and an entity is needed here.",
            f"Its issuer is {particulars.issuer}.",
        )
    return particulars

"""What a methodology may read from the book, to fill in the inputs that the book knows."""

from datetime import date
from typing import Any, Protocol

from ratingbook.domain.scales import Scale
from ratingbook.domain.subjects.subject import Entity, Issue
from ratingbook.domain.vocabulary import Currency


class BookReader(Protocol):
    """The book on the day of one decision, and that decision's inputs, not yet validated.

    A `path` is dotted, such as `members.0.seca`, and `section` is the mapping that holds its last
    key. Filling in an input refuses a newly sent value that contradicts the book.
    """

    inputs: dict[str, Any]
    by_hand: list[str]  # paths of grades that the book does not know
    subject: str
    currency: Currency
    on: date

    def issue(self) -> Issue:
        """The subject, which must be an issue."""

    def entity(self, id: str) -> Entity: ...

    def is_rated(self, subject: str, scale: Scale) -> bool:
        """Whether it has an active rating or credit estimate."""

    def fill(self, section: dict[str, Any], path: str, known: str) -> None: ...

    def fill_grade(
        self,
        section: dict[str, Any],
        path: str,
        subject: str,
        scale: Scale,
        *,
        role: str,
        currency: Currency = "foreign",
    ) -> str | None:
        """Fill in the subject's grade if it has one, and return the SCA that goes with it."""

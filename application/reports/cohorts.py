"""What the transition matrices need from storage."""

from datetime import date, datetime
from typing import Literal, NamedTuple, Protocol

Exit = Literal["withdrawn", "paid_off", "default"]


class Migration(NamedTuple):
    """How many ratings that were live at a grade left in that way, or else ended at a grade."""

    scale: str
    expected: bool
    first: str
    exit: Exit | None
    last: str | None
    ratings: int


class TypeChange(NamedTuple):
    """How many ratings ended at a grade on the day that their subject got one of another type."""

    scale: str
    before: str
    after: str
    ratings: int


class CohortQueries(Protocol):
    """Each looks at published ratings, after `start` and through `end`."""

    def migrations(self, start: date, end: date, known_at: datetime | None) -> list[Migration]: ...

    def members(
        self, scale: str, start: date, end: date, known_at: datetime | None
    ) -> list[tuple[str, str, Migration]]:
        """The same for each active rating of a scale alone, after its id and its subject's name."""

    def type_changes(
        self, start: date, end: date, known_at: datetime | None
    ) -> list[TypeChange]: ...

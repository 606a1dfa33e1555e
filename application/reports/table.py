"""The one shape that every report can take, so that each format is written once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal

Cell = str | int | Decimal | bool | date | datetime | None


@dataclass(frozen=True)
class Table:
    """A report as rows under columns, with what it was run for.

    `columns` are names such as `due_on`, which JSON uses as keys. A long report's `rows` are
    fetched as they are read, so read them once, while the book is open.
    """

    title: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    as_of: date | None = None
    known_at: datetime | None = None
    parameters: Mapping[str, Cell] = field(default_factory=dict)
    notes: Sequence[str] = ()
    next: str | None = None  # the cursor of the following page, if `rows` are one page

    def about(self) -> dict[str, Cell]:
        """The parameters that were given, and the two times."""
        facts = {**self.parameters, "as_of": self.as_of, "known_at": self.known_at}
        return {name: value for name, value in facts.items() if value is not None}


def exactly(instant: datetime) -> str:
    """A `known_at` that is cut to the second leaves out the last write that its report showed."""
    return instant.astimezone(UTC).isoformat().replace("+00:00", "Z")


def rows_of(items: Iterable[object], columns: Sequence[str]) -> Iterable[Sequence[Cell]]:
    """Each item's attributes of those names."""
    return ([getattr(item, column) for column in columns] for item in items)

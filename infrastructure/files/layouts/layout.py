"""What every layout provides, and what it is given."""

import dataclasses
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from operator import itemgetter

from ratingbook.application.importing.rows import HistoryRow
from ratingbook.infrastructure.files.cells import Unreadable, clean, optional, quoted
from ratingbook.infrastructure.files.dates import DateColumn, DateHabits, DateOrder
from ratingbook.infrastructure.files.tables import Line

# Takes a line's number and cells, with one empty cell added for the fields that have no column.
RowReader = Callable[[int, list[str]], HistoryRow]


@dataclass(frozen=True)
class Columns:
    """Where one table keeps each field. `body` reads its full-width lines, for a look ahead."""

    place: str
    member: str | None
    indexes: Mapping[str, int]
    body: Callable[[], Iterator[Line]]
    habits: DateHabits
    names: Mapping[str, str]  # of those columns, where a header gives them
    _dates: dict[str, DateColumn] = dataclasses.field(default_factory=dict)

    def index(self, field: str) -> int:
        return self.indexes.get(field, -1)

    def picker(self, *fields: str) -> Callable[[list[str]], tuple[str, ...]]:
        return itemgetter(*map(self.index, fields))

    def dates(self, field: str, dotted_order: DateOrder | None = None) -> DateColumn:
        def cells() -> Iterator[tuple[int, str]]:
            return ((line, row[self.index(field)]) for line, row in self.body())

        new = DateColumn(cells, self.place, self.habits, dotted_order)
        return self._dates.setdefault(field, new)


@dataclass(frozen=True)
class Layout:
    """`names` lists each field's column names, the most telling first."""

    name: str
    names: Mapping[str, str]
    subject_fields: Sequence[str]  # the first of them that a table has says what a row rates
    reader: Callable[[Columns], RowReader]
    signature: Collection[str] = ()  # column names of which it must have one
    short_rows: bool = True  # whether a row may leave out its last, empty cells
    names_are_loose: bool = False  # whether a column with a usual name may hold something else


def no_date(cell: str, column: DateColumn) -> Unreadable:
    column.refuse_periods(cell)
    text = clean(cell)
    return Unreadable(f"{quoted(text)} is not a date" if text else "the date is empty")


def optional_date(cell: str, column: DateColumn, what: str, unread: list[str]) -> date | None:
    if not (text := optional(cell)):
        return None
    if (day := column.read(text)) is None:
        unread.append(f"The {what} {quoted(text)} is not a date.")
    return day

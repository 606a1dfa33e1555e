"""What every layout provides, and what it is given."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from operator import itemgetter

from ratingbook.application.importing.rows import HistoryRow
from ratingbook.infrastructure.files.cells import Unreadable, clean, optional, quoted
from ratingbook.infrastructure.files.dates import DateOrder, DateReader, column_reader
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
    date_order: DateOrder | None
    names: Mapping[str, str]  # of those columns, where a header gives them

    def index(self, field: str) -> int:
        return self.indexes.get(field, -1)

    def picker(self, *fields: str) -> Callable[[list[str]], tuple[str, ...]]:
        return itemgetter(*map(self.index, fields))

    def dates(self, field: str, dotted_order: DateOrder | None = None) -> DateReader:
        index = self.index(field)
        return column_reader(
            lambda: ((line, cells[index]) for line, cells in self.body()),
            self.place,
            self.date_order,
            dotted_order,
        )


@dataclass(frozen=True)
class Layout:
    """`names` lists each field's column names, the most telling first."""

    names: Mapping[str, str]
    subject_fields: Collection[str]  # any one of them can say what a row rates
    reader: Callable[[Columns], RowReader]
    signature: Collection[str] = ()  # column names of which it must have one
    short_rows: bool = True  # whether a row may leave out its last, empty cells


def no_date(cell: str) -> Unreadable:
    text = clean(cell)
    return Unreadable(f"{quoted(text)} is not a date" if text else "the date is empty")


def optional_date(cell: str, read: DateReader, what: str, unread: list[str]) -> date | None:
    if not (text := optional(cell)):
        return None
    if (day := read(text)) is None:
        unread.append(f"The {what} {quoted(text)} is not a date.")
    return day

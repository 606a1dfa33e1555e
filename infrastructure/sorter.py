"""Groups more rows than fit in memory, in a temporary SQLite file."""

import marshal
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import date
from itertools import groupby
from operator import itemgetter

from ratingbook.application.history_rows import HistoryRow, RowSubject
from ratingbook.domain.errors import Unavailable

_DECISION_BY = HistoryRow._fields.index("decision_by")


class DiskSorter:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        connection.execute("PRAGMA journal_mode=OFF")
        connection.execute("PRAGMA cache_size=-64000")
        connection.execute("CREATE TABLE rows (key TEXT, packed BLOB)")

    def add(self, rows: Iterable[tuple[str, HistoryRow]]) -> None:
        packed = ((key, _pack(row)) for key, row in rows)
        self._connection.executemany("INSERT INTO rows VALUES (?, ?)", packed)

    def groups(self) -> Iterator[list[HistoryRow]]:
        rows = self._connection.execute("SELECT key, packed FROM rows ORDER BY key, rowid")
        for _, group in groupby(rows, itemgetter(0)):
            yield [_unpack(packed) for _, packed in group]


def _pack(row: HistoryRow) -> bytearray:
    """Plain values marshal several times faster than named tuples and dates pickle."""
    fields: list[object] = list(row)
    fields[2:4] = tuple(row.subject), row.on.toordinal()
    fields[_DECISION_BY] = row.decision_by and row.decision_by.toordinal()
    return bytearray(marshal.dumps(fields))


def _unpack(packed: bytes) -> HistoryRow:
    fields = marshal.loads(packed)
    fields[2:4] = RowSubject._make(fields[2]), date.fromordinal(fields[3])
    if fields[_DECISION_BY]:
        fields[_DECISION_BY] = date.fromordinal(fields[_DECISION_BY])
    return HistoryRow._make(fields)


@contextmanager
def disk_sorter() -> Iterator[DiskSorter]:
    """SQLite unlinks the file as it makes it, so nobody else can read or change it."""
    try:
        with closing(sqlite3.connect("")) as connection:
            yield DiskSorter(connection)
    except sqlite3.Error as error:
        raise Unavailable(
            f"The rows could not be sorted in the temporary folder: {error}.",
            "Nothing was written. Free some space there, or set TMPDIR to another folder.",
        ) from error

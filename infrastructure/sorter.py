"""Groups more rows than fit in memory, in a temporary SQLite file."""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, groupby, islice
from operator import itemgetter
from typing import Any

from ratingbook.domain.errors import Unavailable

_BATCH = 20_000


class DiskSorter:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        connection.execute("PRAGMA journal_mode=OFF")
        connection.execute("CREATE TABLE runs (key TEXT, items BLOB)")

    def add(self, items: Iterable[tuple[str, Any]]) -> None:
        """A batch's items of one key are stored as one run, which is far cheaper than singly."""
        remaining = iter(items)
        while batch := list(islice(remaining, _BATCH)):
            runs: dict[str, list[Any]] = {}
            for key, item in batch:
                runs.setdefault(key, []).append(item)
            packed = ((key, pickle.dumps(run)) for key, run in runs.items())
            self._connection.executemany("INSERT INTO runs VALUES (?, ?)", packed)

    def groups(self) -> Iterator[list[Any]]:
        runs = self._connection.execute("SELECT key, items FROM runs ORDER BY key, rowid")
        for _, group in groupby(runs, itemgetter(0)):
            yield list(chain.from_iterable(pickle.loads(items) for _, items in group))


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

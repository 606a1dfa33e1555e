"""Groups more rows than fit in memory: sorted runs in a temporary file, then a merge."""

import heapq
import pickle
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, groupby, islice
from operator import itemgetter
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple, cast

from ratingbook.application.importing.rows import HistoryRow, as_row
from ratingbook.domain.errors import Unavailable

_ROWS_A_RUN = 50_000
_ROWS_A_BLOCK = 1000  # the merge holds one block of each run

Group = tuple[str, list[tuple[Any, ...]]]


class _Block(NamedTuple):
    first_key: str
    last_key: str
    start: int


class DiskSorter:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._runs: list[list[_Block]] = []

    def add(self, rows: Iterable[tuple[str, HistoryRow]]) -> None:
        rows = iter(rows)
        while run := _grouped(islice(rows, _ROWS_A_RUN)):
            self._runs.append([self._write(block) for block in _blocks(run)])

    def middle_key(self) -> str:
        keys = sorted(block.first_key for run in self._runs for block in run)
        return keys[len(keys) // 2]

    def groups(self, start: str = "", stop: str | None = None) -> Iterator[list[HistoryRow]]:
        runs = (
            chain.from_iterable(self._read(block.start) for block in run if block.last_key >= start)
            for run in self._runs
        )
        for key, parts in groupby(heapq.merge(*runs, key=itemgetter(0)), itemgetter(0)):
            if stop is not None and key >= stop:
                return
            if key >= start:
                yield [*map(as_row, chain.from_iterable(map(itemgetter(1), parts)))]

    def _write(self, block: list[Group]) -> _Block:
        with _explained():
            start = self._file.tell()
            pickle.dump(block, self._file, pickle.HIGHEST_PROTOCOL)
            self._file.flush()
        return _Block(block[0][0], block[-1][0], start)

    def _read(self, start: int) -> list[Group]:
        with _explained():
            self._file.seek(start)
            return cast(list[Group], pickle.load(self._file))


def _grouped(rows: Iterable[tuple[str, HistoryRow]]) -> list[Group]:
    groups = defaultdict(list)
    for key, row in rows:
        groups[key].append(tuple(row))
    return sorted(groups.items(), key=itemgetter(0))


def _blocks(run: list[Group]) -> Iterator[list[Group]]:
    first = size = 0
    for last, (_, rows) in enumerate(run, 1):
        size += len(rows)
        if size >= _ROWS_A_BLOCK or last == len(run):
            yield run[first:last]
            first, size = last, 0


@contextmanager
def disk_sorter() -> Iterator[DiskSorter]:
    """The file has no name, so nobody else can read or change what is unpickled from it."""
    with _explained():
        file = TemporaryFile()  # noqa: SIM115
    try:
        yield DiskSorter(file)
    finally:
        with _explained():
            file.close()


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unavailable(
            f"The rows could not be sorted in the temporary folder: {error.strerror or error}.",
            "Nothing was written. Free some space there, or set TMPDIR to another folder.",
        ) from error

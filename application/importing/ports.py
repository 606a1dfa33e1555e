"""What an import needs from the machine that runs it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Protocol

from ratingbook.application.importing.rows import HistoryRow
from ratingbook.domain.aggregate import Aggregate


class Sorter(Protocol):
    """Sorts more rows than fits in memory."""

    def add(self, rows: Iterable[tuple[str, HistoryRow]]) -> None: ...

    def middle_key(self) -> str:
        """One that about half of the rows come before."""

    def groups(self, start: str = "", stop: str | None = None) -> Iterator[list[HistoryRow]]:
        """The rows of each key from `start` and before `stop`, in the order that they were
        added, by key."""


class Staged(Protocol):
    """Events and their read-model rows, ready to be stored."""

    def close(self) -> None: ...


class Staging(Protocol):
    def begin(self, at: datetime) -> Staged:
        """For events that are stamped with that time."""

    def add(self, staged: Staged, aggregates: Sequence[Aggregate]) -> None:
        """Take their pending events."""

    def save(self, parts: Sequence[Staged], at: datetime) -> None:
        """Store them as recorded at this time. It needs the write lock."""

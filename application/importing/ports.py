"""What an import needs from the machine that runs it."""

from collections.abc import Iterable, Iterator
from typing import Protocol

from ratingbook.application.importing.rows import HistoryRow


class Sorter(Protocol):
    """Sorts more rows than fits in memory."""

    def add(self, rows: Iterable[tuple[str, HistoryRow]]) -> None: ...

    def groups(self) -> Iterator[list[HistoryRow]]:
        """The rows of each key in the order that they were added, by key."""

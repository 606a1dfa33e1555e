"""A grid of text, whichever kind of file it came from."""

from collections.abc import Callable, Generator, Iterator, Sequence
from typing import NamedTuple

from ratingbook.infrastructure.files.decoding import Encoding

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that has no stored value

Line = tuple[int, list[str]]  # its number, from 1, and its cells


class Merge(NamedTuple):
    """A cell that is merged with those below it."""

    first_line: int
    last_line: int
    column: int


class Table(NamedTuple):
    """`place` names it in messages. `lines` reads it from the top, as often as is needed."""

    place: str
    member: str | None
    lines: Callable[[], Generator[Line, None, None]]
    unfinished_line: int | None = None  # the last, if no line break ends it
    encoding: Encoding | None = None
    has_uncalculated: bool = False
    merges: Sequence[Merge] = ()

    def filled_lines(self, header_line: int) -> Iterator[Line]:
        """Below the header, a merged cell says the same on each of its rows."""
        merges = [merge for merge in self.merges if merge.first_line > header_line]
        return _filled(self.lines(), merges) if merges else self.lines()


def _filled(lines: Iterator[Line], merges: list[Merge]) -> Iterator[Line]:
    waiting = sorted(merges, reverse=True)
    running: dict[int, tuple[int, str]] = {}  # by column: its last line, and its text
    for line, cells in lines:
        while waiting and waiting[-1].first_line <= line:
            _, last_line, column = waiting.pop()
            if column < len(cells):
                running[column] = last_line, cells[column]
        if any(cells):
            for column, (last_line, text) in running.items():
                if line <= last_line and not cells[column]:
                    cells[column] = text
        yield line, cells

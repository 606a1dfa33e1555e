"""A grid of text, whichever kind of file it came from."""

from collections.abc import Callable, Generator
from typing import NamedTuple

from ratingbook.infrastructure.files.decoding import Encoding

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that has no stored value

Line = tuple[int, list[str]]  # its number, from 1, and its cells


class Table(NamedTuple):
    """`place` names it in messages. `lines` reads it from the top, as often as is needed."""

    place: str
    member: str | None
    lines: Callable[[], Generator[Line, None, None]]
    unfinished_line: int | None = None  # the last, if no line break ends it
    encoding: Encoding | None = None
    has_uncalculated: bool = False

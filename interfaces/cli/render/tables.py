"""Tables and lists of facts, for people."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

from ratingbook.interfaces.cli.render.output import harmless, paragraph, say, screen_width

T = TypeVar("T")

_GAP = 2
_NARROWEST_PROSE = 28
_MOST_ROWS_WRAPPED = 500  # wrapping inside cells is slow


@dataclass(frozen=True)
class Column(Generic[T]):
    """Only `prose` is ever wrapped, so an id or a date stays whole. Put prose last."""

    title: str
    value: Callable[[T], object]
    prose: bool = False
    right: bool = False


def table(items: Iterable[T], columns: Sequence[Column[T]], *, empty: str = "") -> None:
    """Fitted to a terminal; in a pipe, one line for each item. Empty columns are left out."""
    rows = [[_cell(column.value(item)) for column in columns] for item in items]
    if not rows:
        if empty:
            say(empty)
        return
    used = [index for index in range(len(columns)) if any(row[index] for row in rows)]
    columns = [columns[index] for index in used]
    rows = [[column.title for column in columns], *([row[i] for i in used] for row in rows)]
    from rich.cells import cell_len

    widths = [max(map(cell_len, cells)) for cells in zip(*rows, strict=True)]
    least = [
        min(w, _NARROWEST_PROSE) if c.prose else w for c, w in zip(columns, widths, strict=True)
    ]
    screen = screen_width()
    if screen is None or _span(widths) <= screen:
        for row in rows:
            say(_aligned(row, columns, widths))
    elif _span(least) <= screen and len(rows) <= _MOST_ROWS_WRAPPED:
        _wrapped(rows, columns, screen)
    else:
        _folded(rows, columns, widths, screen)


def facts(named: Mapping[str, object]) -> None:
    """A line for each fact that has a value."""
    given = {name: text for name, value in named.items() if (text := text_of(value))}
    width = max(map(len, given), default=0) + 1 + _GAP
    for name, text in given.items():
        paragraph(text, f"{name}:".ljust(width))


def heading(title: str) -> None:
    say(f"\n{title}\n{'-' * len(title)}")


def text_of(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case datetime():
            return f"{value:%Y-%m-%d %H:%M:%S %Z}"
        case list() | tuple():
            return ", ".join(filter(None, map(text_of, value)))
        case _:
            return str(value)


def _cell(value: object) -> str:
    text = harmless(text_of(value)).replace("\n", " ").replace("\t", " ")
    encoding = sys.stdout.encoding or "utf-8"  # escape now, so that the columns still line up
    return text if text.isascii() else text.encode(encoding, "backslashreplace").decode(encoding)


def _aligned(row: Sequence[str], columns: Sequence[Column[T]], widths: Sequence[int]) -> str:
    from rich.cells import cell_len

    cells = []
    for cell, column, width in zip(row, columns, widths, strict=True):
        padding = " " * (width - cell_len(cell))
        cells.append(padding + cell if column.right else cell + padding)
    return (" " * _GAP).join(cells).rstrip()


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _wrapped(rows: list[list[str]], columns: Sequence[Column[T]], screen: int) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    wrapped = Table(box=None, pad_edge=False, header_style="")
    for column in columns:
        wrapped.add_column(
            Text(column.title),
            justify="right" if column.right else "left",
            no_wrap=not column.prose,
            overflow="fold",
        )
    for row in rows[1:]:
        wrapped.add_row(*map(Text, row))
    for line in Console(width=screen, height=25).render_lines(wrapped, pad=False):
        say("".join(segment.text for segment in line).rstrip())


def _folded(
    rows: list[list[str]], columns: Sequence[Column[T]], widths: Sequence[int], screen: int
) -> None:
    """The columns that fit make the row, and the other cells go on a line below it."""
    kept = 1
    while kept < len(columns) and _span(widths[: kept + 1]) <= screen:
        kept += 1
    alone = kept == len(columns) - 1 and columns[-1].prose
    labels = ["" if alone else f"{title.lower()}: " for title in rows[0][kept:]]
    say(_aligned(rows[0][:kept], columns[:kept], widths[:kept]))
    for row in rows[1:]:
        say(_aligned(row[:kept], columns[:kept], widths[:kept]))
        if rest := [label + cell for label, cell in zip(labels, row[kept:], strict=True) if cell]:
            paragraph("; ".join(rest), "    ")

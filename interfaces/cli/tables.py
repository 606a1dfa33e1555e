"""Tables and lists of facts, for people."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

from ratingbook.interfaces.cli.output import harmless, paragraph, say

T = TypeVar("T")

_GAP = 2
_NARROWEST_PROSE = 16
_MOST_ROWS_FITTED = 1000  # Rich lays out about that many in a second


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
    if sys.stdout.isatty() and len(rows) <= _MOST_ROWS_FITTED:
        _fitted(rows, columns, widths)
        return
    for row in rows:
        cells = []
        for cell, column, width in zip(row, columns, widths, strict=True):
            padding = " " * (width - cell_len(cell))
            cells.append(padding + cell if column.right else cell + padding)
        say((" " * _GAP).join(cells).rstrip())


def facts(named: Mapping[str, object]) -> None:
    """A line for each fact that has a value."""
    given = {name: text for name, value in named.items() if (text := text_of(value))}
    width = max(map(len, given), default=0) + 1 + _GAP
    for name, text in given.items():
        paragraph(text, f"{name}:".ljust(width))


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


def _fitted(rows: list[list[str]], columns: Sequence[Column[T]], widths: list[int]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console()
    least = [
        min(w, _NARROWEST_PROSE) if c.prose else w for c, w in zip(columns, widths, strict=True)
    ]
    if sum(least) + _GAP * (len(columns) - 1) > console.width:
        _stacked(rows)
        return
    fitted = Table(box=None, pad_edge=False, header_style="bold")
    for column in columns:
        fitted.add_column(
            Text(column.title),
            justify="right" if column.right else "left",
            no_wrap=not column.prose,
            overflow="fold",
        )
    for row in rows[1:]:
        fitted.add_row(*map(Text, row))
    console.print(fitted)


def _stacked(rows: list[list[str]]) -> None:
    """Too wide for the terminal: each item's first cell, and below it the others, named."""
    titles = [title.lower() for title in rows[0][1:]]
    for first, *others in rows[1:]:
        say(first)
        named = [f"{title}: {cell}" for title, cell in zip(titles, others, strict=True) if cell]
        paragraph("; ".join(named), "    ")

"""Reads what lies below a header, and tells a bad row from what is no row at all."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import dropwhile

from ratingbook.application.importing.rows import HistoryRow, RejectedRow
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.cells import Unreadable, clean, grade, optional
from ratingbook.infrastructure.files.dates import DateOrder, is_date
from ratingbook.infrastructure.files.headers import Header, column_key
from ratingbook.infrastructure.files.layouts.layout import Columns
from ratingbook.infrastructure.files.tables import Line

_NOTE_OPENING = re.compile(
    r"[#*©(\[]|[^:]{1,40}:( |$)|(notes?|sources?|(grand )?totals?|sum|count|итого|всего)$"
    r"|(generated|exported|printed|prepared|copyright|disclaimer|confidential|end of|page \d"
    r"|\d+ (rows|records)|источник|примечани)",
    re.IGNORECASE,
)


def rows_of(header: Header, date_order: DateOrder | None) -> Iterator[HistoryRow | RejectedRow]:
    table, width = header.table, len(header.names)
    names = {field: header.names[index] for field, index in header.indexes.items()}
    body = partial(_full, header)
    columns = Columns(table.place, table.member, header.indexes, body, date_order, names)
    read = header.layout.reader(columns)
    notes: list[RejectedRow] = []  # rejected after all, if more data follows them
    after_gap = False
    for line, cells in _body(header):
        if not any(cells):
            after_gap = True
            continue
        count = len(cells)
        try:
            if count != width:
                _fit(cells, line, header)
            cells.append("")
            row = read(line, cells)
        except Unreadable as error:
            texts = [clean(cell) for cell in cells] + [""] * (width + 1 - len(cells))
            if not any(re.search(r"\w", text) for text in texts):  # spaces, or a ruled line
                after_gap = True
            elif not _repeats(texts, header):
                cause = _cut_off(count, width) if _lacks_essentials(count, header) else str(error)
                agency = optional(texts[columns.index("agency")]) or None
                notes.append(RejectedRow(line, agency, cause, table.member))
                if len(notes) > limits.NOTE_ROWS or not _is_note(texts, header, after_gap):
                    yield from notes
                    notes.clear()
                    after_gap = False
            continue
        if notes:
            yield from notes
            notes.clear()
        after_gap = False
        yield row


def _body(header: Header) -> Iterator[Line]:
    return dropwhile(lambda line: line[0] <= header.line, header.table.lines())


def _full(header: Header) -> Iterator[Line]:
    width = len(header.names)
    return (
        (line, cells + [""] * (max(width - len(cells), 0) + 1)) for line, cells in _body(header)
    )


def _fit(cells: list[str], line: int, header: Header) -> None:
    """Bring a row to the header's width, if nothing can have been lost or shifted."""
    width = len(header.names)
    if any(map(clean, cells[width:])):
        raise Unreadable(
            f"it has {len(cells)} cells where the header has {width}; "
            "a cell that holds the delimiter needs quotation marks"
        )
    strict = line == header.table.unfinished_line or not header.layout.short_rows
    if strict and any(header.names[len(cells) :]):
        raise Unreadable(_cut_off(len(cells), width))
    cells += [""] * (width - len(cells))


def _lacks_essentials(count: int, header: Header) -> bool:
    return count <= max(header.indexes["on"], header.indexes["grade"])


def _cut_off(count: int, width: int) -> str:
    return f"it is cut off, with {count} of {width} cells"


def _repeats(texts: list[str], header: Header) -> bool:
    """Files that were joined, or printed page by page, have the header again."""
    indexes = header.indexes.values()
    return all(column_key(texts[index]) == column_key(header.names[index]) for index in indexes)


def _is_note(texts: list[str], header: Header, after_gap: bool) -> bool:
    """Whether a row that could not be read is a remark or a total rather than broken data."""
    if _is_lettered_symbol(texts[header.indexes["grade"]]):
        return False
    first = next(filter(None, texts))
    if _NOTE_OPENING.match(first):
        return True
    if any(map(is_date, texts)):
        return False
    is_prose = sum(word.islower() for word in first.split()) >= 3
    return after_gap or is_prose


def _is_lettered_symbol(text: str) -> bool:
    try:
        return re.search(r"[A-ZА-Я]", grade(text)) is not None and not re.search(
            r"[^\W\d]{5}", text
        )
    except Unreadable:
        return False

"""Reads what lies below a header, tells a bad row from what is no row at all, and logs how."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Literal

from ratingbook.application.importing.reading import ReadingLog, map_option
from ratingbook.application.importing.rows import HistoryRow, RejectedRow
from ratingbook.domain.imports import Finding, SkippedRow, TableReading
from ratingbook.infrastructure.files import contents, limits
from ratingbook.infrastructure.files.cells import Unreadable, clean, optional
from ratingbook.infrastructure.files.column_names import column_key, labels
from ratingbook.infrastructure.files.dates import DateHabits, is_date
from ratingbook.infrastructure.files.headers import Header, top_rows
from ratingbook.infrastructure.files.layouts.layout import Columns
from ratingbook.infrastructure.files.rating_cells import read_rating
from ratingbook.infrastructure.files.tables import UNCALCULATED

_NOTE_OPENING = re.compile(
    r"[#*©(\[]|[^:]{1,40}:( |$)|(notes?|sources?|(grand )?totals?|sum|count|итого|всего)$"
    r"|(generated|exported|printed|prepared|copyright|disclaimer|confidential|end of|page \d"
    r"|\d+ (rows|records)|источник|примечани)",
    re.IGNORECASE,
)
_NO_VALUE = (
    "a formula in it has no stored value; open the workbook in a spreadsheet and save it again"
)
_ANOTHER_HEADER = (
    "it is the header of a table with other columns, and the rows below it would be misread; "
    "do not skip it, but move that table to a file or sheet of its own"
)


def rows_of(
    header: Header, habits: DateHabits, log: ReadingLog
) -> Iterator[HistoryRow | RejectedRow]:
    table, indexes = header.table, header.indexes
    names = {field: header.names[index].label for field, index in indexes.items()}
    columns = Columns(table.place, table.member, indexes, header.full_body, habits, names)
    unused = [index for index in range(len(header.names)) if index not in indexes.values()]
    free_text = [indexes[field] for field in ("debt_class", "scale") if field in indexes]
    values = contents.ColumnValues(unused + free_text)
    _log_title(header, log)
    yield from _rows(header, columns, values, log)
    _log_columns(header, columns, dict(values.fields()), unused, log)


def _rows(
    header: Header, columns: Columns, values: contents.ColumnValues, log: ReadingLog
) -> Iterator[HistoryRow | RejectedRow]:
    table, width = header.table, len(header.names)
    read = header.layout.reader(columns)
    notes: list[tuple[RejectedRow, list[str]]] = []  # rejected after all, if more data follows
    after_gap = False
    for line, cells in header.body():
        if not any(cells):
            after_gap = True
            continue
        count = len(cells)
        try:
            if count != width:
                _fit(cells, line, header)
            if table.has_uncalculated and any(
                cells[i] == UNCALCULATED for i in header.indexes.values()
            ):
                raise Unreadable(_NO_VALUE)
            cells.append("")
            row = read(line, cells)
        except Unreadable as error:
            texts = [clean(cell) for cell in cells] + [""] * (width + 1 - len(cells))
            if not any(re.search(r"\w", text) for text in texts):  # spaces, or a ruled line
                after_gap = True
            elif _repeats(texts, header):
                _skip(line, texts, "repeated_header", header, log)
            else:
                cause = _cut_off(count, width) if _lacks_essentials(count, header) else str(error)
                if _is_another_header(texts, header):
                    cause = _ANOTHER_HEADER
                agency = optional(texts[columns.index("agency")]) or None
                notes.append((RejectedRow(line, agency, cause, table.member), texts))
                is_note = cause != _NO_VALUE and _is_note(texts, header, after_gap)
                if len(notes) > limits.NOTE_ROWS or not is_note:
                    yield from (rejected for rejected, _ in notes)
                    notes.clear()
                    after_gap = False
            continue
        if notes:
            yield from (rejected for rejected, _ in notes)
            notes.clear()
        after_gap = False
        values.add(cells)
        yield row
    for note, texts in notes:
        _skip(note.line, texts, "note", header, log)


def _log_title(header: Header, log: ReadingLog) -> None:
    if header.first_line > 1:
        for line, texts in takewhile(
            lambda row: row[0] < header.first_line, top_rows(header.table)
        ):
            _skip(line, texts, "title", header, log)


def _skip(
    line: int,
    texts: list[str],
    reason: Literal["title", "repeated_header", "note"],
    header: Header,
    log: ReadingLog,
) -> None:
    member, text = header.table.member, ", ".join(filter(None, texts))
    text = text if len(text) <= 200 else f"{text[:200]}…"
    log.skip_row(SkippedRow(line=line, member=member, reason=reason, text=text))
    if contents.looks_like_a_rating(texts):
        message = f"It has a date and a grade, but lies outside the table and was skipped: {text}"
        log.findings.append(Finding("skipped_data", line, message, member=member))


def _log_columns(
    header: Header, columns: Columns, holding: dict[int, str], unused: list[int], log: ReadingLog
) -> None:
    table, indexes, label = header.table, header.indexes, labels(header.names)
    used = {field: label[index] for field, index in indexes.items()}
    subject = next(used[field] for field in header.layout.subject_fields if field in used)
    log.add_table(
        TableReading(
            member=table.member,
            layout=header.layout.name,
            columns={"subject": subject} | used,
            ignored=[label[i] for i in unused if header.names[i].own or i in holding],
            encoding=table.encoding and table.encoding.name,
            encoding_sample=table.encoding and table.encoding.sample,
            date_order=columns.dates("on").order_shown,
        )
    )
    for index, field in holding.items():
        if field == "agency" and "agency" not in used:
            log.agency_column = log.agency_column or label[index]
        if index in unused:
            option = map_option(field, label[index])
            instead = f" in place of {used[field]}" if field in used else ""
            message = f"The column {label[index]} holds {contents.HOLDS[field]}, and was ignored."
            if field in header.layout.names:
                message += f" {option} would use it{instead}."
            log.findings.append(
                Finding("ignored_column", header.line, message, member=table.member)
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
    if strict and any(name.own for name in header.names[len(cells) :]):
        raise Unreadable(_cut_off(len(cells), width))
    cells[width:] = []
    cells += [""] * (width - len(cells))


def _lacks_essentials(count: int, header: Header) -> bool:
    return count <= max(header.indexes["on"], header.indexes["grade"])


def _cut_off(count: int, width: int) -> str:
    return f"it is cut off, with {count} of {width} cells"


def _repeats(texts: list[str], header: Header) -> bool:
    """Files that were joined, or printed page by page, have the header again."""
    return all(column_key(texts[i]) in header.names[i].keys for i in header.indexes.values())


def _is_another_header(texts: list[str], header: Header) -> bool:
    keys = {column_key(text) for text in texts}
    return all(keys & header.names[header.indexes[field]].keys for field in ("on", "grade"))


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
        symbol = read_rating(text).grade
    except Unreadable:
        return False
    return re.search(r"[A-ZА-Я]", symbol) is not None and not re.search(r"[^\W\d]{5}", symbol)

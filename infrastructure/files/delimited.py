"""CSV and its relatives."""

import csv
import re
from collections.abc import Generator
from functools import partial
from io import TextIOWrapper
from itertools import chain
from typing import NamedTuple

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.containers import FORMATS, File
from ratingbook.infrastructure.files.contents import looks_like_a_rating
from ratingbook.infrastructure.files.decoding import decoded_chunks, find_encoding
from ratingbook.infrastructure.files.formulas import AS_TEXT, ESCAPE, as_typed
from ratingbook.infrastructure.files.tables import Line, Table

_DELIMITERS = ",;\t|"
_DAMAGED = "Delete them in a text editor, or export the table again."
_DATE = re.compile(r"\d+[-./]\w+[-./]\d+")


class _Survey(NamedTuple):
    lines: int
    is_unfinished: bool  # whether no line break ends it
    has_escapes: bool


def readings(file: File, encoding: str | None) -> list[Table]:
    """The file split by each delimiter. The right one is that in which a header is found."""
    found = find_encoding(file.open, file.place, encoding)
    survey = _survey(file, found.name)
    unfinished_line = survey.lines if survey.is_unfinished else None
    lines = partial(_lines, file, found.name, survey)
    return [
        Table(file.place, file.member, partial(lines, delimiter), unfinished_line, found)
        for delimiter in _DELIMITERS
    ]


def _survey(file: File, encoding: str) -> _Survey:
    """Check the whole text before any row is used: it decodes, and is within the limits."""
    breaks, last, escaped = 0, "\n", False
    with file.open() as stream:
        for text in decoded_chunks(stream, encoding, file.place):
            if "\0" in text:
                line = breaks + len(re.split(r"\r\n?|\n", text.partition("\0")[0]))
                problem = f"{file.place} is not text: it holds NUL bytes, from line {line} on."
                raise InvalidInput(problem, FORMATS if line == 1 else _DAMAGED)
            found = text.count("\n") + text.count("\r") - (last + text).count("\r\n")
            if not found and stream.tell() % limits.LINE_BYTES == 0:
                problem = f"line {breaks + 1} is longer than {limits.size(limits.LINE_BYTES)}"
                raise limits.exceeded(file.place, problem, "Check that it is a table.")
            breaks += found
            if breaks > limits.LINES:
                raise limits.exceeded(file.place, f"it has more than {limits.LINES:,} lines")
            escaped = escaped or ESCAPE in text or AS_TEXT in last + text
            last = text[-1:] or last
    is_unfinished = last not in "\r\n"
    return _Survey(breaks + is_unfinished, is_unfinished, escaped)


def _lines(
    file: File, encoding: str, survey: _Survey, delimiter: str
) -> Generator[Line, None, None]:
    with file.open() as stream, TextIOWrapper(stream, encoding, "replace", newline="") as text:
        # Only a quotation that is still open runs on into this one more, empty line.
        reader = csv.reader(chain(text, [""]), delimiter=delimiter, skipinitialspace=True)
        line, width, escaped = 1, 0, survey.has_escapes
        try:
            for cells in reader:
                end = reader.line_num
                if end > line:
                    if _swallowed_a_row(cells, delimiter, width):
                        raise _unclosed_quote(file, line)
                    if end > survey.lines:
                        if any(part.count(delimiter) > 1 for part in cells[-1].splitlines()[1:]):
                            raise _unclosed_quote(file, line)
                        if survey.is_unfinished:
                            cells.pop()  # the file was cut off inside it
                if escaped:
                    cells = [as_typed(c) if ESCAPE in c or AS_TEXT in c else c for c in cells]
                width = len(cells) or width
                yield line, cells
                line = end + 1
        except csv.Error:
            if reader.line_num == line:
                problem = f"line {line} has a cell of over {csv.field_size_limit():,} characters"
                raise limits.exceeded(file.place, problem, "Shorten it.") from None
            raise _unclosed_quote(file, line) from None


def _swallowed_a_row(cells: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell of several lines holds what is plainly the next row."""
    parts = (part for cell in cells for part in cell.splitlines()[1:])
    rows = ([piece.strip() for piece in part.split(delimiter)] for part in parts)
    return width > 2 and any(
        len(row) == width and (any(map(_DATE.fullmatch, row)) or looks_like_a_rating(row))
        for row in rows
    )


def _unclosed_quote(file: File, line: int) -> InvalidInput:
    return InvalidInput(
        f"{file.place}, line {line}, has a cell that never ends.",
        'Look there for a quotation mark (") that is opened and not closed.',
    )

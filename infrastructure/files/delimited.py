"""CSV and its relatives."""

import csv
import re
from collections.abc import Generator
from functools import partial
from io import TextIOWrapper

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.containers import FORMATS, File
from ratingbook.infrastructure.files.decoding import decoded_chunks, find_encoding
from ratingbook.infrastructure.files.formulas import ESCAPE, unescape
from ratingbook.infrastructure.files.tables import Line, Table

_DELIMITERS = ",;\t|"
_DATE = re.compile(r"\d+[-./]\w+[-./]\d+")


def readings(file: File, encoding: str | None) -> list[Table]:
    """The file split by each delimiter. The right one is that in which a header is found."""
    found = find_encoding(file.open, file.place, encoding)
    unfinished_line, escaped = _survey(file, found.name)
    lines = partial(_lines, file, found.name, escaped)
    return [
        Table(file.place, file.member, partial(lines, delimiter), unfinished_line, found)
        for delimiter in _DELIMITERS
    ]


def _survey(file: File, encoding: str) -> tuple[int | None, bool]:
    """Check the whole text before any row is used: it decodes, and is within the limits."""
    breaks, last, escaped = 0, "\n", False
    with file.open() as stream:
        for text in decoded_chunks(stream, encoding, file.place):
            if "\0" in text:
                raise InvalidInput(f"{file.place} is not text: it holds NUL bytes.", FORMATS)
            found = text.count("\n") + text.count("\r") - (last + text).count("\r\n")
            if not found and stream.tell() % limits.LINE_BYTES == 0:
                problem = f"line {breaks + 1} is longer than {limits.size(limits.LINE_BYTES)}"
                raise limits.exceeded(file.place, problem, "Check that it is a table.")
            breaks += found
            if breaks > limits.LINES:
                raise limits.exceeded(file.place, f"it has more than {limits.LINES:,} lines")
            last = text[-1:] or last
            escaped = escaped or ESCAPE in text
    return None if last in "\r\n" else breaks + 1, escaped


def _lines(file: File, encoding: str, escaped: bool, delimiter: str) -> Generator[Line, None, None]:
    with file.open() as stream, TextIOWrapper(stream, encoding, "replace", newline="") as text:
        reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
        line, width = 1, 0
        try:
            for cells in reader:
                end = reader.line_num
                if end > line and _swallowed_a_row(cells, delimiter, width):
                    raise _unclosed_quote(file, line)
                if escaped:
                    cells = [unescape(cell) if ESCAPE in cell else cell for cell in cells]
                width = len(cells) or width
                yield line, cells
                line = end + 1
        except csv.Error:
            raise _unclosed_quote(file, line) from None


def _swallowed_a_row(cells: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell of several lines holds what is plainly the next row."""
    return width > 2 and any(
        part.count(delimiter) == width - 1
        and any(_DATE.fullmatch(piece.strip()) for piece in part.split(delimiter))
        for cell in cells
        for part in cell.splitlines()[1:]
    )


def _unclosed_quote(file: File, line: int) -> InvalidInput:
    return InvalidInput(
        f"{file.place}, line {line}, has a cell that never ends.",
        'Look there for a quotation mark (") that is opened and not closed.',
    )

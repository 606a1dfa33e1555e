"""Writes a report's rows as CSV or XLSX, a row at a time. Text is never taken for a formula."""

import codecs
import csv
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from ratingbook.application.reports.table import Cell
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files.formulas import escape

SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_NAME_CHARACTERS = 31
_EXACT_DIGITS = 15
_ABOUT = "About this report"
_FIRST_EXCEL_YEAR = 1901  # it has no dates before 1900, and counts that year wrongly


def write_csv(columns: Sequence[str], rows: Iterable[Sequence[Cell]], out: BinaryIO) -> None:
    """UTF-8 with a byte-order mark, without which Excel garbles all but ASCII."""
    writer = csv.writer(codecs.getwriter("utf-8-sig")(out, "replace"))
    writer.writerow(map(escape, columns))
    writer.writerows(map(_csv_text, row) for row in rows)


def _csv_text(cell: Cell) -> str:
    match cell:
        case str():
            return escape(cell)
        case None:
            return ""
        case bool():
            return "true" if cell else "false"
        case date():
            return cell.isoformat()
        case Decimal():
            return f"{cell:f}"
    return str(cell)


def write_xlsx(
    columns: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    out: BinaryIO,
    *,
    title: str,
    about: Sequence[tuple[str, Cell]] = (),
) -> None:
    """Rows past Excel's limit go on to further sheets, each with the header. Times are in UTC.

    The facts `about` the report go on a last sheet, so that the others hold nothing but rows.
    """
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with TemporaryDirectory() as scratch:
        book = Workbook(out, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        book.set_properties({"title": title})
        try:
            _Sheets(book, columns, title).fill(rows)
            if about:
                _Sheets(book, ("about", "value"), _ABOUT).fill(about)
            book.close()
        except FileCreateError as error:
            raise OSError(*error.args[0].args) from None
        finally:
            for sheet in book.worksheets():  # closing the book would write half a workbook
                sheet.row_data_fh.close()


class _Sheets:
    def __init__(self, book: Any, columns: Sequence[str], title: str) -> None:
        self._book = book
        self._columns = columns
        name = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split())
        name = name[:_NAME_CHARACTERS].strip()
        self._name = "Report" if name.casefold() in ("", "history") else name  # Excel's own
        self._bold = book.add_format({"bold": True})
        self._literal = book.add_format({"quote_prefix": True})  # still text once it is edited
        self._day = book.add_format({"num_format": "yyyy-mm-dd"})
        self._instant = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self._start()

    def fill(self, rows: Iterable[Sequence[Cell]]) -> None:
        for row in rows:
            self._append(row)
        self._finish()

    def _append(self, cells: Sequence[Cell]) -> None:
        if self._row + 1 == SHEET_ROWS:
            self._finish()
            self._start()
        self._row += 1
        for column, cell in enumerate(cells):
            if cell is not None:
                self._write(column, cell)

    def _finish(self) -> None:
        self._sheet.autofilter(0, 0, self._row, len(self._columns) - 1)
        for column, width in self._widths.items():
            self._sheet.set_column(column, column, min(width, 60) + 3)

    def _start(self) -> None:
        stem = self._name[: _NAME_CHARACTERS - len(" 9999")].strip()
        count = sum(sheet.name.startswith(stem) for sheet in self._book.worksheets())
        self._sheet = self._book.add_worksheet(f"{stem} {count + 1}" if count else self._name)
        self._sheet.freeze_panes(1, 0)
        self._row = 0
        self._widths: dict[int, int] = {}
        for column, name in enumerate(self._columns):
            self._write_text(column, name, self._bold)

    def _write(self, column: int, cell: str | int | Decimal | date) -> None:
        match cell:
            case str():
                self._write_text(column, cell, None if escape(cell) == cell else self._literal)
            case bool():
                self._sheet.write_boolean(self._row, column, cell)
            case datetime() if cell.year >= _FIRST_EXCEL_YEAR:
                utc = cell.astimezone(UTC).replace(tzinfo=None) if cell.tzinfo else cell
                self._sheet.write_datetime(self._row, column, utc, self._instant)
                self._widen(column, len("yyyy-mm-dd hh:mm:ss"))
            case date() if cell.year >= _FIRST_EXCEL_YEAR:
                self._sheet.write_datetime(self._row, column, cell, self._day)
                self._widen(column, len("yyyy-mm-dd"))
            case int() | Decimal() if Decimal(cell).is_finite() and abs(cell) < 10**_EXACT_DIGITS:
                self._sheet.write_number(self._row, column, cell)
            case _:
                self._write_text(column, _csv_text(cell), None)

    def _write_text(self, column: int, text: str, style: Any) -> None:
        length = len(text) if text.isascii() else len(text.encode("utf-16-le", "replace")) // 2
        if length > _CELL_CHARACTERS:  # Excel counts an emoji as two
            problem = f"Row {self._row} has a cell of {length:,} characters"
            raise InvalidInput(f"{problem}, more than Excel can hold.", "Ask for CSV instead.")
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would paste it as XML
            self._sheet.write_rich_string(self._row, column, text[0], text[1], text[2:])
        else:
            self._sheet.write_string(self._row, column, text, style)
        self._widen(column, len(text))

    def _widen(self, column: int, width: int) -> None:
        self._widths[column] = max(width, self._widths.get(column, 0))

"""XLSX and XLS workbooks, as tables of text."""

import re
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from typing import IO, Any
from zipfile import ZipFile

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from ratingbook.domain.errors import InvalidInput, did_you_mean
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.containers import File
from ratingbook.infrastructure.files.tables import Line, Table

_XLS_COLUMNS = 256
_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d{1,12})["'][^<>/]*>""")


def sheets(file: File, chosen: str | None) -> Iterator[Table]:
    """The chosen sheet, or else every visible one."""
    if file.kind == "xlsx":
        _inspect(file)
    with file.open() as stream, _explained(file):
        workbook = CalamineWorkbook.from_filelike(stream)
    with workbook:
        for name in _names(workbook, chosen, file):
            with _explained(file):
                sheet = workbook.get_sheet_by_name(name)
                if file.kind == "xls" and sheet.width > _XLS_COLUMNS:
                    raise CalamineError("a cell lies outside the sheet")
            member = f"{file.member}/{name}" if file.member else name
            yield Table(f"{file.place}, sheet {name}", member, partial(_lines, sheet))


def _names(workbook: CalamineWorkbook, chosen: str | None, file: File) -> list[str]:
    grids = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if chosen is None:
        return [each.name for each in grids if each.visible == SheetVisibleEnum.Visible]
    names = [each.name for each in grids]
    if found := [name for name in names if name.strip().casefold() == chosen.strip().casefold()]:
        return found
    remedy = f"{did_you_mean(chosen, names)} Its sheets are {', '.join(names)}.".strip()
    raise InvalidInput(f"{file.place} has no sheet {chosen}.", remedy)


def _lines(sheet: CalamineSheet) -> Generator[Line, None, None]:
    if sheet.start is not None:
        for line, cells in enumerate(sheet.iter_rows(), 1):
            yield line, [cell if type(cell) is str else _text(cell) for cell in cells]


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # as Excel shows it: 528, not 528.0
    return str(cell.date() if isinstance(cell, datetime) else cell)


@contextmanager
def _explained(file: File) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        problem = f"{file.place} is protected by a password."
        raise InvalidInput(problem, "Save a copy without one.") from None
    except BaseException as error:
        # A damaged workbook can make calamine panic, and a panic is no Exception.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        problem = f"{file.place} is not a readable workbook: {error}."
        raise InvalidInput(problem, "Save it again as XLSX or CSV.") from None


def _inspect(file: File) -> None:
    """Refuse what would exhaust memory, before calamine, which sets no limits, sees it."""
    with file.open() as stream, ZipFile(stream) as archive:
        for entry in archive.infolist():
            if entry.file_size > limits.SHEET_BYTES:
                problem = f"a part of it unpacks to over {limits.size(limits.SHEET_BYTES)}"
                raise limits.exceeded(file.place, problem, "Save it as CSV.")
        for entry in archive.infolist():
            with archive.open(entry) as part:  # reading it out also proves its declared size
                _inspect_part(part, file)


def _inspect_part(part: IO[bytes], file: File) -> None:
    rows, columns, tail = 0, 0, b""
    while chunk := part.read(limits.MIB):
        text, tail = tail + chunk, chunk[-1024:]
        if b"<!ENTITY" in text:
            problem = f"{file.place} declares XML entities, which no spreadsheet program writes."
            raise InvalidInput(problem, "Save it again as XLSX or CSV.")
        if cells := _FILLED_CELL.findall(text):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
        if rows * columns > limits.SHEET_CELLS:
            problem = f"a sheet spans more than {limits.SHEET_CELLS:,} cells"
            remedy = "Delete stray cells far from the table, or save it as CSV."
            raise limits.exceeded(file.place, problem, remedy)


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(letters[:8].upper()[::-1]))

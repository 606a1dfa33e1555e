"""XLSX and XLS workbooks, as tables of text."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from ratingbook.domain.errors import InvalidInput, did_you_mean
from ratingbook.infrastructure.files.containers import File
from ratingbook.infrastructure.files.sheet_survey import Places, survey
from ratingbook.infrastructure.files.tables import UNCALCULATED, Line, Merge, Table

_XLS_COLUMNS = 256


class Sheet(NamedTuple):
    """`table` loads it, and can be called until the next sheet is asked for."""

    member: str
    is_wanted: bool
    table: Callable[[], Table]


def sheets(file: File, chosen: str | None) -> Iterator[Sheet]:
    """Every sheet. The chosen one is wanted, or else each visible one."""
    uncalculated = survey(file) if file.kind == "xlsx" else {}
    with file.open() as stream, _explained(file):
        workbook = CalamineWorkbook.from_filelike(stream)

    def load(name: str, member: str) -> Table:
        with _explained(file):
            sheet = workbook.get_sheet_by_name(name)
            if file.kind == "xls" and sheet.width > _XLS_COLUMNS:
                raise CalamineError("a cell lies outside the sheet")
        lines = partial(_lines, sheet, uncalculated.get(name, {}))
        place = f"{file.place}, sheet {name}"
        merges = [
            Merge(top + 1, bottom + 1, left)
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
            if bottom > top
        ]
        return Table(place, member, lines, has_uncalculated=name in uncalculated, merges=merges)

    with workbook:
        for name, is_wanted in _wanted(workbook, chosen, file).items():
            member = f"{file.member}/{name}" if file.member else name
            yield Sheet(member, is_wanted, partial(load, name, member))


def _wanted(workbook: CalamineWorkbook, chosen: str | None, file: File) -> dict[str, bool]:
    grids = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if chosen is None:
        return {each.name: each.visible == SheetVisibleEnum.Visible for each in grids}
    names = {each.name: each.name.strip().casefold() == chosen.strip().casefold() for each in grids}
    if any(names.values()):
        return names
    remedy = f"{did_you_mean(chosen, names)} Its sheets are {', '.join(names)}.".strip()
    raise InvalidInput(f"{file.place} has no sheet {chosen}.", remedy)


def _lines(sheet: CalamineSheet, uncalculated: Places) -> Generator[Line, None, None]:
    """Calamine leaves out empty columns on the left, and formulas that have no value."""
    line, margin = 0, [""] * (sheet.start[1] if sheet.start else 0)
    for line, cells in enumerate(sheet.iter_rows() if sheet.start else (), 1):
        texts = margin + [cell if type(cell) is str else _text(cell) for cell in cells]
        yield line, _marked(texts, uncalculated[line]) if line in uncalculated else texts
    for later in sorted(number for number in uncalculated if number > line):
        yield later, _marked([""] * (len(margin) + sheet.width), uncalculated[later])


def _marked(texts: list[str], columns: set[int]) -> list[str]:
    return [UNCALCULATED if index in columns else text for index, text in enumerate(texts)]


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

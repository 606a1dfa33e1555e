"""A workbook's cells with their number formats, and each cell as the input that it is meant for.

The format matters: Excel stores a typed 53% as 0.53.
"""

import re
import warnings
from bisect import bisect
from contextlib import closing
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from io import BytesIO
from typing import Any, NamedTuple
from zipfile import ZipFile

from openpyxl import load_workbook

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.fields import InputField
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.input_numbers import read_number
from ratingbook.infrastructure.files.sheet_survey import merges_in
from ratingbook.infrastructure.files.tables import Merge

_UNPACKED_BYTES = 64 * limits.MIB
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "да", "истина"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "0", "нет", "ложь"), False)
_LITERAL_TEXT = re.compile(r'"[^"]*"|\\.')  # in a number format


class Cell(NamedTuple):
    """`fault` says why a cell has no usable value, such as a formula's error."""

    place: str
    value: object
    in_percent: bool = False
    fault: str | None = None

    @property
    def text(self) -> str:
        if isinstance(self.value, datetime):
            return self.value.date().isoformat()
        return f"{self.value:.15g}" if isinstance(self.value, float) else str(self.value).strip()


Row = dict[int, Cell]  # the cells that hold something, by column
Sheet = dict[int, Row]  # by row number


def read_sheets(content: bytes, name: str) -> dict[str, Sheet]:
    """Hidden sheets too, since hiding a sheet must not drop its inputs."""
    try:
        with ZipFile(BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _UNPACKED_BYTES:
                problem = f"it unpacks to over {limits.size(_UNPACKED_BYTES)}"
                raise limits.exceeded(name, problem, "Remove the sheets that are not inputs.")
            merges = merges_in(archive)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about features that openpyxl would not write back
            sheets = _sheets(content)
        return {title: _filled(sheet, merges.get(title, [])) for title, sheet in sheets.items()}
    except InvalidInput:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        problem = f"{name} is not a readable XLSX workbook."
        raise InvalidInput(problem, "Open it, and save it again as XLSX.") from error


def _sheets(content: bytes) -> dict[str, Sheet]:
    def opened(results: bool) -> Any:
        return closing(load_workbook(BytesIO(content), read_only=True, data_only=results))

    sheets: dict[str, Sheet] = {}
    with opened(results=True) as results, opened(results=False) as formulas:
        for shown, typed in zip(results.worksheets, formulas.worksheets, strict=True):
            shown.reset_dimensions()
            typed.reset_dimensions()
            sheet = sheets[shown.title] = {}
            for cells, typed_cells in zip(shown.iter_rows(), typed.iter_rows(), strict=True):
                for cell, as_typed in zip(cells, typed_cells, strict=True):
                    if as_typed.value is not None and (read := _cell(cell, shown.title)):
                        sheet.setdefault(cell.row, {})[cell.column] = read
    return sheets


def _filled(sheet: Sheet, merges: list[Merge]) -> Sheet:
    """Words that are merged over several rows, such as a group's name, count on each. An amount
    counts once."""
    numbers = sorted(sheet)
    for first, last, index in merges:
        cell = sheet.get(first, {}).get(index + 1)
        if cell and isinstance(cell.value, str) and any(map(str.isalpha, cell.value)):
            for number in numbers[bisect(numbers, first) : bisect(numbers, last)]:
                sheet[number] = dict(sorted(({index + 1: cell} | sheet[number]).items()))
    return sheet


def _cell(cell: Any, sheet: str) -> Cell | None:
    place = f"{sheet}!{cell.coordinate}"
    if cell.data_type == "e":
        return Cell(place, cell.value, fault=f"its formula gives {cell.value}")
    if cell.value is None and cell.data_type == "n":
        return Cell(place, "", fault="its formula was never calculated. Save the file from Excel")
    if cell.value is None or not str(cell.value).strip():
        return None
    return Cell(place, cell.value, "%" in _LITERAL_TEXT.sub("", cell.number_format or ""))


def value_for(field: InputField, cell: Cell) -> str | bool:
    """A number comes back as a decimal string. Raises `ValueError` with the cause."""
    if cell.fault:
        raise ValueError(cell.fault)
    if field.kind == "text":
        return cell.text
    if field.kind == "flag":
        if (flag := _FLAGS.get(cell.text.casefold())) is None:
            raise ValueError(f"must be yes or no, not {cell.text[:40]}")
        return flag
    if isinstance(cell.value, date | time | timedelta):
        raise ValueError(
            "holds a date, where a number is needed. Format it as a number, and retype"
        )
    is_percentage = field.key.endswith("_pct")
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        number = Decimal(cell.text) * (100 if cell.in_percent and is_percentage else 1)
    elif re.fullmatch(r"-?\d+/\d+", cell.text):
        return cell.text
    else:
        number = read_number(cell.text.removesuffix("%") if is_percentage else cell.text, None)
    text = f"{number:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text

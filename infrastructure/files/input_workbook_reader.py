"""Reads a workbook of inputs back, however its rows, columns and sheets have been rearranged."""

import re
from collections.abc import Iterator
from typing import Any

from ratingbook.application.calculations.ports import FileContent
from ratingbook.domain.errors import Fault, InvalidInput, did_you_mean
from ratingbook.domain.governance.charters import built_in_calculator
from ratingbook.domain.methodologies.fields import InputField, put, value_at
from ratingbook.infrastructure.files import input_layout as layout
from ratingbook.infrastructure.files.input_cells import Cell, Row, Sheet, read_sheets, value_for

_CHANGED = "The value was changed in the workbook after it was taken from this source."
_TOTALS = {"total", "totals", "subtotal", "grand total", "sum", "итого", "всего"}
_NAME = InputField("name", "text")
_START_AGAIN = "Start from the workbook that `ratingbook workbook METHODOLOGY FILE` writes."


def read_workbook(content: bytes, name: str) -> FileContent:
    sheets = read_sheets(content, name)
    named = (_marked(sheet, layout.METHODOLOGY) for sheet in sheets.values())
    methodology = next(filter(None, named), None)
    if methodology is None:
        raise InvalidInput(
            f"{name} is no workbook of inputs: it names no methodology.", _START_AGAIN
        )
    return _Reader(name, methodology.casefold()).read(sheets)


def _folded(text: str) -> str:
    return " ".join(re.findall(r"\w+", text.replace("_", " ").casefold()))


def _marked(sheet: Sheet, marker: str) -> str | None:
    """The text beside a marker, in a row that holds only those two."""
    pairs = (list(row.values()) for row in sheet.values() if len(row) == 2)
    return next((b.text for a, b in pairs if _folded(a.text) == _folded(marker)), None)


class _Reader:
    def __init__(self, name: str, methodology: str) -> None:
        calculator = built_in_calculator(methodology)
        self._fields = calculator.fields
        self._entries = {field.path: field for field in calculator.fields.entries()}
        self._schedule = calculator.schedule.field if calculator.schedule else None
        self._content = FileContent(name, methodology)
        self._faults: list[Fault] = []
        self._given: dict[str, str] = {}  # where each path was found

    def read(self, sheets: dict[str, Sheet]) -> FileContent:
        lists = [field for field in self._entries.values() if field.kind in layout.LISTS]
        lists += [self._schedule] if self._schedule else []
        for title, sheet in sheets.items():
            key = _marked(sheet, layout.KEY)
            if field := next((f for f in lists if f.path == key or f.label[:31] == title), None):
                self._list(title, sheet, field)
            elif header := _header(sheet, {_folded(layout.KEY)}, at_least=3):
                self._keyed_rows(sheet, *header)
            elif _header(sheet, {"input"}, at_least=3) and _header(sheet, {"meaning"}, at_least=3):
                self._faults.append(Fault(title, f"has lost its column {layout.KEY}"))
        if self._faults:
            count = "1 problem" if len(self._faults) == 1 else f"{len(self._faults)} problems"
            problem = f"{self._content.name} has {count}."
            raise InvalidInput(problem, "Correct it and try again.", self._faults)
        content = self._content
        given = [path for path in content.sources if value_at(content.inputs, path) is not None]
        content.sources = {path: content.sources[path] for path in given}
        return content

    def _keyed_rows(self, sheet: Sheet, header_row: int, titles: dict[str, int]) -> None:
        years = {title: column for title, column in titles.items() if re.fullmatch(r"\d{4}", title)}
        value_column = titles.get(_folded(layout.VALUE), 0)
        self._require_distinct(sheet[header_row])
        for row in (row for number, row in sheet.items() if number > header_row):
            cells = {title: row[column] for title, column in titles.items() if column in row}
            filled = [row[column] for column in (value_column, *years.values()) if column in row]
            key = cells.get(_folded(layout.KEY))
            if key is None:
                if filled and _folded(next(iter(row.values())).text) != _folded(layout.LAST_REVIEW):
                    self._warn(f"{filled[0].place} is not read, since its row has no key.")
                continue
            field = self._entries.get(key.text)
            value: object = None
            if self._fields.find(key.text) is None:
                hint = did_you_mean(key.text, self._entries)
                self._faults.append(
                    Fault(key.place, f"{key.text} is not a known key. {hint}".strip())
                )
            elif field and field.kind == "series":
                self._warn_of_unread(row, sheet[header_row])
                value = {
                    y: self._value(field, row[c]) for y, c in sorted(years.items()) if c in row
                }
            elif field and field.kind not in layout.LISTS and value_column in row:
                value = self._value(field, row[value_column])
            elif filled:
                self._faults.append(Fault(filled[0].place, f"{key.text} does not go in this cell"))
            if value not in (None, {}):
                self._store(key.text, value, key.place)
            self._source(key.text, value, cells)

    def _source(self, path: str, value: object, cells: dict[str, Cell]) -> None:
        found = {key: cells.get(_folded(title)) for key, title in layout.SOURCE_COLUMNS.items()}
        source = {key: cell.text if cell else None for key, cell in found.items()}
        if source["source"] is None:
            if orphan := found["date"] or found["note"]:
                self._warn(f"{orphan.place} is not read, since its row names no source.")
            return
        check = cells.get(_folded(layout.CHECK))
        source_then, _, value_then = (check.text if check else "").partition("/")
        is_same_source = source_then == layout.checksum(source.values())
        if is_same_source and value not in (None, {}) and value_then != layout.checksum([value]):
            self._warn(f"{path} was changed, and its source was not. Check that it still holds.")
            if _CHANGED not in (source["note"] or ""):
                source["note"] = " ".join(filter(None, (source["note"], _CHANGED)))
        self._content.sources[path] = source | {"source": " ".join(source["source"].split())}

    def _list(self, title: str, sheet: Sheet, field: InputField) -> None:
        columns = {_folded(child.label): child for child in field.children}
        if field.kind == "amounts":
            columns[_folded(layout.NAME)] = _NAME
        if field.kind != "table":
            columns[_folded(layout.VALUE)] = field
        header = _header(sheet, set(columns), at_least=min(2, len(columns)))
        if header is None:
            self._faults.append(Fault(title, f"has lost its header: {', '.join(columns)}"))
            return
        rows = dict(self._records(sheet, *header, columns))
        if not rows:
            return
        if field is self._schedule:
            self._claim(field.path, title)
            self._content.schedule = list(rows.values())
            self._content.places = [f"{title}, row {number}" for number in rows]
        elif field.kind == "table":
            self._store(field.path, list(rows.values()), title)
        elif field.kind == "amounts":
            self._store(field.path, self._amounts(title, rows, field.key), title)
        elif max(rows) - min(rows) >= len(rows):
            self._faults.append(Fault(title, "has an empty row between two values"))
        else:
            self._store(field.path, [row[field.key] for row in rows.values()], title)

    def _records(
        self, sheet: Sheet, header_row: int, titles: dict[str, int], columns: dict[str, InputField]
    ) -> Iterator[tuple[int, dict[str, Any]]]:
        self._require_distinct(sheet[header_row])
        read = {column: columns[title] for title, column in titles.items() if title in columns}
        for title, column in titles.items():
            if column not in read and not title.startswith(_folded(layout.LAST_REVIEW)):
                cell = sheet[header_row][column]
                self._warn(f"{cell.place}: the column {cell.text} is not read.")
        for number, row in sheet.items():
            cells = {read[column]: cell for column, cell in row.items() if column in read}
            if number <= header_row or not cells:
                continue
            if _folded(next(iter(row.values())).text) in _TOTALS:
                self._warn(f"{next(iter(row.values())).place} is read as a total, and left out.")
                continue
            yield number, {field.key: self._value(field, cell) for field, cell in cells.items()}

    def _amounts(self, title: str, rows: dict[int, dict[str, Any]], key: str) -> dict[str, Any]:
        amounts: dict[str, Any] = {}
        for number, row in rows.items():
            if row.keys() != {_NAME.key, key}:
                self._faults.append(Fault(f"{title}, row {number}", "needs a name and a value"))
            elif amounts.setdefault(row[_NAME.key], row) is not row:
                self._faults.append(Fault(f"{title}, row {number}", "repeats a name"))
        return {name: row[key] for name, row in amounts.items()}

    def _value(self, field: InputField, cell: Cell) -> object:
        try:
            return value_for(field, cell)
        except ValueError as error:
            self._faults.append(Fault(f"{cell.place} ({field.label})", str(error)))
            return None

    def _store(self, path: str, value: object, place: str) -> None:
        self._claim(path, place)
        put(self._content.inputs, path, value)

    def _claim(self, path: str, place: str) -> None:
        if path in self._given:
            self._faults.append(Fault(place, f"gives {path}, as {self._given[path]} does too"))
        self._given[path] = place

    def _require_distinct(self, header: Row) -> None:
        seen = set()
        for cell in header.values():
            if _folded(cell.text) in seen:
                self._faults.append(Fault(cell.place, f"is a second column {cell.text}"))
            seen.add(_folded(cell.text))

    def _warn_of_unread(self, row: Row, header: Row) -> None:
        """A new year's figure under a heading such as 2026F, or under none."""
        known = {_folded(title) for title in layout.SOURCE_COLUMNS.values()}
        for column, cell in row.items():
            title = _folded(header[column].text) if column in header else ""
            is_read = title in known or re.fullmatch(r"\d{4}", title)
            if isinstance(cell.value, int | float) and not is_read:
                self._warn(f"{cell.place} is not read, since its column is not headed by a year.")

    def _warn(self, warning: str) -> None:
        self._content.warnings.append(warning)


def _header(sheet: Sheet, wanted: set[str], at_least: int) -> tuple[int, dict[str, int]] | None:
    """The first row of `at_least` cells that has a wanted title, and each title's column."""
    for number, row in sheet.items():
        titles = {_folded(cell.text): column for column, cell in row.items()}
        if len(titles) >= at_least and wanted & titles.keys():
            return number, titles
    return None

"""Writes a calculator's inputs as an Excel workbook for an analyst to fill in."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs

from ratingbook.application.calculations.ports import WorkbookContent
from ratingbook.domain.methodologies.fields import InputField, label_of, value_at
from ratingbook.domain.methodologies.numbers import exact, write
from ratingbook.infrastructure.files import input_layout as layout

_EXACT_DIGITS = 15
_SPARE_ROWS = 20
_HEADER_ROW = 4
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14},
    "header": {"bold": True, "font_color": "white", "bg_color": "#1F3864", "align": "center"},
    "section": {"bold": True, "bg_color": "#D9E1F2"},
    "plain": {},
    "quiet": {"font_color": "#595959"},
    "meaning": {"font_color": "#595959", "italic": True, "indent": 2},
    "required": {"bg_color": "#FFF2CC", "border": 1, "border_color": "#BFBFBF"},
    "optional": {"border": 1, "border_color": "#BFBFBF"},
    "text": {"border": 1, "border_color": "#BFBFBF", "num_format": "@"},
}
_SOURCE_WIDTHS = (44, 12, 44)


def write_workbook(content: WorkbookContent) -> bytes:
    out = BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        _Writer(book, content).write()
    return out.getvalue()


class _Writer:
    def __init__(self, book: Any, content: WorkbookContent) -> None:
        self._book, self._content = book, content
        self._styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        self._choices: dict[tuple[str | float, ...], int] = {}

    def write(self) -> None:
        calculator = self._content.calculator
        entries = list(calculator.fields.entries())
        self._single_values([field for field in entries if field.kind != "series"])
        if series := [field for field in entries if field.kind == "series"]:
            self._series(series)
        for field in entries:
            if field.kind in layout.LISTS:
                self._list(field)
        if calculator.schedule:
            self._list(calculator.schedule.field)
        self._choices_sheet()

    def _single_values(self, fields: list[InputField]) -> None:
        content = self._content
        hint = "Fill in the bordered cells. A shaded one is required, if its section applies."
        sheet = self._sheet("Inputs", hint, layout.METHODOLOGY, content.calculator.id)
        leading = {"Input": 40, layout.VALUE: 18, layout.LAST_REVIEW: 18, "Meaning": 80}
        self._header(sheet, leading, with_sources=True)
        row, section = _HEADER_ROW, ""
        for field in fields:
            row += 1
            parent = field.path.rpartition(".")[0] or (field.path if field.kind == "table" else "")
            if parent != section:
                section, title = parent, ": ".join(map(label_of, parent.split(".")))
                sheet.write_row(row, 0, [title, "", "", ""], self._styles["section"])
                row += 1
            self._put(sheet, row, 0, field.label)
            value, meaning = value_at(content.inputs, field.path), field.description
            if field.kind in layout.LISTS:
                meaning = f"On the sheet {_sheet_name(field)}."
            else:
                self._entry(sheet, row, 1, field, value)
                last = value_at(content.last_review, field.path)
                self._put(sheet, row, 2, last, "quiet", field)
            self._put(sheet, row, 3, meaning, "meaning")
            self._source(sheet, row, len(leading), field.path, field.kind not in layout.LISTS)
        entries = {field.path for field in content.calculator.fields.entries()}
        for path in content.sources:
            if path not in entries:  # such as a section's, or one member's
                row += 1
                self._put(sheet, row, 0, path)
                self._source(sheet, row, len(leading), path, checked=False)

    def _series(self, fields: list[InputField]) -> None:
        content = self._content
        sheet = self._sheet("Series", "Leave out no year between the first and the last.")
        leading: dict[Any, int] = {"Input": 40, **dict.fromkeys(content.years, 11), "Meaning": 80}
        self._header(sheet, leading, with_sources=True)
        row = _HEADER_ROW
        for field in fields:
            row += 1
            self._put(sheet, row, 0, field.label)
            given = _by_year(value_at(content.inputs, field.path))
            for column, year in enumerate(content.years, 1):
                self._entry(sheet, row, column, field, given.get(year))
            self._put(sheet, row, len(leading) - 1, field.description, "meaning")
            self._source(sheet, row, len(leading), field.path, checked=True)
            if last := _by_year(value_at(content.last_review, field.path)):
                row += 1
                self._put(sheet, row, 0, f"    {layout.LAST_REVIEW}", "quiet")
                for column, year in enumerate(content.years, 1):
                    self._put(sheet, row, column, last.get(year), "quiet", field)

    def _list(self, field: InputField) -> None:
        sheet = self._sheet(_sheet_name(field), field.description, layout.KEY, field.path)
        columns = _columns(field)
        rows = list(_rows(field, value_at(self._content.inputs, field.path)))
        last = list(_rows(field, value_at(self._content.last_review, field.path)))
        titles = {title: max(16, len(title) + 2) for title in columns}
        if last:
            titles[""] = 4
            titles |= {f"{layout.LAST_REVIEW}: {title}": 26 for title in columns}
        self._header(sheet, titles, with_sources=False)
        for column, each in enumerate(columns.values()):
            if each.description and field.kind == "table":
                sheet.write_comment(_HEADER_ROW, column, each.description, {"x_scale": 2})
            for index in range(len(rows) + _SPARE_ROWS):
                value = rows[index][column] if index < len(rows) else None
                self._entry(sheet, _HEADER_ROW + 1 + index, column, each, value)
            for row, values in enumerate(last, _HEADER_ROW + 1):
                self._put(sheet, row, len(columns) + 1 + column, values[column], "quiet", each)

    def _sheet(self, name: str, hint: str, *marker: str) -> Any:
        sheet, about = self._book.add_worksheet(name), self._content.about
        self._put(sheet, 0, 0, f"{name}: {about}" if about else name, "title")
        self._put(sheet, 1, 0, hint, "quiet")
        for column, text in enumerate(marker):
            self._put(sheet, 2, column, text, "quiet")
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _header(self, sheet: Any, widths: Mapping[Any, int], with_sources: bool) -> None:
        if with_sources:
            sources = zip(layout.SOURCE_COLUMNS.values(), _SOURCE_WIDTHS, strict=True)
            widths = {**widths, **dict(sources), layout.KEY: 50, layout.CHECK: 18}
        for column, (title, width) in enumerate(widths.items()):
            sheet.write(_HEADER_ROW, column, title, self._styles["header" if title else "plain"])
            sheet.set_column(column, column, width, None, {"hidden": title == layout.CHECK})
        sheet.freeze_panes(_HEADER_ROW + 1, int(with_sources))

    def _source(self, sheet: Any, row: int, column: int, path: str, checked: bool) -> None:
        """The checksums let the reader tell a value that was changed under its old source."""
        source = self._content.sources.get(path)
        texts = [getattr(source, key, None) for key in layout.SOURCE_COLUMNS]
        for offset, text in enumerate(texts):
            self._put(sheet, row, column + offset, text, "text")
        self._put(sheet, row, column + len(texts), path, "quiet")
        if source and checked:
            value = value_at(self._content.inputs, path)
            sums = f"{layout.checksum(texts)}/{layout.checksum([value])}"
            self._put(sheet, row, column + len(texts) + 1, sums, "quiet")

    def _entry(self, sheet: Any, row: int, column: int, field: InputField, value: object) -> None:
        self._put(sheet, row, column, value, "required" if field.required else "optional", field)
        if options := ("yes", "no") if field.kind == "flag" else field.options:
            place = self._choices.setdefault(options, len(self._choices))
            listed = f"=Choices!{xl_range_abs(0, place, len(options) - 1, place)}"
            sheet.data_validation(row, column, row, column, {"validate": "list", "source": listed})

    def _put(
        self,
        sheet: Any,
        row: int,
        column: int,
        value: object,
        style: str = "plain",
        field: InputField | None = None,
    ) -> None:
        """Text is always written as text, never as a formula."""
        look = self._styles[style]
        if value is None:
            sheet.write_blank(row, column, None, look)
        elif isinstance(value, bool):
            sheet.write_string(row, column, "yes" if value else "no", look)
        elif field is None or field.kind == "text":
            sheet.write_string(row, column, str(value), look)
        elif "/" in (text := write(exact(value))) or _digits(text) > _EXACT_DIGITS:
            sheet.write_string(row, column, text, look)
        else:
            sheet.write_number(row, column, float(text), look)

    def _choices_sheet(self) -> None:
        """A list written into a cell's rule would break where the decimal mark is a comma."""
        sheet = self._book.add_worksheet("Choices")
        for options, column in self._choices.items():
            sheet.write_column(0, column, options)
        sheet.hide()


def _sheet_name(field: InputField) -> str:
    return field.label[:31]


def _digits(text: str) -> int:
    return len("".join(map(str, Decimal(text).as_tuple().digits)).rstrip("0"))


def _by_year(series: Mapping[Any, object] | None) -> dict[int, object]:
    return {int(year): value for year, value in (series or {}).items()}


def _columns(field: InputField) -> dict[str, InputField]:
    if field.kind == "table":
        return {child.label: child for child in field.children}
    name = {layout.NAME: InputField("name", "text", required=True)}
    return {**(name if field.kind == "amounts" else {}), layout.VALUE: field}


def _rows(field: InputField, given: Any) -> Iterator[Sequence[object]]:
    if field.kind == "amounts":
        yield from (given or {}).items()
        return
    for item in given or ():
        yield [item.get(child.key) for child in field.children] if field.children else [item]

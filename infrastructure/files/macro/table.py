"""One table of statistics, in any of the layouts, as one country's observations."""

import re
from collections.abc import Collection, Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.macro import Edition, Observation
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.input_numbers import Mark, decimal_marks, read_number
from ratingbook.infrastructure.files.macro.catalogue import WEO, Series, by_code, by_name, squeezed
from ratingbook.infrastructure.files.macro.countries import Country
from ratingbook.infrastructure.files.macro.editions import Published, published_in, read_date
from ratingbook.infrastructure.files.macro.header import Header, read_header, year_in
from ratingbook.infrastructure.files.tables import Table

_NO_VALUE = {"", "na", "nan", "null", "none", "nodata"}  # squeezed, so also -- and .. and #N/A
_SCALES = {"unit": 1, "thousand": 10**3, "million": 10**6, "billion": 10**9, "trillion": 10**12}
_PORTAL_KEY = re.compile(r"([A-Z0-9]{3,4})\.(\w+)\.([AQM])")  # country, series and frequency
_PORTAL_OPENED = date(2025, 1, 1)
# What Excel makes of 12.125 or 7.123456 where the point groups thousands.
_POINT_LOST = re.compile(r"-?(\d{4,}|\d{1,3}(\.\d{3}){2,}|\d[.,]\d+[eE]\+\d+)")
_AGAIN = "Download the file again, and give it as it came."


@dataclass(frozen=True)
class Wanted:
    country: Country
    series: Collection[str]
    years: range


class _Figure(NamedTuple):
    series: Series
    year: int
    text: str
    line: int
    cells: list[str]


def find_header(table: Table) -> tuple[int, Header] | None:
    """The header and its line, if this is a table of statistics."""
    above: list[str] = []
    with closing(table.lines()) as lines:
        for line, cells in islice(lines, limits.TITLE_ROWS):
            if len(cells) > 2 and (header := read_header(cells, above)):
                return line, header
            above = cells if any(cells) else above
    return None


class StatisticsTable:
    """Reads the whole table before any number: the footer dates it, and any row may be the one
    that shows which decimal mark it uses."""

    def __init__(self, table: Table, header_line: int, header: Header, is_sheet: bool) -> None:
        self._table, self._header_line, self._header = table, header_line, header
        self._is_sheet = is_sheet
        self._value_column = header.columns.get("value")
        self._published: Published | None = None
        self._marks: set[Mark] = set()
        self._has_points = False
        self._last_year = 1900
        self._percentages: list[_Figure] = []  # the wanted country's, of 1 or more

    def observations(self, wanted: Wanted, file: str) -> list[Observation]:
        figures = list(self._scan(wanted))
        self._require_points()
        found: dict[tuple[str, int], Observation] = {}
        for figure in figures:
            series, year = figure.series, figure.year
            value = self._number(figure) * self._scale(figure)
            edition = self._edition(series, file)
            new = Observation(series.code, year, value, edition, self._last_actual(figure))
            if found.setdefault((series.code, year), new).value != value:
                problem = f"it gives {series.code} for {year} a second time, with another value"
                raise self._error(figure.line, problem, "Keep one of the two rows.")
        return list(found.values())

    def _scan(self, wanted: Wanted) -> Iterator[_Figure]:
        across = self._header.countries
        ours = [index for index, code in across.items() if wanted.country.is_in(code, "")]
        if ours:
            self._value_column = ours[0]
        for line, cells in self._table.filled_lines(self._header_line):
            if line < self._header_line or sum(map(bool, cells)) <= 2:
                self._published = self._published or published_in(" ".join(cells))
            if line <= self._header_line:
                continue
            if line == self._table.unfinished_line and 3 < len(cells) < self._header.width:
                raise self._error(line, "the file ends in the middle of a row", _AGAIN)
            is_wanted = bool(ours) or wanted.country.is_in(*self._country(cells))
            figures = [each for each in self._figures(line, cells) if _has_value(each.text)]
            self._learn_from(figures, thoroughly=is_wanted)
            if not (is_wanted and figures):
                continue
            if any(cell.strip() for cell in cells[self._header.width :]) and self._is_ragged(cells):
                raise self._error(line, "the row has more cells than the header", _AGAIN)
            self._published = self._published or read_date(self._header.cell(cells, "published"))
            for figure in figures:
                if figure.series.code in wanted.series and figure.year in wanted.years:
                    yield figure

    def _is_ragged(self, cells: list[str]) -> bool:
        """An unquoted delimiter shifts the years. A remark beside a table does not."""
        spilt = cells[self._header.width].strip()
        return not self._is_sheet and bool(re.fullmatch(r"[\d.,+-]+", spilt))

    def _learn_from(self, figures: list[_Figure], thoroughly: bool) -> None:
        self._last_year = max([self._last_year, *(figure.year for figure in figures)])
        if thoroughly or not self._marks:
            self._marks |= decimal_marks(figure.text for figure in figures)
            self._has_points |= any("." in figure.text for figure in figures)
        if thoroughly:
            large = (each for each in figures if re.match(r"-?[1-9]", each.text.strip()))
            self._percentages += [each for each in large if each.series.is_percentage]

    def _require_points(self) -> None:
        """Inflation can run to thousands, but not in whole numbers and in most years."""
        lost = [each for each in self._percentages if _POINT_LOST.fullmatch(each.text.strip())]
        if len(lost) > max(1, len(self._percentages) / 2):
            series, year, text, line, _ = lost[0]
            problem = (
                f"{series.code} for {year} is {text.strip()} percent, and most others are as "
                "large. A spreadsheet seems to have taken the decimal points for thousands marks"
            )
            raise self._error(line, problem, _AGAIN)

    def _country(self, cells: list[str]) -> tuple[str, str]:
        key = _PORTAL_KEY.fullmatch(self._header.cell(cells, "code"))
        code = key[1] if key else self._header.cell(cells, "country_code")
        return code, self._header.cell(cells, "country")

    def _figures(self, line: int, cells: list[str]) -> Iterator[_Figure]:
        header = self._header
        year = year_in(header.cell(cells, "year"))
        if header.series:
            places = [(index, series, year) for index, series in header.series.items()]
        elif (series := self._series(cells)) is None:
            return
        elif header.years:
            places = [(index, series, each) for index, each in header.years.items()]
        else:
            places = [] if self._value_column is None else [(self._value_column, series, year)]
        for index, series, year in places:
            if year and index < len(cells):
                yield _Figure(series, year, cells[index], line, cells)

    def _series(self, cells: list[str]) -> Series | None:
        header = self._header
        code, name = header.cell(cells, "code"), header.cell(cells, "name")
        if key := _PORTAL_KEY.fullmatch(code):
            series = by_code(key[2]) if key[3] == "A" else None
        elif code:
            series = by_code(code)
        elif "name" in header.columns:
            series = by_name(f"{name} {header.cell(cells, 'units')}".strip())
            if header.cell(cells, "breakdown").upper() == "WGI_EST":
                series = by_code(f"{name}.EST")
        else:  # a sheet for each indicator
            series = header.title or by_name((self._table.member or "").rpartition("/")[2])
        is_annual = series and header.cell(cells, "frequency")[:1].upper() in ("", "A")
        is_value = series and squeezed(header.cell(cells, "measure")) in ("", "obsvalue")
        return series if is_annual and is_value else None

    def _number(self, figure: _Figure) -> Fraction:
        text = figure.text.strip().removesuffix("%")
        marks = self._marks
        if len(marks) > 1:
            marks = decimal_marks(each.text for each in self._figures(figure.line, figure.cells))
        mark: Mark | None = next(iter(marks)) if len(marks) == 1 else None
        if (self._is_sheet and "." in text) or not self._marks:
            # A workbook's own numbers have a point, and so does any download that has decimals.
            mark = "." if self._has_points else ","
        try:
            return Fraction(read_number(text, mark))
        except ValueError as error:
            problem = f"{figure.series.code} for {figure.year}: {error}"
            raise self._error(figure.line, problem, _AGAIN) from None

    def _scale(self, figure: _Figure) -> int:
        exponent = self._header.cell(figure.cells, "exponent")
        if re.fullmatch(r"[0-9]{1,2}", exponent):
            return int(10 ** int(exponent))
        word = self._header.cell(figure.cells, "scale")
        if not _has_value(word):
            return figure.series.scale
        if (scale := _SCALES.get(squeezed(word).removesuffix("s"))) is None:
            remedy = "Use Units, Thousands, Millions or Billions."
            raise self._error(figure.line, f"the scale {word[:40]} is not known", remedy)
        return scale

    def _last_actual(self, figure: _Figure) -> int | None:
        """The WEO has 0 for a series with no actual data."""
        text = self._header.cell(figure.cells, "last_actual")
        found = re.search(r"[12][.,\s]?\d{3}|^0\b", text)
        return int(re.sub(r"\D", "", found[0])) if found else None

    def _edition(self, series: Series, file: str) -> Edition:
        is_weo = series.database == WEO
        if self._published:
            return Edition(series.database, file, *self._published, has_forecasts=is_weo)
        if "dataset" in self._header.columns:  # the IMF's portal, which replaced dated files
            not_before = max(_PORTAL_OPENED, date(self._last_year - 5, 12, 31))
        else:  # the WEO looks up to five years ahead, and the others at least one year back
            not_before = date(self._last_year + (-5 if is_weo else 1), 1, 1)
        return Edition(series.database, file, None, not_before, has_forecasts=is_weo)

    def _error(self, line: int, problem: str, remedy: str) -> InvalidInput:
        return InvalidInput(f"{self._table.place}, line {line}: {problem}.", remedy)


def _has_value(text: str) -> bool:
    return text[-1:].isdigit() or squeezed(text) not in _NO_VALUE

"""Finds a table's header, and what each of its columns holds."""

import re
from dataclasses import dataclass, field

from ratingbook.infrastructure.files.macro.catalogue import Series, by_name, squeezed

# The names of each column, squeezed. If a file has several, the first one listed counts.
_NAMES = {
    "country_code": "iso iso3 iso3c isocode countrycode countryid economycode refarea code",
    "country": "country countryname economyname economy countryterritory refarealabel",
    "code": "weosubjectcode indicatorcode indicatorid seriescode",
    "name": "subjectdescriptor indicator indicatorname seriesname series governancedimension",
    "units": "units",
    "scale": "scale",
    "exponent": "unitmult",
    "last_actual": "estimatesstartafter latestactualannualdata",
    "published": "publicationdate",
    "dataset": "dataset",
    "measure": "obsmeasure",
    "breakdown": "compbreakdown1",
    "frequency": "frequency freq",
    "year": "year timeperiod time",
    "value": "estimate governanceestimateapprox25to25 obsvalue value",
}
_COUNTRY = re.compile(r"\[([A-Z]{3})\]\s*$")
_YEAR = re.compile(r"(?:yr)?((?:19|20)\d\d)(?:[.,]0+|\s*\[yr\d{4}\])?", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """What runs across: `years`, `series` or `countries`, each by column. With none of them, the
    values are in the one column `value`. `title` is the series of a table that has only one."""

    columns: dict[str, int]
    width: int
    years: dict[int, int] = field(default_factory=dict)
    series: dict[int, Series] = field(default_factory=dict)
    countries: dict[int, str] = field(default_factory=dict)
    title: Series | None = None

    def cell(self, cells: list[str], column: str) -> str:
        index = self.columns.get(column, len(cells))
        return cells[index].strip() if index < len(cells) else ""


def year_in(text: str) -> int | None:
    found = _YEAR.fullmatch(text.strip())
    return int(found[1]) if found else None


def read_header(cells: list[str], above: list[str]) -> Header | None:
    """None if this line is no header. `above` is the line before it."""
    names = [squeezed(cell) for cell in cells]
    columns = {}
    for column, spellings in _NAMES.items():
        if found := [names.index(each) for each in spellings.split() if each in names]:
            columns[column] = found[0]
    width = max((index for index, name in enumerate(names) if name), default=0) + 1
    years = {index: year for index, cell in enumerate(cells) if (year := year_in(cell))}
    if years and not columns and (title := by_name(cells[0])):  # the IMF's DataMapper
        return Header({"country": 0}, width, years, title=title)
    if not columns.keys() & {"country", "country_code", "code"}:
        return None

    names_series = bool(columns.keys() & {"code", "name"})
    if years and names_series:
        return Header(columns, width, years)
    if "year" in columns and "value" in columns and names_series:
        return Header(columns, width)
    if "year" in columns and names_series:
        coded = ((index, _COUNTRY.search(cell)) for index, cell in enumerate(cells))
        countries = {index: found[1] for index, found in coded if found}
        return Header(columns, width, countries=countries) if countries else None
    if "year" in columns:
        series = {index: each for index, cell in enumerate(cells) if (each := by_name(cell))}
        is_databank = any(cell.rstrip().endswith("]") for cell in cells)
        return Header(columns, width, series=series) if series or is_databank else None
    # The governance indicators' older workbook: a year stands over Estimate, StdErr and Rank.
    years = {
        index: year
        for index, (name, upper) in enumerate(zip(names, above, strict=False))
        if name == "estimate" and (year := year_in(upper))
    }
    return Header(columns, width, years) if years else None

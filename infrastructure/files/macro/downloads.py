"""The tables of statistics in the files, folders and ZIPs that an analyst gives."""

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from ratingbook.application.calculations import ports
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.domain.methodologies.macro import Observation
from ratingbook.infrastructure.files import delimited, limits, workbooks
from ratingbook.infrastructure.files.containers import File, files_in, reading, require_readable
from ratingbook.infrastructure.files.decoding import find_encoding
from ratingbook.infrastructure.files.input_uploads import on_disk
from ratingbook.infrastructure.files.macro.countries import Country
from ratingbook.infrastructure.files.macro.table import StatisticsTable, Wanted, find_header

_EXPECTED = (
    "Give the IMF's World Economic Outlook, or the World Bank's development or governance "
    "indicators, as CSV, XLS, XLSX or ZIP, with the header that they were downloaded with."
)


def read_downloads(
    files: Iterable[ports.File], country: str, series: Collection[str], years: range
) -> list[Observation]:
    wanted = Wanted(Country(country), series, years)
    observations, names = [], []
    for file in files:
        with on_disk(file) as path:
            names.append(path.name)
            observations += _read(path, wanted)
    if not names:
        raise InvalidInput("No file is given.", _EXPECTED)
    if not wanted.country.seen:
        raise NotFound(
            f"There is no row for the country {country} in {', '.join(names)}.",
            "Give its three-letter ISO code, such as DEU, and a download that includes it.",
        )
    return observations


def _read(path: Path, wanted: Wanted) -> list[Observation]:
    """A folder, a ZIP or a workbook may hold other things too, as long as it holds statistics."""
    require_readable(path, limits.FILE_BYTES)
    found, is_known = [], path.name.startswith("Metadata_")  # the World Bank's ZIPs have two such
    with reading(path.name):
        for file in files_in(path):
            for table in _tables(file):
                is_known = True
                found += table.observations(wanted, (file.member or path.name).rpartition("/")[2])
    if not is_known:
        raise InvalidInput(
            f"{path.name} holds no table of statistics: no header names countries, series and "
            "years.",
            _EXPECTED,
        )
    return found


def _tables(file: File) -> Iterator[StatisticsTable]:
    if file.kind in ("xls", "xlsx"):
        for sheet in workbooks.sheets(file, None):
            if sheet.is_wanted and (header := find_header(table := sheet.table())):
                yield StatisticsTable(table, *header, is_sheet=True)
    elif file.kind == "text":
        faults = []
        for table in delimited.readings(file, _encoding(file)):
            try:
                header = find_header(table)
            except InvalidInput as fault:  # quotes may not pair up under the wrong delimiter
                faults.append(fault)
                continue
            if header:
                yield StatisticsTable(table, *header, is_sheet=False)
                return
        if faults:
            raise faults[0]


def _encoding(file: File) -> str:
    """Only the notes have letters that an odd code page could spoil, and we do not read them."""
    try:
        return find_encoding(file.open, file.place).name
    except InvalidInput:
        return "latin-1"

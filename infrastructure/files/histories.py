"""Opens a rating history, whatever its layout and however it was saved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import get_args

from ratingbook.application.importing.reading import ReadingLog
from ratingbook.application.importing.rows import HistoryRow, HistorySource, RejectedRow
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.imports import Finding
from ratingbook.infrastructure.files import delimited, limits
from ratingbook.infrastructure.files.containers import File, files_in, reading, require_readable
from ratingbook.infrastructure.files.contents import looks_like_a_rating
from ratingbook.infrastructure.files.dates import DateHabits, DateOrder, half_converted
from ratingbook.infrastructure.files.headers import (
    Header,
    NoHeader,
    checked_mapping,
    find_header,
    top_rows,
)
from ratingbook.infrastructure.files.table_rows import rows_of
from ratingbook.infrastructure.files.tables import Table
from ratingbook.infrastructure.files.xbrl_import import instance_rows

Rows = Iterator[HistoryRow | RejectedRow]
_DATE_SAMPLE_ROWS = 2000


def open_history(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    period_end: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
) -> HistorySource:
    """The history in a CSV, XLSX, XLS or XBRL file, or in a folder or ZIP of them.

    `columns` maps a field to the column that holds it, where its name is not a usual one. With
    `period_end`, a year, a quarter or a month is read as its last day.
    The source can be read more than once. Reading it raises `InvalidInput` for a fault of the
    whole file, and yields a `RejectedRow` for a fault of one row.
    """
    path = Path(path)
    if date_order not in (None, *get_args(DateOrder)):
        raise InvalidInput(f"{date_order} is not an order of dates.", "Give dmy, mdy or ymd.")
    require_readable(path, limits.FILE_BYTES)
    if not (path.is_file() or path.is_dir()):
        problem = f"{path} is a pipe or a device, and a history is read more than once."
        raise InvalidInput(problem, "Save it to a file first.")
    habits = DateHabits(date_order, period_end)
    return _History(path, checked_mapping(columns or {}), habits, encoding, sheet)


@dataclass(frozen=True)
class _History:
    path: Path
    mapping: Mapping[str, str]
    habits: DateHabits
    encoding: str | None
    sheet: str | None

    @property
    def name(self) -> str:
        return self.path.name or self.path.resolve().name

    def __iter__(self) -> Rows:
        return self.read(ReadingLog())

    def read(self, log: ReadingLog) -> Rows:
        file = None
        with reading(self.name):
            for file in files_in(self.path, log.skipped_files):
                with reading(file.place):
                    yield from self._rows(file, log)
        if file is None:
            remedy = "It should hold CSV, XLSX, XLS or XBRL files."
            raise InvalidInput(f"{self.name} holds no history.", remedy)

    def _rows(self, file: File, log: ReadingLog) -> Rows:
        if file.kind == "xml":
            return instance_rows(file, self.encoding, log)
        if file.kind != "text":
            return self._workbook_rows(file, log)
        header = find_header(delimited.readings(file, self.encoding), self.mapping)
        if (encoding := header.table.encoding) and encoding.doubt:
            log.findings.append(Finding("guessed_encoding", 1, encoding.doubt, member=file.member))
        return rows_of(header, self.habits, log)

    def _workbook_rows(self, file: File, log: ReadingLog) -> Rows:
        """Every visible sheet that holds a history. Covers, legends and the like are skipped."""
        from ratingbook.infrastructure.files.workbooks import sheets

        failures, found = [], False
        for sheet in sheets(file, self.sheet):
            if not sheet.is_wanted:
                log.skipped_sheets.append(sheet.member)
                if self.sheet is None:
                    _report_data(sheet.table(), "it is hidden. Name it with --sheet.", log)
                continue
            table = sheet.table()
            try:
                header = find_header([table], self.mapping)
            except NoHeader as failure:
                failures.append(failure)
                log.skipped_sheets.append(sheet.member)
                _report_data(table, f"it has no usual header. Give --sheet. {failure.remedy}", log)
                continue
            found = True
            _report_swapped_dates(header, log)
            yield from rows_of(header, self.habits, log)
        if not found:
            hidden = NoHeader(f"{file.place} has no visible sheet.", "Name one with --sheet.")
            nearest = (failure for failure in failures if failure.faults)
            raise min(nearest, key=lambda each: len(each.faults), default=[*failures, hidden][0])


def _report_swapped_dates(header: Header, log: ReadingLog) -> None:
    at = header.indexes["on"]
    sample = islice(header.full_body(), _DATE_SAMPLE_ROWS)
    if found := half_converted((line, cells[at]) for line, cells in sample):
        line, day = found
        message = (
            f"It is read as {day}, but may be {day.replace(month=day.day, day=day.month)}. In this "
            "column, just the dates with a day above 12 are text, as when a spreadsheet has "
            "swapped day and month in all the others. If so, import the file that it opened."
        )
        log.findings.append(Finding("interpreted", line, message, member=header.table.member))


def _report_data(table: Table, why: str, log: ReadingLog) -> None:
    if line := next((line for line, cells in top_rows(table) if looks_like_a_rating(cells)), None):
        message = f"The sheet {table.member} has dates and grades, but was skipped: {why}"
        log.findings.append(Finding("skipped_data", line, message, member=table.member))

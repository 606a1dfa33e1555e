"""Opens a rating history, whatever its layout and however it was saved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from ratingbook.application.importing.rows import HistoryRow, HistorySource, RejectedRow
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import delimited, limits
from ratingbook.infrastructure.files.containers import File, files_in, reading, require_readable
from ratingbook.infrastructure.files.dates import DateOrder
from ratingbook.infrastructure.files.headers import NoHeader, checked_mapping, find_header
from ratingbook.infrastructure.files.table_rows import rows_of
from ratingbook.infrastructure.files.xbrl_import import instance_rows

Rows = Iterator[HistoryRow | RejectedRow]


def open_history(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> HistorySource:
    """The history in a CSV, XLSX, XLS or XBRL file, or in a folder or ZIP of them.

    `columns` maps a field to the column that holds it, where its name is not a usual one.
    The source can be read more than once. Reading it raises `InvalidInput` for a fault of the
    whole file, and yields a `RejectedRow` for a fault of one row.
    """
    path = Path(path)
    if date_order not in (None, *get_args(DateOrder)):
        raise InvalidInput(f"{date_order} is not an order of dates.", "Give dmy or mdy.")
    require_readable(path, limits.FILE_BYTES)
    if not (path.is_file() or path.is_dir()):
        problem = f"{path} is a pipe or a device, and a history is read more than once."
        raise InvalidInput(problem, "Save it to a file first.")
    return _History(path, checked_mapping(columns or {}), date_order, encoding, sheet)


@dataclass(frozen=True)
class _History:
    path: Path
    mapping: Mapping[str, str]
    date_order: DateOrder | None
    encoding: str | None
    sheet: str | None

    @property
    def name(self) -> str:
        return self.path.name or self.path.resolve().name

    def __iter__(self) -> Rows:
        file = None
        with reading(self.name):
            for file in files_in(self.path):
                with reading(file.place):
                    yield from self._rows(file)
        if file is None:
            remedy = "It should hold CSV, XLSX, XLS or XBRL files."
            raise InvalidInput(f"{self.name} holds no history.", remedy)

    def _rows(self, file: File) -> Rows:
        if file.kind == "xml":
            return instance_rows(file, self.encoding)
        if file.kind == "text":
            header = find_header(delimited.readings(file, self.encoding), self.mapping)
            return rows_of(header, self.date_order)
        return self._workbook_rows(file)

    def _workbook_rows(self, file: File) -> Rows:
        """Every sheet that holds a history. Covers, legends and the like are passed over."""
        from ratingbook.infrastructure.files.workbooks import sheets

        failures, found = [], False
        for table in sheets(file, self.sheet):
            try:
                header = find_header([table], self.mapping)
            except NoHeader as failure:
                failures.append(failure)
                continue
            found = True
            yield from rows_of(header, self.date_order)
        if not found:
            hidden = NoHeader(f"{file.place} has no visible sheet.", "Name one with --sheet.")
            nearest = (failure for failure in failures if failure.faults)
            raise min(nearest, key=lambda each: len(each.faults), default=[*failures, hidden][0])

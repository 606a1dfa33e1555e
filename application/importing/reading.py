"""What a reader says about a file as it reads it, beside the rows."""

import re
from collections.abc import Iterator
from typing import Protocol, runtime_checkable

from ratingbook.application.importing.rows import HistoryRow, RejectedRow
from ratingbook.domain.imports import Finding, Reading, SkippedRow, TableReading

_MOST_LISTED = 1000


class ReadingLog:
    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self.skipped_sheets: list[str] = []
        self.skipped_files: list[str] = []
        self.agency_column: str | None = None  # one that names agencies, and was not read so
        self._tables: list[TableReading] = []
        self._grade_columns: dict[str | None, str] = {}
        self._skipped_rows: list[SkippedRow] = []
        self._skipped_row_count = 0

    def add_table(self, table: TableReading) -> None:
        if "grade" in table.columns:
            self._grade_columns[table.member] = table.columns["grade"]
        unlike = all(_manner(table) != _manner(earlier) for earlier in self._tables)
        if unlike and len(self._tables) < _MOST_LISTED:
            self._tables.append(table)

    def skip_row(self, row: SkippedRow) -> None:
        self._skipped_row_count += 1
        if len(self._skipped_rows) < _MOST_LISTED:
            self._skipped_rows.append(row)

    def grade_column(self, member: str | None) -> str:
        """Empty where a file has no columns."""
        return self._grade_columns.get(member, "")

    def reading(self) -> Reading:
        first, *others = self._tables or [TableReading()]
        return Reading(
            **dict(first),
            other_tables=others,
            skipped_sheets=self.skipped_sheets,
            skipped_files=self.skipped_files[:_MOST_LISTED],
            skipped_rows=self._skipped_rows,
            skipped_row_count=self._skipped_row_count,
        )


def map_option(field: str, column: str) -> str:
    """As it would be typed."""
    pair = f"{field}={column}"
    return f"--map {pair}" if re.fullmatch(r"[\w=./-]+", pair) else f'--map "{pair}"'


def _manner(table: TableReading) -> tuple[object, ...]:
    return table.layout, table.columns, table.ignored, table.encoding, table.date_order


@runtime_checkable
class DescribedSource(Protocol):
    """A `HistorySource` that can say how it read its file. A program's own source need not."""

    def read(self, log: ReadingLog) -> Iterator[HistoryRow | RejectedRow]: ...

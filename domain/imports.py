"""The record of an import: how the file was read, what came of it, and what was found."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from pydantic import Field

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.values import Value

FindingKind = Literal[
    "rejected",
    "restated",
    "ignored_column",
    "skipped_data",
    "guessed_encoding",
    "several_agencies",
    "similar_subjects",
    "other_scale",
    "unreadable_cell",
    "interpreted",
    "late_review",
    "after_withdrawal",
    "after_expiry",
    "starts_withdrawn",
    "starts_in_default",
    "two_grades_one_day",
    "code_contradicts_grade",
    "unknown_symbol",
    "outlook_not_allowed",
    "watch_not_allowed",
    "expected_entity",
    "future_date",
    "contradicts_later_action",
    "moved_to_another_type",
]


class Finding(NamedTuple):
    """A restated row has both readings, as JSON values: the book's and the file's."""

    kind: FindingKind
    line: int
    message: str
    rating: str | None = None
    member: str | None = None  # the file in a folder or ZIP, or the sheet
    held: dict[str, Any] | None = None
    read: dict[str, Any] | None = None


class SkippedRow(Value):
    line: int
    member: str | None = None
    reason: Literal["title", "repeated_header", "note"]
    text: str


class TableReading(Value):
    """How one table was read."""

    member: str | None = Field(None, description="The file in a folder or ZIP, or the sheet.")
    layout: str | None = None
    columns: dict[str, str] = Field({}, description="The column that fed each field.")
    ignored: list[str] = Field([], description="The other columns.")
    encoding: str | None = Field(None, description="Null for a workbook.")
    encoding_sample: str | None = Field(None, description="Some words, if it was guessed.")
    date_order: str | None = Field(None, description="dmy, mdy or ymd; null if none is needed.")


class Reading(TableReading):
    """How a file's first table was read, and all that was passed over."""

    other_tables: list[TableReading] = Field([], description="Those that were read differently.")
    skipped_sheets: list[str] = Field([], description="Hidden, not chosen, or with no history.")
    skipped_files: list[str] = Field(
        [], description="Those of a folder or ZIP that are no history."
    )
    skipped_rows: list[SkippedRow] = Field([], description="The first 1,000.")
    skipped_row_count: int = 0


class ImportRecorded(Event):
    TOPIC = "import.recorded"
    file: str
    agency: str | None = None
    rows: int
    imported: int
    duplicates: int
    rejected: int
    ratings: int
    reading: Reading
    findings_by_kind: dict[FindingKind, int]
    restated_digest: str | None = None  # tells whether a later import restates just the same


class FindingsRecorded(Event):
    TOPIC = "import.findings_recorded"
    findings: list[Finding]


class Import(Aggregate):
    """Its key is its number, from 1."""

    PREFIX = "import:"

    def apply(self, event: Event) -> None:
        assert isinstance(event, ImportRecorded)
        self.recorded = event

    def record(self, stamp: Stamp, **outcome: Any) -> None:
        self._record(ImportRecorded, stamp, **outcome)


class FindingsPage(Aggregate):
    """An import can have a million findings, so each thousand has a stream of its own."""

    PREFIX = "findings:"
    SIZE = 1000

    @staticmethod
    def key_of(import_number: int, page: int) -> str:
        return f"{import_number}:{page}"

    def begin(self) -> None:
        self.findings: list[Finding] = []

    def apply(self, event: Event) -> None:
        assert isinstance(event, FindingsRecorded)
        self.findings = event.findings

    def record(self, findings: Sequence[Finding], stamp: Stamp) -> None:
        self._record(FindingsRecorded, stamp, findings=findings)

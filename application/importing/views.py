"""What imports return, and what queries return about earlier ones."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from pydantic import Field

from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.rows import HistoryRow
from ratingbook.domain.imports import FindingKind, Reading
from ratingbook.domain.values import Value


@dataclass(frozen=True)
class ImportReport:
    """`imported`, `duplicates` and `rejected` add up to `rows`, the chosen agency's.

    `id` is the number under which the book keeps it and its findings. A dry run has none, nor has
    an import that neither added nor restated a row. `sample` has the first rows, as they were read.
    """

    agency: str | None
    rows: int
    imported: int
    duplicates: int
    rejected: int
    ratings: int
    dry_run: bool
    findings: Findings
    reading: Reading = field(default_factory=Reading)
    sample: tuple[HistoryRow, ...] = ()
    id: int | None = None

    def summary(self) -> dict[str, Any]:
        """Everything but the findings and the sample, as plain data."""
        counts = {k: v for k, v in vars(self).items() if k not in ("findings", "sample")}
        kinds = dict(self.findings.by_kind.most_common())
        return counts | {"reading": self.reading.model_dump(), "findings_by_kind": kinds}


class RecordedImport(Value):
    """An import that changed the book, or restated some of its rows."""

    id: int
    file: str
    recorded_at: datetime
    actor: str
    agency: str | None
    rows: int
    imported: int
    duplicates: int
    rejected: int
    ratings: int
    reading: Reading
    findings_by_kind: dict[FindingKind, int]


class RecordedFinding(Value):
    number: int = Field(description="Its place among its import's findings, from 1.")
    kind: FindingKind
    line: int
    message: str
    rating: str | None
    member: str | None = Field(description="The file in a folder or ZIP, or the sheet.")
    held: dict[str, Any] | None = Field(description="A restated row, as the book held it.")
    read: dict[str, Any] | None = Field(description="A restated row, as the file gave it.")
    open: bool = Field(description="Whether it is restated, and can still be accepted.")


class Accepted(Value):
    accepted: int = Field(description="How many restated rows were corrected.")

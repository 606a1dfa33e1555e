"""Imports and their findings, as text."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ratingbook.interfaces.cli.render.output import counted, paragraph, say
from ratingbook.interfaces.cli.render.tables import Column, facts, table

if TYPE_CHECKING:
    from ratingbook.application.importing.views import ImportReport, RecordedFinding, RecordedImport
    from ratingbook.domain.imports import Finding, Reading, TableReading

IMPORTS: list[Column[RecordedImport]] = [
    Column("Number", lambda each: str(each.id), right=True),
    Column("Recorded", lambda each: f"{each.recorded_at:%Y-%m-%d %H:%M} UTC"),
    Column("By", lambda each: each.actor),
    Column("File", lambda each: each.file, prose=True),
    Column("Imported", lambda each: f"{each.imported:,}", right=True),
    Column("Findings", lambda each: f"{sum(each.findings_by_kind.values()):,}", right=True),
]
FINDINGS: list[Column[RecordedFinding]] = [
    Column("Number", lambda each: str(each.number), right=True),
    Column("Place", lambda each: _place(each)),
    Column("Kind", lambda each: each.kind + " (open)" * each.open),
    Column("Finding", lambda each: _told(each), prose=True),
]
_MOST_NAMED = 10


def report(done: ImportReport, every_finding: bool) -> None:
    if every_finding and done.findings:
        for finding in done.findings:
            say(f"{_place(finding)}: {finding.kind}: {_told(finding)}")
        say()
    _reading(done.reading)
    _counts(done, "Would import" if done.dry_run else "Imported", len(done.findings))
    if done.findings:
        _kinds(done)
        say()
    if not every_finding and len(done.findings) > len(done.findings.by_kind):
        way = f"ratingbook imports findings {done.id}" if done.id else "add --findings"
        paragraph(f"To list them all: {way}")
    if done.id and done.findings.by_kind["restated"]:
        way = f"ratingbook imports accept {done.id} --reason TEXT"
        paragraph(f"For compliance to take the file's reading of the restated rows: {way}")
    if done.dry_run:
        say("This was a dry run: nothing was written.")


def recorded(done: RecordedImport) -> None:
    say(f"{done.file}, imported by {done.actor} on {done.recorded_at:%Y-%m-%d}")
    say()
    _reading(done.reading)
    _counts(done, "Imported", sum(done.findings_by_kind.values()))
    if done.findings_by_kind:
        say()
        facts({kind: f"{count:,}" for kind, count in done.findings_by_kind.items()})


def _counts(done: ImportReport | RecordedImport, verb: str, findings: int) -> None:
    facts(
        {
            "Agency": done.agency,
            "Rows": f"{done.rows:,}",
            verb: f"{done.imported:,}, for {counted(done.ratings, 'rating')}",
            "Duplicates": f"{done.duplicates:,}",
            "Rejected": f"{done.rejected:,}",
            "Findings": f"{findings:,}",
        }
    )


def _reading(reading: Reading) -> None:
    for other in reading.other_tables[:_MOST_NAMED]:
        facts(_table_facts(other))
        say()
    rows = [f"line {row.line} ({row.reason.replace('_', ' ')})" for row in reading.skipped_rows]
    facts(
        _table_facts(reading)
        | {
            "Skipped sheets": _some(reading.skipped_sheets),
            "Skipped files": _some(reading.skipped_files),
            "Skipped rows": _some(rows, reading.skipped_row_count),
        }
    )
    say()


def _table_facts(read: TableReading) -> dict[str, str | None]:
    guess = f", a guess that gives “{read.encoding_sample}”" if read.encoding_sample else ""
    return {
        "Read": read.layout and read.layout + (f" ({read.member})" if read.member else ""),
        "Columns": ", ".join(f"{field}={name}" for field, name in read.columns.items()) or None,
        "Ignored": ", ".join(read.ignored) or None,
        "Encoding": read.encoding and read.encoding + guess,
        "Date order": read.date_order,
    }


def _some(names: list[str], count: int = 0) -> str | None:
    more = max(count, len(names)) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "") or None


def _kinds(done: ImportReport) -> None:
    counts = done.findings.by_kind
    first: dict[str, Finding] = {}
    for finding in done.findings:
        first.setdefault(finding.kind, finding)
    columns: list[Column[Finding]] = [
        Column("Kind", lambda each: each.kind),
        Column("Count", lambda each: f"{counts[each.kind]:,}", right=True),
        Column("For example", lambda each: f"{_place(each)}: {each.message}", prose=True),
    ]
    say()
    table([first[kind] for kind, _ in counts.most_common()], columns)


def _place(finding: Finding | RecordedFinding) -> str:
    return f"{f'{finding.member}, ' if finding.member else ''}line {finding.line}"


def _told(finding: Finding | RecordedFinding) -> str:
    return f"{finding.rating}: {finding.message}" if finding.rating else finding.message

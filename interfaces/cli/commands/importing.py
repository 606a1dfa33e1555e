"""`import`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import argument, flag, option
from ratingbook.interfaces.cli.render.output import counted, paragraph, say
from ratingbook.interfaces.cli.render.progress import showing_progress
from ratingbook.interfaces.cli.render.tables import Column, facts, table

if TYPE_CHECKING:
    from ratingbook.application.importing.findings import Finding
    from ratingbook.application.importing.service import ImportReport

app = typer.Typer()


@app.command("import")
def import_history(
    context: Context,
    file: Annotated[Path, argument("CSV, XLSX, XLS or XBRL, or a folder or ZIP of them.", "FILE")],
    agency: Annotated[str | None, option("Whose rows to take, if it has several.", "NAME")] = None,
    skip_bad_rows: Annotated[
        bool, flag("--skip-bad-rows", "Import the rest if some rows are unreadable.")
    ] = False,
    date_order: Annotated[
        Literal["dmy", "mdy"] | None, option("Day first or month first, if that is ambiguous.")
    ] = None,
    mapped: Annotated[
        list[str] | None,
        option("The column of subject, grade, on or another field.", "FIELD=COLUMN", "--map"),
    ] = None,
    scale: Annotated[str | None, option("Settles symbols that scales share.", "ID")] = None,
    methodology: Annotated[str | None, option("What they were decided under.", "ID")] = None,
    encoding: Annotated[str | None, option("Such as cp1251, if it is misjudged.", "NAME")] = None,
    sheet: Annotated[str | None, option("Read only this sheet of a workbook.", "NAME")] = None,
    dry_run: Annotated[bool, flag("--dry-run", "Report it all, and write nothing.")] = False,
    findings: Annotated[bool, flag("--findings", "List every finding.")] = False,
) -> None:
    """Load a rating history: all of its new rows, or none.

    History is fact, so a row that breaks a rule is imported and reported as a finding. Rows that
    the book already has are skipped.

    Example: ratingbook import history.csv --map grade=Mark --date-order dmy --dry-run
    """
    from ratingbook.infrastructure.files.histories import open_history

    columns = _columns(mapped or [])
    source = open_history(
        file, columns=columns, date_order=date_order, encoding=encoding, sheet=sheet
    )
    with showing_progress() as progress:
        report = context.obj.book.imports.load(
            source,
            agency=agency,
            scale=scale,
            methodology=methodology,
            skip_bad_rows=skip_bad_rows,
            dry_run=dry_run,
            progress=progress,
        )
    whole = report.summary() | {"findings": (each._asdict() for each in report.findings)}
    context.obj.show(whole, lambda _: _print_report(report, findings))


def _columns(pairs: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        field, _, column = pair.partition("=")
        if not (field and column):
            raise typer.BadParameter(f"Write {pair!r} as FIELD=COLUMN.", param_hint="--map")
        if columns.setdefault(field, column) != column:
            raise typer.BadParameter(f"{field} is given two columns.", param_hint="--map")
    return columns


def _print_report(report: "ImportReport", every_finding: bool) -> None:
    if every_finding and report.findings:
        for finding in report.findings:
            say(f"{_place(finding)}: {finding.kind}: {_told(finding)}")
        say()
    imported = f"{report.imported:,}, for {counted(report.ratings, 'rating')}"
    facts(
        {
            "Agency": report.agency,
            "Rows": f"{report.rows:,}",
            "Would import" if report.dry_run else "Imported": imported,
            "Duplicates": f"{report.duplicates:,}",
            "Rejected": f"{report.rejected:,}",
            "Findings": f"{len(report.findings):,}",
        }
    )
    if report.findings:
        _print_kinds(report)
        if not every_finding and len(report.findings) > len(report.findings.by_kind):
            say()
            paragraph(_HOW_TO_LIST[report.dry_run])
    if report.dry_run:
        say("This was a dry run: nothing was written.")


_HOW_TO_LIST = {
    True: "--findings lists them all.",
    False: "The book does not keep findings. To list them all, try the file on an empty book: "
    "add --findings --dry-run --db empty.db",
}


def _print_kinds(report: "ImportReport") -> None:
    counts = report.findings.by_kind
    first: dict[str, Finding] = {}
    for finding in report.findings:
        first.setdefault(finding.kind, finding)
    columns: list[Column[Finding]] = [
        Column("Kind", lambda each: each.kind),
        Column("Count", lambda each: f"{counts[each.kind]:,}", right=True),
        Column("For example", lambda each: f"{_place(each)}: {each.message}", prose=True),
    ]
    say()
    table([first[kind] for kind, _ in counts.most_common()], columns)


def _place(finding: "Finding") -> str:
    return f"{f'{finding.member}, ' if finding.member else ''}line {finding.line}"


def _told(finding: "Finding") -> str:
    return f"{finding.rating}: {finding.message}" if finding.rating else finding.message

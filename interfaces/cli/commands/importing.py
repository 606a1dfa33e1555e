"""`import`, and `imports` for what earlier ones found."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, cast

import typer

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import argument, flag, option
from ratingbook.interfaces.cli.render import imports as render
from ratingbook.interfaces.cli.render.output import counted
from ratingbook.interfaces.cli.render.progress import showing_progress

if TYPE_CHECKING:
    from ratingbook.domain.imports import FindingKind

app = typer.Typer()
earlier = typer.Typer()
app.add_typer(earlier, name="imports", help="Earlier imports, their findings and restated rows.")

ImportNumber = Annotated[int, argument("The import's number.", "NUMBER")]


@app.command("import")
def import_history(
    context: Context,
    file: Annotated[Path, argument("CSV, XLSX, XLS or XBRL, or a folder or ZIP of them.", "FILE")],
    agency: Annotated[str | None, option("Whose rows to take, if it has several.", "NAME")] = None,
    skip_bad_rows: Annotated[
        bool, flag("--skip-bad-rows", "Import the rest if some rows are unreadable.")
    ] = False,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, option("The order of day, month and year.")
    ] = None,
    period_end: Annotated[
        bool, flag("--period-end", "Read a year, quarter or month as its last day.")
    ] = False,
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
    the book already has are skipped. COLUMN is a name, UPPER/LOWER under a header of two rows, or
    #3 for the third.

    Example: ratingbook import history.csv --map grade=Mark --date-order dmy --dry-run
    """
    from ratingbook.infrastructure.files.histories import open_history

    columns = _columns(mapped or [])
    source = open_history(
        file,
        columns=columns,
        date_order=date_order,
        period_end=period_end,
        encoding=encoding,
        sheet=sheet,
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
    context.obj.show(whole, lambda _: render.report(report, findings))


def _columns(pairs: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        field, _, column = pair.partition("=")
        if not (field and column):
            raise typer.BadParameter(f"Write {pair!r} as FIELD=COLUMN.", param_hint="--map")
        if columns.setdefault(field, column) != column:
            raise typer.BadParameter(f"{field} is given two columns.", param_hint="--map")
    return columns


@earlier.command("list")
def list_imports(context: Context) -> None:
    """List the imports that added or restated rows, newest first.

    Example: ratingbook imports list
    """
    context.obj.show_list(context.obj.book.imports.list, render.IMPORTS, empty="There are none.")


@earlier.command()
def show(context: Context, number: ImportNumber) -> None:
    """Show how an import read its file, and what came of it.

    Example: ratingbook imports show 1
    """
    context.obj.show(context.obj.book.imports.get(number), render.recorded)


@earlier.command("findings")
def list_findings(
    context: Context,
    number: ImportNumber,
    kind: Annotated[str | None, option("Only these, such as restated.", "KIND")] = None,
) -> None:
    """List what an import found.

    Example: ratingbook imports findings 1 --kind late_review
    """
    query = partial(context.obj.book.imports.findings, number, kind=cast("FindingKind", kind))
    context.obj.show_list(query, render.FINDINGS, empty="There are no such findings.")


@earlier.command()
def accept(
    context: Context,
    number: ImportNumber,
    reason: Annotated[str, option("Why the file's reading is the better one.", "TEXT")],
    findings: Annotated[
        list[int] | None, option("Only this one. Repeat it for more.", "NUMBER", "--finding")
    ] = None,
) -> None:
    """Correct the book to an import's reading of its restated rows. For compliance.

    Example: ratingbook imports accept 2 --reason "The agency republished its file."
    """
    done = context.obj.book.imports.accept(number, reason=reason, findings=findings or None)
    context.obj.show(done, f"Accepted {counted(done.accepted, 'restated row')}.")

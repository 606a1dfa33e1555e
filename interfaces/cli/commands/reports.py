"""The `report` group and `export`."""

from pathlib import Path
from typing import Annotated

import typer

from ratingbook.application.reports.filters import ActionKind, EntryKind, Outcome
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.vocabulary import DeadlineKind, ExceptionKind, Status
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    AsOf,
    Everything,
    KnownAt,
    RatingName,
    argument,
    flag,
    option,
)
from ratingbook.interfaces.cli.render.output import counted
from ratingbook.interfaces.cli.render.reports import (
    Output,
    print_matrices,
    show_listing,
    show_table,
    show_written,
)

app = typer.Typer()
report = typer.Typer(help="Reports for compliance and the public.")
app.add_typer(report, name="report")

_TABLE_FILES = (".csv", ".xlsx", ".json")

Since = Annotated[str | None, option("The period's first day.", "DATE")]
Until = Annotated[str | None, option("The period's last day.", "DATE")]
Subject = Annotated[str | None, option("Only this entity or issue.", "SUBJECT")]
KindOfAction = Annotated[ActionKind | None, option("Only actions of this kind.")]
TakenBy = Annotated[str | None, option("Only what this user did.", "NAME")]
Methodology = Annotated[str | None, option("Only ratings under this one.", "METHODOLOGY")]
KindOfDeadline = Annotated[DeadlineKind | None, option("Only deadlines of this kind.")]
Analyst = Annotated[str | None, option("Only what this user answered for.", "NAME")]
CohortScale = Annotated[str | None, option("By default, the one with most ratings.", "ID")]
Start = Annotated[str | None, option("The cohort's day; else each window ends today.", "DATE")]
Years = Annotated[list[str] | None, option("The horizons; 1,3,10 by default.", "N")]
End = Annotated[str | None, option("With --start, instead of --years.", "DATE")]


@report.command()
def actions(
    context: Context,
    since: Since = None,
    until: Until = None,
    kind: KindOfAction = None,
    taken_by: TakenBy = None,
    subject: Subject = None,
    methodology: Methodology = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
    everything: Everything = False,
) -> None:
    """List the rating actions of a period.

    Example: ratingbook report actions --since 2026-01-01 --kind downgrade
    """
    found = context.obj.book.reports.actions(
        since=since,
        until=until,
        kind=kind,
        actor=taken_by,
        subject=subject,
        methodology=methodology,
        as_of=as_of,
        known_at=known_at,
    )
    show_listing(context, found, output, everything, "on rating action previous symbol actor")


@report.command()
def action_counts(
    context: Context,
    by: Annotated[
        list[str] | None, option("Any of kind (the default), actor, subject, methodology.", "WHAT")
    ] = None,
    since: Since = None,
    until: Until = None,
    kind: KindOfAction = None,
    taken_by: TakenBy = None,
    subject: Subject = None,
    methodology: Methodology = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
    everything: Everything = False,
) -> None:
    """Count the rating actions of a period.

    Example: ratingbook report action-counts --by actor,kind --since 2026-01-01
    """
    found = context.obj.book.reports.action_counts(
        by=by or None,
        since=since,
        until=until,
        kind=kind,
        actor=taken_by,
        subject=subject,
        methodology=methodology,
        as_of=as_of,
        known_at=known_at,
    )
    show_listing(context, found, output, everything)


@report.command()
def timeliness(
    context: Context,
    since: Since = None,
    until: Until = None,
    kind: KindOfDeadline = None,
    outcome: Annotated[Outcome | None, option("Only those that turned out so.")] = None,
    subject: Subject = None,
    analyst: Analyst = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
    everything: Everything = False,
) -> None:
    """List every deadline of a period, whether it was met, and how late.

    Example: ratingbook report timeliness --since 2026-01-01 --outcome late
    """
    found = context.obj.book.reports.timeliness(
        since=since,
        until=until,
        kind=kind,
        outcome=outcome,
        subject=subject,
        analyst=analyst,
        as_of=as_of,
        known_at=known_at,
    )
    shown = "rating methodology kind due_on outcome closed_on days_late"
    show_listing(context, found, output, everything, shown)


@report.command()
def timeliness_counts(
    context: Context,
    since: Since = None,
    until: Until = None,
    subject: Subject = None,
    analyst: Analyst = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
) -> None:
    """Count the deadlines of a period by kind and outcome.

    Example: ratingbook report timeliness-counts --since 2026-01-01 --until 2026-03-31
    """
    found = context.obj.book.reports.timeliness_counts(
        since=since, until=until, subject=subject, analyst=analyst, as_of=as_of, known_at=known_at
    )
    show_table(context, found.table(), output)


@report.command()
def late_entries(
    context: Context,
    since: Since = None,
    until: Until = None,
    kind: Annotated[EntryKind | None, option("Only entries of this kind.")] = None,
    subject: Subject = None,
    imports: Annotated[bool, flag("--imports", "List imported rows too.")] = False,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
    everything: Everything = False,
) -> None:
    """List what was entered late, or corrected after the fact, in a period.

    Example: ratingbook report late-entries --since 2026-01-01 --output late.xlsx
    """
    found = context.obj.book.reports.late_entries(
        since=since,
        until=until,
        kind=kind,
        subject=subject,
        imports=imports,
        as_of=as_of,
        known_at=known_at,
    )
    shown = "recorded_at kind subject methodology action on days_after actor detail"
    show_listing(context, found, output, everything, shown)


@report.command()
def exceptions(
    context: Context,
    since: Since = None,
    until: Until = None,
    kind: Annotated[ExceptionKind | None, option("Only exceptions of this kind.")] = None,
    taken_by: TakenBy = None,
    subject: Subject = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
    everything: Everything = False,
) -> None:
    """List what the rules accepted but marked, with each reason.

    Example: ratingbook report exceptions --since 2026-01-01 --kind methodology_switch
    """
    found = context.obj.book.reports.exceptions(
        since=since,
        until=until,
        kind=kind,
        actor=taken_by,
        subject=subject,
        as_of=as_of,
        known_at=known_at,
    )
    show_listing(
        context, found, output, everything, "on kind rating methodology actor detail reason"
    )


@report.command()
def public_ratings(
    context: Context,
    scale: Annotated[str | None, option("Only ratings on this scale.", "ID")] = None,
    status: Annotated[Status | None, option("Only ratings of this status.")] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
    everything: Everything = False,
) -> None:
    """List the current and withdrawn ratings for publication, without estimates.

    Example: ratingbook report public-ratings --output ratings.csv
    """
    found = context.obj.book.reports.public_ratings(
        scale=scale, status=status, as_of=as_of, known_at=known_at
    )
    shown = "rating symbol status outlook watch last_action_on subject_name"
    show_listing(context, found, output, everything, shown)


@report.command()
def transitions(
    context: Context,
    scale: CohortScale = None,
    start: Start = None,
    years: Years = None,
    end: End = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
) -> None:
    """Show one scale's transition matrices, in counts and percentages.

    Example: ratingbook report transitions --start 2024-12-31 --years 1
    """
    found = context.obj.book.reports.transitions(
        scale=scale, start=start, years=years or None, end=end, as_of=as_of, known_at=known_at
    )
    show_table(context, found.table(), output, lambda: print_matrices(found))


@report.command()
def defaults(
    context: Context,
    scale: CohortScale = None,
    start: Start = None,
    years: Years = None,
    end: End = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
) -> None:
    """Show one scale's default rates, by grade and horizon.

    Example: ratingbook report defaults --start 2020-12-31 --years 1,3,5
    """
    found = context.obj.book.reports.transitions(
        scale=scale, start=start, years=years or None, end=end, as_of=as_of, known_at=known_at
    )
    show_table(context, found.default_table(), output)


@report.command()
def rating_file(
    context: Context,
    rating: RatingName,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Annotated[Path | None, option("An .html, .csv, .xlsx or .json file.", "FILE")] = None,
) -> None:
    """Show a rating's whole file: every action, reason, input, trace and correction.

    Example: ratingbook report rating-file northbank --output northbank.html
    """
    from ratingbook.interfaces.reports.page import save_page

    found = context.obj.book.reports.rating_file(rating, as_of=as_of, known_at=known_at)
    if output and output.suffix.lower() in (".html", ".htm"):
        save_page(found, output)
        show_written(context, output)
    elif output and output.suffix.lower() not in _TABLE_FILES:
        raise InvalidInput(
            f"Cannot tell which format to give {output}.",
            "End its name with .html, .csv, .xlsx or .json. For a PDF, print the .html page.",
        )
    else:
        show_table(context, found.table(), output)


@app.command()
def export(
    context: Context,
    target: Annotated[
        Path, argument("A .xml file; or a .zip or a new folder, for one per obligor.", "TARGET")
    ],
    agency: Annotated[str | None, option("The name to publish under.", "NAME")] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    no_notes: Annotated[
        bool, flag("--no-notes", "Leave out what the format has no element for.")
    ] = False,
) -> None:
    """Write the published rating histories as SEC Rule 17g-7(b) XBRL.

    Example: ratingbook export histories.zip --as-of 2025-12-31
    """
    from ratingbook.interfaces.reports.xbrl import export_xbrl

    if target.suffix.lower() in _TABLE_FILES:
        raise InvalidInput(
            f"Cannot write {target}: an export is XBRL.",
            "End the name with .xml or .zip, or use `ratingbook report actions --output`.",
        )
    done = export_xbrl(
        context.obj.book, target, agency=agency, notes=not no_notes, as_of=as_of, known_at=known_at
    )
    written = f"{counted(done.actions, 'action')} in {counted(done.instances, 'instance')}"
    context.obj.show(done, f"Wrote {written} to {target}.")

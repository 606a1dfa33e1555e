"""`due` and `sweep`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.application.subjects.names import full_name
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    AsOf,
    Everything,
    KnownAt,
    OnlyAnalyst,
    OnlyKind,
    OnlyOverdue,
    OnlySubject,
    option,
)
from ratingbook.interfaces.cli.render.tables import Column

if TYPE_CHECKING:
    from ratingbook.application.deadlines.views import DueItem

app = typer.Typer()


def _about(item: "DueItem") -> str:
    name = item.subject_name and full_name(item.subject_name, item.issuer_name)
    indicated = item.indicated and f"Now indicated: {item.indicated}."
    return " · ".join(filter(None, (name, item.detail, indicated)))


_COLUMNS: list[Column["DueItem"]] = [
    Column("For", lambda item: item.target),
    Column("Kind", lambda item: item.kind),
    Column("Due", lambda item: f"{item.due_on}{' overdue' if item.overdue else ''}"),
    Column("About", _about, prose=True),
]


@app.command()
def due(
    context: Context,
    as_of: AsOf = None,
    within: Annotated[int | None, option("How far ahead to look; 30 by default.", "DAYS")] = None,
    overdue: OnlyOverdue = False,
    kind: OnlyKind = None,
    subject: OnlySubject = None,
    analyst: OnlyAnalyst = None,
    known_at: KnownAt = None,
    everything: Everything = False,
) -> None:
    """List what is overdue or falls due soon, most urgent first.

    Example: ratingbook due --within 7 --kind review
    """
    fetch = partial(
        context.obj.book.deadlines.due,
        as_of=as_of,
        known_at=known_at,
        within=within,
        overdue=overdue,
        kind=kind,
        subject=subject,
        analyst=analyst,
    )
    context.obj.show_list(fetch, _COLUMNS, empty="Nothing is due.", everything=everything)


@app.command()
def sweep(context: Context) -> None:
    """Record expiries, and flag each overdue item once. Safe to run at any time, as from cron.

    Example: ratingbook sweep
    """
    done = context.obj.book.deadlines.sweep()
    context.obj.show(done, f"Newly recorded: {done.expired:,} expired, {done.flagged:,} flagged.")

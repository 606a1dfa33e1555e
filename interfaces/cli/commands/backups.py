"""`backup` and `restore`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import argument
from ratingbook.interfaces.cli.render.output import counted
from ratingbook.interfaces.cli.render.progress import showing_progress

if TYPE_CHECKING:
    from ratingbook.application.audit.backups import Copy

app = typer.Typer()


@app.command()
def backup(context: Context, file: Annotated[str, argument("A new file.", "FILE")]) -> None:
    """Copy the book to a new file, and check the copy. The service can run meanwhile.

    Example: ratingbook backup book-2026-06-30.db
    """
    with showing_progress() as progress:
        copy = context.obj.book.keeping.backup(file, progress=progress)
    context.obj.show(copy, f"Backed up {counted(copy.events, 'event')} to {file}.\n{_proof(copy)}")


@app.command()
def restore(context: Context, file: Annotated[str, argument("A backup.", "FILE")]) -> None:
    """Fill a new or empty book from a backup, on either kind of database.

    Example: ratingbook restore book-2026-06-30.db --db restored.db
    """
    with showing_progress() as progress:
        copy = context.obj.book.keeping.restore(file, progress=progress)
    lines = [f"Restored {counted(copy.events, 'event')} from {file}.", _proof(copy)]
    lines += [
        f"The webhook {name} is paused. To go on: ratingbook webhook resume {name}"
        for name in copy.paused_webhooks
    ]
    context.obj.show(copy, "\n".join(lines))


def _proof(copy: "Copy") -> str:
    return f"Checkpoint: {copy.checkpoint}"

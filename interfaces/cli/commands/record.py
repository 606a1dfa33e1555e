"""`correct`, `correct-clock`, `verify`, `checkpoint` and `rebuild`."""

from typing import Annotated

import typer

from ratingbook.interfaces.cli.documents import mapping_in
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    ExpectedVersion,
    IdempotencyKey,
    RatingName,
    Reason,
    argument,
    flag,
    option,
)
from ratingbook.interfaces.cli.render.output import counted
from ratingbook.interfaces.cli.render.progress import showing_progress
from ratingbook.interfaces.cli.render.ratings import print_rating, warn

app = typer.Typer()

_WORDS = {"true": True, "false": False, "": None}


@app.command()
def correct(
    context: Context,
    rating: RatingName,
    event: Annotated[int, argument("The action's number in the rating's history.", "EVENT")],
    reason: Reason,
    void: Annotated[bool, flag("--void", "The action should not have been recorded.")] = False,
    replacement: Annotated[
        str | None, option("The action as it should have been: JSON or YAML, or -.", "FILE")
    ] = None,
    change: Annotated[
        list[str] | None, option("Change one field, and keep the rest. Repeat it.", "FIELD=VALUE")
    ] = None,
    expected_version: ExpectedVersion = None,
    idempotency_key: IdempotencyKey = None,
) -> None:
    """Void, change or replace an action, by appending. The original stays in the history.

    A replacement is the whole action, such as {grade: A-(RU), outlook: stable}. It keeps the
    original's kind and date unless it has its own `action` or `on`. With --change, an empty
    value removes the field.

    Example: ratingbook correct northbank 2 --void --reason "Entered on the wrong bank."

    Example: ratingbook correct northbank 2 --change solicited=false --reason "It never asked."

    Example: ratingbook correct northbank 2 --replacement corrected.yaml --reason "A typing slip."
    """
    if void + (replacement is not None) + bool(change) != 1:
        context.fail("Give one of --void, --change FIELD=VALUE and --replacement FILE.")
    if any("=" not in each for each in change or ()):
        context.fail("Give --change as FIELD=VALUE, such as solicited=false.")
    pairs = (each.split("=", 1) for each in change or ())
    done = context.obj.book.record.correct(
        rating,
        event,
        reason=reason,
        replacement=mapping_in(replacement),
        changes={field: _WORDS.get(value, value) for field, value in pairs} or None,
        expected_version=expected_version,
        idempotency_key=idempotency_key,
    )
    if done is None:
        context.obj.show(None, "Voided. That was its only action, so there is no rating now.")
    else:
        context.obj.show(done, print_rating)
        warn(done.warnings)


@app.command()
def correct_clock(context: Context, reason: Reason) -> None:
    """Go on after a write under a clock that was fast. Set the machine's clock first.

    Events that are stamped in the future are read as recorded now. Expiries and flags of days
    that have not come are taken back. No stored event changes.

    Example: ratingbook correct-clock --reason "The server's clock was a year fast."
    """
    done = context.obj.book.record.correct_clock(reason=reason)
    said = f"Re-timed {counted(done.events, 'event')}, and took back {done.taken_back:,} of them."
    context.obj.show(done, said)
    warn(f"{id} has an event that is dated after today. Check it." for id in done.dated_ahead)


@app.command()
def verify(
    context: Context,
    checkpoint: Annotated[
        str | None, option("What `checkpoint` printed earlier.", "COUNT:DIGEST")
    ] = None,
    chain_only: Annotated[bool, flag("--chain-only", "Skip the read models: quicker.")] = False,
) -> None:
    """Check the hash chain, and the read models against the events. Exits 1 on a fault.

    Example: ratingbook verify
    """
    with showing_progress() as progress:
        found = context.obj.book.record.verify(
            checkpoint=checkpoint, chain_only=chain_only, progress=progress
        )
    if found.ok:
        held = ", and it agrees with the checkpoint" if checkpoint else ""
        intact = f"The record is intact: {counted(found.events, 'event')}{held}."
        older = " Its format is an older one, so its read models were not checked."
        context.obj.show(found, intact + older * found.older_format)
        return
    where = f"\nFirst bad event: {found.first_bad_event}." if found.first_bad_event else ""
    context.obj.show(found, f"The record is NOT intact. {found.problem}{where}")
    raise typer.Exit(1)


@app.command()
def checkpoint(context: Context) -> None:
    """Print the chain's length and last digest. Keep it where the book's keepers cannot change it.

    Example: ratingbook checkpoint > checkpoint.txt
    """
    found = context.obj.book.record.checkpoint()
    context.obj.show(found, found.checkpoint)


@app.command()
def rebuild(context: Context) -> None:
    """Recreate every read model from the events alone. A broken chain is refused.

    Example: ratingbook rebuild
    """
    with showing_progress() as progress:
        events = context.obj.book.record.rebuild(progress=progress)
    context.obj.show({"events": events}, f"Rebuilt from {counted(events, 'event')}.")

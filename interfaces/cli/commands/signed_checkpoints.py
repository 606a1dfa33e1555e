"""`signed-checkpoint`."""

from typing import Annotated

import typer

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import argument, flag, option
from ratingbook.interfaces.cli.render.output import counted
from ratingbook.interfaces.cli.render.progress import showing_progress

app = typer.Typer()
group = typer.Typer()
app.add_typer(
    group,
    name="signed-checkpoint",
    help="""Sign checkpoints, and check a book against a folder of them.

    Example: ratingbook signed-checkpoint new-key checkpoint.key
    """,
)


@group.command("new-key")
def new_key(context: Context, file: Annotated[str, argument("A new file.", "FILE")]) -> None:
    """Write a new private key to FILE, and its public key to FILE.pub. It needs no book.

    Example: ratingbook signed-checkpoint new-key checkpoint.key
    """
    made = context.obj.book.checkpoints.create_key(file)
    context.obj.show(
        made,
        f"Set RATINGBOOK_CHECKPOINT_KEY={made.private_key} for the scheduler, and keep that file "
        f"secret.\nGive {made.public_key} to the auditor.",
    )


@group.command()
def sign(context: Context) -> None:
    """Print a checkpoint of this moment, signed with RATINGBOOK_CHECKPOINT_KEY.

    Example: ratingbook signed-checkpoint sign > checkpoints/year-end.json
    """
    signed = context.obj.book.checkpoints.sign()
    context.obj.show(signed, signed.model_dump_json())


@group.command()
def verify(
    context: Context,
    folder: Annotated[str, argument("It holds the signed checkpoints.", "FOLDER")],
    public_key: Annotated[str, option("The signer's public key.", "FILE")],
    chain_only: Annotated[bool, flag("--chain-only", "Skip the read models: quicker.")] = False,
) -> None:
    """Verify the book, and hold it against every checkpoint in a folder. Exits 1 on a fault.

    Example: ratingbook signed-checkpoint verify checkpoints --public-key checkpoint.key.pub
    """
    with showing_progress() as progress:
        found = context.obj.book.checkpoints.verify(
            folder, public_key=public_key, chain_only=chain_only, progress=progress
        )
    if not found.ok:
        context.obj.show(found, f"The record is NOT proved intact. {found.problem}")
        raise typer.Exit(1)
    lines = [
        f"The record is intact, and agrees with {counted(found.checkpoints, 'signed checkpoint')}.",
        f"They cover {found.events_signed:,} of {counted(found.events, 'event')}. "
        f"The last was signed at {found.last_signed_at:%Y-%m-%d %H:%M} UTC.",
    ]
    if missing := found.days_missing:
        lines.append(f"There is none for {counted(len(missing), 'day')}, first for {missing[0]}.")
    context.obj.show(found, "\n".join(lines))

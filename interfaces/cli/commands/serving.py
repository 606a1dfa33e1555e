"""`serve` and `scheduler`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.interfaces.cli.invocation import Context, Invocation
from ratingbook.interfaces.cli.options import flag, option

if TYPE_CHECKING:
    from ratingbook.interfaces.settings import Settings

app = typer.Typer()


@app.command()
def serve(
    context: Context,
    port: Annotated[
        int, typer.Option(min=0, max=65_535, metavar="N", help="0 picks a free one.")
    ] = 8000,
    host: Annotated[str, option("0.0.0.0 lets other machines in.", "ADDRESS")] = "127.0.0.1",
    workers: Annotated[
        int, typer.Option(min=1, max=64, metavar="N", help="Processes that answer requests.")
    ] = 1,
    no_scheduler: Annotated[bool, flag("--no-scheduler", "Neither sweep nor deliver.")] = False,
) -> None:
    """Run the HTTP API, the console and the scheduler. Makes an empty book if there is none.

    Example: ratingbook serve --port 8000
    """
    from ratingbook.interfaces import serving

    def announce(url: str) -> None:
        told = (
            f"Listening on {url}: the console, and the API under /api.\n"
            "Both take a token from `ratingbook user add`."
        )
        _started(context.obj, {"url": url}, told)

    serving.serve(
        _settings(context.obj),
        host=host,
        port=port,
        workers=workers,
        scheduler=not no_scheduler,
        announce=announce,
    )


@app.command()
def scheduler(context: Context) -> None:
    """Run the scheduler on its own: the sweep, webhooks and the digest.

    Example: ratingbook scheduler
    """
    from ratingbook.interfaces.serving import run_scheduler

    settings = _settings(context.obj)
    minutes = settings.sweep_interval_minutes
    told = ({"sweep_interval_minutes": minutes}, f"Sweeping now, and every {minutes:g} minutes.")
    run_scheduler(settings, announce=lambda: _started(context.obj, *told))


def _settings(invocation: Invocation) -> "Settings":
    from ratingbook.interfaces.settings import load_settings

    settings = load_settings()
    return settings.model_copy(update={"db": invocation.db or settings.db})


def _started(invocation: Invocation, value: object, sentence: str) -> None:
    invocation.show(value, f"{sentence} Ctrl+C stops it.")
    sys.stdout.flush()  # whoever started the process may be waiting for this line

"""`demo`."""

import shlex
import shutil
import sys
import sysconfig
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ratingbook.interfaces.cli.invocation import Context, Invocation
from ratingbook.interfaces.cli.options import flag
from ratingbook.interfaces.cli.render.output import say

app = typer.Typer()

DEFAULT_FILE = "demo.db"
_USER = "admin-1"
_TO_TRY = {
    "due": "what is late, or due soon",
    "history thimble": "one bank's rating",
    "explain tinwhistle-01": "why a bond has its grade",
    "case list": "the committee's cases",
    "impact raex-sovereign": "what a proposal would move",
}


@app.command()
def demo(
    context: Context,
    serve: Annotated[bool, flag("--serve", "Then serve it, to this machine only.")] = False,
    port: Annotated[
        int, typer.Option(min=0, max=65_535, metavar="N", help="0 picks a free one.")
    ] = 8000,
) -> None:
    """Make an invented agency's book to try things on: at --db or RATINGBOOK_DB, else demo.db.

    A demo book that is there already is kept as you left it, and you get a new token and link.
    Any other book is refused.

    Example: ratingbook demo --serve
    """
    from ratingbook.interfaces.demo import make_demo
    from ratingbook.interfaces.settings import load_settings

    if port == 0 and not serve:
        context.fail("--port 0 needs --serve.")
    invocation, settings = context.obj, load_settings()
    from_environment = invocation.db is None and "db" in settings.model_fields_set
    db = invocation.db = settings.db if from_environment else invocation.db or DEFAULT_FILE
    book = invocation.book
    if created := not (book.exists() and book.sessions.is_demo()):
        make_demo(db, clock=invocation.clock)
    welcome = partial(_welcome, invocation, db, from_environment, created, serve)
    if serve:
        from ratingbook.interfaces import serving

        # A line for each request would scroll the link away.
        quiet = {} if "log_level" in settings.model_fields_set else {"log_level": "warning"}
        serving.serve(settings.model_copy(update={"db": db, **quiet}), port=port, announce=welcome)
    else:
        welcome(f"http://127.0.0.1:{port}")


def _welcome(
    invocation: Invocation, db: str, from_environment: bool, created: bool, serving: bool, url: str
) -> None:
    from ratingbook.infrastructure.storage.location import Location
    from ratingbook.interfaces.console.links import demo_link

    book = invocation.book
    name = Location(db).name if "://" in db else db  # without a password
    token, link = book.users.issue_token(_USER).token, demo_link(book, url)
    command = shlex.join([_program(), *(() if from_environment else ("--db", name))])

    def readable(_: object) -> None:
        state = "is new" if created else "is as you left it"
        say(f"The demo book at {name} {state}. {book.agency.name()} and all it rates are invented.")
        say("\nTry:")
        for line, purpose in _TO_TRY.items():
            say(f"  {command} {line:<{max(map(len, _TO_TRY))}}  # {purpose}")
        if not serving:
            say(f"\nStart the console and the API:\n  {command} serve --port {url.split(':')[-1]}")
        say(f"\nThe API, as {_USER}:\n  curl -H 'Authorization: Bearer {token}' {url}/api/due")
        say(f"\nThe console, signed in as {_USER}. Switch to an analyst to see cases:\n  {link}")
        if serving:
            say(f"\nListening on {url}. Ctrl+C stops it.")

    told = {"db": name, "created": created, "user": _USER, "token": token, "url": url, "link": link}
    invocation.show(told, readable)
    sys.stdout.flush()  # whoever started the process may be waiting for the link


def _program() -> str:
    """This program as the user's shell can find it: after `run.py` it is not on the PATH."""
    installed = shutil.which("ratingbook", path=sysconfig.get_path("scripts"))
    if installed is None or shutil.which("ratingbook"):
        return "ratingbook"
    path, here = Path(installed), Path.cwd()
    return str(path.relative_to(here) if here in path.parent.parents else path)

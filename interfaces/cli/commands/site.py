"""`site`."""

from pathlib import Path
from typing import Annotated

import typer

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import argument, option
from ratingbook.interfaces.cli.render.output import counted
from ratingbook.interfaces.cli.render.progress import showing_progress

app = typer.Typer()


@app.command()
def site(
    context: Context,
    folder: Annotated[Path, argument("A new or empty folder, or an earlier site.", "FOLDER")],
    url: Annotated[str | None, option("Where it will be served, for the feed.", "ADDRESS")] = None,
    agency: Annotated[str | None, option("The name to publish under.", "NAME")] = None,
) -> None:
    """Write the agency's public site: static pages and an Atom feed, with nothing unpublished.

    Example: ratingbook site public --url https://example.org/ratings
    """
    from ratingbook.interfaces.site.writer import write_site

    with showing_progress() as progress:
        done = write_site(context.obj.book, folder, url=url, agency=agency, progress=progress)
    written = f"{counted(done.ratings, 'rating')} and {counted(done.releases, 'release')}"
    context.obj.show(done, f"Wrote {written} to {folder}. Open {folder / 'index.html'}.")

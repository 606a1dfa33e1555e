"""The `release` group."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from ratingbook.interfaces.cli.commands.cases import CaseId
from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import Everything, option
from ratingbook.interfaces.cli.render.output import paragraph
from ratingbook.interfaces.cli.render.tables import Column

if TYPE_CHECKING:
    from ratingbook.application.publication.releases import ReleaseSummary, ReleaseView

app, releases = typer.Typer(), typer.Typer()
app.add_typer(releases, name="release", help="What published cases told the public.")

Output = Annotated[str | None, option("Write it as a page that prints well.", "FILE")]

_COLUMNS: list[Column["ReleaseSummary"]] = [
    Column("Case", lambda release: release.id),
    Column("Published", lambda release: release.published_at),
    Column("Title", lambda release: release.title, prose=True),
]


@releases.command("list")
def list_releases(
    context: Context,
    rating: Annotated[str | None, option("Only releases on this rating.", "RATING")] = None,
    entity: Annotated[str | None, option("Only releases on this entity.", "ENTITY")] = None,
    everything: Everything = False,
) -> None:
    """List the releases, newest first.

    Example: ratingbook release list --entity northbank
    """
    fetch = partial(context.obj.book.releases.list, rating=rating, entity=entity)
    context.obj.show_list(fetch, _COLUMNS, empty="No release matches.", everything=everything)


@releases.command()
def show(context: Context, case: CaseId, output: Output = None) -> None:
    """Show a published case's release, with the notices of later corrections.

    Example: ratingbook release show c1f0 --output release.html
    """
    _show(context, context.obj.book.releases.get(case), output)


@releases.command()
def preview(
    context: Context,
    case: CaseId,
    entity: Annotated[str | None, option("Only what this entity may see.", "ENTITY")] = None,
    output: Output = None,
) -> None:
    """Show a case's release as it would read now.

    Example: ratingbook release preview c1f0 --entity northbank --actor analyst-1
    """
    _show(context, context.obj.book.releases.preview(case, entity=entity), output)


def _show(context: Context, release: "ReleaseView", output: str | None) -> None:
    from ratingbook.application.publication.release_text import release_as_text
    from ratingbook.infrastructure.files.output import atomic_output
    from ratingbook.interfaces.releases.page import release_page

    if output is None:
        text = release_as_text(release, release.notices).rstrip()
        context.obj.show(release, lambda _: paragraph(text))
        return
    with atomic_output(output) as out:
        out.write(release_page(release).encode())
    context.obj.show({"file": output}, f"Wrote {output}.")

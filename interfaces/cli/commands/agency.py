"""`agency` and the `scale` group."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import argument, option
from ratingbook.interfaces.cli.render.tables import Column, table

if TYPE_CHECKING:
    from ratingbook.application.agency.views import ScaleView

app, scales = typer.Typer(), typer.Typer()
app.add_typer(scales, name="scale", help="The rating scales: those built in, and the agency's own.")

_COLUMNS: list[Column["ScaleView"]] = [
    Column("Scale", lambda scale: scale.id),
    Column("Name", lambda scale: scale.name, prose=True),
    Column("Grades", lambda scale: " ".join(scale.grades), prose=True),
]


@app.command()
def agency(
    context: Context,
    name: Annotated[str | None, option("Give the agency this name.", "TEXT")] = None,
) -> None:
    """Show whose book this is, or name the agency. The first import names it too.

    Example: ratingbook agency --name "Example Ratings"
    """
    book = context.obj.book
    if name is not None:
        book.agency.rename(name)
    known = book.agency.name()
    context.obj.show({"name": known}, known or "The agency has no name yet. Give one with --name.")


@scales.command("list")
def list_scales(context: Context) -> None:
    """List the scales, each with its grades, best first.

    Example: ratingbook scale list
    """
    context.obj.show_list(context.obj.book.agency.scales, _COLUMNS, empty="There are no scales.")


@scales.command()
def add(
    context: Context,
    id: Annotated[str, argument("Letters, digits, dots and dashes.", "ID")],
    grades: Annotated[list[str], argument("Its grades, best first.", "GRADE...")],
    name: Annotated[str, option("Its full name.", "TEXT")],
    default_grades: Annotated[
        list[str] | None,
        option(
            "A default grade. Repeat it for several, the usual last.", "GRADE", "--default-grade"
        ),
    ] = None,
    term: Annotated[Literal["long", "short"], option("Which ratings it is for.")] = "long",
) -> None:
    """Add a scale of the agency's own. It never changes afterwards.

    Example: ratingbook scale add short-term S1 S2 S3 --default-grade SD --name Short --term short
    """
    added = context.obj.book.agency.add_scale(
        id, name=name, grades=grades, default_grades=default_grades or (), term=term
    )
    context.obj.show(added, lambda scale: table([scale], _COLUMNS))

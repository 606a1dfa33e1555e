"""`impact`, `rerating` and `deviations`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer

from ratingbook.interfaces.cli.invocation import Context
from ratingbook.interfaces.cli.options import (
    AsOf,
    Everything,
    KnownAt,
    MethodologyId,
    argument,
    flag,
    option,
)
from ratingbook.interfaces.cli.render import impact as text
from ratingbook.interfaces.cli.render.progress import showing_progress
from ratingbook.interfaces.cli.render.reports import Output, show_table

if TYPE_CHECKING:
    from ratingbook.application.reports.table import Table

app = typer.Typer()
T = TypeVar("T")


@app.command()
def impact(
    context: Context,
    methodology: Annotated[
        str | None, argument("Leave it out to follow only --assume.", "METHODOLOGY")
    ] = None,
    version: Annotated[str | None, argument("By default, the open proposal.", "VERSION")] = None,
    assume: Annotated[
        list[str] | None,
        option("Suppose a grade, GRADE/SCA or WR. Repeat it for several.", "RATING=GRADE"),
    ] = None,
    retrospective: Annotated[
        bool, flag("--retrospective", "Run past decisions, up to --as-of.")
    ] = False,
    since: Annotated[str | None, option("The retrospective's first day.", "DATE")] = None,
    unchanged: Annotated[bool, flag("--unchanged", "List what would not change, too.")] = False,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
    table: Annotated[
        Literal["effects", "migration"], option("Which one --output writes; effects by default.")
    ] = "effects",
    everything: Everything = False,
) -> None:
    """Show which ratings a version would move, and what rests on them. Records nothing.

    Each live rating's stored inputs run under the version, and under the one in force.

    Example: ratingbook impact raex-sovereign --output impact.xlsx

    Example: ratingbook impact --assume 'northbank=BBB(RU)'
    """
    from ratingbook.application.impact.tables import impact_table, migration_table

    assumed = {name: grade for name, _, grade in (each.rpartition("=") for each in assume or ())}
    if "" in assumed or len(assumed) < len(assume or ()):
        context.fail("--assume takes RATING=GRADE, once for each rating.")
    if not (methodology or assumed):
        context.fail("Give a METHODOLOGY, or --assume, or both.")
    ask = partial(
        context.obj.book.impact.analysis,
        methodology,
        version,
        assume=assumed,
        retrospective=retrospective,
        since=since,
        unchanged=unchanged,
        as_of=as_of,
        known_at=known_at,
    )
    tabulate = migration_table if table == "migration" else impact_table
    _answer(context, ask, output, tabulate, partial(text.print_analysis, everything=everything))


@app.command()
def rerating(
    context: Context,
    methodology: MethodologyId,
    version: Annotated[
        str | None, argument("By default, the latest material change.", "VERSION")
    ] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
    everything: Everything = False,
) -> None:
    """Show which ratings are re-rated after a change, which are open, and which are late.

    Example: ratingbook rerating acra-issue
    """
    from ratingbook.application.impact.tables import rerating_table

    report = context.obj.book.impact.rerating
    ask = partial(report, methodology, version, as_of=as_of, known_at=known_at)
    readable = partial(text.print_rerating, everything=everything)
    _answer(context, ask, output, rerating_table, readable)


@app.command()
def deviations(
    context: Context,
    methodology: Annotated[str | None, argument("By default, all.", "METHODOLOGY")] = None,
    quarter: Annotated[str | None, option("Only this one, such as 2026-Q1.", "YYYY-QN")] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    output: Output = None,
) -> None:
    """List the grades given outside a calculator's range, by methodology and quarter.

    It is fit to publish: a credit estimate's deviation is counted, and never listed.

    Example: ratingbook deviations acra-issue --quarter 2026-Q1 --output deviations.csv
    """
    from ratingbook.application.impact.tables import deviations_table

    register = context.obj.book.impact.deviations
    ask = partial(register, methodology, quarter=quarter, as_of=as_of, known_at=known_at)
    _answer(context, ask, output, deviations_table, text.print_register)


def _answer(
    context: Context,
    ask: Callable[..., T],
    output: Path | None,
    tabulate: Callable[[T], "Table"],
    readable: Callable[[T], None],
) -> None:
    from ratingbook.interfaces.reports.formats import format_of

    if output:
        format_of(output)  # a wrong name is refused before the long work, not after it
    with showing_progress() as progress:
        result = ask(progress=progress)
    if output:
        show_table(context, tabulate(result), output)
    else:
        context.obj.show(result, readable)

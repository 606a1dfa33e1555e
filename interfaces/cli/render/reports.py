"""A report as a table for people, as JSON, or as a file."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from ratingbook.application.reports.table import Cell, Table, exactly
from ratingbook.interfaces.cli.invocation import FIRST_PAGE, Context
from ratingbook.interfaces.cli.options import option
from ratingbook.interfaces.cli.render.output import note, paragraph, say, write_json
from ratingbook.interfaces.cli.render.tables import Column, heading, table, text_of

if TYPE_CHECKING:
    from ratingbook.application.reports.listing import Listing
    from ratingbook.application.reports.transitions import Transitions

Output = Annotated[Path | None, option("Write it to a .csv, .xlsx or .json file.", "FILE")]

_PROSE = ("subject_name", "detail", "rationale", "value")


def show_listing(
    context: Context, report: "Listing[Any]", output: Path | None, everything: bool, only: str = ""
) -> None:
    """A terminal gets the first page, and `only` those columns that a glance needs."""
    whole = everything or output or context.obj.json
    found = report.table(limit=None if whole else FIRST_PAGE)
    show_table(context, found, output, lambda: print_rows(found, only.split()))


def show_table(
    context: Context, found: Table, output: Path | None, body: Callable[[], None] | None = None
) -> None:
    from ratingbook.interfaces.reports.formats import as_json, save_table

    if output:
        save_table(found, output)
        show_written(context, output)
    elif context.obj.json:
        write_json(as_json(found))
    else:
        facts = found.about() | ({"known_at": exactly(found.known_at)} if found.known_at else {})
        about = (f"{_words(name)} {text_of(value)}" for name, value in facts.items())
        paragraph(f"{found.title}: {', '.join(about)}")
        (body or (lambda: print_rows(found)))()
        for each in found.notes:
            say()
            paragraph(each)
        if found.next:
            note(f"These are the first {FIRST_PAGE}. Add --all for the rest, or --output FILE.")


def show_written(context: Context, path: Path) -> None:
    context.obj.show({"written": str(path)}, f"Wrote {path}.")


def print_rows(found: Table, only: Sequence[str] = ()) -> None:
    columns: list[Column[Sequence[Cell]]] = [
        Column(_words(name).capitalize(), itemgetter(found.columns.index(name)), name in _PROSE)
        for name in only or found.columns
    ]
    say()
    table(found.rows, columns, empty="There is nothing to report.")


def print_matrices(found: "Transitions") -> None:
    """A nought is left blank, so that the few other cells stand out."""
    titles = ["Grade", "Cohort", *found.grades, "Default", "Paid off", "Withdrawn", "Unranked"]
    columns: list[Column[Sequence[object]]] = [
        Column(title, itemgetter(index), right=index > 0) for index, title in enumerate(titles)
    ]
    for matrix in found.matrices:
        for measure in ("ratings", "percent") if matrix.rows else ():
            heading(f"{matrix.start} to {matrix.end}, {measure}")
            rows = []
            for row in matrix.rows:
                show = str if measure == "ratings" else row.percent
                cells = (show(count) if count else None for count in row.counts(found.grades))
                rows.append([row.grade, row.cohort, *cells])
            table(rows, columns)


def _words(name: str) -> str:
    return name.replace("_", " ")

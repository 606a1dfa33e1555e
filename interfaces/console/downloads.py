"""File downloads. The console serves its own, since the API does not accept its cookie."""

from collections.abc import Iterable, Mapping, Sequence

from starlette.responses import Response

from ratingbook.application.reports.table import Cell, Table
from ratingbook.domain.errors import InvalidInput
from ratingbook.interfaces.console.page_request import PageRequest
from ratingbook.interfaces.reports.downloads import download
from ratingbook.interfaces.reports.formats import MEDIA_TYPES


def attachment(name: str, content: str | bytes, media_type: str) -> Response:
    """`name` must be safe in a header, as a rating's id is."""
    return Response(
        content, 200, {"Content-Disposition": f'attachment; filename="{name}"'}, media_type
    )


def list_file(
    request: PageRequest, title: str, columns: Sequence[str], rows: Iterable[Mapping[str, Cell]]
) -> Response:
    """A whole list, with the filters of its page, in the format that the query asks for."""
    not_filters = ("format", "page", "as_of", "known_at")
    filters = {name: value for name, value in request.query.items() if name not in not_filters}
    cells = ([row[column] for column in columns] for row in rows)
    table = Table(title, columns, cells, request.as_of, request.known_at, filters)
    return table_file(table, request.query["format"])


def table_file(table: Table, asked: str) -> Response:
    for format in MEDIA_TYPES:
        if format == asked:
            return download(table, format)
    raise InvalidInput(f"There is no format {asked}.", f"Ask for {', '.join(MEDIA_TYPES)}.")

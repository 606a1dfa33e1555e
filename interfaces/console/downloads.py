"""File downloads. The console serves its own, since the API does not accept its cookie."""

from starlette.responses import Response

from ratingbook.application.reports.table import Table
from ratingbook.domain.errors import InvalidInput
from ratingbook.interfaces.reports.downloads import download
from ratingbook.interfaces.reports.formats import MEDIA_TYPES


def attachment(name: str, content: str, media_type: str) -> Response:
    """`name` must be safe in a header, as a rating's id is."""
    return Response(
        content, 200, {"Content-Disposition": f'attachment; filename="{name}"'}, media_type
    )


def table_file(table: Table, asked: str) -> Response:
    for format in MEDIA_TYPES:
        if format == asked:
            return download(table, format)
    raise InvalidInput(f"There is no format {asked}.", f"Ask for {', '.join(MEDIA_TYPES)}.")

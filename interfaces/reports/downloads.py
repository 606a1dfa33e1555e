"""Reports as responses, for the API and the console.

Each is written out before it is sent. So an error is still an error's response, and a slow
reader does not hold a snapshot of the book open.
"""

from collections.abc import Callable
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from typing import Literal, Unpack

from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.types import Receive, Scope, Send

from ratingbook.application.book import Book
from ratingbook.application.common.times import Times
from ratingbook.application.reports.rating_file import RatingFile
from ratingbook.application.reports.table import Table
from ratingbook.interfaces.reports.formats import MEDIA_TYPES, Format, file_name, write_table
from ratingbook.interfaces.reports.page import POLICY, rating_page
from ratingbook.interfaces.reports.xbrl import export_xbrl

XbrlFormat = Literal["zip", "xml"]

XBRL_MEDIA_TYPES: dict[XbrlFormat, str] = {"zip": "application/zip", "xml": "application/xml"}


def download(table: Table, format: Format) -> Response:
    def write(path: Path) -> None:
        with path.open("wb") as out:
            write_table(table, format, out)

    return _Prepared(write, file_name(table, format), MEDIA_TYPES[format])


def xbrl_download(
    book: Book,
    format: XbrlFormat = "zip",
    *,
    agency: str | None = None,
    notes: bool = True,
    **times: Unpack[Times],
) -> Response:
    return _Prepared(
        lambda path: export_xbrl(book, path, agency=agency, notes=notes, **times),
        f"rating-histories-{book.today()}.{format}",
        XBRL_MEDIA_TYPES[format],
    )


def page_response(file: RatingFile) -> Response:
    return HTMLResponse(rating_page(file), headers={"Content-Security-Policy": POLICY})


class _Prepared(FileResponse):
    """A temporary file, which goes once it is sent or the client has left."""

    def __init__(self, write: Callable[[Path], object], name: str, media_type: str) -> None:
        self._folder = Path(mkdtemp(prefix="ratingbook-"))
        try:
            write(self._folder / name)
        except BaseException:
            rmtree(self._folder)
            raise
        super().__init__(self._folder / name, media_type=media_type, filename=name)
        self.headers["Accept-Ranges"] = "none"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # The next request may find other rows, so parts of two answers must never be joined.
        whole = [(name, value) for name, value in scope["headers"] if name != b"range"]
        try:
            await super().__call__({**scope, "headers": whole}, receive, send)
        finally:
            rmtree(self._folder)

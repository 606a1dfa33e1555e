"""The route that imports a history."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from fastapi import Query, Request
from pydantic import AfterValidator, Field, StringConstraints

from ratingbook.application.book import Book
from ratingbook.application.importing.findings import FindingKind
from ratingbook.domain.errors import InvalidInput, Unavailable
from ratingbook.domain.values import Name, Value
from ratingbook.infrastructure.files.dates import DateOrder
from ratingbook.infrastructure.files.histories import open_history
from ratingbook.interfaces.http.access import MayAdminister
from ratingbook.interfaces.http.queries import Parameters
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.http.threads import writers

router = api_router("The record")

_FILE = {"schema": {"type": "string", "format": "binary"}}


def _file_name(name: str) -> str:
    if name.startswith(".") or set(name) & set("/\\:") or len(name.encode()) > 200:
        raise ValueError("must be a file's name of up to 200 bytes, with no folder or leading dot")
    return name


class ImportOptions(Parameters):
    name: Annotated[Name, AfterValidator(_file_name)] = Field(
        "upload", description="The file's name, which stays on the record."
    )
    agency: Name | None = Field(None, description="Whose rows, in a file that holds several.")
    scale: Name | None = Field(None, description="For symbols that several scales share.")
    methodology: Name | None = Field(None, description="The one that they were decided under.")
    skip_bad_rows: bool = False
    dry_run: bool = False
    date_order: DateOrder | None = None
    encoding: Name | None = None
    sheet: Name | None = None
    map: list[Annotated[str, StringConstraints(pattern="^[^=]+=.+$")]] = Field(
        [], description="FIELD=COLUMN, once for each column whose name is not a usual one."
    )


class FindingView(Value):
    kind: FindingKind
    line: int
    message: str
    rating: str | None
    member: str | None = Field(description="The file in a ZIP, or the sheet.")


class ImportView(Value):
    """`imported`, `duplicates` and `rejected` add up to `rows`, the chosen agency's."""

    agency: str | None
    rows: int
    imported: int
    duplicates: int
    rejected: int
    ratings: int
    dry_run: bool
    findings_by_kind: dict[FindingKind, int]
    findings: list[FindingView]


@router.post(
    "/imports",
    openapi_extra={
        "requestBody": {"required": True, "content": {"application/octet-stream": _FILE}}
    },
)
async def import_history(
    book: MayAdminister, request: Request, query: Annotated[ImportOptions, Query()]
) -> ImportView:
    """Import a history: all of its new rows, or none.

    The body is the file itself: CSV, XLSX, XLS, XBRL or a ZIP of them.
    """
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise InvalidInput("The body is a form.", "Send the file itself: curl --data-binary @FILE.")
    return await writers.run(_load, book, await request.body(), query)


def _load(book: Book, content: bytes, options: ImportOptions) -> ImportView:
    columns = dict(pair.split("=", 1) for pair in options.map)
    if len(columns) < len(options.map):
        raise InvalidInput("`map` gives one field two columns.", "Keep one of them.")
    with TemporaryDirectory() as folder:
        path = Path(folder, options.name)
        try:
            path.write_bytes(content)
        except OSError as error:
            problem = f"The server cannot hold the file: {error.strerror}."
            raise Unavailable(problem, "Free some space in its temporary folder.") from error
        source = open_history(
            path,
            columns=columns,
            date_order=options.date_order,
            encoding=options.encoding,
            sheet=options.sheet,
        )
        report = book.imports.load(
            source,
            agency=options.agency,
            scale=options.scale,
            methodology=options.methodology,
            skip_bad_rows=options.skip_bad_rows,
            dry_run=options.dry_run,
        )
    findings = [FindingView(**finding._asdict()) for finding in report.findings]
    return ImportView(**report.summary(), findings=findings)

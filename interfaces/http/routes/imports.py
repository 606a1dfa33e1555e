"""Importing a history, and what earlier imports found."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

from fastapi import Query, Request
from pydantic import Field

from ratingbook.application.book import Book
from ratingbook.application.common.paging import Page
from ratingbook.application.importing.service import Acceptance
from ratingbook.application.importing.views import Accepted, RecordedFinding, RecordedImport
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.imports import FindingKind, Reading
from ratingbook.domain.values import Value
from ratingbook.interfaces.http.access import MayAdminister, MayCorrect, MayRead
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import Paged, Paging, Parameters
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.http.threads import writers
from ratingbook.interfaces.import_options import UploadOptions

router = api_router("The record")

_FILE = {"schema": {"type": "string", "format": "binary"}}


class ImportOptions(Parameters, UploadOptions):
    pass


class FindingView(Value):
    kind: FindingKind
    line: int
    message: str
    rating: str | None
    member: str | None = Field(description="The file in a ZIP, or the sheet.")
    held: dict[str, Any] | None = Field(description="A restated row, as the book holds it.")
    read: dict[str, Any] | None = Field(description="A restated row, as the file gives it.")


class FindingsQuery(Paging):
    kind: FindingKind | None = None


class ImportView(Value):
    """`imported`, `duplicates` and `rejected` add up to `rows`, the chosen agency's."""

    id: int | None = Field(description="Its number, if it added or restated a row.")
    agency: str | None
    rows: int
    imported: int
    duplicates: int
    rejected: int
    ratings: int
    dry_run: bool
    reading: Reading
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


@router.get("/imports")
def list_imports(book: MayRead, query: Paged) -> Page[RecordedImport]:
    """List the imports that added or restated rows, newest first."""
    return book.imports.list(**query.arguments())


@router.get("/imports/{id}")
def get_import(book: MayRead, id: int) -> RecordedImport:
    """Show how an import read its file, and what came of it."""
    return book.imports.get(id)


@router.get("/imports/{id}/findings")
def list_import_findings(
    book: MayRead, id: int, query: Annotated[FindingsQuery, Query()]
) -> Page[RecordedFinding]:
    """List what an import found."""
    return book.imports.findings(id, **query.arguments())


@router.post("/imports/{id}/acceptance")
def accept_restated_rows(
    book: MayCorrect, id: int, asked: Annotated[Acceptance, body(Acceptance, "The acceptance")]
) -> Accepted:
    """Correct the book to an import's reading of its restated rows, all or none."""
    return book.imports.accept(id, **dict(asked))


def _load(book: Book, content: bytes, options: ImportOptions) -> ImportView:
    with TemporaryDirectory() as folder:
        options.save(content, Path(folder))
        report = options.load(book, Path(folder))
    findings = [FindingView(**finding._asdict()) for finding in report.findings]
    return ImportView(**report.summary(), findings=findings)

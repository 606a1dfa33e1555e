"""Importing a history: upload it, check how it is read, confirm. And what earlier imports found."""

from typing import Any, cast

from starlette.responses import Response

from ratingbook.domain.errors import BookError, InvalidInput, NotFound
from ratingbook.domain.imports import FindingKind
from ratingbook.domain.values import parse
from ratingbook.infrastructure.files.headers import LAYOUTS
from ratingbook.interfaces.console.import_uploads import Upload, UploadState
from ratingbook.interfaces.console.page_request import PAGE_SIZE, PageRequest, go_to
from ratingbook.interfaces.console.routing import Page, form_page
from ratingbook.interfaces.import_options import UploadOptions

_TYPED = ("agency", "scale", "methodology", "date_order", "encoding", "sheet")
_MAIN_FIELDS = ("subject", "on", "grade", "agency", "outlook", "watch", "action", "status", "term")


def imports(request: PageRequest, error: BookError | None = None) -> Response:
    page = request.book.imports.list(limit=PAGE_SIZE, cursor=request.query.get("cursor"))
    return request.show("imports", error, page=page)


def upload(request: PageRequest) -> Response:
    try:
        if request.upload is None:
            raise InvalidInput("No file was chosen.", "Choose a history to import.")
        name, content = request.upload
        options = _options({"name": name, "dry_run": True, "skip_bad_rows": True})
    except InvalidInput as error:
        return imports(request, error)
    received = Upload.receive(options, content)
    received.start(request.book, UploadState(user=request.book.actor.name, options=options))
    return go_to(f"/imports/uploads/{received.id}")


def review(request: PageRequest) -> Response:
    found, state = Upload.find(request.path["id"], request.book.actor.name)
    if state.is_imported and state.summary and state.summary["id"]:
        return go_to(f"/imports/{state.summary['id']}", done="step")
    error = state.failure.as_error() if state.failure else None
    if request.is_post and not (state.stage or state.is_imported):
        if request.posted.get("edit") == "discard":
            found.discard()
            return go_to("/imports")
        try:
            options = _next_options(request, state)
        except InvalidInput as refused:
            error = refused
        else:
            next_state = UploadState(user=state.user, options=options, columns=state.columns)
            found.start(request.book, next_state)
            return go_to(request.local_path)
    response = request.show("import_upload", error, state=state, fields=_fields(state))
    if state.stage:
        response.headers["Refresh"] = "2"
    return response


def _next_options(request: PageRequest, state: UploadState) -> UploadOptions:
    """Only what was shown is imported: with any choice changed, the file is first read again."""
    posted = request.posted
    given: dict[str, Any] = {name: posted.get(name, "").strip() or None for name in _TYPED}
    mapped = ((field, posted.get(f"map.{field}")) for field in _fields(state))
    given["map"] = sorted(f"{field}={column}" for field, column in mapped if column)
    given |= {"name": state.options.name, "period_end": "period_end" in posted}
    trial = _options(given | {"dry_run": True, "skip_bad_rows": True})
    if not (request.is_submitted and state.summary and trial == state.options):
        return trial
    if state.summary["rejected"] and "skip_bad_rows" not in posted:
        remedy = "Correct the file and upload it again, or tick the box to import the rest."
        raise InvalidInput("Some rows cannot be read, so nothing was imported.", remedy)
    return _options(given | {"skip_bad_rows": "skip_bad_rows" in posted})


def _options(given: dict[str, Any]) -> UploadOptions:
    return parse(UploadOptions, given, "The upload")


def _fields(state: UploadState) -> list[str]:
    """Those of the layout that it was read in, the main ones first."""
    name = state.summary and state.summary["reading"]["layout"]
    layout = next((each for each in LAYOUTS if each.name == name), LAYOUTS[-1])
    main = [field for field in _MAIN_FIELDS if field in layout.names]
    return [*dict.fromkeys([*main, *layout.names, *state.options.columns()])]


def recorded(request: PageRequest) -> Response:
    text, error = request.path["id"], None
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        raise NotFound("There is no such import.", "Choose one from the list of imports.")
    book, id = request.book, int(text)
    if request.is_post:
        only = request.posted.get("finding", "")
        try:
            findings = [int(only)] if only.isdecimal() and len(only) < 10 else None
            book.imports.accept(id, reason=request.posted.get("reason", ""), findings=findings)
            return go_to(request.local_path, kind="restated", done="correction")
        except BookError as refused:
            error = refused
    kind = cast(FindingKind | None, request.query.get("kind"))
    page = book.imports.findings(id, kind=kind, limit=PAGE_SIZE, cursor=request.query.get("cursor"))
    return request.show("import", error, outcome=book.imports.get(id), page=page)


PAGES = [
    Page("/imports", imports),
    Page("/imports/uploads", upload, ("POST",), needs="administer"),
    form_page("/imports/uploads/{id}", review, "administer"),
    form_page("/imports/{id}", recorded, "read"),
]

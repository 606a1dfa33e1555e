"""Published releases, and the preview of a case's."""

from starlette.responses import Response

from ratingbook.application.publication.releases import ReleaseView
from ratingbook.interfaces.console.downloads import attachment
from ratingbook.interfaces.console.page_request import PAGE_SIZE, PageRequest
from ratingbook.interfaces.console.pages.cases import CASE, back_to, case_of
from ratingbook.interfaces.console.routing import Page
from ratingbook.interfaces.releases.page import release_fragment, release_page


def list_releases(request: PageRequest) -> Response:
    page = request.book.releases.list(limit=PAGE_SIZE, cursor=request.query.get("cursor"))
    return request.show("releases", page=page)


def show_release(request: PageRequest) -> Response:
    release = request.book.releases.get(request.path["case"])
    return _respond(request, release, back=("Releases", "/releases"), entities={})


def preview_release(request: PageRequest) -> Response:
    """With `entity`, it is the draft for that entity, which holds nothing about the others."""
    case = case_of(request)
    release = request.book.releases.preview(case.id, entity=request.query.get("entity"))
    several = case.entities if len(case.entities) > 1 else []
    entities = {id: request.book.subjects.get(id).name for id in several}
    return _respond(request, release, back=back_to(case), entities=entities)


def _respond(request: PageRequest, release: ReleaseView, **context: object) -> Response:
    if request.query.get("format") == "html":
        return attachment(f"release-{release.id}.html", release_page(release), "text/html")
    return request.show("release", None, release=release, text=release_fragment(release), **context)


PAGES = [
    Page("/releases", list_releases),
    Page("/releases/{case}", show_release),
    Page(f"{CASE}/release", preview_release),
]

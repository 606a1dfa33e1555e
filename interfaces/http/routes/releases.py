"""Routes for releases."""

from typing import Annotated, Any, Literal

from fastapi import Query, Response
from fastapi.responses import HTMLResponse
from pydantic import Field

from ratingbook.application.common.paging import Page
from ratingbook.application.publication.releases import ReleaseFilter, ReleaseSummary, ReleaseView
from ratingbook.domain.values import Name
from ratingbook.interfaces.http.access import MayRead
from ratingbook.interfaces.http.queries import Paging, Parameters
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.releases.page import release_page
from ratingbook.interfaces.reports.page import POLICY

router = api_router("Committee")

_JSON_OR_PAGE: dict[str, Any] = {
    "response_model": ReleaseView,
    "responses": {200: {"content": {"text/html": {"schema": {"type": "string"}}}}},
}


class ReleaseList(Paging, ReleaseFilter):
    pass


class ReleaseFormat(Parameters):
    format: Literal["json", "html"] = Field("json", description="`html` is a page that prints.")


class PreviewQuery(ReleaseFormat):
    entity: Name | None = Field(None, description="Only what this entity may see.")


@router.get("/releases")
def list_releases(book: MayRead, query: Annotated[ReleaseList, Query()]) -> Page[ReleaseSummary]:
    """List the releases, newest first."""
    return book.releases.list(**query.arguments())


@router.get("/releases/{id}", **_JSON_OR_PAGE)
def get_release(
    book: MayRead, id: str, query: Annotated[ReleaseFormat, Query()]
) -> ReleaseView | Response:
    """Read a published case's release, with the notices of later corrections."""
    return _in_format(book.releases.get(id), query)


@router.get("/cases/{id}/release", **_JSON_OR_PAGE)
def preview_release(
    book: MayRead, id: str, query: Annotated[PreviewQuery, Query()]
) -> ReleaseView | Response:
    """Preview a case's release, as one of its insiders."""
    return _in_format(book.releases.preview(id, entity=query.entity), query)


def _in_format(release: ReleaseView, query: ReleaseFormat) -> ReleaseView | Response:
    if query.format == "json":
        return release
    return HTMLResponse(release_page(release), headers={"Content-Security-Policy": POLICY})

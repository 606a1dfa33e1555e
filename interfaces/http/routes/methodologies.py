"""Routes for methodologies: their versions, reviews, errors and notices."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import Field

from ratingbook.application.common.paging import Page
from ratingbook.application.methodologies import requests as r
from ratingbook.application.methodologies.views import (
    Adoption,
    MethodologyView,
    NoticeView,
    VersionView,
)
from ratingbook.domain.governance.parameters import Difference
from ratingbook.interfaces.http.access import MayChangeMethodology, MayRead, MayReportOnMethodology
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import (
    PagedAndTimed,
    PagingAndTimes,
    Timed,
    Times,
    WhichVersion,
    paged,
)
from ratingbook.interfaces.http.routing import api_router

router = api_router("Methodologies")

Reasoned = Annotated[r.Reasoned, body(r.Reasoned)]


class WhichParameters(WhichVersion, Times):
    pass


class Comparison(PagingAndTimes):
    before: str = Field(description="A version.")
    after: str = Field(description="Another.")


@router.get("/methodologies")
def list_methodologies(book: MayRead, query: PagedAndTimed) -> Page[MethodologyView]:
    """List the methodologies."""
    return book.methodologies.list(**query.arguments())


@router.post("/methodologies", status_code=201)
def register_methodology(
    book: MayChangeMethodology,
    new: Annotated[r.NewMethodology, body(r.NewMethodology, "The methodology")],
) -> MethodologyView:
    """Register one of the agency's own methodologies, which has no calculator."""
    return book.methodologies.register(**dict(new))


@router.get("/methodologies/{id}")
def get_methodology(book: MayRead, id: str, query: Timed) -> MethodologyView:
    """Read a methodology, with its versions, notices and history."""
    return book.methodologies.get(id, **query.arguments())


@router.get("/methodologies/{id}/parameters")
def parameters(
    book: MayRead, id: str, query: Annotated[WhichParameters, Query()]
) -> dict[str, Any]:
    """Read every parameter of a version."""
    return book.methodologies.parameters(id, **query.arguments())


@router.get("/methodologies/{id}/comparison")
def compare(book: MayRead, id: str, query: Annotated[Comparison, Query()]) -> Page[Difference]:
    """List each parameter that differs between two versions."""
    found = book.methodologies.compare(
        id, query.before, query.after, as_of=query.as_of, known_at=query.known_at
    )
    return paged(found, query, lambda difference: difference.path)


@router.post("/methodologies/{id}/versions", status_code=201)
def propose(
    book: MayChangeMethodology,
    id: str,
    new: Annotated[r.Proposal, body(r.Proposal, "The proposal")],
) -> VersionView:
    """Propose a version."""
    return book.methodologies.propose(id, **dict(new))


@router.post("/methodologies/{id}/versions/{version}/comments", status_code=201)
def comment(
    book: MayChangeMethodology,
    id: str,
    version: str,
    new: Annotated[r.Comment, body(r.Comment, "The comment")],
) -> VersionView:
    """Record a comment that the consultation received."""
    return book.methodologies.comment(id, version, **dict(new))


@router.post("/methodologies/{id}/versions/{version}/adoption")
def adopt(
    book: MayChangeMethodology,
    id: str,
    version: str,
    asked: Annotated[r.Noted, body(r.Noted, "The adoption")],
) -> Adoption:
    """Bring a proposal into force.

    A material one puts every rating that it affects under observation.
    """
    return book.methodologies.adopt(id, version, **dict(asked))


@router.post("/methodologies/{id}/versions/{version}/abandonment")
def abandon(book: MayChangeMethodology, id: str, version: str, asked: Reasoned) -> VersionView:
    """Abandon a proposal."""
    return book.methodologies.abandon(id, version, **dict(asked))


@router.post("/methodologies/{id}/reviews")
def review(book: MayChangeMethodology, id: str, asked: Reasoned) -> MethodologyView:
    """Record a review of the methodology itself, with its conclusion as the reason."""
    return book.methodologies.review(id, **dict(asked))


@router.post("/methodologies/{id}/review-requests")
def request_review(
    book: MayReportOnMethodology,
    id: str,
    asked: Annotated[r.ReviewRequest, body(r.ReviewRequest)],
) -> MethodologyView:
    """Make its review due at once."""
    return book.methodologies.request_review(id, **dict(asked))


@router.post("/methodologies/{id}/errors")
def report_error(
    book: MayReportOnMethodology, id: str, asked: Annotated[r.ErrorReport, body(r.ErrorReport)]
) -> MethodologyView:
    """Report an error in it, which opens its review and the notices that are owed."""
    return book.methodologies.report_error(id, **dict(asked))


@router.post("/methodologies/{id}/notices/{notice}/sent")
def record_notice_sent(
    book: MayReportOnMethodology, id: str, notice: str, asked: Annotated[r.Noted, body(r.Noted)]
) -> NoticeView:
    """Record that a notice was sent."""
    return book.methodologies.record_notice_sent(id, notice, **dict(asked))

"""Routes for conflicts of interest, earlier service, departures and the service report."""

from typing import Annotated

from fastapi import Depends, Query

from ratingbook.application.book import Book
from ratingbook.application.common.paging import Page
from ratingbook.application.independence.requests import (
    ConflictEnd,
    ConflictFinding,
    LookBackFinding,
    NewConflict,
    NewDeparture,
    NewInvolvement,
    RegisterFilter,
    Voiding,
)
from ratingbook.application.independence.views import (
    ConflictView,
    DepartureView,
    InvolvementView,
    TenureView,
)
from ratingbook.domain.values import Day
from ratingbook.interfaces.http.access import Caller, MayOversee, MayRead
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import Paging
from ratingbook.interfaces.http.routing import api_router

router = api_router("Independence")

MayDeclare = Annotated[Book, Depends(Caller("declare_conflict"))]


class RegisterQuery(Paging, RegisterFilter):
    pass


class ServiceQuery(RegisterQuery):
    as_of: Day | None = None


Filtered = Annotated[RegisterQuery, Query()]


@router.get("/conflicts")
def list_conflicts(book: MayRead, query: Filtered) -> Page[ConflictView]:
    """List the conflicts of interest: all for compliance, and otherwise the caller's own."""
    return book.independence.conflicts.list(**query.arguments())


@router.post("/conflicts", status_code=201)
def declare_conflict(
    book: MayDeclare, new: Annotated[NewConflict, body(NewConflict, "The conflict")]
) -> ConflictView:
    """Declare a conflict: one's own or, for compliance, anyone's or the agency's."""
    return book.independence.conflicts.declare(**dict(new))


@router.get("/conflicts/{id}")
def get_conflict(book: MayRead, id: str) -> ConflictView:
    """Read a conflict, with the ratings that it touches and their findings."""
    return book.independence.conflicts.get(id)


@router.post("/conflicts/{id}/end")
def end_conflict(
    book: MayOversee, id: str, end: Annotated[ConflictEnd, body(ConflictEnd, "The end")]
) -> ConflictView:
    """Set a conflict's last day."""
    return book.independence.conflicts.end(id, **dict(end))


@router.post("/conflicts/{id}/findings", status_code=201)
def record_conflict_finding(
    book: MayOversee, id: str, new: Annotated[ConflictFinding, body(ConflictFinding, "The finding")]
) -> ConflictView:
    """Say whether a rating that the conflict touches stands, and what is disclosed."""
    return book.independence.conflicts.record_finding(id, **dict(new))


@router.get("/involvements")
def list_involvements(book: MayOversee, query: Filtered) -> Page[InvolvementView]:
    """List the service from before this book."""
    return book.independence.involvements.list(**query.arguments())


@router.post("/involvements", status_code=201)
def record_involvement(
    book: MayOversee, new: Annotated[NewInvolvement, body(NewInvolvement, "The involvement")]
) -> InvolvementView:
    """Record service from before this book, which counts towards rotation."""
    return book.independence.involvements.record(**dict(new))


@router.post("/involvements/{id}/voiding")
def void_involvement(
    book: MayOversee, id: str, voiding: Annotated[Voiding, body(Voiding, "The voiding")]
) -> InvolvementView:
    """Void an involvement that was recorded by mistake."""
    return book.independence.involvements.void(id, reason=voiding.reason)


@router.get("/departures")
def list_departures(book: MayOversee, query: Filtered) -> Page[DepartureView]:
    """List the leavers, with the ratings to look back at and their findings."""
    return book.independence.departures.list(**query.arguments())


@router.post("/departures", status_code=201)
def record_departure(
    book: MayOversee, new: Annotated[NewDeparture, body(NewDeparture, "The departure")]
) -> DepartureView:
    """Record that someone left for a rated entity, or for a firm that they dealt with."""
    return book.independence.departures.record(**dict(new))


@router.get("/departures/{id}")
def get_departure(book: MayOversee, id: str) -> DepartureView:
    """Read a departure."""
    return book.independence.departures.get(id)


@router.post("/departures/{id}/findings", status_code=201)
def record_look_back_finding(
    book: MayOversee, id: str, new: Annotated[LookBackFinding, body(LookBackFinding, "The finding")]
) -> DepartureView:
    """Say whether the leaver's conflict influenced a rating."""
    return book.independence.departures.record_finding(id, **dict(new))


@router.get("/reports/service")
def report_service(book: MayOversee, query: Annotated[ServiceQuery, Query()]) -> Page[TenureView]:
    """Report who has served which entity for how long, with whoever must rotate next first."""
    return book.independence.service_report(**query.arguments())

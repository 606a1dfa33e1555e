"""Routes for the committee's cases.

A route that writes to a case is open to any reader, and the case decides. So an outsider, whatever
their role, is told only that there is no such case.
"""

from typing import Annotated, Any

from fastapi import Query
from pydantic import Field

from ratingbook.application.committee.listing import CaseFilter
from ratingbook.application.committee.service import PaperRange
from ratingbook.application.committee.views import (
    Candidate,
    CaseSummary,
    CaseView,
    Paper,
    Readiness,
)
from ratingbook.application.common.paging import Page
from ratingbook.domain.committee.insiders import Insider
from ratingbook.domain.committee.requests import AnyStep, Disclosure, Draft, Edit
from ratingbook.interfaces.http.access import MayRate, MayRead
from ratingbook.interfaces.http.bodies import body, document
from ratingbook.interfaces.http.queries import Paged, Paging, Parameters, paged
from ratingbook.interfaces.http.routes.actions import Batch
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.http.threads import writers

router = api_router("Committee")

_STEP = Annotated[AnyStep, Field(discriminator="step", json_schema_extra={"required": ["step"]})]


class CaseList(Paging, CaseFilter):
    pass


class PaperQuery(Parameters, PaperRange):
    pass


@router.post("/cases", status_code=201)
def open_case(book: MayRate, draft: Annotated[Draft, body(Draft, "The case")]) -> CaseView:
    """Open a case, as its lead analyst. The draft may be incomplete."""
    return book.cases.open(**dict(draft))


@router.get("/cases")
def list_cases(book: MayRead, query: Annotated[CaseList, Query()]) -> Page[CaseSummary]:
    """List the cases that you are in and the published ones, newest first. Compliance sees all."""
    return book.cases.list(**query.arguments())


@router.get("/cases/{id}")
def get_case(book: MayRead, id: str) -> CaseView:
    """Read a case: where it stands, what it waits for, and the steps that you may take."""
    return book.cases.get(id)


@router.put("/cases/{id}")
async def edit_case(
    book: MayRead, id: str, edit: Annotated[Edit, body(Edit, "The case")]
) -> CaseView:
    """Edit a case. It returns to draft, which voids its votes, notices and schedule."""
    return await writers.run(book.cases.edit, id, **edit.given())


@router.post("/cases/{id}/steps")
async def take_step(
    book: MayRead, id: str, step: Annotated[dict[str, Any], document(_STEP)]
) -> CaseView:
    """Take a step, such as submit, vote, close, notify, schedule or publish."""
    return await writers.run(book.cases.step, id, step)


@router.get("/cases/{id}/insiders")
def list_insiders(book: MayRead, id: str, query: Paged) -> Page[Insider]:
    """List who has known of a case, why, and since when."""
    return book.cases.insiders(id, **query.arguments())


@router.get("/cases/{id}/paper")
def get_paper(book: MayRead, id: str, query: Annotated[PaperQuery, Query()]) -> Paper:
    """Read the committee paper: what each action changes, and its calculation."""
    return book.cases.paper(id, **query.arguments())


@router.get("/cases/{id}/readiness")
def get_readiness(book: MayRead, id: str) -> Readiness:
    """Read what would refuse a case's submission or publication, and from when it can go out."""
    return book.cases.readiness(id)


@router.get("/cases/{id}/candidates")
def list_candidates(book: MayRead, id: str, query: Paged) -> Page[Candidate]:
    """List the analysts, and whether each may sit on a case's committee or chair it."""
    return paged(book.cases.candidates(id), query, lambda each: each.name)


@router.get("/cases/{id}/bond-items")
def draft_bond_items(book: MayRead, id: str) -> Batch:
    """Draft the items that make the bonds of a case's entities follow them. Nothing is written."""
    return Batch(items=book.cases.draft_bond_items(id))


@router.get("/cases/{id}/disclosure-draft")
def draft_disclosure(book: MayRead, id: str) -> Disclosure:
    """Draft `sources` and `sensitivity` from a case's calculations. Nothing is written."""
    return book.cases.draft_disclosure(id)

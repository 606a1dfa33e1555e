"""Routes for entities and issues."""

from typing import Annotated

from fastapi import Query

from ratingbook.application.common.paging import Page
from ratingbook.application.subjects.filters import SubjectFilter
from ratingbook.application.subjects.service import (
    DebtStructureChange,
    NewEntity,
    NewIssue,
    SubjectCorrection,
)
from ratingbook.application.subjects.views import SubjectEntry, SubjectView
from ratingbook.interfaces.http.access import MayCorrect, MayRate, MayRead
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import PagedAndTimed, PagingAndTimes, Timed, paged
from ratingbook.interfaces.http.routing import api_router

router = api_router("Subjects")


class SubjectList(PagingAndTimes, SubjectFilter):
    pass


@router.post("/entities", status_code=201)
def register_entity(
    book: MayRate, new: Annotated[NewEntity, body(NewEntity, "The entity")]
) -> SubjectView:
    """Register an entity."""
    return book.subjects.register_entity(**dict(new))


@router.post("/issues", status_code=201)
def register_issue(
    book: MayRate, new: Annotated[NewIssue, body(NewIssue, "The issue")]
) -> SubjectView:
    """Register a debt issue."""
    return book.subjects.register_issue(**dict(new))


@router.get("/subjects")
def list_subjects(book: MayRead, query: Annotated[SubjectList, Query()]) -> Page[SubjectView]:
    """List entities and issues."""
    return book.subjects.list(**query.arguments())


@router.get("/subjects/{id}")
def get_subject(book: MayRead, id: str, query: Timed) -> SubjectView:
    """Read a subject, by its id, LEI or ISIN.

    Percent-encode the id, a slash as `%2F`.
    """
    return book.subjects.get(id, **query.arguments())


@router.get("/subjects/{id}/history")
def subject_history(book: MayRead, id: str, query: PagedAndTimed) -> Page[SubjectEntry]:
    """List a subject's registration, corrections and debt-structure changes."""
    found = book.subjects.history(id, as_of=query.as_of, known_at=query.known_at)
    return paged(found.items, query, lambda entry: str(entry.event))


@router.post("/subjects/{id}/corrections")
def correct_subject(
    book: MayCorrect,
    id: str,
    correction: Annotated[SubjectCorrection, body(SubjectCorrection, "The correction")],
) -> SubjectView:
    """Correct a subject's details.

    Only those that are given change, and null removes an optional one.
    """
    return book.subjects.correct(id, **correction.model_dump(exclude_unset=True))


@router.post("/subjects/{id}/debt-structure-changes", status_code=201)
def change_debt_structure(
    book: MayRate,
    id: str,
    change: Annotated[DebtStructureChange, body(DebtStructureChange, "The change")],
) -> SubjectEntry:
    """Record a change in an issuer's debt structure, which opens items on its issues."""
    return book.subjects.change_debt_structure(id, **dict(change))

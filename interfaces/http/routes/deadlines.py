"""Routes for what is due."""

from datetime import datetime
from typing import Annotated

from fastapi import Query

from ratingbook.application.common.paging import Page
from ratingbook.application.deadlines.filters import DueFilter
from ratingbook.application.deadlines.service import SweepResult
from ratingbook.application.deadlines.views import DueItem
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import DeadlineKind
from ratingbook.interfaces.http.access import MayRead, MaySupervise
from ratingbook.interfaces.http.queries import Paging, Times
from ratingbook.interfaces.http.routing import api_router

router = api_router("Deadlines")


class DueSearch(Times, DueFilter):
    pass


class DueList(Paging, DueSearch):
    pass


@router.get("/due")
def due(book: MayRead, query: Annotated[DueList, Query()]) -> Page[DueItem]:
    """List what is overdue or falls due soon, most urgent first."""
    return book.deadlines.due(**query.arguments())


@router.get("/counts/due")
def count_due(book: MayRead, query: Annotated[DueSearch, Query()]) -> dict[DeadlineKind, int]:
    """Count what is due, by kind."""
    return book.deadlines.count(**query.arguments())


class LastSweep(Value):
    last_sweep: datetime | None


@router.post("/sweep")
def sweep(book: MaySupervise) -> SweepResult:
    """Record expiries and flag overdue items now, as the scheduler does."""
    return book.deadlines.sweep()


@router.get("/sweep")
def last_sweep(book: MayRead) -> LastSweep:
    """Read when the sweep last ran."""
    return LastSweep(last_sweep=book.deadlines.last_sweep())

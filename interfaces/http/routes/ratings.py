"""Routes that read ratings and deadlines."""

from typing import Annotated

from fastapi import Query
from pydantic import Field

from ratingbook.application.common.paging import Page
from ratingbook.application.ratings.filters import RatingFilter
from ratingbook.application.ratings.views import (
    Dependent,
    Explanation,
    HistoryItem,
    RatingView,
    Situation,
)
from ratingbook.domain.values import Value
from ratingbook.interfaces.http.access import MayRead
from ratingbook.interfaces.http.queries import PagedAndTimed, Paging, Timed, Times, paged
from ratingbook.interfaces.http.routing import api_router

router = api_router("Ratings")


class RatingSearch(Times, RatingFilter):
    pass


class RatingList(Paging, RatingSearch):
    pass


class WhichDecision(Times):
    event: int | None = Field(None, description="An `event` of the history, instead of a date.")


class Count(Value):
    count: int


@router.get("/ratings")
def list_ratings(book: MayRead, query: Annotated[RatingList, Query()]) -> Page[RatingView]:
    """List the book at the end of a day, withdrawn ratings too."""
    return book.ratings.list(**query.arguments())


@router.get("/ratings/{id}")
def get_rating(book: MayRead, id: str, query: Timed) -> RatingView:
    """Read one rating.

    Wherever a path takes a rating's `id`, the id, LEI or ISIN of a subject with one rating will do.
    """
    return book.ratings.get(id, **query.arguments())


@router.get("/ratings/{id}/history")
def rating_history(book: MayRead, id: str, query: PagedAndTimed) -> Page[HistoryItem]:
    """List every action and correction, oldest first."""
    return book.ratings.history(id, **query.arguments())


@router.get("/ratings/{id}/explanation")
def explain(book: MayRead, id: str, query: Annotated[WhichDecision, Query()]) -> Explanation:
    """Read the stored reasoning of the decision that was in force."""
    return book.ratings.explain(id, **query.arguments())


@router.get("/ratings/{id}/situation")
def situation(book: MayRead, id: str, query: Timed) -> Situation:
    """Read a rating's deadlines, its possible actions, and what it rests on."""
    return book.ratings.situation(id, **query.arguments())


@router.get("/ratings/{id}/dependents")
def dependents(book: MayRead, id: str, query: PagedAndTimed) -> Page[Dependent]:
    """List the live ratings that rest on this one, with the grade now indicated."""
    found = book.ratings.dependents(id, as_of=query.as_of, known_at=query.known_at)
    return paged(found.items, query, lambda each: each.rating.id)


@router.get("/counts/ratings")
def count_ratings(book: MayRead, query: Annotated[RatingSearch, Query()]) -> Count:
    """Count the ratings that match."""
    return Count(count=book.ratings.count(**query.arguments()))

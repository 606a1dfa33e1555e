"""Routes that act on ratings."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import Field

from ratingbook.application.audit.corrections import Correction
from ratingbook.application.common.paging import Page
from ratingbook.application.ratings.batches import LARGEST_BATCH
from ratingbook.application.ratings.coverage import CoverageChange, Reassignment
from ratingbook.application.ratings.views import ActionPreview, RatingView
from ratingbook.domain.ratings.requests import Assign, LaterAction
from ratingbook.domain.values import Text, Value
from ratingbook.interfaces.http.access import MayCorrect, MayRate, MayRead, MaySupervise
from ratingbook.interfaces.http.bodies import body, document
from ratingbook.interfaces.http.queries import IdempotencyKey, Parameters
from ratingbook.interfaces.http.routing import api_router

router = api_router("Actions")

_ACTION = Annotated[
    LaterAction, Field(discriminator="action", json_schema_extra={"required": ["action"]})
]


class Batch(Value):
    items: list[dict[str, Any]] = Field(
        description=f"1 to {LARGEST_BATCH:,} actions. Each has its `action` and, unless that is "
        "`assign`, its `rating`."
    )


class FollowUp(Parameters):
    rationale: Text = Field(description="The rationale that each action will give.")


@router.post("/ratings", status_code=201)
def assign(
    book: MayRate,
    action: Annotated[Assign, body(Assign, "The assign action")],
    key: IdempotencyKey = None,
) -> RatingView:
    """Give a first rating, or a new one after a withdrawal."""
    return book.actions.batch([action], idempotency_key=key)[0]


@router.post("/ratings/{id}/actions")
def act(
    book: MayRate,
    id: str,
    action: Annotated[dict[str, Any], document(_ACTION)],
    key: IdempotencyKey = None,
) -> RatingView:
    """Finalize, revise, affirm, change the outlook, watch, default, withdraw or assess.

    Returns the rating as of the action's own date.
    """
    return book.actions.act(id, action, idempotency_key=key)


@router.post("/batches")
def batch(
    book: MayRate, batch: Annotated[Batch, body(Batch, "The batch")], key: IdempotencyKey = None
) -> Page[RatingView]:
    """Take all of these actions, in order, or none of them."""
    return Page(items=book.actions.batch(batch.items, idempotency_key=key))


@router.post("/previews")
def preview(
    book: MayRead, batch: Annotated[Batch, body(Batch, "The batch")]
) -> Page[ActionPreview]:
    """Show what a batch would do, or why it would be refused. Nothing is written."""
    return Page(items=book.actions.preview(batch.items))


@router.post("/coverage")
def reassign(
    book: MaySupervise,
    change: Annotated[CoverageChange, body(CoverageChange, "The change of analyst")],
) -> Reassignment:
    """Make an analyst answer for one rating, an issuer's, or all of a leaver's."""
    return book.ratings.reassign(**dict(change))


@router.get("/ratings/{id}/follow-up")
def draft_follow_up(book: MayRead, id: str, query: Annotated[FollowUp, Query()]) -> Batch:
    """Draft the batch that would settle the open items of a rating's dependents.

    Nothing is written. Review it, then send it to `POST /api/batches`.
    """
    return Batch(items=book.ratings.draft_follow_up(id, rationale=query.rationale))


@router.post("/ratings/{id}/corrections")
def correct(
    book: MayCorrect,
    id: str,
    correction: Annotated[Correction, body(Correction, "The correction")],
    key: IdempotencyKey = None,
) -> RatingView | None:
    """Void an action, change some of its fields, or replace it.

    Returns the rating as of today, or null if its only action was voided.
    """
    return book.record.correct(id, **dict(correction), idempotency_key=key)

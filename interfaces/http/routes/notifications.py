"""Routes for webhooks, digests, the event feed and the calendar."""

from typing import Annotated

from fastapi import Query, Response
from pydantic import Field

from ratingbook.application.common.paging import Page
from ratingbook.application.deadlines.filters import DueFilter
from ratingbook.application.notifications.service import CALENDAR_DAYS
from ratingbook.application.notifications.views import (
    Digest,
    FeedItem,
    RecipientView,
    WebhookSecret,
    WebhookView,
)
from ratingbook.application.notifications.webhooks import NewWebhook
from ratingbook.interfaces.http.access import MayAdminister, MayRead, MaySupervise
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import Paged, Paging, Times
from ratingbook.interfaces.http.routing import api_router

router = api_router("Notifications")


class FeedQuery(Paging):
    after: int = Field(0, ge=0, description="Only the events past this `position`.")


class CalendarQuery(Times, DueFilter):
    within: int = Field(CALENDAR_DAYS, ge=0, le=36_500, description="Days ahead to look.")


@router.get("/feed")
def feed(book: MayRead, query: Annotated[FeedQuery, Query()]) -> Page[FeedItem]:
    """List the book's events in the order that they were recorded.

    Estimates are included, and marked. Users' and tokens' events are not.
    """
    return book.notifications.feed(**query.arguments())


@router.get(
    "/calendar.ics", response_class=Response, responses={200: {"content": {"text/calendar": {}}}}
)
def calendar(book: MayRead, query: Annotated[CalendarQuery, Query()]) -> Response:
    """Download the deadlines as an iCalendar file."""
    return Response(
        book.notifications.calendar(**query.arguments()),
        media_type="text/calendar",
        headers={"Content-Disposition": 'attachment; filename="deadlines.ics"'},
    )


@router.post("/webhooks", status_code=201)
def add_webhook(
    book: MayAdminister, new: Annotated[NewWebhook, body(NewWebhook, "The webhook")]
) -> WebhookSecret:
    """Add a webhook. Its secret is shown only here."""
    return book.notifications.webhooks.add(new.name, str(new.url), after=new.after)


@router.get("/webhooks")
def list_webhooks(book: MayAdminister, query: Paged) -> Page[WebhookView]:
    """List the webhooks, with how far each has got and its last failure."""
    return book.notifications.webhooks.list(**query.arguments())


@router.delete("/webhooks/{name}")
def remove_webhook(book: MayAdminister, name: str) -> WebhookView:
    """Remove a webhook."""
    return book.notifications.webhooks.remove(name)


@router.post("/webhooks/{name}/pause")
def pause_webhook(book: MayAdminister, name: str) -> WebhookView:
    """Pause a webhook. It keeps its position."""
    return book.notifications.webhooks.pause(name)


@router.post("/webhooks/{name}/resume")
def resume_webhook(book: MayAdminister, name: str) -> WebhookView:
    """End a webhook's pause, or its wait after a failure."""
    return book.notifications.webhooks.resume(name)


@router.post("/webhooks/{name}/rotate")
def rotate_webhook(book: MayAdminister, name: str) -> WebhookSecret:
    """Give a webhook a new secret, which is shown only here."""
    return book.notifications.webhooks.rotate(name)


@router.get("/digests")
def list_digests(book: MaySupervise, query: Paged) -> Page[RecipientView]:
    """List who gets the daily digest, and how the last one fared."""
    return book.notifications.digests.list(**query.arguments())


@router.get("/digests/{user}")
def preview_digest(book: MaySupervise, user: str) -> Digest:
    """Preview a user's digest. Nothing is sent."""
    return book.notifications.digests.preview(user)

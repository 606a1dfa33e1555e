"""Replacing or voiding a mistaken action."""

from collections.abc import Mapping
from typing import Any

from starlette.responses import Response

from ratingbook.application.ratings.views import HistoryItem
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.interfaces.console.forms.action import ActionForm, Item
from ratingbook.interfaces.console.forms.confirmation import once_confirmed
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.forms.submission import form_step, idempotency_key, seen_version
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.routing import form_page

_TICKED = ("expected", "estimate")  # shown as boxes, which are blank for false
_TIMES_OF_ENTRY: Any = {"correction": {"recorded_at": True, "replacement": {"recorded_at"}}}
_VOIDING = Shape("section", required=True, parts=(Shape("prose", "reason", "Reason", "", True),))


def replace(request: PageRequest) -> Response:
    """The form holds the action as it was entered, and only what is changed in it is sent."""
    book, original = request.book, _history_item(request)
    rating = book.ratings.get(request.path["rating"])
    entered = book.record.as_entered(rating.id, original.event)
    entered = {k: v for k, v in entered.items() if v or k not in _TICKED}
    subject = book.subjects.get(rating.subject)
    form = ActionForm(request, entered["action"], subject, rating, entered, correcting=True)

    def send(item: Item) -> Response:
        changes = form.changes()
        changes.pop("correction")
        if not changes:
            raise InvalidInput("Nothing is changed.", "Change what was wrong, or void the action.")
        return _correct(request, rating.id, form.version, item["correction"], changes)

    return form.respond(
        send,
        button="Continue",
        title=f"Replace event {original.event}",
        original=original,
    )


def void(request: PageRequest) -> Response:
    name, item = request.path["rating"], _history_item(request)
    rating = request.rating(name)  # None if its every action was voided, which this may undo
    version = seen_version(request, rating.version if rating else 0) or None
    return form_step(
        request,
        _VOIDING,
        lambda given: _correct(request, name, version, given["reason"], None),
        template="void",
        idempotent=True,
        id=name,
        item=item,
        version=version,
    )


def _correct(
    request: PageRequest,
    rating: str,
    version: int | None,
    reason: str,
    changes: Mapping[str, Any] | None,
) -> Response:
    book, event = request.book, request.path["event"]
    asked: dict[str, Any] = {"reason": reason, "changes": changes, "expected_version": version}

    def record() -> Response:
        book.record.correct(rating, event, **asked, idempotency_key=idempotency_key(request, asked))
        return go_to(f"/ratings/{rating}", done="correction")

    return once_confirmed(
        request,
        "confirm_correction",
        lambda: book.record.preview_correction(rating, event, **asked),
        lambda found: found.model_dump(exclude=_TIMES_OF_ENTRY),
        record,
    )


def _history_item(request: PageRequest) -> HistoryItem:
    name, event = request.path["rating"], request.path["event"]
    for item in request.book.ratings.history(name).items:
        if item.event == event:
            return item
    raise NotFound(f"{name} has no event {event}.", "Its timeline gives each event's number.")


PAGES = [
    form_page("/ratings/{rating}/corrections/{event:int}/replace", replace, "correct"),
    form_page("/ratings/{rating}/corrections/{event:int}/void", void, "correct"),
]

"""Taking an action on a rating, and correcting one."""

from typing import Any

from starlette.responses import Response

from ratingbook.application.views import HistoryItem, RatingView
from ratingbook.domain.errors import NotFound, did_you_mean
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.ratings.requests import REQUESTS
from ratingbook.interfaces.console.forms.action import ActionForm
from ratingbook.interfaces.console.forms.sending import idempotency_key, seen_version, step
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.routing import form_page
from ratingbook.interfaces.console.visit import Visit, go_to

_VOIDING = Shape("section", required=True, parts=(Shape("prose", "reason", "Reason", "", True),))


def act(visit: Visit) -> Response:
    action = visit.path["action"]
    if action not in REQUESTS:
        raise NotFound(f"There is no action {action}.", did_you_mean(action, REQUESTS))
    situation = visit.book.ratings.situation(visit.path["rating"])
    rating = situation.rating
    version = seen_version(visit, rating.version)

    def send(request: dict[str, Any]) -> Response:
        request |= {"expected_version": version}
        return _record(visit, request if action == "assign" else request | {"rating": rating.id})

    initial = {
        "methodology": rating.methodology,
        "inputs": situation.inputs,
        "estimate": rating.estimate or None,
    }
    form = ActionForm(visit, action, visit.book.subjects.get(rating.subject), rating, initial)
    return form.answer(send, situation=situation, version=version, original=None)


def assign(visit: Visit) -> Response:
    subject = visit.book.subjects.get(visit.query.get("id", ""))
    form = ActionForm(visit, "assign", subject, None, {})
    return form.answer(
        lambda request: _record(visit, request), situation=None, version=None, original=None
    )


def replace(visit: Visit) -> Response:
    rating, item = visit.book.ratings.get(visit.path["rating"]), _item(visit)
    original, version = item.replacement or item, seen_version(visit, rating.version)
    if original.action not in REQUESTS:
        raise NotFound(f"Event {item.event} of {rating.id} is no action to replace.")

    def send(request: dict[str, Any]) -> Response:
        return _correct(visit, rating.id, version, request.pop("correction"), request)

    subject = visit.book.subjects.get(rating.subject)
    initial = _as_entered(visit, rating, original, item.event)
    form = ActionForm(visit, original.action, subject, rating, initial, correcting=True)
    return form.answer(send, situation=None, version=version, original=item)


def void(visit: Visit) -> Response:
    name, item = visit.path["rating"], _item(visit)
    rating = visit.rating(name)  # None if all that it had was voided, and this would undo that
    version = seen_version(visit, rating.version) if rating else None
    return step(
        visit,
        _VOIDING,
        lambda given: _correct(visit, name, version, given["reason"], None),
        template="void",
        keyed=True,
        id=name,
        item=item,
        version=version,
    )


def _record(visit: Visit, request: dict[str, Any]) -> Response:
    key = idempotency_key(visit, request)
    (rating,) = visit.book.actions.batch([request], idempotency_key=key)
    return go_to(f"/ratings/{rating.id}", done="action")


def _correct(
    visit: Visit, rating: str, version: int | None, reason: str, replacement: dict[str, Any] | None
) -> Response:
    visit.book.record.correct(
        rating,
        visit.path["event"],
        reason=reason,
        replacement=replacement,
        expected_version=version,
        idempotency_key=idempotency_key(visit, [reason, replacement, version]),
    )
    return go_to(f"/ratings/{rating}", done="correction")


def _item(visit: Visit) -> HistoryItem:
    name, event = visit.path["rating"], visit.path["event"]
    for item in visit.book.ratings.history(name).items:
        if item.event == event:
            return item
    raise NotFound(f"{name} has no event {event}.", "Its timeline gives each event's number.")


def _as_entered(visit: Visit, rating: RatingView, item: HistoryItem, event: int) -> dict[str, Any]:
    basis = visit.book.ratings.explain(rating.id, event=event).basis
    told = {"rationale", "on", "approver", "grade", "outlook", "sca", "deviation", "methodology"}
    return {
        **item.details,
        **item.model_dump(include=told),
        **(item.watch.model_dump() if item.watch else {}),
        "reason": item.withdrawal_reason,
        "expected": item.status == "expected" or None,
        "estimate": rating.estimate or None,
        "inputs": own_inputs(basis) if basis and basis.inputs else None,
    }


PAGES = [
    form_page("/ratings/{rating}/actions/{action}", act, "analyst"),
    form_page("/subject/assign", assign, "analyst"),
    form_page("/ratings/{rating}/corrections/{event:int}/replace", replace, "compliance"),
    form_page("/ratings/{rating}/corrections/{event:int}/void", void, "compliance"),
]

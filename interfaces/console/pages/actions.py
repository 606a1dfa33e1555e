"""Taking an action on a rating, and correcting one."""

from typing import Any

from starlette.responses import Response

from ratingbook.application.ratings.views import HistoryItem, RatingView
from ratingbook.domain.errors import NotFound, did_you_mean
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.ratings.requests import REQUESTS
from ratingbook.interfaces.console.forms.action import ActionForm
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.forms.submission import form_step, idempotency_key, seen_version
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.routing import form_page

_VOIDING = Shape("section", required=True, parts=(Shape("prose", "reason", "Reason", "", True),))


def act(request: PageRequest) -> Response:
    action = request.path["action"]
    if action not in REQUESTS:
        raise NotFound(f"There is no action {action}.", did_you_mean(action, REQUESTS))
    situation = request.book.ratings.situation(request.path["rating"])
    rating = situation.rating
    version = seen_version(request, rating.version)

    def send(entries: dict[str, Any]) -> Response:
        entries |= {"expected_version": version}
        return _record(request, entries if action == "assign" else entries | {"rating": rating.id})

    initial = {
        "methodology": rating.methodology,
        "inputs": situation.inputs,
        "estimate": rating.estimate or None,
    }
    form = ActionForm(request, action, request.book.subjects.get(rating.subject), rating, initial)
    return form.answer(send, situation=situation, version=version, original=None)


def assign(request: PageRequest) -> Response:
    subject = request.book.subjects.get(request.query.get("id", ""))
    form = ActionForm(request, "assign", subject, None, {})
    return form.answer(
        lambda entries: _record(request, entries), situation=None, version=None, original=None
    )


def replace(request: PageRequest) -> Response:
    rating, item = request.book.ratings.get(request.path["rating"]), _item(request)
    original, version = item.replacement or item, seen_version(request, rating.version)
    if original.action not in REQUESTS:
        raise NotFound(f"Event {item.event} of {rating.id} is no action to replace.")

    def send(entries: dict[str, Any]) -> Response:
        return _correct(request, rating.id, version, entries.pop("correction"), entries)

    subject = request.book.subjects.get(rating.subject)
    initial = _as_entered(request, rating, original, item.event)
    form = ActionForm(request, original.action, subject, rating, initial, correcting=True)
    return form.answer(send, situation=None, version=version, original=item)


def void(request: PageRequest) -> Response:
    name, item = request.path["rating"], _item(request)
    rating = request.rating(name)  # None if all that it had was voided, and this would undo that
    version = seen_version(request, rating.version) if rating else None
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


def _record(request: PageRequest, entries: dict[str, Any]) -> Response:
    key = idempotency_key(request, entries)
    (rating,) = request.book.actions.batch([entries], idempotency_key=key)
    return go_to(f"/ratings/{rating.id}", done="action")


def _correct(
    request: PageRequest,
    rating: str,
    version: int | None,
    reason: str,
    replacement: dict[str, Any] | None,
) -> Response:
    request.book.record.correct(
        rating,
        request.path["event"],
        reason=reason,
        replacement=replacement,
        expected_version=version,
        idempotency_key=idempotency_key(request, [reason, replacement, version]),
    )
    return go_to(f"/ratings/{rating}", done="correction")


def _item(request: PageRequest) -> HistoryItem:
    name, event = request.path["rating"], request.path["event"]
    for item in request.book.ratings.history(name).items:
        if item.event == event:
            return item
    raise NotFound(f"{name} has no event {event}.", "Its timeline gives each event's number.")


def _as_entered(
    request: PageRequest, rating: RatingView, item: HistoryItem, event: int
) -> dict[str, Any]:
    basis = request.book.ratings.explain(rating.id, event=event).basis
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
    form_page("/ratings/{rating}/actions/{action}", act, "rate"),
    form_page("/subject/assign", assign, "rate"),
    form_page("/ratings/{rating}/corrections/{event:int}/replace", replace, "correct"),
    form_page("/ratings/{rating}/corrections/{event:int}/void", void, "correct"),
]

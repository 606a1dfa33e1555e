"""Show what a write will do, and ask for any exception's reason, before it is recorded."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from starlette.responses import Response

from ratingbook.application.ratings.views import ActionPreview, RatingView
from ratingbook.domain.errors import BookError
from ratingbook.domain.exceptions import ReasonNeeded
from ratingbook.interfaces.console.forms.submission import fingerprint, idempotency_key
from ratingbook.interfaces.console.page_request import PageRequest

T = TypeVar("T")


def once_confirmed(
    request: PageRequest,
    template: str,
    preview: Callable[[], T],
    consequences: Callable[[T], object],
    record: Callable[[], Response],
) -> Response:
    """Record if the user has confirmed these very consequences. Otherwise show them.

    `consequences` is the part of the preview that must not change between showing and confirming.
    `record` must use an idempotency key.
    """
    confirmed = request.posted.get("confirmed")
    try:
        found = preview()
    except BookError:
        if confirmed is None:
            raise
        return record()  # the second of two clicks gets the first one's answer; else it is refused

    shown, error = fingerprint(consequences(found)), None
    if confirmed == shown:
        try:
            return record()
        except ReasonNeeded as refused:
            error = refused
    return request.show(
        template, error, found=found, shown=shown, has_changed=confirmed not in (None, shown)
    )


def record_once_confirmed(
    request: PageRequest,
    items: Sequence[dict[str, Any]],
    done: Callable[[list[RatingView]], Response],
) -> Response:
    """The same, for a batch of actions."""
    actions = request.book.actions
    return once_confirmed(
        request,
        "confirm",
        lambda: actions.preview(items),
        _consequences,
        lambda: done(actions.batch(items, idempotency_key=idempotency_key(request, items))),
    )


def _consequences(previews: Sequence[ActionPreview]) -> list[dict[str, Any]]:
    """Without what changes between showing and confirming: the time, and the exception's reason."""
    return [each.model_dump(exclude={"after": {"recorded_at", "exception"}}) for each in previews]

"""Show what actions will do, and ask for any exception's reason, before they are recorded."""

from collections.abc import Callable, Sequence
from typing import Any

from starlette.responses import Response

from ratingbook.application.ratings.views import ActionPreview, RatingView
from ratingbook.domain.errors import BookError
from ratingbook.domain.exceptions import ReasonNeeded
from ratingbook.interfaces.console.forms.submission import fingerprint, idempotency_key
from ratingbook.interfaces.console.page_request import PageRequest


def record_once_confirmed(
    request: PageRequest,
    items: Sequence[dict[str, Any]],
    done: Callable[[list[RatingView]], Response],
) -> Response:
    """Record the batch if its user has confirmed these very consequences. Otherwise show them."""
    actions, confirmed = request.book.actions, request.posted.get("confirmed")

    def record() -> Response:
        key = idempotency_key(request, items)
        return done(actions.batch(items, idempotency_key=key))

    try:
        previews = actions.preview(items)
    except BookError:
        if confirmed is None:
            raise
        return record()  # the second of two clicks gets the first one's answer; else it is refused

    shown, error = fingerprint([*map(_consequences, previews)]), None
    if confirmed == shown:
        try:
            return record()
        except ReasonNeeded as refused:
            error = refused
    return request.show(
        "confirm", error, previews=previews, shown=shown, has_changed=confirmed not in (None, shown)
    )


def _consequences(preview: ActionPreview) -> dict[str, Any]:
    """Without what changes between showing and confirming: the time, and the exception's reason."""
    return preview.model_dump(exclude={"after": {"recorded_at", "exception"}})

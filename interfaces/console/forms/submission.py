"""Submit a form at most once, and only against the version that its page showed."""

import json
from collections.abc import Callable
from hashlib import sha256
from typing import Any

from starlette.responses import Response

from ratingbook.domain.errors import BookError
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.page_request import PageRequest


def fingerprint(data: object) -> str:
    return sha256(json.dumps(data, sort_keys=True, default=str).encode()).hexdigest()[:24]


def idempotency_key(request: PageRequest, entries: object) -> str:
    """A key that repeats on a double click, and differs for a reloaded form or new entries."""
    return f"console-{fingerprint([request.posted.get('form'), entries])}"


def seen_version(request: PageRequest, current: int, name: str = "version") -> int:
    """The version that the form was opened on, until its user says that they have caught up."""
    if not request.is_post or request.posted.get("edit") == "catch-up":
        return current
    sent = request.posted.get(name, "")
    return int(sent) if sent.isdecimal() and len(sent) < 10 else 0


def form_step(
    request: PageRequest,
    shape: Shape,
    act: Callable[[dict[str, Any]], Response],
    initial: object = None,
    *,
    template: str = "step",
    idempotent: bool = False,
    **context: Any,
) -> Response:
    """Show a form, and pass its data to `act`. `idempotent`: `act` uses an idempotency key."""
    form, error = request.form(shape, initial), None
    if request.is_submitted:
        try:
            form.require_filled()
            if not idempotent:
                request.book.sessions.spend(request.cookie.secret, request.posted.get("form", ""))
            return act(form.data())
        except BookError as refused:
            error = refused
            form.attach_faults(refused)
    return request.show(template, error, form=form, forms=[form], **context)

"""Carrying out a form once, and only on the state of things that its page showed."""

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
    """The same for a double click. Another showing of the form, or other entries, give another."""
    return f"console-{fingerprint([request.posted.get('form'), entries])}"


def seen_version(request: PageRequest, current: int, name: str = "version") -> int:
    """The version that the form was opened on, until its user says that they have caught up."""
    if not request.is_post or request.posted.get("edit") == "catch-up":
        return current
    sent = request.posted.get(name, "")
    return int(sent) if sent.isdecimal() and len(sent) < 10 else 0


def step(
    request: PageRequest,
    shape: Shape,
    act: Callable[[dict[str, Any]], Response],
    initial: object = None,
    *,
    template: str = "step",
    keyed: bool = False,
    **context: Any,
) -> Response:
    """A page of one form for one call. `keyed` says that the call takes an idempotency key."""
    form, error = request.form(shape, initial), None
    if request.is_final:
        try:
            form.require_filled()
            if not keyed:
                request.book.sessions.spend(request.cookie.secret, request.posted.get("form", ""))
            return act(form.data())
        except BookError as refused:
            error = refused
            form.blame(refused)
    return request.show(template, error, form=form, forms=[form], **context)

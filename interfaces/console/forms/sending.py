"""Carrying out a form once, and only on the state of things that its page showed."""

import json
from collections.abc import Callable
from hashlib import sha256
from typing import Any

from starlette.responses import Response

from ratingbook.domain.errors import BookError
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.visit import Visit


def fingerprint(data: object) -> str:
    return sha256(json.dumps(data, sort_keys=True, default=str).encode()).hexdigest()[:24]


def idempotency_key(visit: Visit, request: object) -> str:
    """The same for a double click. Another showing of the form, or other entries, give another."""
    return f"console-{fingerprint([visit.posted.get('form'), request])}"


def seen_version(visit: Visit, current: int, name: str = "version") -> int:
    """The version that the form was opened on, until its user says that they have caught up."""
    if not visit.is_post or visit.posted.get("edit") == "catch-up":
        return current
    sent = visit.posted.get(name, "")
    return int(sent) if sent.isdecimal() and len(sent) < 10 else 0


def step(
    visit: Visit,
    shape: Shape,
    act: Callable[[dict[str, Any]], Response],
    initial: object = None,
    *,
    template: str = "step",
    keyed: bool = False,
    **context: Any,
) -> Response:
    """A page of one form for one call. `keyed` says that the call takes an idempotency key."""
    form, error = visit.form(shape, initial), None
    if visit.is_final:
        try:
            form.require_filled()
            if not keyed:
                visit.book.sessions.spend(visit.cookie.secret, visit.posted.get("form", ""))
            return act(form.data())
        except BookError as refused:
            error = refused
            form.blame(refused)
    return visit.show(template, error, form=form, forms=[form], **context)

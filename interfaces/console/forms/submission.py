"""Submit a form at most once, and only against the version that its page showed."""

import json
from collections.abc import Callable, Mapping
from hashlib import sha256
from typing import Any

from starlette.responses import Response

from ratingbook.domain.errors import BookError
from ratingbook.interfaces.console.forms.drafts import FormDraft
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.page_request import PageRequest


def fingerprint(data: object) -> str:
    return sha256(json.dumps(data, sort_keys=True, default=str).encode()).hexdigest()[:24]


def idempotency_key(request: PageRequest, entries: object) -> str:
    """A key that repeats on a double click, and differs for a reloaded form or new entries."""
    return f"console-{fingerprint([request.posted.get('form'), entries])}"


def spend_form(request: PageRequest) -> None:
    """Refuse a form that was sent before, for a write that takes no idempotency key."""
    request.book.sessions.spend(request.cookie.secret, request.posted.get("form", ""))


def seen_version(request: PageRequest, current: int, name: str = "version") -> int:
    """The version that the form was opened on, until its user says that they have caught up."""
    if not request.has_entries or request.posted.get("edit") == "catch-up":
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
    mark_changes: bool = False,
    draft: FormDraft | None = None,
    other_fields: Mapping[str, str] | None = None,
    **context: Any,
) -> Response:
    """Show a form, and pass its data to `act` when it is submitted.

    `idempotent` says that `act` uses an idempotency key. `mark_changes` marks the fields that
    differ from `initial`. With a `draft`, the entries are kept until `act` redirects,
    and so are `other_fields`, which the template lays out itself.
    """
    form, error = request.form(shape, initial), None
    if request.is_submitted:
        try:
            form.require_filled()
            if not idempotent:
                spend_form(request)
            response = act(form.data())
        except BookError as refused:
            error = refused
            form.attach_faults(refused)
        else:
            if draft and "location" in response.headers:
                draft.discard()
            return response
    if mark_changes:
        form.mark_changes_since(request.form_from(shape, initial))
    fields = {**context.get("hidden", {}), **(other_fields or {}), **form.posted_fields()}
    if draft and (answer := draft.keep(fields)):
        return answer
    return request.show(template, error, form=form, forms=[form], draft=draft, **context)

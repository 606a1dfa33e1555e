"""Correcting an action: what is asked, and what a replacement inherits from the original."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field, StrictInt

from ratingbook.application.common.lookup import find_subject
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.errors import Refusal
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.ratings.events import Assigned, Decision
from ratingbook.domain.ratings.moves import move_of
from ratingbook.domain.ratings.rating import CORRECTABLE, Rating
from ratingbook.domain.ratings.requests import AnyAction, Assign, read_action
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.values import Text, Value


class Correction(Value):
    event: StrictInt = Field(description="The `event` of an item in the rating's history.")
    reason: Text
    replacement: dict[str, Any] | None = Field(
        None, description="The action as it should have been. Without one, the event is voided."
    )
    expected_version: StrictInt | None = Field(None, ge=0)


def replacement_for(session: ReadSession, rating: Rating, asked: Correction) -> AnyAction | None:
    if asked.replacement is None:
        return None
    transitions, identity = rating.timeline.transitions(), rating.identity
    numbers = [event.originator_version for event in rating.correctable(asked.event)]
    original = next((transitions[n] for n in reversed(numbers) if n in transitions), None)
    action = move_of(original, session.scale(identity.scale)) if original else None
    sent = {key: value for key, value in asked.replacement.items() if value is not None}
    given = {"action": action, "rationale": asked.reason, **sent}
    if original and given["action"] == action:
        given = _inherited_fields(original, sent) | given
    request = read_action(identity._asdict() | given if given["action"] == "assign" else given)
    if isinstance(request, Assign):
        subject = find_subject(session, request.subject).key
        named = (subject, request.scale or identity.scale, request.currency, request.debt_class)
        if named != identity:
            raise Refusal(
                CORRECTABLE,
                f"Cannot move an action of {rating.key} to another subject, scale or currency.",
                "Void it here, and assign the other rating.",
            )
    return request


def _inherited_fields(original: Transition, sent: Mapping[str, Any]) -> dict[str, Any]:
    """A replacement must not, by omission, publish an estimate or leave a methodology."""
    event, kept = original.event, dict[str, Any]()
    if isinstance(event, Assigned):
        kept["estimate"] = event.estimate
        if "subject" not in sent:  # with its subject it is a whole assignment, and says so itself
            kept["expected"] = event.expected
    basis = event.basis if isinstance(event, Decision) else None
    if basis and sent.get("methodology", basis.methodology) == basis.methodology:
        kept["methodology"] = basis.methodology
        if basis.inputs is not None and not basis.inputs_reused:
            kept["inputs"] = own_inputs(basis)
    return kept

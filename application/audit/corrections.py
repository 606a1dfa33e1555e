"""Correcting the record: an action that was entered wrongly, or a clock that was fast."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, Self

from pydantic import Field, StrictInt, model_validator

from ratingbook.application.audit.clock_correction import ClockCorrection, correct_clock
from ratingbook.application.audit.correction_previews import CorrectionPreview, describe_correction
from ratingbook.application.common.context import Service
from ratingbook.application.common.idempotency import IdempotencyKeys
from ratingbook.application.common.lookup import find_rating, find_subject
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.application.ratings.legacy_exceptions import marked_history
from ratingbook.application.ratings.views import HistoryItem, RatingView, as_answer
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.errors import Fault, InvalidInput, Refusal
from ratingbook.domain.exceptions import RuleException, require_reason
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.ratings.corrections import CORRECTABLE, CorrectionRequest, correctable
from ratingbook.domain.ratings.moves import move_of
from ratingbook.domain.ratings.preparation import SHARED_FIELDS
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.requests import REQUESTS, AnyAction, Assign, read_action
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.values import Text, Value, parse

# A change to one of these is a change to the facts, so the calculation runs again.
_CALCULATED_FROM = ("on", "methodology", "inputs", "sources", "cause", "since", "grace_days")


class Correction(Value):
    """With neither a `replacement` nor `changes`, the event is voided."""

    event: StrictInt = Field(description="The `event` of an item in the rating's history.")
    reason: Text
    replacement: dict[str, Any] | None = Field(
        None, description="The whole action as it should have been."
    )
    changes: dict[str, Any] | None = Field(
        None, min_length=1, description="Only the fields that were wrong. Null removes one."
    )
    expected_version: StrictInt | None = Field(None, ge=0)

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if self.replacement is not None and self.changes is not None:
            raise ValueError("give either a replacement or changes, not both")
        return self


class _EventNumber(Value):
    event: StrictInt


class _Reason(Value):
    reason: Text


class Corrections(Service):
    """The part of `book.record` that corrects."""

    def correct(
        self,
        rating: str,
        event: int,
        *,
        reason: str,
        replacement: AnyAction | Mapping[str, Any] | None = None,
        changes: Mapping[str, Any] | None = None,
        expected_version: int | None = None,
        idempotency_key: str | None = None,
    ) -> RatingView | None:
        """Void an action, change some of its fields, or replace it, by appending. Returns the
        rating as of today, or None if its only action was voided.

        `changes` keeps every field that it does not name, and the stored calculation too unless
        it changes the date, the methodology or the inputs.

        A `replacement` is a whole action. Unless it gives its own, it keeps the original's kind,
        date, methodology and inputs, and an estimate stays one. An expected assignment stays
        expected too, unless the replacement is written out with its `subject`.
        """
        asked = _read_correction(event, reason, replacement, changes, expected_version)
        keys = IdempotencyKeys(idempotency_key, [rating, asked])
        with self._context.writing("correct") as uow:
            if answer := keys.first_answer(uow):
                return answer[0]
            found = find_rating(uow, rating)
            done = self._apply(uow, found, asked, uow.stamp, keys.for_item(0))
            uow.flush()
            view = uow.db.ratings.one(found.key, When(uow.stamp.today))
            return view and as_answer(view, done)

    def preview_correction(
        self,
        rating: str,
        event: int,
        *,
        reason: str,
        replacement: AnyAction | Mapping[str, Any] | None = None,
        changes: Mapping[str, Any] | None = None,
        expected_version: int | None = None,
    ) -> CorrectionPreview:
        """What `correct` would do, or its refusal. Nothing is recorded."""
        self._context.actor.require("correct")
        asked = _read_correction(event, reason, replacement, changes, expected_version)
        with self._context.reading() as session:
            trial, stamp = session.scratch(), self._context.stamp()
            found = find_rating(trial, rating)
            before = found.timeline.state_on(stamp.today)
            done = self._apply(trial, found, asked, stamp)
            return describe_correction(trial, found, done, before, stamp.today)

    def as_entered(self, rating: str, event: int) -> dict[str, Any]:
        """An action as the request that would make it again: what `changes` are laid over."""
        number = parse(_EventNumber, {"event": event}, "The query").event
        with self._context.reading() as session:
            found = find_rating(session, rating)
            return _as_entered(session, found, _original(found, number))

    def correct_clock(self, *, reason: str) -> ClockCorrection:
        """After a write under a fast clock: read every event that is stamped in the future as
        recorded now, and take back the expiries and flags of days that have not come."""
        return correct_clock(self._context, parse(_Reason, {"reason": reason}).reason)

    def _apply(
        self,
        session: ReadSession,
        rating: Rating,
        asked: Correction,
        stamp: Stamp,
        receipt: e.IdempotencyTag | None = None,
    ) -> e.Corrected:
        rating.require_seen(asked.expected_version)
        since, config = rating.version, self._context.config
        backdating = _backdating(marked_history(session, rating, config), asked.event)
        request = _request(session, rating, asked)._replace(backdating=backdating)
        done = rating.correct(request, session, stamp, receipt)
        if done.replacement and self._context.require_reasons:
            require_reason(done.replacement)
        Consequences(session, stamp, config.dependency_days).of_new_events(rating, since)
        return done


def _read_correction(
    event: int,
    reason: str,
    replacement: AnyAction | Mapping[str, Any] | None,
    changes: Mapping[str, Any] | None,
    expected_version: int | None,
) -> Correction:
    if isinstance(replacement, Value):
        replacement = replacement.model_dump(exclude_unset=True) | {"action": replacement.action}
    given = {"event": event, "reason": reason, "replacement": replacement, "changes": changes}
    return parse(Correction, given | {"expected_version": expected_version}, "The correction")


def _request(session: ReadSession, rating: Rating, asked: Correction) -> CorrectionRequest:
    if asked.changes is None and asked.replacement is None:
        return CorrectionRequest(asked.event, asked.reason)
    original, keeps_results = _original(rating, asked.event), False
    if asked.changes is not None:
        entered = _as_entered(session, rating, original)
        if asked.changes.get("action", entered["action"]) != entered["action"]:
            fault = Fault("changes.action", "cannot change")
            raise InvalidInput("That is another action.", "Give a whole `replacement`.", [fault])
        given = entered | {"rationale": entered.get("rationale") or asked.reason} | asked.changes
        if "methodology" in asked.changes and given["methodology"] != entered.get("methodology"):
            given |= {name: asked.changes.get(name) for name in ("inputs", "sources")}
        keeps_results = all(_same(given.get(key), entered.get(key)) for key in _CALCULATED_FROM)
    else:
        sent = {key: value for key, value in (asked.replacement or {}).items() if value is not None}
        action = original and move_of(original, session.scale(rating.identity.scale))
        given = {"action": action, "rationale": asked.reason, **sent}
        if original and given["action"] == action:
            given = _inherited_fields(original, sent) | given
    replacement = _read_replacement(session, rating, given)
    return CorrectionRequest(asked.event, asked.reason, replacement, keeps_results)


def _backdating(history: Sequence[HistoryItem], event: int) -> tuple[RuleException, ...]:
    actions = (item.replacement or item for item in history if item.event == event)
    return tuple(each for item in actions for each in item.exceptions if each.kind == "backdated")


def _same(given: object, entered: object) -> bool:
    return given == entered or (isinstance(entered, date) and given == entered.isoformat())


def _original(rating: Rating, event: int) -> Transition | None:
    """The action that last stood at that event's place."""
    transitions = rating.timeline.transitions()
    numbers = [each.originator_version for each in correctable(rating, event)]
    return next((transitions[n] for n in reversed(numbers) if n in transitions), None)


def _read_replacement(session: ReadSession, rating: Rating, given: dict[str, Any]) -> AnyAction:
    identity = rating.identity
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


def _as_entered(
    session: ReadSession, rating: Rating, original: Transition | None
) -> dict[str, Any]:
    action = original and move_of(original, session.scale(rating.identity.scale))
    if original is None or action not in REQUESTS:
        raise Refusal(
            CORRECTABLE,
            f"The fields of that event of {rating.key} cannot be edited.",
            "Void it, or give a whole `replacement`.",
        )
    event = original.event
    known = {**vars(event), "direction": getattr(event, "direction", getattr(event, "watch", None))}
    if isinstance(event, e.Imported):
        known["reason"] = original.after.withdrawal_reason
    if known.get("sca_calculated"):
        known["sca"] = None
    fields = {**{n: known.get(n) for n in SHARED_FIELDS[action]}, "action": action, "on": event.on}
    if "methodology" in REQUESTS[action].model_fields:
        fields |= _calculated_from(known.get("basis"))
    return {name: value for name, value in fields.items() if value is not None}


def _inherited_fields(original: Transition, sent: Mapping[str, Any]) -> dict[str, Any]:
    """A replacement must not, by omission, publish an estimate or leave a methodology."""
    event, kept = original.event, dict[str, Any]()
    if isinstance(event, e.Assigned):
        kept["estimate"] = event.estimate
        if "subject" not in sent:  # with its subject it is a whole assignment, and says so itself
            kept["expected"] = event.expected
    basis = event.basis if isinstance(event, e.Decision) else None
    if basis and sent.get("methodology", basis.methodology) == basis.methodology:
        kept |= _calculated_from(basis)
        if "inputs" in sent:
            kept.pop("sources", None)
    return kept


def _calculated_from(basis: e.Basis | None) -> dict[str, Any]:
    if basis is None:
        return {}
    fields: dict[str, Any] = {"methodology": basis.methodology}
    if basis.inputs is not None and not basis.inputs_reused:
        fields["inputs"] = own_inputs(basis)
    if basis.sources:
        fields["sources"] = {path: each.model_dump() for path, each in basis.sources.items()}
    return fields

"""`book.actions`: what analysts do to ratings. Each returns the rating as of the action's date."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, TypedDict, Unpack

from ratingbook.application.common.context import Service
from ratingbook.application.independence.checks import require_may_act
from ratingbook.application.ratings.batches import BatchItem, read_batch
from ratingbook.application.ratings.execution import execute_actions, prepare_actions
from ratingbook.application.ratings.previews import preview_actions
from ratingbook.application.ratings.views import ActionPreview, RatingView
from ratingbook.domain.ratings.events import InputSource
from ratingbook.domain.ratings.requests import Assign, LaterAction, read_as
from ratingbook.domain.vocabulary import (
    ChosenWithdrawalReason,
    Currency,
    DefaultCause,
    Outlook,
    WatchDirection,
)


class Options(TypedDict, total=False):
    """What every action takes. `domain.ratings.requests` describes each field."""

    on: date | str | None
    approver: str | None
    solicited: bool | None
    issuer_paid: bool | None
    exception: str | None
    expected_version: int | None
    idempotency_key: str | None


class DecisionOptions(Options, total=False):
    methodology: str | None
    inputs: Mapping[str, Any] | None
    sources: Mapping[str, InputSource | Mapping[str, Any]] | None
    deviation: str | None


class ReviewOptions(DecisionOptions, total=False):
    outlook: Outlook | None
    sca: str | None


class AssignOptions(ReviewOptions, total=False):
    scale: str | None
    currency: Currency | None
    debt_class: str | None
    expected: bool | None
    estimate: bool | None


class DefaultOptions(Options, total=False):
    grade: str | None
    cause: DefaultCause | None
    since: date | str | None
    grace_days: int | None


class Actions(Service):
    """`rating` is a rating's id, or the id, LEI or ISIN of a subject that has only one."""

    def assign(
        self, subject: str, grade: str, *, rationale: str, **options: Unpack[AssignOptions]
    ) -> RatingView:
        """Give a first rating, or a new one after a withdrawal."""
        return self._send(None, "assign", rationale, options, subject=subject, grade=grade)

    def finalize(
        self,
        rating: str,
        *,
        documents: str | Sequence[str],
        rationale: str,
        grade: str | None = None,
        **options: Unpack[DecisionOptions],
    ) -> RatingView:
        """Make an expected rating final, on the registered issuance documents."""
        return self._send(rating, "finalize", rationale, options, documents=documents, grade=grade)

    def revise(
        self, rating: str, grade: str, *, rationale: str, **options: Unpack[ReviewOptions]
    ) -> RatingView:
        """Upgrade or downgrade."""
        return self._send(rating, "revise", rationale, options, grade=grade)

    def affirm(
        self, rating: str, *, rationale: str, **options: Unpack[ReviewOptions]
    ) -> RatingView:
        """Review, and keep the grade."""
        return self._send(rating, "affirm", rationale, options)

    def outlook(
        self, rating: str, outlook: Outlook, *, rationale: str, **options: Unpack[Options]
    ) -> RatingView:
        """Change the outlook alone."""
        return self._send(rating, "outlook", rationale, options, outlook=outlook)

    def watch(
        self,
        rating: str,
        direction: WatchDirection,
        *,
        decision_by: date | str,
        rationale: str,
        justification: str | None = None,
        **options: Unpack[Options],
    ) -> RatingView:
        """Place on watch, or change the watch's direction or date."""
        watch = {"direction": direction, "decision_by": decision_by, "justification": justification}
        return self._send(rating, "watch", rationale, options, **watch)

    def default(
        self, rating: str, *, rationale: str, **options: Unpack[DefaultOptions]
    ) -> RatingView:
        """Record a default."""
        return self._send(rating, "default", rationale, options)

    def withdraw(
        self,
        rating: str,
        reason: ChosenWithdrawalReason,
        *,
        rationale: str,
        **options: Unpack[Options],
    ) -> RatingView:
        """End the rating, and with it every deadline."""
        return self._send(rating, "withdraw", rationale, options, reason=reason)

    def assess(
        self, rating: str, *, needs_review: bool, rationale: str, **options: Unpack[Options]
    ) -> RatingView:
        """Say whether a methodology change calls for a review of this rating."""
        return self._send(rating, "assess", rationale, options, needs_review=needs_review)

    def act(
        self,
        rating: str,
        action: LaterAction | Mapping[str, Any],
        *,
        idempotency_key: str | None = None,
    ) -> RatingView:
        """Any action but assign, given as data."""
        return execute_actions(self._context, [(rating, action)], idempotency_key)[0]

    def batch(
        self, items: Sequence[BatchItem], *, idempotency_key: str | None = None
    ) -> list[RatingView]:
        """All of these actions, in order, or none of them."""
        return execute_actions(self._context, items, idempotency_key)

    def preview(self, items: Sequence[BatchItem]) -> list[ActionPreview]:
        """What `batch` would do, or its refusal. Nothing is recorded."""
        context, requests = self._context, read_batch(items)
        with context.reading() as session:
            stamp = context.stamp()
            prepared = prepare_actions(context, session, requests, stamp)
            if context.actor.may("rate"):  # nobody else may learn who cannot act
                require_may_act(session, prepared, stamp.today)
            return preview_actions(context, session, prepared, stamp)

    def _send(
        self,
        rating: str | None,
        action: str,
        rationale: str,
        options: Mapping[str, Any],
        **own: object,
    ) -> RatingView:
        given = {"rationale": rationale, **own, **options}
        fields = {key: value for key, value in given.items() if value is not None}
        key = fields.pop("idempotency_key", None)
        self._context.actor.require("rate")
        request = read_as(action, fields)
        item: BatchItem = request if isinstance(request, Assign) else (rating or "", request)
        return execute_actions(self._context, [item], key)[0]

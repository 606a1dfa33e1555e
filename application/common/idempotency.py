"""Idempotency keys: a request that is sent again gets its first answer, and happens once."""

import json
from hashlib import sha256

from pydantic_core import to_jsonable_python

from ratingbook.application.common.lookup import clean
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import UnitOfWork
from ratingbook.application.ratings.views import RatingView, as_answer
from ratingbook.domain.aggregate import Event
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.ratings.events import IdempotencyTag
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.sources import LIFECYCLE

KEY_REUSED = Rule("idempotency-key-reused", LIFECYCLE)


class IdempotencyKeys:
    """The keys of one request. A key belongs to its actor, and never expires."""

    def __init__(self, key: str | None, request: object) -> None:
        self._key = None if key is None else clean(key, "The idempotency key")
        self._digest = "" if key is None else _digest(request)

    def for_item(self, item: int) -> IdempotencyTag | None:
        return IdempotencyTag(key=self._key, digest=self._digest, item=item) if self._key else None

    def first_answer(self, uow: UnitOfWork) -> list[RatingView | None] | None:
        """What the request was told when it was first carried out, if it was."""
        earlier = uow.db.ratings.uses_of_key(uow.stamp.actor, self._key) if self._key else []
        if not earlier:
            return None
        if earlier[0].digest != self._digest:
            raise Refusal(
                KEY_REUSED,
                f"The idempotency key {self._key} was used for a different request.",
                "Use a new key for each request, and the same one only to retry it.",
            )
        events = [
            (each.rating, uow.load(Rating, each.rating).events[each.event]) for each in earlier
        ]
        return [_answer(uow, id, event) for id, event in events]


def _answer(uow: UnitOfWork, rating: str, event: Event) -> RatingView | None:
    view = uow.db.ratings.one(rating, When(event.on, event.timestamp))
    return view and as_answer(view, event)


def _digest(request: object) -> str:
    plain = to_jsonable_python(request, exclude_none=True, fallback=str)
    return sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:32]

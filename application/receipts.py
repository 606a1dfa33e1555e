"""Idempotency keys: a request that is sent again gets its first answer, and happens once."""

import json
from hashlib import sha256

from pydantic_core import to_jsonable_python

from ratingbook.application.criteria import When
from ratingbook.application.naming import clean
from ratingbook.application.views import RatingView
from ratingbook.application.work import Change
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.ratings.events import Receipt
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.sources import LIFECYCLE

KEY_REUSED = Rule("idempotency-key-reused", LIFECYCLE)


class Receipts:
    """The receipts of one request. A key belongs to its actor, and never expires."""

    def __init__(self, key: str | None, request: object) -> None:
        self._key = None if key is None else clean(key, "The idempotency key")
        self._digest = "" if key is None else _digest(request)

    def for_item(self, item: int) -> Receipt | None:
        return Receipt(key=self._key, digest=self._digest, item=item) if self._key else None

    def first_answer(self, work: Change) -> list[RatingView | None] | None:
        """What the request was told when it was first carried out, if it was."""
        earlier = work.db.ratings.receipted(work.stamp.actor, self._key) if self._key else []
        if not earlier:
            return None
        if earlier[0].digest != self._digest:
            raise Refusal(
                KEY_REUSED,
                f"The idempotency key {self._key} was used for a different request.",
                "Use a new key for each request, and the same one only to retry it.",
            )
        events = [
            (each.rating, work.load(Rating, each.rating).events[each.event]) for each in earlier
        ]
        return [work.db.ratings.one(id, When(event.on, event.timestamp)) for id, event in events]


def _digest(request: object) -> str:
    plain = to_jsonable_python(request, exclude_none=True, fallback=str)
    return sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:32]

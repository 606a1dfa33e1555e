"""`book.requests`: any write happens once under an idempotency key, and gives its first answer."""

import hmac
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256

from ratingbook.application.common.context import Service
from ratingbook.application.common.idempotency import KEY_REUSED
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.ports import Snapshot
from ratingbook.domain.errors import Refusal, Rule, Unavailable
from ratingbook.domain.sources import LIFECYCLE

ANSWERED_TO_ANOTHER_TOKEN = Rule("idempotency-key-other-token", LIFECYCLE)


class _AnsweredMeanwhile(Exception):
    """The same request ran beside this one and committed first. This rolls ours back."""

    def __init__(self, answer: bytes) -> None:
        self.answer = answer


class Requests(Service):
    """A key belongs to its actor. Rating actions store theirs with the event, and need no more."""

    def once(self, key: str, request: bytes, secret: str, run: Callable[[], bytes]) -> bytes:
        """Call `run`, and commit its writes together with the answer that it returns. If this key
        has an answer already, return that instead. An error is no answer, and may be retried.

        The answer is encrypted under `secret`, which the book must not hold. If `run` sends mail,
        what it wrote before that is committed first.
        """
        store, key = self._context.store, clean(key, "The idempotency key")
        digest = hmac.new(key.encode(), request, sha256).hexdigest()
        with store.reading() as db:
            if (answer := self._first_answer(db, key, digest, secret)) is not None:
                return answer
        try:
            with store.one_commit():
                try:
                    answer = run()
                except Unavailable:
                    raise
                except Exception as error:
                    failure = error  # what `run` did write is kept, as it is without a key
                else:
                    with store.writing() as db:
                        if (first := self._first_answer(db, key, digest, secret)) is not None:
                            raise _AnsweredMeanwhile(first)
                        db.answers.add(self._id(key), secret, digest, answer)
                    return answer
        except _AnsweredMeanwhile as twin:
            return twin.answer
        with suppress(Unavailable), store.reading() as db:  # a twin's success may be the cause
            if (answer := self._first_answer(db, key, digest, secret)) is not None:
                return answer
        raise failure

    def require_unused(self, key: str) -> None:
        """For a rating action: refuse a key that `once` has answered."""
        key = clean(key, "The idempotency key")
        with self._context.store.reading() as db:
            if db.answers.find(self._id(key), secret=""):
                raise _reused(key)

    def _first_answer(self, db: Snapshot, key: str, digest: str, secret: str) -> bytes | None:
        found = db.answers.find(self._id(key), secret)
        if found is None:
            if db.ratings.uses_of_key(self._context.actor.name, key):
                raise _reused(key)
            return None
        if found.request != digest:
            raise _reused(key)
        if found.answer is None:
            raise Refusal(
                ANSWERED_TO_ANOTHER_TOKEN,
                f"The request with the idempotency key {key} was carried out, and is not repeated. "
                "Only the token that first sent it can read its answer.",
                "Send it with that token, or read the result from the book.",
            )
        return found.answer

    def _id(self, key: str) -> str:
        """The table tells neither who sent a request, nor its key."""
        return sha256(f"{self._context.actor.name}\n{key}".encode()).hexdigest()


def _reused(key: str) -> Refusal:
    return Refusal(
        KEY_REUSED,
        f"The idempotency key {key} was used for a different request.",
        "Use a new key for each request, and the same one only to retry it.",
    )

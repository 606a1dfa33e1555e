"""`book.record`: correct the record, prove it, and derive the read models from it again."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from ratingbook.application.audit.corrections import Correction, replacement_for
from ratingbook.application.audit.verification import Verification, read_checkpoint, verify
from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Service
from ratingbook.application.common.idempotency import IdempotencyKeys
from ratingbook.application.common.lookup import find_rating
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.common.times import When
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.application.ratings.views import RatingView
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.ratings.requests import AnyAction
from ratingbook.domain.sources import RECORD
from ratingbook.domain.values import Value, parse

CHAIN_INTACT = Rule("chain-intact", RECORD)


class Checkpoint(Value):
    """Keep `checkpoint` where the book's keepers cannot change it."""

    checkpoint: str
    events: int
    digest: str
    recorded_at: datetime | None


class Record(Service):
    def correct(
        self,
        rating: str,
        event: int,
        *,
        reason: str,
        replacement: AnyAction | Mapping[str, Any] | None = None,
        expected_version: int | None = None,
        idempotency_key: str | None = None,
    ) -> RatingView | None:
        """Void an action or replace it, by appending. Returns the rating as of today, or None
        if its only action was voided.

        A replacement is a whole action. Unless it gives its own, it keeps the original's kind,
        date, methodology and inputs, and an estimate stays one. An expected assignment stays
        expected too, unless the replacement is written out with its `subject`.
        """
        if isinstance(replacement, Value):
            replacement = replacement.model_dump(exclude_unset=True) | {
                "action": replacement.action
            }
        given = {"event": event, "reason": reason, "replacement": replacement}
        asked = parse(Correction, given | {"expected_version": expected_version}, "The correction")
        keys = IdempotencyKeys(idempotency_key, [rating, asked])
        with self._context.writing("correct") as uow:
            if answer := keys.first_answer(uow):
                return answer[0]
            found = find_rating(uow, rating)
            found.require_seen(asked.expected_version)
            since, request = found.version, replacement_for(uow, found, asked)
            found.correct(asked.event, asked.reason, request, uow, uow.stamp, keys.for_item(0))
            days = self._context.config.dependency_days
            Consequences(uow, uow.stamp, days).of_new_events(found, since)
            uow.flush()
            return uow.db.ratings.one(found.key, When(uow.stamp.today))

    def checkpoint(self) -> Checkpoint:
        """The chain's length and last digest, to verify against later."""
        with self._context.reading() as session:
            position, digest, recorded_at = session.db.events.head()
        return Checkpoint(
            checkpoint=f"{position}:{digest}",
            events=position,
            digest=digest,
            recorded_at=recorded_at,
        )

    @in_bulk()
    def verify(
        self,
        *,
        checkpoint: str | None = None,
        chain_only: bool = False,
        progress: Progress = no_progress,
    ) -> Verification:
        """Check the tables, the hash chain, a checkpoint, and the read models against the events.

        It changes nothing, so a book of an older format is not upgraded.
        """
        self._context.actor.require("read")
        expected = read_checkpoint(checkpoint) if checkpoint is not None else None
        with self._context.store.inspecting() as book:
            return verify(book, [expected] if expected else [], chain_only, progress)

    def require_writable(self, *, wait: float = 5) -> None:
        """Take the write lock and let go of it, or raise `Unavailable` after `wait` seconds."""
        self._context.actor.require("read")
        with self._context.store.writing(wait=wait):
            pass

    @in_bulk()
    def rebuild(self, *, progress: Progress = no_progress) -> int:
        """Recreate every read model from the events alone. Returns the number of events.

        A broken chain is refused: rebuilding would only make the read models agree with it.
        """
        self._context.actor.require("administer")
        with self._context.store.writing() as db:  # it records nothing, and so needs no clock
            if flaw := db.events.check_chain(progress):
                raise Refusal(
                    CHAIN_INTACT,
                    f"Cannot rebuild. {flaw.problem}",
                    "Restore the book from a backup.",
                )
            db.rebuild_read_models(progress)
            return db.events.head().position

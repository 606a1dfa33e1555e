"""`book.record`: correct the record, prove it, and derive the read models from it again."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from pydantic import Field

from ratingbook.application.audit.corrections import Correction, replacement_for
from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Service
from ratingbook.application.common.idempotency import IdempotencyKeys
from ratingbook.application.common.lookup import find_rating
from ratingbook.application.common.ports import EventLog, IntegrityFault
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.common.times import When
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.application.ratings.views import RatingView
from ratingbook.domain.errors import InvalidInput, Refusal, Rule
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


class Verification(Value):
    ok: bool
    events: int
    digest: str
    first_bad_event: int | None = Field(None, description="Its position in the chain.")
    problem: str | None = None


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
        """Check the hash chain, then a checkpoint, then the read models against the events.

        It changes nothing, so a book of an older format is not upgraded. Its read models are not
        checked, since the upgrade replaces them.
        """
        self._context.actor.require("read")
        expected = _read_checkpoint(checkpoint) if checkpoint is not None else None
        with self._context.store.inspecting() as (book, is_current):
            log = book.events
            flaw = log.check_chain(progress)
            if expected and not flaw:
                flaw = _against_checkpoint(log, *expected)
            if not flaw and not chain_only and is_current:
                flaw = book.check_read_models(progress)
            head = log.head()
        return Verification(
            ok=flaw is None,
            events=head.position,
            digest=head.digest,
            first_bad_event=flaw.position if flaw else None,
            problem=flaw.problem if flaw else None,
        )

    @in_bulk()
    def rebuild(self, *, progress: Progress = no_progress) -> int:
        """Recreate every read model from the events alone. Returns the number of events.

        A broken chain is refused: rebuilding would only make the read models agree with it.
        """
        with self._context.writing("administer") as uow:
            if flaw := uow.db.events.check_chain(progress):
                raise Refusal(
                    CHAIN_INTACT,
                    f"Cannot rebuild. {flaw.problem}",
                    "Restore the book from a backup.",
                )
            uow.db.rebuild_read_models(progress)
            return uow.db.events.head().position


def _read_checkpoint(text: str) -> tuple[int, str]:
    if not (match := re.fullmatch(r"([0-9]{1,15}):([0-9a-f]{64})", text.strip().lower())):
        raise InvalidInput(
            "That is not a checkpoint.",
            "Give it as it was printed: a count, a colon and 64 digits.",
        )
    return int(match[1]), match[2]


def _against_checkpoint(log: EventLog, position: int, digest: str) -> IntegrityFault | None:
    found, length = log.digest_at(position), log.head().position
    if found is None:
        return IntegrityFault(
            length + 1, f"The book was cut short: it has {length} events of {position}."
        )
    if found != digest:
        return IntegrityFault(
            None, f"The book was rewritten at or before event {position}, or is another."
        )
    return None

"""`book.record`: correct the record, prove it, and derive the read models from it again."""

from datetime import datetime

from ratingbook.application.audit.corrections import Corrections
from ratingbook.application.audit.verification import Verification, read_checkpoint, verify
from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.clock import clock_problem
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.sources import RECORD
from ratingbook.domain.values import Value

CHAIN_INTACT = Rule("chain-intact", RECORD)


class Checkpoint(Value):
    """Keep `checkpoint` where the book's keepers cannot change it."""

    checkpoint: str
    events: int
    digest: str
    recorded_at: datetime | None


class Record(Corrections):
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

        It changes nothing, so a book of an older format is not upgraded. It also fails if
        the last event is stamped in the future, since one of the two clocks is wrong.
        """
        self._context.actor.require("read")
        expected = read_checkpoint(checkpoint) if checkpoint is not None else None
        with self._context.store.inspecting() as book:
            found = verify(book, [expected] if expected else [], chain_only, progress)
            last_write = book.events.head().recorded_at if found.ok else None
        problem = clock_problem(self._context.clock(), last_write)
        return found.model_copy(update={"ok": False, "problem": problem}) if problem else found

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
            if fault := db.events.check_chain(progress):
                raise Refusal(
                    CHAIN_INTACT,
                    f"Cannot rebuild. {fault.problem}",
                    "Restore the book from a backup.",
                )
            db.rebuild_read_models(progress)
            return db.events.head().position

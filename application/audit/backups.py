"""`book.keeping`: back a book up, and restore it, on either kind of database."""

from pathlib import Path

from pydantic import Field

from ratingbook.application.audit.record import CHAIN_INTACT, Checkpoint
from ratingbook.application.common.context import Service
from ratingbook.application.common.ports import Snapshot, Transaction
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.sources import RECORD

RESTORE_INTO_EMPTY = Rule("restore-into-empty", RECORD)


class Copy(Checkpoint):
    """The chain that was copied, which is the same on both sides."""

    file: str
    paused_webhooks: list[str] = Field(description="In the copy they wait to be resumed.")


class Backups(Service):
    """A backup is a book in a SQLite file. Only the events and the webhooks are copied; the read
    models are derived again, so that damage to them is not handed on."""

    def backup(self, file: str | Path, *, progress: Progress = no_progress) -> Copy:
        """Write the book as it is at this moment to a new file. Writers are not held up."""
        self._context.actor.require("administer")
        with self._context.store.reading() as source:
            _require_intact(source, progress)
            with self._context.backups.writing(file) as target:
                return _copy(source, target, file, progress)

    def restore(self, file: str | Path, *, progress: Progress = no_progress) -> Copy:
        """Fill an empty book, or a new one, from a backup: all of it or nothing."""
        self._context.actor.require("administer")
        with self._context.backups.reading(file) as source:
            _require_intact(source, progress)
            with self._context.store.writing(create=True) as target:
                if target.events.head().position or target.deliveries.targets():
                    raise Refusal(
                        RESTORE_INTO_EMPTY,
                        f"Cannot restore {file}: this book is not empty, and is never overwritten.",
                        "Name a new file or an empty database with --db.",
                    )
                return _copy(source, target, file, progress)


def _require_intact(book: Snapshot, progress: Progress) -> None:
    if flaw := book.events.check_chain(progress):
        raise Refusal(
            CHAIN_INTACT,
            f"Cannot copy a broken chain. {flaw.problem}",
            "Keep it as evidence, and restore the latest backup that `ratingbook verify` passes.",
        )


def _copy(source: Snapshot, target: Transaction, file: str | Path, progress: Progress) -> Copy:
    target.copy_events(source, progress)
    _require_intact(target, progress)
    target.rebuild_read_models(progress)
    target.answers.copy_from(source.answers)
    webhooks = source.deliveries.targets()
    for each in webhooks.values():  # a rehearsed restore must not write to the real receivers
        target.deliveries.put_target(each._replace(paused=True, attempts=each.attempts.released()))
    position, digest, recorded_at = target.events.head()
    return Copy(
        checkpoint=f"{position}:{digest}",
        events=position,
        digest=digest,
        recorded_at=recorded_at,
        file=str(file),
        paused_webhooks=list(webhooks),
    )

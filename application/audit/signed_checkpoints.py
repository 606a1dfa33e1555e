"""`book.checkpoints`: sign the head of the chain, and hold a book against what was signed."""

from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from pydantic import Field

from ratingbook.application.audit.record import CHAIN_INTACT
from ratingbook.application.audit.signatures import SignedCheckpoint
from ratingbook.application.audit.verification import Verification, read_checkpoint, verify
from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Service
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.notifications.views import Health
from ratingbook.domain.errors import NotFound, Refusal
from ratingbook.domain.values import Value


class SignedVerification(Verification):
    checkpoints: int = Field(description="How many the key has signed.")
    last_signed_at: datetime | None
    events_signed: int = Field(description="Later events are covered by no checkpoint.")
    days_missing: list[date] = Field(description="Between the first checkpoint and the last.")


class KeyFiles(Value):
    private_key: str
    public_key: str


class Destination(Health):
    name: str
    settled_on: date | None = Field(description="The last day whose checkpoint was dealt with.")


class SignedCheckpoints(Service):
    def create_key(self, file: str | Path) -> KeyFiles:
        """Write a new private key, and its public key beside it. It needs no book."""
        self._context.actor.require("administer")
        public_key = self._context.channels.checkpoint_keys().create(file)
        return KeyFiles(private_key=str(file), public_key=str(public_key))

    def sign(self) -> SignedCheckpoint:
        """Check the chain, and sign its head with the key that the settings name."""
        self._context.actor.require("administer")
        with self._context.store.reading() as db:
            if fault := db.events.check_chain(no_progress):
                raise Refusal(
                    CHAIN_INTACT,
                    f"Cannot sign a broken chain. {fault.problem}",
                    "Keep it as evidence, and restore a backup that `ratingbook verify` passes.",
                )
            head = db.events.head()
        unsigned = SignedCheckpoint(
            checkpoint=f"{head.position}:{head.digest}",
            signed_at=f"{self._context.clock().astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
            signature="",
        )
        signature = self._context.channels.checkpoint_keys().sign(unsigned.statement)
        return unsigned.model_copy(update={"signature": signature})

    @in_bulk()
    def verify(
        self,
        folder: str | Path,
        *,
        public_key: str | Path,
        chain_only: bool = False,
        progress: Progress = no_progress,
    ) -> SignedVerification:
        """As `record.verify`, against every checkpoint in a folder. One bad signature fails it."""
        self._context.actor.require("read")
        files = self._context.channels.checkpoint_keys().read_folder(folder, public_key)
        if not files:
            raise NotFound(
                f"There is no signed checkpoint in {folder}.",
                "Give the folder that holds them, as files that end in .json.",
            )
        signed = [each for each in files.values() if each]
        claims = [read_checkpoint(each.checkpoint) for each in signed]
        with self._context.store.inspecting() as book:
            found = dict(verify(book, claims, chain_only, progress))
        if found["ok"] and (bad := [name for name, each in files.items() if each is None]):
            problem = f"{bad[0]} is not a checkpoint that this key signed ({len(bad)} in all)."
            found |= {"ok": False, "problem": problem}
        days = {each.time.astimezone(self._context.config.timezone).date() for each in signed}
        return SignedVerification(
            **found,
            checkpoints=len(signed),
            last_signed_at=max((each.time for each in signed), default=None),
            events_signed=max((position for position, _ in claims), default=0),
            days_missing=_gaps(days),
        )

    def destinations(self) -> list[Destination]:
        """Where the day's checkpoint is sent, and how the last one fared."""
        self._context.actor.require("supervise")
        with self._context.store.reading() as db:
            states = {
                name: db.deliveries.channel(channel_of(name))
                for name in self._context.channels.checkpoint_destinations
            }
        return [
            Destination(name=name, settled_on=state.settled_on, **Health.fields_of(state.attempts))
            for name, state in states.items()
        ]


def channel_of(destination: str) -> str:
    return f"checkpoint {destination}"


def _gaps(days: set[date]) -> list[date]:
    span = (max(days) - min(days)).days if days else 0
    first = min(days, default=date.min)
    return [day for n in range(span) if (day := first + timedelta(days=n)) not in days]

"""What notifications need from storage and from the network."""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple, Protocol

from ratingbook.application.audit.signatures import CheckpointKeys, SignedCheckpoint
from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.notifications.attempts import Attempts, Rejected, Undelivered
from ratingbook.domain.aggregate import Event


class Webhook(NamedTuple):
    """A webhook. Every event up to `position` has been delivered, or was not for it."""

    name: str
    url: str
    secret: str
    position: int
    paused: bool
    added_by: str
    added_at: datetime
    attempts: Attempts = Attempts()

    def __repr__(self) -> str:
        return f"Webhook({self.name!r})"


class Recipient(NamedTuple):
    """One who is sent something daily. `settled_on` is the last day that needs no more attempts."""

    name: str
    settled_on: date | None = None
    attempts: Attempts = Attempts()

    def is_owed(self, today: date, now: datetime) -> bool:
        # A day later is a clock that differs across midnight. Further ahead is a clock gone wrong.
        is_settled = self.settled_on in (today, today + timedelta(days=1))
        return not is_settled and self.attempts.may_start(now)

    def settled(self, today: date, now: datetime) -> "Recipient":
        return Recipient(self.name, today, self.attempts.succeeded(now).released())

    def failed(self, error: Undelivered, today: date, now: datetime) -> "Recipient":
        settled_on = today if isinstance(error, Rejected) else self.settled_on
        return Recipient(self.name, settled_on, self.attempts.failed(error, now))


class DeliveryRecords(Protocol):
    """How far delivery has got. It is no part of the record, and only a write changes it."""

    def targets(self) -> dict[str, Webhook]: ...

    def put_target(self, target: Webhook) -> None: ...

    def remove_target(self, name: str) -> None: ...

    def mailboxes(self) -> dict[str, Recipient]:
        """By user."""

    def put_mailbox(self, mailbox: Recipient) -> None: ...

    def channel(self, name: str) -> Recipient:
        """The state of something that the settings name, such as the mail server."""

    def put_channel(self, channel: Recipient) -> None: ...


class LoggedEvent(NamedTuple):
    """An event, with its place and its link in the chain."""

    position: int
    digest: str
    event: Event


class FeedQueries(Protocol):
    def between(
        self, after: int, last: int, topics: Collection[str], limit: int
    ) -> list[LoggedEvent]:
        """The first events of those topics past position `after`, up to position `last`."""

    def latest(self, last: int, topic: str) -> LoggedEvent:
        """The last event of that topic up to position `last`. There must be one."""

    def last_time(self, topics: Collection[str]) -> datetime | None:
        """When the last event of those topics was recorded."""

    def stream(self, id: str) -> list[LoggedEvent]: ...


class Post(Protocol):
    def __call__(self, target: Webhook, id: str, body: str, now: datetime) -> None:
        """Sign one message and send it, or raise `Undelivered`."""


class Mail(NamedTuple):
    id: str
    to: str
    subject: str
    text: str
    at: datetime
    attachment: tuple[str, bytes] | None = None  # a JSON file's name and content


class Appointment(NamedTuple):
    uid: str
    summary: str
    item: DueItem


@dataclass(frozen=True)
class Channels:
    """Without `mail` there is no daily digest. Whatever sends may raise `Undelivered`."""

    posting: Callable[[], AbstractContextManager[Post]]
    mail: Callable[[Mail], None] | None
    calendar: Callable[[str, Iterable[Appointment], datetime], bytes]
    checkpoint_keys: Callable[[], CheckpointKeys]
    checkpoint_destinations: Mapping[str, Callable[[SignedCheckpoint], None]]

"""What notifications need from storage and from the network."""

from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple, Protocol

from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.notifications.attempts import Attempts
from ratingbook.domain.aggregate import Event


class Undelivered(Exception):
    """The receiver did not take it. The text is shown to admins, and holds no secret."""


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


class Mailbox(NamedTuple):
    """A user's digests. `settled_on` is the last day whose digest was sent, or was empty."""

    user: str
    settled_on: date | None = None
    attempts: Attempts = Attempts()


class DeliveryRecords(Protocol):
    """How far delivery has got. It is no part of the record, and only a write changes it."""

    def targets(self) -> dict[str, Webhook]: ...

    def put_target(self, target: Webhook) -> None: ...

    def remove_target(self, name: str) -> None: ...

    def mailboxes(self) -> dict[str, Mailbox]: ...

    def put_mailbox(self, mailbox: Mailbox) -> None: ...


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


class Appointment(NamedTuple):
    uid: str
    summary: str
    item: DueItem


@dataclass(frozen=True)
class Channels:
    """Without `mail` there is no daily digest. It raises `Undelivered` as `Post` does."""

    posting: Callable[[], AbstractContextManager[Post]]
    mail: Callable[[Mail], None] | None
    calendar: Callable[[str, Iterable[Appointment], datetime], bytes]

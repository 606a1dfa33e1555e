"""`book.notifications`: deliver what is waiting, and let others follow the book."""

from collections.abc import Callable
from hashlib import sha256
from typing import Unpack

from pydantic import Field, StrictInt

from ratingbook.application.common.context import Context, Service
from ratingbook.application.common.paging import Page, bad_cursor, one_more, page_of, read_cursor
from ratingbook.application.deadlines.filters import DueQuery
from ratingbook.application.deadlines.service import Deadlines
from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.notifications.delivery import deliver
from ratingbook.application.notifications.digests import Digests
from ratingbook.application.notifications.payloads import PayloadBuilder, event_id
from ratingbook.application.notifications.ports import Appointment, LoggedEvent
from ratingbook.application.notifications.views import Delivery, FeedItem
from ratingbook.application.notifications.webhooks import Webhooks
from ratingbook.application.notifications.wording import headline
from ratingbook.application.publication.allow_list import FEED_TOPICS, has_public_text
from ratingbook.domain.flags import DeadlineFlagged
from ratingbook.domain.values import Value, parse

CALENDAR_DAYS = 366


class _Start(Value):
    after: StrictInt = Field(ge=0, lt=10**15)


class Notifications(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.digests = Digests(context)
        self.webhooks = Webhooks(context)

    def deliver(self, *, should_stop: Callable[[], bool] = lambda: False) -> Delivery:
        """Send the digests, webhook messages and checkpoints that are waiting. Safe at any time.

        A receiver's failure is returned, not raised, and is retried by a later call.
        `should_stop` is asked before each message. With nothing set up this is one small read.
        """
        self._context.actor.require("administer")
        return deliver(self._context, should_stop)

    def can_mail(self) -> bool:
        """Whether a mail server is set. It does not ask whether that server answers."""
        return self._context.channels.mail is not None

    def feed(
        self, *, after: int = 0, limit: int | None = None, cursor: str | None = None
    ) -> Page[FeedItem]:
        """The events past position `after`, as they were recorded. The allow-list says which."""
        start = max(parse(_Start, {"after": after}, "The query").after, _position(cursor))
        with self._context.reading() as session:
            end, payloads = session.db.events.head().position, PayloadBuilder(session)
            found = session.db.feed.between(
                start, end, FEED_TOPICS, min(one_more(limit) or end, end)
            )
            items = [_feed_item(payloads, logged) for logged in found]
        return page_of(items, limit, lambda item: [str(item.position)])

    def calendar(self, **query: Unpack[DueQuery]) -> bytes:
        """What `deadlines.due` lists, as an iCalendar file. By default it looks a year ahead."""
        if query.get("within") is None:
            query["within"] = CALENDAR_DAYS
        items = Deadlines(self._context).due(**query).items
        with self._context.reading() as session:
            book, name = session.db.events.digest_at(1), session.agency.name
        return self._context.channels.calendar(
            f"{name}: rating deadlines" if name else "Rating deadlines",
            (Appointment(_uid(book, item), headline(item), item) for item in items),
            self._context.clock(),
        )


def _position(cursor: str | None) -> int:
    (position,) = read_cursor(cursor, 1) or ["0"]
    if not (position.isascii() and position.isdecimal() and len(position) <= 15):
        raise bad_cursor()
    return int(position)


def _feed_item(payloads: PayloadBuilder, logged: LoggedEvent) -> FeedItem:
    event = logged.event
    about = (
        event.target
        if isinstance(event, DeadlineFlagged)
        else event.originator_id.partition(":")[2]
    )
    return FeedItem(
        id=event_id(logged),
        position=logged.position,
        type=event.TOPIC,
        recorded_at=event.timestamp,
        actor=event.actor,
        rationale=event.rationale if has_public_text(event) else None,
        about=about or None,
        **dict(payloads.facts(logged)),
    )


def _uid(book: str | None, item: DueItem) -> str:
    """Whatever owes it has one deadline of a kind, so its entry moves with the date."""
    key = f"{book}\n{item.target}\n{item.kind}"
    return f"{sha256(key.encode()).hexdigest()[:32]}@ratingbook"

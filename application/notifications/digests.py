"""`book.notifications.digests`: each person's deadlines, by e-mail, once a day."""

import secrets
from collections.abc import Callable, Iterator
from datetime import date
from hashlib import sha256

from ratingbook.application.common.context import Context, Service
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.deadlines.filters import DueQuery
from ratingbook.application.deadlines.service import Deadlines
from ratingbook.application.notifications.ports import Mail, Mailbox, Undelivered
from ratingbook.application.notifications.views import Digest, Failure, Health, RecipientView
from ratingbook.application.notifications.wording import digest_text
from ratingbook.domain.errors import NotFound, did_you_mean
from ratingbook.domain.people.user import User

MOST_LISTED = 200


class Digests(Service):
    def preview(self, user: str) -> Digest:
        """What that user would be sent now. It sends nothing, and needs no mail server."""
        self._context.actor.require("supervise")
        name = clean(user)
        with self._context.reading() as session:
            if not (found := session.load(User, name)).active:
                hint = did_you_mean(name, (each.key for each in _recipients(session)))
                raise NotFound(f"There is no active user {name}.", hint or "Add the user first.")
        return compose(self._context, found, self._context.today())

    def list(self, *, limit: int | None = None, cursor: str | None = None) -> Page[RecipientView]:
        """Every active user with an e-mail address, and how their last digest fared."""
        self._context.actor.require("supervise")
        with self._context.reading() as session:
            views = [
                RecipientView(
                    user=user.key,
                    email=user.email or "",
                    enabled=self._context.channels.mail is not None,
                    settled_on=box.settled_on,
                    **dict(Health.model_validate(box.attempts, from_attributes=True)),
                )
                for user, box in _with_mailboxes(session)
            ]
        return page_in(views, limit, cursor, lambda view: view.user)


class DigestSender:
    """One round of digests. As with webhooks, no transaction is open while mail is sent."""

    def __init__(self, context: Context, should_stop: Callable[[], bool]) -> None:
        self._context, self._should_stop = context, should_stop
        self._holder = secrets.token_hex(8)
        self.sent = 0
        self.failures: list[Failure] = []

    def run(self) -> None:
        send, config = self._context.channels.mail, self._context.config
        now = self._context.clock().astimezone(config.timezone)
        if send is None or now.hour < config.digest_hour:
            return
        with self._context.reading() as session:
            waiting = [u for u, box in _with_mailboxes(session) if self._is_owed(box, now.date())]
        for user in waiting:
            if self._should_stop():
                return
            self._serve(user, now.date(), send)

    def _is_owed(self, box: Mailbox, today: date) -> bool:
        settled = box.settled_on is not None and box.settled_on >= today
        return not settled and box.attempts.may_start(self._context.clock())

    def _serve(self, user: User, today: date, send: Callable[[Mail], None]) -> None:
        digest = compose(self._context, user, today)
        with self._context.store.writing() as db:
            box = db.deliveries.mailboxes().get(user.key, Mailbox(user.key))
            if not self._is_owed(box, today):
                return
            if not digest.deadlines:
                db.deliveries.put_mailbox(Mailbox(user.key, today, box.attempts.cleared()))
                return
            held = box.attempts.held(self._holder, now := self._context.clock())
            db.deliveries.put_mailbox(box._replace(attempts=held))
            id = sha256(f"{db.events.digest_at(1)}\n{user.key}\n{today}".encode()).hexdigest()[:32]
        try:
            send(Mail(id, digest.email or "", digest.subject, digest.text, now))
        except Undelivered as error:
            box = box._replace(attempts=held.failed(str(error), self._context.clock()))
            retry_at = box.attempts.retry_at
            self.failures.append(
                Failure(channel="digest", name=user.key, error=str(error), retry_at=retry_at)
            )
        else:
            box = Mailbox(user.key, today, held.succeeded(now).released())
            self.sent += 1
        with self._context.store.writing() as db:
            if db.deliveries.mailboxes()[user.key].attempts.holder == self._holder:
                db.deliveries.put_mailbox(box)


def compose(context: Context, user: User, today: date) -> Digest:
    """Compliance gets every deadline; anyone else those of the ratings they last acted on."""
    deadlines, within = Deadlines(context), context.config.digest_days
    query = DueQuery(as_of=today, analyst=None if user.role == "compliance" else user.key)
    overdue = sum(deadlines.count(**query | DueQuery(overdue=True)).values())
    query["within"] = within
    total = sum(deadlines.count(**query).values())
    items = deadlines.due(limit=MOST_LISTED, **query).items
    return Digest(
        user=user.key,
        email=user.email,
        deadlines=total,
        subject=f"Rating deadlines, {today}: {overdue:,} overdue, {total - overdue:,} coming up",
        text=digest_text(items, total, today, within),
    )


def _recipients(session: ReadSession) -> Iterator[User]:
    users = (session.load(User, name) for name in session.db.events.keys(User))
    return (user for user in users if user.active and user.email)


def _with_mailboxes(session: ReadSession) -> Iterator[tuple[User, Mailbox]]:
    boxes = session.db.deliveries.mailboxes()
    return ((user, boxes.get(user.key, Mailbox(user.key))) for user in _recipients(session))

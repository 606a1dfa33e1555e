"""`book.notifications.digests`: each person's deadlines, by e-mail, once a day."""

import secrets
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from hashlib import sha256

from ratingbook.application.access.actor import ANY_READER, Actor
from ratingbook.application.common.context import Context, Service
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.deadlines.filters import DueQuery
from ratingbook.application.deadlines.service import Deadlines
from ratingbook.application.notifications.attempts import LONG_LEASE, MailServerDown, Undelivered
from ratingbook.application.notifications.ports import Mail, Recipient
from ratingbook.application.notifications.views import Digest, Failure, Health, RecipientView
from ratingbook.application.notifications.wording import digest_text
from ratingbook.domain.errors import NotFound, did_you_mean
from ratingbook.domain.people.user import User

MOST_LISTED = 200
_MAIL_SERVER = "mail server"


class Digests(Service):
    def preview(self, user: str) -> Digest:
        """What that user would be sent now. It sends nothing, and needs no mail server."""
        self._context.actor.require("supervise")
        name = clean(user)
        with self._context.reading() as session:
            if not (found := session.load(User, name)).active:
                hint = did_you_mean(name, (each.key for each in _recipients(session)))
                raise NotFound(f"There is no active user {name}.", hint or "Add the user first.")
        is_own = found.key == self._context.actor.name
        return compose(self._context, found, self._context.today(), for_owner=is_own)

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
                    **Health.fields_of(box.attempts),
                )
                for user, box in _with_mailboxes(session)
            ]
        return page_in(views, limit, cursor, lambda view: view.user)


class DigestSender:
    """One round of digests, one mail at a time. No transaction is open while mail is sent."""

    def __init__(
        self, context: Context, users: list[User], should_stop: Callable[[], bool]
    ) -> None:
        self._context, self._users, self._should_stop = context, users, should_stop
        self._holder = secrets.token_hex(8)
        self.sent = 0
        self.failures: list[Failure] = []

    @classmethod
    def waiting(cls, context: Context, should_stop: Callable[[], bool]) -> list["DigestSender"]:
        """One, if any user is owed a digest and the mail server may be tried now."""
        now = context.clock().astimezone(context.config.timezone)
        if context.channels.mail is None or now.hour < context.config.digest_hour:
            return []
        with context.reading() as session:
            if not session.db.deliveries.channel(_MAIL_SERVER).attempts.may_start(now):
                return []
            users = [user for user, box in _with_mailboxes(session) if box.is_owed(now.date(), now)]
        return [cls(context, users, should_stop)] if users else []

    def run(self) -> None:
        for user in self._users:
            if self._should_stop() or not self._serve(user, self._context.today()):
                return

    def _serve(self, user: User, today: date) -> bool:
        """Returns whether to go on with the next user."""
        context, digest = self._context, compose(self._context, user, today, for_owner=True)
        with context.store.writing() as db:
            server = db.deliveries.channel(_MAIL_SERVER)
            box = db.deliveries.mailboxes().get(user.key, Recipient(user.key))
            if not server.attempts.may_start(now := context.clock()):
                return False
            if not box.is_owed(today, now):
                return True
            if not digest.deadlines:
                db.deliveries.put_mailbox(Recipient(user.key, today, box.attempts.cleared()))
                return True
            held = server.attempts.held(self._holder, now, LONG_LEASE)
            db.deliveries.put_channel(server._replace(attempts=held))
            id = sha256(f"{db.events.digest_at(1)}\n{user.key}\n{today}".encode()).hexdigest()[:32]
        error = self._send(Mail(id, digest.email or "", digest.subject, digest.text, now))
        now = context.clock()
        if error:
            box = box.failed(error, today, now)
        elif compose(context, user, today, for_owner=False).deadlines:
            box = box.settled(today, now)
        else:  # it was about cases alone, so admins must not learn that it was sent
            box = Recipient(user.key, today, box.attempts.cleared())
        is_down = isinstance(error, MailServerDown)
        attempts = held.failed(error, now) if error and is_down else held.cleared().released()
        if error:
            self.failures.append(Failure.of("digest", user.key, box.attempts))
        with context.store.writing() as db:
            if db.deliveries.channel(_MAIL_SERVER).attempts.holder == self._holder:
                db.deliveries.put_channel(server._replace(attempts=attempts))
                db.deliveries.put_mailbox(box)
        return not is_down

    def _send(self, mail: Mail) -> Undelivered | None:
        assert self._context.channels.mail
        try:
            self._context.channels.mail(mail)
        except Undelivered as error:
            return error
        self.sent += 1
        return None


def compose(context: Context, user: User, today: date, *, for_owner: bool) -> Digest:
    """Compliance gets every deadline; anyone else those of the ratings they last acted on.

    Only its owner learns of a confidential case, and even then mail gives no more than its id.
    """
    reader = Actor.with_roles(user.key, user.roles) if for_owner else ANY_READER
    deadlines, within = Deadlines(replace(context, actor=reader)), context.config.digest_days
    query = DueQuery(as_of=today, analyst=None if "compliance" in user.roles else user.key)
    overdue = sum(deadlines.count(**query | DueQuery(overdue=True)).values())
    query["within"] = within
    total = sum(deadlines.count(**query).values())
    hidden = dict.fromkeys(["subject", "subject_name", "analyst", "detail"])
    items = [
        item.model_copy(update=hidden) if item.case else item
        for item in deadlines.due(limit=MOST_LISTED, **query).items
    ]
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


def _with_mailboxes(session: ReadSession) -> Iterator[tuple[User, Recipient]]:
    boxes = session.db.deliveries.mailboxes()
    return ((user, boxes.get(user.key, Recipient(user.key))) for user in _recipients(session))

"""`book.sessions`: who is signed in to the console.

A session stands for an API token, and is looked up through that token every time. So it ends
when the token or its user is revoked, and always has the user's present role.
"""

import secrets
from datetime import datetime, timedelta

from ratingbook.application.access.credentials import (
    live_credential,
    require_credential,
    token_digest,
)
from ratingbook.application.access.ports import Credential, Purpose
from ratingbook.application.common.context import Service
from ratingbook.application.common.ports import Snapshot, Transaction
from ratingbook.domain.agency import AgencyNamed
from ratingbook.domain.errors import NotFound, Refusal, Rule, Unauthenticated
from ratingbook.domain.people.names import DEMO_MAKER as DEMO_MAKER
from ratingbook.domain.people.user import USER_RULES, User
from ratingbook.domain.values import Value

LIFETIME = timedelta(hours=12)
DEMO_ONLY = Rule("demo-book-only", USER_RULES)
SENT_ONCE = Rule("form-sent-once", USER_RULES)


class Secret(Value):
    """The only time that it is seen: the book keeps its hash."""

    secret: str
    expires_at: datetime


class Sessions(Service):
    def start(self, token: str) -> Secret:
        """Sign in with an API token."""
        return self._start(token_digest(token.strip()))

    def resume(self, secret: str) -> Credential:
        """Whose session this is."""
        now = self._context.clock()
        with self._context.store.reading() as db:
            token = db.sessions.token_behind(token_digest(secret), "session", now)
            credential = live_credential(db, token, now) if token else None
        if credential is None:
            raise _ended()
        return credential

    def end(self, secret: str) -> None:
        with self._context.store.writing() as db:
            db.sessions.remove(token_digest(secret))

    def spend(self, secret: str, form: str) -> None:
        """Let a session send each form once, for the steps that take no idempotency key."""
        digest, now = token_digest(f"{secret} {form}"), self._context.clock()
        with self._context.store.writing() as db:
            token = db.sessions.token_behind(token_digest(secret), "session", now)
            if token is None:
                raise _ended()
            if db.sessions.token_behind(digest, "form", now):
                raise Refusal(
                    SENT_ONCE,
                    "This form was sent already, so nothing more was recorded.",
                    "Look at the record first. Send it again only if it is missing there.",
                )
            db.sessions.remove_expired(now)
            db.sessions.add(digest, "form", token, now + LIFETIME)

    def is_demo(self) -> bool:
        """Whether the demo made this book. Its first event says so, and no later one can."""
        with self._context.store.reading() as db:
            return _is_demo(db)

    def issue_demo_link(self) -> Secret:
        """The secret of a link that signs in as the demo's admin, until it expires."""
        with self._context.writing("administer") as uow:
            if not _is_demo(uow.db):
                raise Refusal(
                    DEMO_ONLY,
                    "Cannot make a sign-in link: this is not a demo book.",
                    "Sign in with a token from `ratingbook user add`.",
                )
            users = (uow.load(User, name) for name in uow.db.events.keys(User))
            tokens = [t for user in users if "admin" in user.roles for t in user.tokens.values()]
            if not tokens:
                raise NotFound("The demo has no admin with a token.", "Make a new demo book.")
            return self._issue(uow.db, "link", tokens[0].digest)

    def start_from_link(self, secret: str) -> Secret:
        with self._context.store.reading() as db:
            token = db.sessions.token_behind(token_digest(secret), "link", self._context.clock())
        if token is None:
            raise Unauthenticated(
                "That link has expired, or is for another book.",
                "Run `ratingbook demo` for a new one, or sign in with a token.",
            )
        return self._start(token)

    def _start(self, token: str) -> Secret:
        with self._context.store.reading() as db:  # a stranger must not get the write lock
            require_credential(db, token, self._context.clock())
        with self._context.store.writing() as db:
            return self._issue(db, "session", token)

    def _issue(self, db: Transaction, purpose: Purpose, token: str) -> Secret:
        now = self._context.clock()
        issued = Secret(secret=secrets.token_urlsafe(32), expires_at=now + LIFETIME)
        db.sessions.remove_expired(now)
        db.sessions.add(token_digest(issued.secret), purpose, token, issued.expires_at)
        return issued


def _is_demo(db: Snapshot) -> bool:
    first = db.events.after(0, 1)
    return any(isinstance(event, AgencyNamed) and event.actor == DEMO_MAKER for _, event in first)


def _ended() -> Unauthenticated:
    return Unauthenticated("Your session has ended.", "Sign in again.")

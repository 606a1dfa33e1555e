"""`book.sessions`: who is signed in to the console.

A session stands for a token or a linked identity, and is looked up through that every time. So it
ends when that expires or is revoked, or its user is, and always has the user's present roles.
"""

import secrets
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from ratingbook.application.access.actor import Actor
from ratingbook.application.access.credentials import (
    live_credential,
    require_credential,
    token_digest,
)
from ratingbook.application.access.ports import Credential, Purpose
from ratingbook.application.access.single_sign_on import GroupsByRole, Person, turned_away, user_for
from ratingbook.application.access.users import all_users
from ratingbook.application.common.context import Service
from ratingbook.application.common.ports import Snapshot, Transaction
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.agency import AgencyNamed
from ratingbook.domain.errors import NotFound, Refusal, Rule, Unauthenticated
from ratingbook.domain.people.names import DEMO_MAKER, SINGLE_SIGN_ON
from ratingbook.domain.people.user import IDENTITY, USER_RULES, User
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

    def start_for(self, person: Person, groups: GroupsByRole) -> Secret:
        """Sign in someone whom the identity provider has just vouched for."""
        context = replace(self._context, actor=Actor.holder(SINGLE_SIGN_ON))
        with context.writing("administer") as uow:
            if (user := user_for(uow, person, groups)).active:
                return self._issue(uow.db, "session", user.credentials[IDENTITY])
        raise turned_away(person, "your access has ended")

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
            _require_demo(uow.db, "make a sign-in link")
            for user, token in self._demo_tokens(uow):
                if "admin" in user.roles:
                    return self._issue(uow.db, "link", token)
            raise NotFound("The demo has no admin with a token.", "Make a new demo book.")

    def demo_users(self) -> list[str]:
        """Those whom a visitor to the demo can become. In any other book, nobody."""
        with self._context.reading() as session:
            found = self._demo_tokens(session) if _is_demo(session.db) else ()
            return [*dict.fromkeys(user.key for user, _ in found)]

    def switch_demo_user(self, secret: str, name: str) -> Secret:
        """In the demo only: exchange a live session for one of another user."""
        self.resume(secret)
        with self._context.writing("read") as uow:
            _require_demo(uow.db, "switch user")
            for user, token in self._demo_tokens(uow):
                if user.key == name:
                    uow.db.sessions.remove(token_digest(secret))
                    return self._issue(uow.db, "session", token)
            raise NotFound(f"The demo has no user {name} with a token.", "Choose another.")

    def _demo_tokens(self, session: ReadSession) -> Iterator[tuple[User, str]]:
        now = self._context.clock()
        for user in all_users(session):
            for token in user.tokens.values():
                if token.expires_at is None or now < token.expires_at:
                    yield user, token.digest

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


def _require_demo(db: Snapshot, what: str) -> None:
    if not _is_demo(db):
        raise Refusal(
            DEMO_ONLY,
            f"Cannot {what}: this is not a demo book.",
            "Sign in with a token from `ratingbook user add`.",
        )


def _ended() -> Unauthenticated:
    return Unauthenticated("Your session has ended.", "Sign in again.")

"""`book.sessions`: who is signed in to the console.

A session stands for an API token, and is looked up through that token every time. So it ends
when the token or its user is revoked, and always has the user's present role.
"""

import secrets
from datetime import datetime, timedelta

from ratingbook.application.context import Service
from ratingbook.application.ports import Bearer, Transaction
from ratingbook.application.session_ports import Purpose
from ratingbook.application.users import token_digest
from ratingbook.domain.errors import NotFound, Refusal, Rule, Unauthenticated
from ratingbook.domain.users import User
from ratingbook.domain.values import Value

LIFETIME = timedelta(hours=12)
DEMO_ONLY = Rule("demo-book-only", "ratingbook's rules on users")


class Secret(Value):
    """The only time that it is seen: the book keeps its hash."""

    secret: str
    expires_at: datetime


class Sessions(Service):
    def start(self, token: str) -> Secret:
        """Sign in with an API token."""
        return self._start(token_digest(token.strip()))

    def resume(self, secret: str) -> Bearer:
        """Whose session this is."""
        with self._context.store.reading() as db:
            token = db.sessions.token_behind(token_digest(secret), "session", self._context.clock())
            bearer = db.bearer_of(token) if token else None
        if bearer is None:
            raise Unauthenticated("Your session has ended.", "Sign in again.")
        return bearer

    def end(self, secret: str) -> None:
        with self._context.store.writing() as db:
            db.sessions.remove(token_digest(secret))

    def mark_as_demo(self) -> None:
        """Let links sign people in. Only a book with nothing on record can become a demo."""
        with self._context.writing(create=True) as work:
            if work.db.events.head().position:
                raise Refusal(
                    DEMO_ONLY,
                    "Cannot make a demo of a book that holds a record.",
                    "Start the demo in a new file.",
                )
            work.db.sessions.mark_as_demo(work.stamp.at)

    def is_demo(self) -> bool:
        with self._context.store.reading() as db:
            return db.sessions.is_demo()

    def issue_demo_link(self) -> Secret:
        """The secret of a link that signs in as the demo's admin, until it expires."""
        with self._context.writing() as work:
            if not work.db.sessions.is_demo():
                raise Refusal(
                    DEMO_ONLY,
                    "Cannot make a sign-in link: this is not a demo book.",
                    "Sign in with a token from `ratingbook user add`.",
                )
            users = (work.load(User, name) for name in work.db.events.keys(User))
            tokens = [t for user in users if user.role == "admin" for t in user.tokens.values()]
            if not tokens:
                raise NotFound("The demo has no admin with a token.", "Make a new demo book.")
            return self._issue(work.db, "link", tokens[0].digest)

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
            if db.bearer_of(token) is None:
                raise Unauthenticated(
                    "That token is unknown or revoked.", "Ask an admin for a new one."
                )
        with self._context.store.writing() as db:
            return self._issue(db, "session", token)

    def _issue(self, db: Transaction, purpose: Purpose, token: str) -> Secret:
        now = self._context.clock()
        issued = Secret(secret=secrets.token_urlsafe(32), expires_at=now + LIFETIME)
        db.sessions.remove_expired(now)
        db.sessions.add(token_digest(issued.secret), purpose, token, issued.expires_at)
        return issued

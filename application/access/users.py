"""`book.users`: who may use the service, and with which tokens."""

import secrets
from datetime import datetime
from hashlib import sha256
from typing import Annotated

from pydantic import Field, StringConstraints

from ratingbook.application.access.ports import Bearer
from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.domain.errors import InvalidInput, NotFound, Unauthenticated, did_you_mean
from ratingbook.domain.people.user import User
from ratingbook.domain.values import Name, Value, parse
from ratingbook.domain.vocabulary import Role

_ADDRESS = r"^[A-Za-z0-9._%+'-]+@[A-Za-z0-9.-]+$"
Email = Annotated[str, StringConstraints(max_length=254, pattern=_ADDRESS)]
EmailOrEmpty = Annotated[str, StringConstraints(max_length=254, pattern=f"^$|{_ADDRESS}")]


class NewUser(Value):
    name: Name
    role: Role
    email: Email | None = Field(None, description="Where the daily digest goes.")


class UserChange(Value):
    role: Role | None = None
    email: EmailOrEmpty | None = Field(None, description="An empty one removes it.")


class IssuedToken(Value):
    """The only time that the token itself is seen: the book keeps its hash."""

    user: str
    role: Role
    token: str
    token_id: str


class TokenView(Value):
    id: str
    issued_at: datetime


class UserView(Value):
    name: str
    role: Role
    email: str | None
    active: bool
    tokens: list[TokenView]


class Users(Service):
    """Only an admin manages users."""

    def add(self, name: str, *, role: Role, email: str | None = None) -> IssuedToken:
        new = parse(NewUser, {"name": name, "role": role, "email": email}, "The user")
        with self._context.writing("administer", create=True) as uow:
            user = uow.load(User, new.name)
            user.add(new.role, new.email, uow.stamp)
            return _issue(uow, user)

    def change(self, name: str, *, role: Role | None = None, email: str | None = None) -> UserView:
        change = parse(UserChange, {"role": role, "email": email}, "The change")
        if change == UserChange():
            raise InvalidInput(
                "The change names nothing to change.", "Give a `role` or an `email`."
            )
        with self._context.writing("administer") as uow:
            (user := _find(uow, name)).change(change.role, change.email, uow.stamp)
            return _view(user)

    def issue_token(self, name: str) -> IssuedToken:
        with self._context.writing("administer") as uow:
            return _issue(uow, _find(uow, name))

    def revoke_token(self, name: str, token_id: str) -> UserView:
        with self._context.writing("administer") as uow:
            (user := _find(uow, name)).revoke_token(token_id, uow.stamp)
            return _view(user)

    def revoke(self, name: str) -> UserView:
        """End the user's access, and every token, at once."""
        with self._context.writing("administer") as uow:
            (user := _find(uow, name)).revoke(uow.stamp)
            return _view(user)

    def list(self, *, limit: int | None = None, cursor: str | None = None) -> Page[UserView]:
        self._context.actor.require("administer")
        with self._context.reading() as session:
            users = [_view(session.load(User, name)) for name in session.db.events.keys(User)]
        return page_in(users, limit, cursor, lambda user: user.name)

    def authenticate(self, token: str) -> Bearer:
        """Whose token this is."""
        with self._context.store.reading() as snapshot:
            bearer = snapshot.bearer_of(token_digest(token))
        if bearer is None:
            raise Unauthenticated(
                "That token is unknown or revoked.", "Ask an admin for a new one."
            )
        return bearer


def token_digest(token: str) -> str:
    """A token is 256 random bits, so a plain hash is as strong as a slow one."""
    return sha256(token.encode(errors="replace")).hexdigest()


def _issue(uow: UnitOfWork, user: User) -> IssuedToken:
    token, token_id = f"rb_{secrets.token_urlsafe(32)}", secrets.token_hex(4)
    user.issue_token(token_id, token_digest(token), uow.stamp)
    assert user.role is not None
    return IssuedToken(user=user.key, role=user.role, token=token, token_id=token_id)


def _find(session: ReadSession, name: str) -> User:
    if not (user := session.load(User, clean(name))).exists:
        hint = did_you_mean(name, session.db.events.keys(User))
        raise NotFound(f"There is no user {name}.", hint or "Add the user first.")
    return user


def _view(user: User) -> UserView:
    assert user.role is not None
    tokens = [TokenView(id=id, issued_at=each.timestamp) for id, each in user.tokens.items()]
    return UserView(
        name=user.key, role=user.role, email=user.email, active=user.active, tokens=tokens
    )

"""`book.users`: who may use the service, in which roles and with which tokens."""

import secrets
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta

from ratingbook.application.access.credentials import require_credential, token_digest
from ratingbook.application.access.ports import Bearer, Credential
from ratingbook.application.access.user_requests import Identity, NewToken, NewUser, UserChange
from ratingbook.application.access.user_views import (
    Colleague,
    GrantView,
    IssuedToken,
    UserView,
    grant_views,
    user_view,
)
from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.domain.errors import Fault, InvalidInput, NotFound, Refusal, did_you_mean
from ratingbook.domain.people.permissions import in_order, main_role
from ratingbook.domain.people.user import LAST_ADMIN, Profile, User
from ratingbook.domain.subjects.subject import ID_TAKEN
from ratingbook.domain.values import parse
from ratingbook.domain.vocabulary import Role

Expiry = datetime | date | str | None


class Users(Service):
    """Only an admin manages users."""

    def add(
        self,
        name: str,
        *,
        role: Role | None = None,
        roles: Iterable[Role] | None = None,
        title: str | None = None,
        email: str | None = None,
        expires: Expiry = None,
    ) -> IssuedToken:
        """Add a user with a first token, which stops working at `expires`."""
        given = {"role": role, "roles": roles, "title": title, "email": email, "expires": expires}
        new = parse(NewUser, {"name": name, **given}, "The user")
        expires_at = self._expiry(new.expires)
        with self._context.writing("administer", create=True) as uow:
            return _issue(uow, _add(uow, new), expires_at)

    def add_without_token(
        self,
        name: str,
        *,
        roles: Iterable[Role],
        title: str | None = None,
        email: str | None = None,
    ) -> UserView:
        """Add a user who will come in through single sign-on."""
        given = {"name": name, "roles": roles, "title": title, "email": email}
        new = parse(NewUser, given, "The user")
        with self._context.writing("administer", create=True) as uow:
            return user_view(_add(uow, new))

    def change(
        self,
        name: str,
        *,
        role: Role | None = None,
        roles: Iterable[Role] | None = None,
        title: str | None = None,
        email: str | None = None,
    ) -> UserView:
        """`role` or `roles` replaces all the user's roles. What is left out stays."""
        given = {"role": role, "roles": roles, "title": title, "email": email}
        change = parse(UserChange, given, "The change")
        if change == UserChange():
            raise InvalidInput(
                "The change names nothing to change.", "Give `roles`, a `title` or an `email`."
            )
        with self._context.writing("administer") as uow:
            user = find_user(uow, name)
            profile = Profile(
                change.given_roles or user.roles,
                user.email if change.email is None else change.email or None,
                user.title if change.title is None else change.title or None,
            )
            warnings = [] if "admin" in profile.roles else _check_last_admin(uow, user)
            user.change(profile, uow.stamp)
            return user_view(user, warnings)

    def issue_token(self, name: str, *, expires: Expiry = None) -> IssuedToken:
        expires_at = self._expiry(parse(NewToken, {"expires": expires}, "The token").expires)
        with self._context.writing("administer") as uow:
            return _issue(uow, find_user(uow, name), expires_at)

    def revoke_token(self, name: str, token_id: str) -> UserView:
        with self._context.writing("administer") as uow:
            (user := find_user(uow, name)).revoke_token(token_id, uow.stamp)
            return user_view(user)

    def link_identity(self, name: str, *, issuer: str, subject: str) -> UserView:
        """Let this person sign in as the user, in place of anyone linked before."""
        person = parse(Identity, {"issuer": issuer, "subject": subject}, "The identity")
        with self._context.writing("administer") as uow:
            user = find_user(uow, name)
            for other in all_users(uow):
                if other.has_identity(person.issuer, person.subject):
                    raise Refusal(
                        ID_TAKEN,
                        f"Cannot link {person.subject}: that person is the user {other.key}.",
                        f"Unlink {other.key} first.",
                    )
            user.link_identity(person.issuer, person.subject, uow.stamp)
            return user_view(user)

    def unlink_identity(self, name: str) -> UserView:
        """End the sessions that single sign-on gave the user, and forget who they are there."""
        with self._context.writing("administer") as uow:
            (user := find_user(uow, name)).unlink_identity(uow.stamp)
            return user_view(user)

    def revoke(self, name: str) -> UserView:
        """End the user's access, and every token, at once."""
        with self._context.writing("administer") as uow:
            warnings = _check_last_admin(uow, user := find_user(uow, name))
            user.revoke(uow.stamp)
            return user_view(user, warnings)

    def get(self, name: str) -> UserView:
        self._context.actor.require("administer")
        with self._context.reading() as session:
            return user_view(find_user(session, name))

    def colleagues(self, *, role: Role | None = None) -> Sequence[Colleague]:
        """The active users, or those with one role. Any user may ask, to pick a committee."""
        with self._context.reading() as session:
            return [
                Colleague(name=user.key, roles=[*in_order(user.roles)], title=user.title)
                for user in all_users(session)
                if user.active and (role is None or role in user.roles)
            ]

    def grants(self, *, limit: int | None = None, cursor: str | None = None) -> Page[GrantView]:
        """For compliance, newest first: each way in which one person gave another access."""
        self._context.actor.require("supervise")
        with self._context.reading() as session:
            views = [
                view
                for user in all_users(session)
                for grant in user.grants
                for view in grant_views(user.key, grant)
            ]
        views.sort(key=lambda view: view.at)
        return page_in(views[::-1], limit, cursor, lambda view: view.id)

    def list(self, *, limit: int | None = None, cursor: str | None = None) -> Page[UserView]:
        self._context.actor.require("administer")
        with self._context.reading() as session:
            users = [user_view(user) for user in all_users(session)]
        return page_in(users, limit, cursor, lambda user: user.name)

    def identify(self, token: str) -> Credential:
        """Whose token this is, with all their roles."""
        with self._context.store.reading() as db:
            return require_credential(db, token_digest(token), self._context.clock())

    def authenticate(self, token: str) -> Bearer:
        """Whose token this is, with their main role only."""
        found = self.identify(token)
        return Bearer(found.user, found.role, found.id)

    def _expiry(self, expires: datetime | date | None) -> datetime | None:
        if expires is None:
            return None
        if not isinstance(expires, datetime):
            expires = datetime.combine(expires + timedelta(days=1), time.min)
        if expires.tzinfo is None:
            expires = expires.replace(tzinfo=self._context.config.timezone)
        if expires <= self._context.clock():
            raise InvalidInput(
                "The token would have expired already.",
                "Give a later time, or none for a token that does not expire.",
                [Fault("expires", "must be in the future")],
            )
        return expires.astimezone(UTC)


def all_users(session: ReadSession) -> list[User]:
    return [*session.load_each(User, session.db.events.keys(User))]


def find_user(session: ReadSession, name: str) -> User:
    if not (user := session.load(User, clean(name))).exists:
        hint = did_you_mean(name, session.db.events.keys(User))
        raise NotFound(f"There is no user {name}.", hint or "Add the user first.")
    return user


def _add(uow: UnitOfWork, new: NewUser) -> User:
    user = uow.load(User, new.name)
    user.add(Profile(new.given_roles, new.email, new.title), uow.db.events.keys(User), uow.stamp)
    return user


def _issue(uow: UnitOfWork, user: User, expires_at: datetime | None) -> IssuedToken:
    token, token_id = f"rb_{secrets.token_urlsafe(32)}", secrets.token_hex(4)
    user.issue_token(token_id, token_digest(token), expires_at, uow.stamp)
    return IssuedToken(
        user=user.key,
        role=main_role(user.roles),
        roles=[*in_order(user.roles)],
        token=token,
        token_id=token_id,
        expires_at=expires_at,
    )


def _check_last_admin(session: ReadSession, leaving: User) -> list[str]:
    """Refuse a user who would lock every admin out. Whoever holds the database can always add
    another, and may need to remove the only one, so they are only warned."""
    admins = [user.key for user in all_users(session) if user.active and "admin" in user.roles]
    if admins != [leaving.key]:
        return []
    if session.actor.roles:
        raise Refusal(
            LAST_ADMIN,
            f"Cannot remove {leaving.key} as an admin: there is no other.",
            "Give another user the role admin first.",
        )
    return ["The book now has no admin. Add one with `ratingbook user add NAME --role admin`."]

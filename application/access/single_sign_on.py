"""Which user a person is, once an identity provider has vouched for them.

Users whom an admin added have the roles that an admin gives. Users whom a group added follow
their groups, at each sign-in.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress

from pydantic import Field, TypeAdapter, ValidationError

from ratingbook.application.access.user_requests import Email, Identity
from ratingbook.application.access.users import all_users
from ratingbook.application.common.unit_of_work import UnitOfWork
from ratingbook.domain.errors import Refusal, Unauthenticated
from ratingbook.domain.people.names import SINGLE_SIGN_ON
from ratingbook.domain.people.user import Profile, User
from ratingbook.domain.values import Name
from ratingbook.domain.vocabulary import Role

GroupsByRole = Mapping[Role, Collection[str]]


class Person(Identity):
    email: Name | None = None
    email_verified: bool | None = Field(None, description="None if the provider does not say.")
    username: Name | None = None
    groups: list[str] = Field(default_factory=list)


def user_for(uow: UnitOfWork, person: Person, groups: GroupsByRole) -> User:
    """Link, add or update their user, or refuse. One who has lost their last group comes back
    revoked, so that the caller can save that before turning them away."""
    roles = frozenset(role for role, names in groups.items() if {*names} & {*person.groups})
    users = all_users(uow)
    for user in users:
        if user.has_identity(person.issuer, person.subject):
            if groups and user.added_by == SINGLE_SIGN_ON:
                _follow_groups(uow, user, person, roles)
            return user
    address = (person.email or "").lower()
    holders = [user for user in users if address and (user.email or "").lower() == address]
    if person.email_verified is False or (holders and not person.email_verified):
        raise turned_away(person, "the identity provider has not verified your address")
    user = _holder(person, holders) if holders else _add(uow, person, roles)
    user.link_identity(person.issuer, person.subject, uow.stamp)
    return user


def turned_away(person: Person, cause: str) -> Unauthenticated:
    return Unauthenticated(
        f"You cannot use this book: {cause}.",
        f"Ask an admin, and give them your subject at the identity provider: {person.subject}",
    )


def _follow_groups(uow: UnitOfWork, user: User, person: Person, roles: frozenset[Role]) -> None:
    profile = user.profile._replace(roles=roles)
    if not user.active:
        if roles and user.revoked_by == SINGLE_SIGN_ON:  # no group undoes an admin's revocation
            user.add(profile, (), uow.stamp)
            user.link_identity(person.issuer, person.subject, uow.stamp)
    elif not roles:
        user.revoke(uow.stamp)
    elif roles != user.roles:
        user.change(profile, uow.stamp)


def _holder(person: Person, holders: list[User]) -> User:
    """An address can pass to another person, so it never moves a link that exists."""
    active = [user for user in holders if user.active]
    if len(active) != 1 or active[0].identity:
        raise turned_away(person, "your address does not lead to one user who is free to be linked")
    return active[0]


def _add(uow: UnitOfWork, person: Person, roles: frozenset[Role]) -> User:
    if not roles:
        raise turned_away(person, "no user is linked to you, and none of your groups gives a role")
    verified = person.email if person.email_verified else None
    name = verified or person.username or person.subject
    user = uow.load(User, name)
    if not user.exists and not uow.db.ratings.has_acted(name):
        with suppress(Refusal):  # a look-alike
            user.add(Profile(roles, _mailable(verified)), uow.db.events.keys(User), uow.stamp)
            return user
    raise turned_away(person, f"the name {name}, or one like it, is someone else's")


def _mailable(address: str | None) -> str | None:
    try:
        return TypeAdapter[str](Email).validate_python(address)
    except ValidationError:
        return None

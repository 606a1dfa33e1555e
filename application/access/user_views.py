"""Users, tokens and grants, as callers see them."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from ratingbook.application.access.user_requests import Identity
from ratingbook.domain.people.names import SINGLE_SIGN_ON
from ratingbook.domain.people.permissions import in_order, main_role
from ratingbook.domain.people.user import Grant, IdentityLinked, TokenIssued, User
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import Role


class IssuedToken(Value):
    """The only time that the token itself is seen: the book keeps its hash."""

    user: str
    role: Role
    roles: list[Role]
    token: str
    token_id: str
    expires_at: datetime | None


class TokenView(Value):
    id: str
    issued_at: datetime
    issued_by: str
    expires_at: datetime | None


class Colleague(Value):
    """What any user may know of another."""

    name: str
    roles: list[Role]
    title: str | None


class UserView(Colleague):
    role: Role = Field(description="`admin` if the user is one, or else the first of `roles`.")
    email: str | None
    active: bool
    tokens: list[TokenView]
    identity: Identity | None
    follows_groups: bool = Field(description="Whether a group of theirs added them.")
    warnings: list[str]


class GrantView(Value):
    """One way in which a user was given access."""

    id: str
    at: datetime
    actor: str
    user: str
    kind: Literal["role", "token", "identity", "address"]
    detail: str


def user_view(user: User, warnings: list[str] | None = None) -> UserView:
    linked = user.identity
    return UserView(
        name=user.key,
        role=main_role(user.roles),
        roles=[*in_order(user.roles)],
        title=user.title,
        email=user.email,
        active=user.active,
        tokens=[
            TokenView(
                id=id, issued_at=each.timestamp, issued_by=each.actor, expires_at=each.expires_at
            )
            for id, each in user.tokens.items()
        ],
        identity=Identity(issuer=linked.issuer, subject=linked.subject) if linked else None,
        follows_groups=user.added_by == SINGLE_SIGN_ON,
        warnings=warnings or [],
    )


def grant_views(user: str, grant: Grant) -> list[GrantView]:
    """A token that a user issued to themself is left out: it gives nobody anything new."""
    event = grant.event
    details: dict[str, str | None]
    match event:
        case TokenIssued():
            details = {"token": event.token_id if event.actor != user else None}
        case IdentityLinked():
            details = {"identity": f"{event.subject} at {event.issuer}"}
        case _:
            details = {"role": ", ".join(grant.roles), "address": grant.email}
    common = {"at": event.timestamp, "actor": event.actor, "user": user}
    return [
        GrantView.model_validate(
            common
            | {"id": f"{user}.{event.originator_version}.{kind}", "kind": kind, "detail": text}
        )
        for kind, text in details.items()
        if text
    ]

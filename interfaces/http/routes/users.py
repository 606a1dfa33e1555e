"""Routes for users and their tokens."""

from typing import Annotated

from ratingbook.application.access.user_requests import Identity, NewToken, NewUser, UserChange
from ratingbook.application.access.user_views import GrantView, IssuedToken, UserView
from ratingbook.application.common.paging import Page
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import Role
from ratingbook.interfaces.http.access import MayAdminister, MayRead, MaySupervise
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import Paged
from ratingbook.interfaces.http.routing import api_router

router = api_router("Administration")


class Me(Value):
    name: str
    role: Role
    roles: list[Role]


@router.get("/me")
def who_am_i(book: MayRead) -> Me:
    """Read whose token this is."""
    return Me.model_validate(book.actor, from_attributes=True)


@router.get("/users")
def list_users(book: MayAdminister, query: Paged) -> Page[UserView]:
    """List the users, and the ids of their tokens."""
    return book.users.list(**query.arguments())


@router.post("/users", status_code=201)
def add_user(
    book: MayAdminister, new: Annotated[NewUser, body(NewUser, "The user")]
) -> IssuedToken:
    """Add a user, and show their first token, once."""
    return book.users.add(**dict(new))


@router.patch("/users/{name}")
def change_user(
    book: MayAdminister, name: str, change: Annotated[UserChange, body(UserChange, "The change")]
) -> UserView:
    """Change a user's roles, job title or e-mail address."""
    return book.users.change(name, **dict(change))


@router.delete("/users/{name}")
def revoke_user(book: MayAdminister, name: str) -> UserView:
    """End a user's access, and every token, at once."""
    return book.users.revoke(name)


@router.post("/users/{name}/tokens", status_code=201)
def issue_token(
    book: MayAdminister, name: str, new: Annotated[NewToken, body(NewToken, "The token")]
) -> IssuedToken:
    """Issue another token, and show it, once."""
    return book.users.issue_token(name, expires=new.expires)


@router.delete("/users/{name}/tokens/{token_id}")
def revoke_token(book: MayAdminister, name: str, token_id: str) -> UserView:
    """Revoke one token."""
    return book.users.revoke_token(name, token_id)


@router.put("/users/{name}/identity")
def link_identity(
    book: MayAdminister, name: str, person: Annotated[Identity, body(Identity, "The identity")]
) -> UserView:
    """Let a person of the identity provider sign in to the console as this user."""
    return book.users.link_identity(name, **dict(person))


@router.delete("/users/{name}/identity")
def unlink_identity(book: MayAdminister, name: str) -> UserView:
    """Remove the link to the identity provider, and end the sessions that came by it."""
    return book.users.unlink_identity(name)


@router.get("/grants")
def list_grants(book: MaySupervise, query: Paged) -> Page[GrantView]:
    """List the roles granted, and the tokens issued to someone else, newest first."""
    return book.users.grants(**query.arguments())

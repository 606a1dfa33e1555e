"""Routes for users, their tokens, the agency and its scales."""

from typing import Annotated

from ratingbook.application.agency import NewScale
from ratingbook.application.paging import Page
from ratingbook.application.users import IssuedToken, NewUser, UserChange, UserView
from ratingbook.application.views import ScaleView
from ratingbook.domain.values import Name, Value
from ratingbook.domain.vocabulary import Role
from ratingbook.interfaces.http.access import Admin, AnyRole, Methodologist
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import Paged
from ratingbook.interfaces.http.routing import api_router

router = api_router("Administration")


class Me(Value):
    name: str
    role: Role


class AgencyName(Value):
    name: Name


class AgencyView(Value):
    name: str | None


@router.get("/me")
def who_am_i(book: AnyRole) -> Me:
    """Read whose token this is."""
    return Me(**book.actor._asdict())


@router.get("/users")
def list_users(book: Admin, query: Paged) -> Page[UserView]:
    """List the users, and the ids of their tokens."""
    return book.users.list(**query.arguments())


@router.post("/users", status_code=201)
def add_user(book: Admin, new: Annotated[NewUser, body(NewUser, "The user")]) -> IssuedToken:
    """Add a user, and show their first token, once."""
    return book.users.add(**dict(new))


@router.patch("/users/{name}")
def change_user(
    book: Admin, name: str, change: Annotated[UserChange, body(UserChange, "The change")]
) -> UserView:
    """Change a user's role or e-mail address."""
    return book.users.change(name, **dict(change))


@router.delete("/users/{name}")
def revoke_user(book: Admin, name: str) -> UserView:
    """End a user's access, and every token, at once."""
    return book.users.revoke(name)


@router.post("/users/{name}/tokens", status_code=201)
def issue_token(book: Admin, name: str) -> IssuedToken:
    """Issue another token, and show it, once."""
    return book.users.issue_token(name)


@router.delete("/users/{name}/tokens/{token_id}")
def revoke_token(book: Admin, name: str, token_id: str) -> UserView:
    """Revoke one token."""
    return book.users.revoke_token(name, token_id)


@router.get("/agency")
def get_agency(book: AnyRole) -> AgencyView:
    """Read the agency's name, which is null until it is given or imported."""
    return AgencyView(name=book.agency.name())


@router.put("/agency")
def rename_agency(
    book: Admin, new: Annotated[AgencyName, body(AgencyName, "The name")]
) -> AgencyView:
    """Name or rename the agency."""
    book.agency.rename(new.name)
    return AgencyView(name=book.agency.name())


@router.get("/scales")
def list_scales(book: AnyRole, query: Paged) -> Page[ScaleView]:
    """List the scales."""
    return book.agency.scales(**query.arguments())


@router.post("/scales", status_code=201)
def add_scale(
    book: Methodologist, new: Annotated[NewScale, body(NewScale, "The scale")]
) -> ScaleView:
    """Add a scale. It never changes afterwards."""
    return book.agency.add_scale(**dict(new))

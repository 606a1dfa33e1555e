"""Users, their roles and tokens, and the list of grants."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from starlette.responses import Response

from ratingbook.application.access.user_requests import Identity, NewUser
from ratingbook.application.access.user_views import GrantView, IssuedToken, UserView
from ratingbook.domain.people.permissions import ROLES
from ratingbook.domain.vocabulary import Role
from ratingbook.interfaces.console.downloads import list_file
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, address, go_to
from ratingbook.interfaces.console.paging import paged_list
from ratingbook.interfaces.console.routing import Page, form_page

_USERS, _USER = "/admin/users", "/admin/user"
_WHAT_THEY_DO: dict[Role, str] = {
    "analyst": "Rates, and sits on committees.",
    "compliance": "Corrects, sets the policy, and sees every case and conflict.",
    "methodologist": "Changes methodologies and adds scales.",
    "admin": "Runs the service. It gives no vote, and no sight of cases or conflicts.",
}
_ROLES = Shape(
    "section",
    "roles",
    "Roles",
    parts=tuple(Shape("flag", r, r.capitalize(), _WHAT_THEY_DO[r], default=False) for r in ROLES),
)
_EXPIRES = Shape("date", "expires", "Last day", "Leave it blank for a token that never expires.")
_NOTHING = Shape("section", required=True)


def users(request: PageRequest) -> Response:
    found = sorted(request.book.users.list().items, key=lambda user: not user.active)
    return request.show("admin_users", page=paged_list(request, found))


def user(request: PageRequest) -> Response:
    return request.show("admin_user", user=_named(request))


def grants(request: PageRequest) -> Response:
    found = request.book.users.grants().items
    if "format" in request.query:
        columns = [name for name in GrantView.model_fields if name != "id"]
        return list_file(request, "Grants", columns, map(dict, found))
    return request.show("admin_grants", page=paged_list(request, found))


def add(request: PageRequest) -> Response:
    def send(given: dict[str, Any]) -> Response:
        given["roles"] = ticked(given.get("roles"))
        added = request.book.users.add_without_token(**given)
        return go_to(_USER, name=added.name, done="step")

    return form_step(
        request,
        _profile("name", "title", "email"),
        send,
        {"name": request.query.get("name")},
        title="Add a user",
        intro="With single sign-on, their address links them when they first sign in. Without it, "
        "issue them a token next.",
        back=("Users", _USERS),
        verb="Add",
    )


def change(request: PageRequest) -> Response:
    found = _named(request)

    def send(given: dict[str, Any]) -> None:
        texts = {name: given.get(name, "") for name in ("title", "email")}
        request.book.users.change(found.name, roles=ticked(given.get("roles")), **texts)

    now = {"title": found.title, "email": found.email, "roles": dict.fromkeys(found.roles, True)}
    intro = "It holds from their next request."
    return _step(request, "Change", intro, send, _profile("title", "email"), now)


def issue_token(request: PageRequest) -> Response:
    def send(given: dict[str, Any]) -> Response:
        return _show_token(request, request.book.users.issue_token(_named(request).name, **given))

    intro = "Whoever holds it acts as this user. Compliance sees each token issued to someone else."
    return _step(request, "Issue a token", intro, send, replace(_NOTHING, parts=(_EXPIRES,)))


def revoke_token(request: PageRequest) -> Response:
    name, id = _named(request).name, request.query.get("token", "")
    intro = f"The token {id} stops working at once, and so do the sessions that it began."
    return _step(
        request, "Revoke the token", intro, lambda _: request.book.users.revoke_token(name, id)
    )


def link(request: PageRequest) -> Response:
    name, link_identity = _named(request).name, request.book.users.link_identity
    intro = "A person whom single sign-on turns away is shown their subject."
    shape = shape_of(Identity).with_field("issuer", picks=None).with_field("subject", picks=None)
    return _step(request, "Link", intro, lambda given: link_identity(name, **given), shape)


def unlink(request: PageRequest) -> Response:
    name = _named(request).name
    intro = "Their address can link them again. To keep them out, revoke the user."
    return _step(request, "Unlink", intro, lambda _: request.book.users.unlink_identity(name))


def revoke(request: PageRequest) -> Response:
    name = _named(request).name
    intro = "Their tokens and sessions end at once. What they did stays on the record."
    return _step(request, "Revoke the user", intro, lambda _: request.book.users.revoke(name))


def ticked(boxes: Mapping[Any, bool] | None) -> list[Any]:
    """The names of the ticked boxes in a section of them."""
    return [name for name, is_ticked in (boxes or {}).items() if is_ticked]


def _named(request: PageRequest) -> UserView:
    return request.book.users.get(request.query.get("name", ""))


def _profile(*names: str) -> Shape:
    shape = shape_of(NewUser).only(*names).with_field("title", label="Job title")
    return replace(shape, parts=(*shape.parts, _ROLES))


def _step(
    request: PageRequest,
    verb: str,
    intro: str,
    act: Callable[[dict[str, Any]], object],
    shape: Shape = _NOTHING,
    initial: object = None,
) -> Response:
    """A form about one user. Unless `act` gives a page, it leads back to theirs."""
    name = _named(request).name

    def send(given: dict[str, Any]) -> Response:
        result = act(given)
        return result if isinstance(result, Response) else go_to(_USER, name=name, done="step")

    back = (name, address(_USER, name=name))
    title = f"{verb}: {name}"
    return form_step(request, shape, send, initial, title=title, intro=intro, back=back, verb=verb)


def _show_token(request: PageRequest, issued: IssuedToken) -> Response:
    return request.show(
        "admin_secret",
        title=f"Token {issued.token_id} of {issued.user}",
        secret=issued.token,
        back=(issued.user, address(_USER, name=issued.user)),
    )


PAGES = [
    Page(_USERS, users, needs="administer"),
    Page(_USER, user, needs="administer"),
    Page("/admin/grants", grants, needs="supervise"),
    form_page(f"{_USERS}/add", add, "administer"),
    form_page(f"{_USER}/change", change, "administer"),
    form_page(f"{_USER}/issue-token", issue_token, "administer"),
    form_page(f"{_USER}/revoke-token", revoke_token, "administer"),
    form_page(f"{_USER}/link", link, "administer"),
    form_page(f"{_USER}/unlink", unlink, "administer"),
    form_page(f"{_USER}/revoke", revoke, "administer"),
]

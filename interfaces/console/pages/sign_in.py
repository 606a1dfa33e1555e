"""Signing in and out."""

from collections.abc import Callable

from starlette.responses import Response

from ratingbook.application.access.sessions import Secret
from ratingbook.domain.errors import Unauthenticated
from ratingbook.interfaces.console.links import DEMO_PATH
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.routing import Page
from ratingbook.interfaces.console.security import local_address


def sign_in(request: PageRequest) -> Response:
    if request.is_post:
        return _enter(request, request.book.sessions.start, request.posted.get("token", ""))
    return (
        go_to(local_address(request.query.get("next"))) if request.user else request.show("sign_in")
    )


def follow_demo_link(request: PageRequest) -> Response:
    return _enter(request, request.book.sessions.start_from_link, request.query.get("key", ""))


def sign_out(request: PageRequest) -> Response:
    request.book.sessions.end(request.cookie.secret)
    request.cookie.renew()
    return go_to("/sign-in")


def _enter(request: PageRequest, start: Callable[[str], Secret], credential: str) -> Response:
    try:
        session = start(credential)
    except Unauthenticated as error:
        return request.show("sign_in", error)
    if request.user:
        request.book.sessions.end(request.cookie.secret)
    request.cookie.renew(session.secret)
    return go_to(local_address(request.posted.get("next")))


PAGES = [
    Page("/sign-in", sign_in, ("GET", "POST"), public=True),
    Page(DEMO_PATH, follow_demo_link, public=True),
    Page("/sign-out", sign_out, ("POST",)),
]

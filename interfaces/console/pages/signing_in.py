"""Signing in and out."""

from collections.abc import Callable

from starlette.responses import Response

from ratingbook.application.sessions import Secret
from ratingbook.domain.errors import Unauthenticated
from ratingbook.interfaces.console.links import DEMO_PATH
from ratingbook.interfaces.console.routing import Page
from ratingbook.interfaces.console.security import local_address
from ratingbook.interfaces.console.visit import Visit, go_to


def sign_in(visit: Visit) -> Response:
    if visit.is_post:
        return _enter(visit, visit.book.sessions.start, visit.posted.get("token", ""))
    return go_to(local_address(visit.query.get("next"))) if visit.user else visit.show("sign_in")


def follow_demo_link(visit: Visit) -> Response:
    return _enter(visit, visit.book.sessions.start_from_link, visit.query.get("key", ""))


def sign_out(visit: Visit) -> Response:
    visit.book.sessions.end(visit.cookie.secret)
    visit.cookie.renew()
    return go_to("/sign-in")


def _enter(visit: Visit, start: Callable[[str], Secret], credential: str) -> Response:
    try:
        session = start(credential)
    except Unauthenticated as error:
        return visit.show("sign_in", error)
    if visit.user:
        visit.book.sessions.end(visit.cookie.secret)
    visit.cookie.renew(session.secret)
    return go_to(local_address(visit.posted.get("next")))


PAGES = [
    Page("/sign-in", sign_in, ("GET", "POST"), public=True),
    Page(DEMO_PATH, follow_demo_link, public=True),
    Page("/sign-out", sign_out, ("POST",)),
]

"""Finds whose token a request carries."""

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from ratingbook.application.book import Book
from ratingbook.domain.errors import BookError, Unauthenticated
from ratingbook.interfaces.http.errors import error_response, outage
from ratingbook.interfaces.http.paths import keep_segments_escaped, needs_token, route_path
from ratingbook.interfaces.http.threads import readers


class RequireToken:
    """Answers 401 ahead of routing, so that it covers every path, with a route or without."""

    def __init__(self, app: ASGIApp, book: Book) -> None:
        self._app, self._book = app, book

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and needs_token(route_path(scope)):
            try:
                bearer = await readers.run(self._book.users.identify, _token(scope))
            except Unauthenticated as error:
                app = error_response(error)
            except BookError as error:
                app = outage(error)
            else:
                scope["book"] = self._book.acting_as(bearer.user, bearer.roles)
                keep_segments_escaped(scope)
        await app(scope, receive, send)


def _token(scope: Scope) -> str:
    scheme, _, token = Headers(scope=scope).get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not token.strip():
        raise Unauthenticated(
            "The request has no token.",
            "Send the header `Authorization: Bearer TOKEN`. `ratingbook user add` gives a token.",
        )
    return token.strip()

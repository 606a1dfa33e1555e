"""Who is calling. A route's `book` parameter says which roles may, and acts as that user."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from ratingbook.application.book import Book
from ratingbook.domain.errors import BookError, Unauthenticated
from ratingbook.domain.vocabulary import Role
from ratingbook.interfaces.http.errors import error_response, outage
from ratingbook.interfaces.http.paths import keep_segments_escaped, needs_token
from ratingbook.interfaces.http.threads import readers


class RequireToken:
    """Answers 401 ahead of routing, so that it covers every path, with a route or without."""

    def __init__(self, app: ASGIApp, book: Book) -> None:
        self._app, self._book = app, book

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and needs_token(scope["path"]):
            try:
                bearer = await readers.run(self._book.users.authenticate, _token(scope))
            except Unauthenticated as error:
                app = error_response(error)
            except BookError as error:
                app = outage(error)
            else:
                scope["book"] = self._book.acting_as(bearer.user, bearer.role)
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


@dataclass(frozen=True)
class Caller:
    """The book as the caller sees it. `roles` may use the route, and so may an admin.

    The application checks too. Saying it here puts a 403 ahead of other faults, and in OpenAPI.
    """

    roles: tuple[Role, ...]

    async def __call__(self, request: Request) -> Book:
        book: Book = request.scope["book"]
        return book


EVERY_ROLE: tuple[Role, ...] = ("analyst", "compliance", "methodologist")

AnyRole = Annotated[Book, Depends(Caller(EVERY_ROLE))]
Analyst = Annotated[Book, Depends(Caller(("analyst",)))]
Compliance = Annotated[Book, Depends(Caller(("compliance",)))]
Methodologist = Annotated[Book, Depends(Caller(("methodologist",)))]
MethodologistOrCompliance = Annotated[Book, Depends(Caller(("methodologist", "compliance")))]
Admin = Annotated[Book, Depends(Caller(()))]

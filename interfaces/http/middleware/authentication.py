"""Finds whose token a request carries, and slows the answer to a failed sign-in."""

import asyncio

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ratingbook.application.book import Book
from ratingbook.domain.errors import BookError, Unauthenticated
from ratingbook.interfaces.failed_sign_ins import Throttle, note_failure
from ratingbook.interfaces.http.errors import error_response, outage
from ratingbook.interfaces.http.paths import keep_segments_escaped, needs_token, route_path
from ratingbook.interfaces.http.threads import readers


class RequireToken:
    """Answers 401 ahead of routing, so that it covers every path, with a route or without."""

    def __init__(self, app: ASGIApp, book: Book) -> None:
        self._app, self._book, self._throttle = app, book, Throttle()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_in_time(message: Message) -> None:
            if message["type"] == "http.response.start" and (
                wait := self._throttle.delay_for(scope)
            ):
                await asyncio.sleep(wait)  # here, since a page's thread must not be held up
            await send(message)

        refusal = await self._identify(scope) if needs_token(route_path(scope)) else None
        return await (refusal or self._app)(scope, receive, send_in_time)

    async def _identify(self, scope: Scope) -> ASGIApp | None:
        """Put the caller's book in the scope, or return the answer that refuses them."""
        scheme, _, token = Headers(scope=scope).get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not (token := token.strip()):
            remedy = (
                "Send the header `Authorization: Bearer TOKEN`. `ratingbook user add` gives one."
            )
            return error_response(Unauthenticated("The request has no token.", remedy))
        try:
            credential = await readers.run(self._book.users.identify, token)
        except Unauthenticated as error:
            note_failure(scope, "api", error.problem, token)
            return error_response(error)
        except BookError as error:
            return outage(error)
        scope["book"] = self._book.acting_as(credential.user, credential.roles)
        keep_segments_escaped(scope)
        return None

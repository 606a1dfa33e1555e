"""What every page has in common: signing in, the check of each post, errors and headers."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException
from starlette.requests import Request
from starlette.responses import Response

from ratingbook.application.book import Book
from ratingbook.domain.errors import BookError, InvalidInput, Unauthenticated, Unavailable
from ratingbook.domain.vocabulary import Role
from ratingbook.interfaces.console.security import HEADERS, Cookie
from ratingbook.interfaces.console.visit import Visit, go_to
from ratingbook.interfaces.settings import Settings

_MOST_FIELDS = 50_000


@dataclass(frozen=True)
class Page:
    """A `public` one needs no sign-in. A `timed` one can look at another moment."""

    path: str
    answer: Callable[[Visit], Response]
    methods: tuple[str, ...] = ("GET",)
    public: bool = False
    timed: bool = False
    roles: tuple[Role, ...] = ()  # so that nobody fills in a form that the book would refuse them

    async def serve(self, book: Book, settings: Settings, request: Request) -> Response:
        visit = Visit(request, book, Cookie(request, settings))
        try:
            await run_in_threadpool(self._admit, visit)
            if self.roles:
                visit.book.actor.require(*self.roles)
            if visit.is_post:
                await _receive(visit)
                visit.cookie.require_own_form(visit.posted.get("csrf", ""))
            if self.timed:
                visit.read_times()
            response = await run_in_threadpool(self.answer, visit)
        except Unauthenticated:
            wanted = None if self.methods == ("POST",) else visit.here()
            response = go_to("/sign-in", next=None if wanted == "/" else wanted)
        except BookError as error:
            response = visit.fail(error if visit.user else _for_strangers(error))
        visit.cookie.store_in(response)
        for name, value in HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    def _admit(self, visit: Visit) -> None:
        try:
            visit.identify()
        except Unauthenticated:
            if not self.public:
                raise


def form_page(path: str, answer: Callable[[Visit], Response], *roles: Role) -> Page:
    return Page(path, answer, ("GET", "POST"), roles=roles)


def _for_strangers(error: BookError) -> BookError:
    """Someone who is not signed in is not told where the book is."""
    if not isinstance(error, Unavailable):
        return error
    logging.getLogger("ratingbook.console").error(error.problem)
    return Unavailable("The book cannot be reached.", "Try again. The server's log has the cause.")


async def _receive(visit: Visit) -> None:
    try:
        async with visit.request.form(max_files=1, max_fields=_MOST_FIELDS) as form:
            for name, value in form.items():
                if not isinstance(value, UploadFile):
                    visit.posted[name] = value
                elif value.filename:
                    visit.upload = value.filename, await value.read()
    except (HTTPException, MultiPartException) as error:
        cause = error.detail if isinstance(error, HTTPException) else error.message
        raise InvalidInput(f"The form cannot be read. {cause}", "Go back and mend it.") from None

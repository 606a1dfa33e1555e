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
from ratingbook.domain.people.permissions import Permission
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.prefix import add_prefix, prefix_of
from ratingbook.interfaces.console.security import HEADERS, Cookie
from ratingbook.interfaces.settings import Settings

_MOST_FIELDS = 50_000


@dataclass(frozen=True)
class Page:
    """A `public` page needs no sign-in. A `timed` page takes `as_of` and `known_at`."""

    path: str
    answer: Callable[[PageRequest], Response]
    methods: tuple[str, ...] = ("GET",)
    public: bool = False
    timed: bool = False
    needs: Permission = "read"  # so that nobody fills in a form that the book would refuse them

    async def serve(self, book: Book, settings: Settings, http: Request) -> Response:
        request = PageRequest(http, book, Cookie(http, settings))
        try:
            await run_in_threadpool(self._identify, request)
            request.book.actor.require(self.needs)
            if request.is_post:
                await _read_form(request)
                request.cookie.require_own_form(request.posted.get("csrf", ""))
            if self.timed:
                request.read_times()
            response = await run_in_threadpool(self.answer, request)
        except Unauthenticated:
            wanted = None if self.methods == ("POST",) else request.here()
            response = go_to("/sign-in", next=None if wanted == "/" else wanted)
        except BookError as error:
            response = request.fail(error if request.user else _without_details(error))
        request.cookie.store_in(response)
        for name, value in HEADERS.items():
            response.headers.setdefault(name, value)
        add_prefix(response, prefix_of(http))
        return response

    def _identify(self, request: PageRequest) -> None:
        try:
            request.identify()
        except Unauthenticated:
            if not self.public:
                raise


def form_page(path: str, handler: Callable[[PageRequest], Response], needs: Permission) -> Page:
    return Page(path, handler, ("GET", "POST"), needs=needs)


def _without_details(error: BookError) -> BookError:
    """Hide the database's address from someone who is not signed in."""
    if not isinstance(error, Unavailable):
        return error
    logging.getLogger("ratingbook.console").error(error.problem)
    return Unavailable("The book cannot be reached.", "Try again. The server's log has the cause.")


async def _read_form(request: PageRequest) -> None:
    try:
        async with request.http.form(max_files=1, max_fields=_MOST_FIELDS) as form:
            for name, value in form.items():
                if not isinstance(value, UploadFile):
                    request.posted[name] = value
                elif value.filename:
                    request.upload = value.filename, await value.read()
    except (HTTPException, MultiPartException) as error:
        cause = error.detail if isinstance(error, HTTPException) else error.message
        raise InvalidInput(f"The form cannot be read. {cause}", "Go back and correct it.") from None

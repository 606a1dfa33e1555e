"""What every page has in common: signing in, the check of each post, errors and headers."""

import hmac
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
_MOST_FILES = 40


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
            if request.is_post:
                await _read_form(request)
            response = await run_in_threadpool(self._respond, request)
        except BookError as error:
            response = request.fail(error if request.user else _without_details(error))
        request.cookie.store_in(response)
        for name, value in HEADERS.items():
            response.headers.setdefault(name, value)
        add_prefix(response, prefix_of(http))
        return response

    def _respond(self, request: PageRequest) -> Response:
        try:
            self._identify(request)
            request.book.actor.require(self.needs)
            if request.is_post:
                if _is_resumable(request) and not _has_token(request):
                    return request.show("resume")
                request.cookie.require_own_form(request.posted.get("csrf", ""))
            if self.timed:
                request.read_times()
            return self.answer(request)
        except Unauthenticated:
            if _is_resumable(request):
                return request.show("resume")
            wanted = None if self.methods == ("POST",) else request.here()
            return go_to("/sign-in", next=None if wanted == "/" else wanted)

    def _identify(self, request: PageRequest) -> None:
        try:
            request.identify()
        except Unauthenticated:
            if not self.public:
                raise


def form_page(path: str, handler: Callable[[PageRequest], Response], needs: Permission) -> Page:
    return Page(path, handler, ("GET", "POST"), needs=needs)


def _is_resumable(request: PageRequest) -> bool:
    """Whether a form that outlived its session may have its entries handed back to its user.

    They go back in a page, which records nothing and sends them to the form again after sign-in.
    """
    from_here = request.http.headers.get("sec-fetch-site", "same-origin") == "same-origin"
    return "resumable" in request.posted and from_here and bool(request.cookie.sent)


def _has_token(request: PageRequest) -> bool:
    sent = request.posted.get("csrf", "").encode(errors="replace")
    return hmac.compare_digest(sent, request.cookie.proof.encode())


def _without_details(error: BookError) -> BookError:
    """Hide the database's address from someone who is not signed in."""
    if not isinstance(error, Unavailable):
        return error
    logging.getLogger("ratingbook.console").error(error.problem)
    return Unavailable("The book cannot be reached.", "Try again. The server's log has the cause.")


async def _read_form(request: PageRequest) -> None:
    try:
        async with request.http.form(max_files=_MOST_FILES, max_fields=_MOST_FIELDS) as form:
            for name, value in form.multi_items():
                if not isinstance(value, UploadFile):
                    request.posted[name] = value
                elif value.filename:
                    request.files.setdefault(name, []).append((value.filename, await value.read()))
    except (HTTPException, MultiPartException) as error:
        cause = error.detail if isinstance(error, HTTPException) else error.message
        raise InvalidInput(f"The form cannot be read. {cause}", "Go back and correct it.") from None

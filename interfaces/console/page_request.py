"""One request to the console: its user, its query and form, and ways to respond."""

import secrets
from collections.abc import Mapping
from datetime import date, datetime, time
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from ratingbook.application.book import Book
from ratingbook.application.common.times import TimeFilter, Times
from ratingbook.application.ratings.causes import with_names
from ratingbook.application.ratings.views import RatingView
from ratingbook.domain.errors import BookError, InvalidInput, NotFound
from ratingbook.domain.people.permissions import Permission
from ratingbook.domain.values import parse
from ratingbook.infrastructure.files.documents import parse_document
from ratingbook.interfaces.console.forms import values
from ratingbook.interfaces.console.forms.form import Form
from ratingbook.interfaces.console.forms.pickers import resolve_names
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.prefix import prefix_of
from ratingbook.interfaces.console.rendering import TEMPLATES
from ratingbook.interfaces.console.security import Cookie
from ratingbook.interfaces.problems import problem_details

PAGE_SIZE = 50
_NOT_ENTRIES = {
    "csrf",
    "form",
    "edit",
    "button",
    "upload",
    "statistics",
    "resumable",
    "untouched",
    "confirmed",
}


class PageRequest:
    """Once `user` is set, `book` acts as that user and allows only what their role does."""

    def __init__(self, request: Request, book: Book, cookie: Cookie) -> None:
        self.http, self.book, self.cookie = request, book, cookie
        self.path: Mapping[str, Any] = request.path_params
        self.local_path = request.url.path.removeprefix(prefix_of(request)) or "/"
        self.query = {k: v.strip() for k, v in request.query_params.items() if v.strip()}
        self.posted: dict[str, str] = {}
        self.files: dict[str, list[tuple[str, bytes]]] = {}  # names and contents, by field
        self.user: str | None = None
        self.time_filter = TimeFilter()
        self._ratings: dict[str, RatingView | None] = {}
        self._subject_names: dict[str, str] = {}

    def identify(self) -> None:
        bearer = self.book.sessions.resume(self.cookie.secret)
        self.user, self.book = bearer.user, self.book.acting_as(bearer.user, bearer.roles)
        self.book = self.book.requiring_reasons()
        self.http.scope["book"] = self.book  # so that the log names the user

    def read_times(self) -> None:
        given = {key: self.query[key] for key in TimeFilter.model_fields if key in self.query}
        self.time_filter = parse(TimeFilter, given, "The date")

    @property
    def is_post(self) -> bool:
        return self.http.method == "POST"

    @property
    def is_submitted(self) -> bool:
        """Whether the main button was pressed. A button named `edit` only changes the form."""
        return self.is_post and not self.posted.get("edit")

    @property
    def upload(self) -> tuple[str, bytes] | None:
        """For a form with one file."""
        return next((files[0] for files in self.files.values()), None)

    @property
    def has_entries(self) -> bool:
        """Whether `posted` holds a form: one that was sent, or a restored draft."""
        return self.is_post or bool(self.posted)

    @property
    def entries(self) -> dict[str, str]:
        """The posted fields that another page can carry: all but the tokens and buttons."""
        return {name: text for name, text in self.posted.items() if name not in _NOT_ENTRIES}

    def restore(self, fields: Mapping[str, str]) -> None:
        self.posted = {**fields, "edit": "restore"}

    @property
    def times(self) -> Times:
        return {"as_of": self.time_filter.as_of, "known_at": self.time_filter.known_at}

    @cached_property
    def today(self) -> date:
        return self.book.today()

    @property
    def known_at(self) -> datetime | None:
        known = self.time_filter.known_at
        if known is None:
            return None
        if not isinstance(known, datetime):
            known = datetime.combine(known, time.max)
        zone = self.book.timezone
        return known.astimezone(zone) if known.tzinfo else known.replace(tzinfo=zone)

    @property
    def as_of(self) -> date:
        return self.time_filter.as_of or (self.known_at.date() if self.known_at else self.today)

    @property
    def is_present(self) -> bool:
        return self.time_filter.known_at is None and self.as_of == self.today

    @cached_property
    def nonce(self) -> str:
        """A value that is new each time that a form is displayed."""
        return secrets.token_hex(12)

    def may(self, permission: Permission) -> bool:
        """Whether to offer an action. Nothing is offered in the past."""
        return self.is_present and self.book.actor.may(permission)

    def rating(self, id: str) -> RatingView | None:
        """Look up a rating once per request. None if it did not exist at the time shown."""
        if id not in self._ratings:
            try:
                self._ratings[id] = self.book.ratings.get(id, **self.times)
            except NotFound:
                self._ratings[id] = None
        return self._ratings[id]

    def subject_name(self, id: str) -> str:
        """Look up a subject's name once per request."""
        if id not in self._subject_names:
            self._subject_names[id] = self.book.subjects.get(id).name
        return self._subject_names[id]

    def with_names(self, causes: str) -> str:
        """The book's sentences about why a review is due, with names in place of ratings' ids."""

        def name(id: str) -> str:
            rating = self.rating(id)
            return rating.subject_name if rating else id

        return with_names(causes, name)

    def link(self, path: str, **query: object) -> str:
        """An address that keeps this page's `as_of` and `known_at`."""
        kept = {key: self.query.get(key) for key in TimeFilter.model_fields}
        return address(path, **(kept | query))

    def here(self, **changes: object) -> str:
        """This page's address, at the start of its list, with some of its query changed."""
        kept = {**self.query, "cursor": None, "page": None, "done": None}
        return address(self.local_path, **(kept | changes))

    def form(self, shape: Shape, initial: object = None, prefix: str = "") -> Form:
        """The form as it was posted, or filled from `initial` when it is first opened."""
        if self.has_entries:
            return self._form(shape, values.from_post(shape, self.posted, prefix), prefix)
        return self.form_from(shape, initial, prefix)

    def form_from(self, shape: Shape, data: object, prefix: str = "") -> Form:
        return self._form(shape, values.from_data(shape, data), prefix)

    def _form(self, shape: Shape, typed: values.Typed, prefix: str) -> Form:
        form = Form(shape, typed, prefix, last_year=self.today.year - 1)
        resolve_names(self.book, form)
        return form

    def show(self, template: str, error: BookError | None = None, **context: Any) -> Response:
        """Render a template. `ui.refusal` shows the error, if there is one."""
        problem = problem_details(error) if error else None
        page = TEMPLATES.get_template(f"{template}.html")
        return HTMLResponse(page.render(context, request=self, error=error, problem=problem))

    def fail(self, error: BookError) -> Response:
        response = self.show("error", error)
        response.status_code = problem_details(error)["status"]
        return response


def parse_mapping(content: bytes, name: str) -> dict[str, Any]:
    if not isinstance(data := parse_document(content, name), dict):
        raise InvalidInput(f"{name} holds no mapping.", "Give keys and values, in YAML or JSON.")
    return data


def address(path: str, /, **query: object) -> str:
    given = {key: value for key, value in query.items() if value is not None}
    return f"{path}?{urlencode(given)}" if given else path


def go_to(path: str, /, **query: object) -> Response:
    return RedirectResponse(address(path, **query), 303)

"""What a command works with: `context.obj`."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Protocol, Self, TypeVar

import typer

from ratingbook.interfaces.cli.render.output import note, say, write_json
from ratingbook.interfaces.cli.render.tables import Column, table

if TYPE_CHECKING:
    from ratingbook.application.book import Book
    from ratingbook.application.common.context import Clock
    from ratingbook.application.common.paging import Page

T = TypeVar("T")

FIRST_PAGE = 100
_FETCHED_AT_ONCE = 5000


class Fetch(Protocol[T]):
    """A query of the application API, with its filters already given."""

    def __call__(self, *, limit: int | None, cursor: str | None) -> "Page[T]": ...


@dataclass
class Invocation:
    """One run of the command line: the shared options, the book that they name, and the output."""

    db: str | None = None
    actor: str | None = None
    json: bool = False
    clock: "Clock | None" = None

    @cached_property
    def book(self) -> "Book":
        from ratingbook.interfaces.bootstrap import open_book

        return open_book(self.db, actor=self.actor, clock=self.clock)

    def show(self, value: T, readable: str | Callable[[T], None]) -> None:
        """The value as JSON, or for people: a sentence, or a function that prints it."""
        if self.json:
            write_json(value)
        elif isinstance(readable, str):
            say(readable)
        else:
            readable(value)

    def show_list(
        self, fetch: Fetch[T], columns: Sequence[Column[T]], *, empty: str, everything: bool = True
    ) -> None:
        """The whole list as JSON, or a table: of its first page, unless `everything`."""
        if self.json:
            write_json({"items": _every(fetch), "next": None})
        elif everything:
            table(_every(fetch), columns, empty=empty)
        else:
            page = fetch(limit=FIRST_PAGE, cursor=None)
            table(page.items, columns, empty=empty)
            if page.next:
                sys.stdout.flush()
                note(f"These are the first {FIRST_PAGE}. Add --all for the rest, or a filter.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if book := vars(self).pop("book", None):
            book.close()


class Context(typer.Context):
    """Typer's context, with the type of its `obj`."""

    obj: Invocation


def _every(fetch: Fetch[T]) -> Iterator[T]:
    page = fetch(limit=_FETCHED_AT_ONCE, cursor=None)
    yield from page.items
    while page.next:
        page = fetch(limit=_FETCHED_AT_ONCE, cursor=page.next)
        yield from page.items

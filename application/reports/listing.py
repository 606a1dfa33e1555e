"""A report that may be too long to hold: it is read by the page, or from end to end."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Annotated, Any, Generic, TypeVar

from pydantic import Field, TypeAdapter, ValidationError

from ratingbook.application.common.paging import Page, bad_cursor, one_more, page_of, read_cursor
from ratingbook.application.reports.table import Table, rows_of

T = TypeVar("T")
Key = tuple[Any, ...]
Keyed = Generator[tuple[Key, T], None, None]  # each item with its place in the order
Serial = Annotated[int, Field(ge=0, lt=2**31)]  # in a key: a number that a database can hold


class Listing(Generic[T]):
    """Iterate over it for every item, from one snapshot of the book and in flat memory."""

    def __init__(
        self,
        heading: Table,
        key_types: tuple[Any, ...],
        fetch: Callable[[Key | None, int | None], Keyed[T]],
    ) -> None:
        """`fetch` yields the items after a key. It is told how many will be read, if known."""
        self._heading, self._key_types, self._fetch = heading, key_types, fetch

    def __iter__(self) -> Iterator[T]:
        with closing(self._fetch(None, None)) as found:
            yield from (item for _, item in found)

    def page(self, *, limit: int | None = None, cursor: str | None = None) -> Page[T]:
        most = one_more(limit)
        with closing(self._fetch(self._after(cursor), most)) as found:
            page = page_of([*islice(found, most)], limit, lambda pair: [*map(str, pair[0])])
        return Page.model_construct(items=[item for _, item in page.items], next=page.next)

    def table(self, *, limit: int | None = None, cursor: str | None = None) -> Table:
        """All of it, fetched as it is read, or else one page."""
        if limit is None and cursor is None:
            return replace(self._heading, rows=rows_of(self, self._heading.columns))
        page = self.page(limit=limit, cursor=cursor)
        rows = [*rows_of(page.items, self._heading.columns)]
        return replace(self._heading, rows=rows, next=page.next)

    def _after(self, cursor: str | None) -> Key | None:
        if (parts := read_cursor(cursor, len(self._key_types))) is None:
            return None
        try:
            return tuple(map(_read, self._key_types, parts))
        except ValidationError:
            raise bad_cursor() from None


def _read(kind: Any, text: str) -> Any:
    return _adapter(kind).validate_python(text)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)

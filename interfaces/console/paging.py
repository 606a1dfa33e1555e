"""Sort a list, and cut it into numbered pages for `ui.pages` in parts.html."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any, Generic, TypeVar

from ratingbook.application.common.ordering import read_order
from ratingbook.domain.errors import InvalidInput
from ratingbook.interfaces.console.page_request import PAGE_SIZE, PageRequest

T = TypeVar("T")

SortKeys = Mapping[str, Callable[[T], Any]]

MOST_PRINTED = 20_000


@dataclass(frozen=True)
class Paged(Generic[T]):
    items: Sequence[T]
    total: int
    number: int = 1
    size: int = PAGE_SIZE

    @property
    def last_number(self) -> int:
        return max(ceil(self.total / self.size), 1)

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    @property
    def is_printable(self) -> bool:
        """Whether the whole list fits in one page for printing."""
        return self.total <= MOST_PRINTED


def paged(request: PageRequest, total: int, fetch: Callable[[int, int], Sequence[T]]) -> Paged[T]:
    """The page that the query asks for. `fetch` takes an offset and a limit.

    `page=all` is the whole list, for printing. A number past the end gives the last page.
    """
    asked = request.query.get("page", "1")
    if asked == "all":
        return Paged(fetch(0, MOST_PRINTED), total, size=MOST_PRINTED)
    if not (asked.isascii() and asked.isdecimal() and len(asked) < 10 and int(asked) > 0):
        raise InvalidInput(f"There is no page {asked}.", "Give a page number of 1 or more.")
    number = min(int(asked), Paged((), total).last_number)
    return Paged(fetch((number - 1) * PAGE_SIZE, PAGE_SIZE), total, number)


def paged_list(request: PageRequest, items: Sequence[T]) -> Paged[T]:
    """The same, for a list that is already in memory."""
    return paged(request, len(items), lambda offset, limit: items[offset : offset + limit])


def sorted_as_asked(
    request: PageRequest, items: Sequence[T], keys: SortKeys[T], default: str | None = None
) -> Sequence[T]:
    """Sort by the query's `sort`, or else `default`. A minus reverses it. Blanks come last."""
    if (sort := request.query.get("sort", default)) is None:
        return items
    order = read_order(sort, [*keys], 0, None)
    key = keys[order.by]
    filled = sorted(
        (each for each in items if key(each) is not None), key=key, reverse=order.descending
    )
    return [*filled, *(each for each in items if key(each) is None)]

"""Numbered pages of a list. `ui.pages` in parts.html shows the count and the links."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Generic, TypeVar

from ratingbook.domain.errors import InvalidInput
from ratingbook.interfaces.console.page_request import PAGE_SIZE, PageRequest

T = TypeVar("T")

MOST_PRINTED = 10_000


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

"""Lists come in pages. A cursor names the last item seen, so later writes cannot shift a page."""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.values import Value

T = TypeVar("T")


class Page(Value, Generic[T]):
    """Pass `next` as the `cursor` of the same query to go on. It is null on the last page."""

    items: list[T]
    next: str | None = None


def one_more(limit: int | None) -> int | None:
    """How many to fetch in order to know whether a page is the last."""
    if limit is not None and limit < 1:
        raise InvalidInput(f"A page cannot hold {limit} items.", "Give a limit of 1 or more.")
    return None if limit is None else limit + 1


def page_of(items: list[T], limit: int | None, key: Callable[[T], Sequence[str]]) -> Page[T]:
    """The first `limit` of `items`, which run on past the page if there is another."""
    if limit is None or len(items) <= limit:
        return Page.model_construct(items=items)
    cursor = urlsafe_b64encode(json.dumps(key(items[limit - 1])).encode()).decode().rstrip("=")
    return Page.model_construct(items=items[:limit], next=cursor)


def page_in(
    items: list[T], limit: int | None, cursor: str | None, key: Callable[[T], str]
) -> Page[T]:
    """A page of a list that is short enough to hold whole."""
    one_more(limit)
    if after := read_cursor(cursor, 1):
        keys = [key(item) for item in items]
        if after[0] not in keys:
            raise bad_cursor()
        items = items[keys.index(after[0]) + 1 :]
    return page_of(items, limit, lambda item: [key(item)])


def read_cursor(cursor: str | None, parts: int) -> list[str] | None:
    if not cursor:
        return None
    try:
        key = json.loads(urlsafe_b64decode(cursor[:4000] + "=="))
    except (ValueError, RecursionError):
        raise bad_cursor() from None
    if not isinstance(key, list) or len(key) != parts:
        raise bad_cursor()
    if not all(isinstance(part, str) and part.isprintable() for part in key):
        raise bad_cursor()
    return key


def bad_cursor() -> InvalidInput:
    return InvalidInput(
        "That cursor does not belong to this list.",
        "Send the `next` of the previous page unchanged, or no cursor for the first page.",
    )

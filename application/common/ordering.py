"""A slice of a sorted list, for readers who jump between numbered pages.

Programs that walk a whole list should use its cursor, which later writes cannot shift.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ratingbook.domain.errors import InvalidInput

RATING_SORTS = ("name", "grade", "outlook", "status", "scale", "methodology", "last_action", "due")
SUBJECT_SORTS = ("name", "id", "kind", "issuer", "code")


class Order(NamedTuple):
    by: str
    descending: bool
    offset: int
    limit: int | None


def read_order(sort: str, choices: Sequence[str], offset: int, limit: int | None) -> Order:
    if (by := sort.removeprefix("-")) not in choices:
        raise InvalidInput(f"Cannot sort by {by}.", f"Sort by one of {', '.join(choices)}.")
    if offset < 0 or (limit is not None and limit < 1):
        raise InvalidInput("That is not a part of a list.", "Give offset from 0 and limit from 1.")
    return Order(by, by != sort, offset, limit)

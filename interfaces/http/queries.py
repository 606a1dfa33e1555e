"""Query strings and headers. A route takes one model: `query: Annotated[Mine, Query()]`."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from fastapi import Header, Query
from pydantic import Field

from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.times import TimeFilter
from ratingbook.domain.values import Value

DEFAULT_LIMIT = 100
LARGEST_LIMIT = 1000
T = TypeVar("T")


class Parameters(Value):
    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        cls.model_config["defer_build"] = False  # FastAPI warns of a query model that builds late

    def arguments(self) -> dict[str, Any]:
        """For the application method, whose arguments have the same names."""
        return {name: value for name, value in self if value is not None}


class Paging(Parameters):
    limit: int = Field(DEFAULT_LIMIT, ge=1, le=LARGEST_LIMIT, description="Items on a page.")
    cursor: str | None = Field(None, description="The `next` of the page before.")


class Times(Parameters, TimeFilter):
    pass


class PagingAndTimes(Paging, Times):
    pass


class WhichVersion(Parameters):
    version: str | None = Field(None, description="Even a proposal. By default, the one in force.")


Paged = Annotated[Paging, Query()]
Timed = Annotated[Times, Query()]
PagedAndTimed = Annotated[PagingAndTimes, Query()]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        description="A request sent again with its key happens once, and gets its first answer.",
    ),
]


def paged(items: list[T], query: Paging, key: Callable[[T], str]) -> Page[T]:
    """A page of a list that the application returns whole."""
    return page_in(items, query.limit, query.cursor, key)

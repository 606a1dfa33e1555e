"""The two times that every query takes."""

from datetime import date, datetime
from typing import NamedTuple, TypedDict

from pydantic import Field

from ratingbook.domain.values import Day, Instant, Value


class When(NamedTuple):
    """What was in effect at the end of `as_of`, as the book held it at `known_at` (None: now)."""

    as_of: date
    known_at: datetime | None = None


class TimeFilter(Value):
    as_of: Day | None = Field(None, description="What was in effect at the end of this date.")
    known_at: Instant | None = Field(None, description="As the book held it at this instant.")


class Times(TypedDict, total=False):
    """The two times that every query takes. A date as `known_at` means the end of that day,
    and `known_at` alone means as of its own date."""

    as_of: date | str | None
    known_at: datetime | date | str | None

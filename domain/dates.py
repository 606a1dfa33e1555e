"""Calendar arithmetic. A period starts the day after its event and is met on its last day."""

from calendar import monthrange
from collections.abc import Container
from datetime import date, timedelta

from ratingbook.domain.errors import Refusal, Rule

ONE_DAY = timedelta(days=1)

NOT_IN_FUTURE = Rule("not-in-future", "ratingbook's rules on dates")


def add_months(day: date, months: int) -> date:
    """Calendar months, stopping at a short month's end: 31 August + 6 is 28 or 29 February."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def add_business_days(day: date, count: int, days_off: Container[date]) -> date:
    while count:
        day += ONE_DAY
        count -= day not in days_off
    return day


def quarter_of(day: date) -> str:
    return f"{day.year}-Q{(day.month + 2) // 3}"


def effective_date(given: date | None, today: date) -> date:
    """The `on` of a new event: today unless given, and never later."""
    if given is not None and given > today:
        raise Refusal(
            NOT_IN_FUTURE,
            f"Cannot date this {given}: today is {today}.",
            "Enter it on the day that it takes effect, or later.",
        )
    return given or today

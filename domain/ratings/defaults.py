"""When a default took place, from its cause."""

from collections.abc import Container
from datetime import date
from typing import NamedTuple

from ratingbook.domain.dates import ONE_DAY, add_business_days, add_months
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.ratings.requests import Default
from ratingbook.domain.sources import RAEX_SOVEREIGN

DEFAULT_DEFINITION = Rule("default-definition", f"{RAEX_SOVEREIGN} §1.2")
GRACE_BUSINESS_DAYS = 10
RESTRUCTURING_MONTHS = 2


class BusinessCalendar(NamedTuple):
    name: str
    days_off: Container[date]
    holidays: Container[date] = ()  # the public holidays alone, without weekends


def date_of_default(request: Default, on: date, calendar: BusinessCalendar, strict: bool) -> date:
    """Under a `strict` methodology the cause must be given, and must meet the definition.

    Elsewhere an agency's own definition may be wider, so the action's date bounds the answer.
    """

    def refuse(problem: str, remedy: str) -> Refusal:
        return Refusal(DEFAULT_DEFINITION, f"Cannot record the default: {problem}.", remedy)

    if request.cause is None and strict:
        raise refuse(
            "its methodology needs the cause",
            "Give `cause`: declared, missed_payment or restructuring.",
        )
    if request.cause in (None, "declared"):
        return min(request.since or on, on)
    if request.since is None or request.since > on:
        raise refuse(
            f"the cause {request.cause} needs its date, which is {on} at the latest",
            "Give `since`: the day that the payment was due, or the day of the restructuring.",
        )
    if request.cause == "restructuring":
        if strict and on > add_months(request.since, RESTRUCTURING_MONTHS):
            raise refuse(
                f"the restructuring of {request.since} is more than two months old",
                "Date the action inside those months if it was taken then, or revise the grade.",
            )
        return request.since
    grace = GRACE_BUSINESS_DAYS if request.grace_days is None else request.grace_days
    last_day = add_business_days(request.since, grace, calendar.days_off)
    if strict and on <= last_day:
        raise refuse(
            f"the payment can be made until {last_day}, {grace} business days ({calendar.name}) "
            f"after {request.since}",
            f"Record it on {last_day + ONE_DAY} or later, or give the bond's shorter `grace_days`.",
        )
    return min(last_day, on)

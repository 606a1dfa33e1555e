"""Routes for the agency's policy and its sovereign calendars."""

from typing import Annotated, Any

from ratingbook.application.committee.calendars import CalendarRequest, CalendarView
from ratingbook.application.committee.policy import PolicyChange, PolicyRequest, PolicyView
from ratingbook.application.common.paging import Page
from ratingbook.interfaces.http.access import MayRead, MaySupervise
from ratingbook.interfaces.http.bodies import body, document
from ratingbook.interfaces.http.queries import Paged, paged
from ratingbook.interfaces.http.routing import api_router

router = api_router("Committee")


@router.get("/policy")
def get_policy(book: MayRead) -> PolicyView:
    """Read the policy in force."""
    return book.policy.get()


@router.put("/policy")
def set_policy(
    book: MaySupervise, changes: Annotated[dict[str, Any], document(PolicyRequest)]
) -> PolicyView:
    """Change the policy, with a reason. What is left out stays."""
    return book.policy.change(changes)


@router.get("/policy/history")
def policy_history(book: MayRead, query: Paged) -> Page[PolicyChange]:
    """List who changed the policy, how and why, oldest first."""
    return book.policy.history(**query.arguments())


@router.get("/policy/texts")
def standing_texts(book: MayRead) -> dict[str, str]:
    """Read the standing texts of releases, in the wording that is in force."""
    return book.policy.texts()


@router.get("/sovereign-calendars")
def list_sovereign_calendars(book: MayRead, query: Paged) -> Page[CalendarView]:
    """List the years' calendars that have been set."""
    return paged(book.sovereign_calendars.list(), query, lambda each: str(each.year))


@router.get("/sovereign-calendars/{year}")
def get_sovereign_calendar(book: MayRead, year: str) -> CalendarView:
    """Read a year's calendar, with the sovereigns that it lacks and the reviews that it misses."""
    return book.sovereign_calendars.get(year)


@router.put("/sovereign-calendars/{year}")
def set_sovereign_calendar(
    book: MaySupervise,
    year: str,
    calendar: Annotated[CalendarRequest, body(CalendarRequest, "The calendar")],
) -> CalendarView:
    """Set a whole year's calendar. A change needs a reason, which is published."""
    return book.sovereign_calendars.set(year, calendar.entries, reason=calendar.reason)

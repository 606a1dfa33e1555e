"""The sovereign calendar: a year's announced dates, and the form in which compliance sets them."""

import re
from typing import Any

from starlette.responses import Response

from ratingbook.application.committee.calendars import CalendarView
from ratingbook.domain.errors import NotFound
from ratingbook.interfaces.console.forms.drafts import FormDraft
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.routing import Page, form_page

HOME = "/sovereign-calendars"
_ENTRY = Shape(
    "section",
    required=True,
    parts=(
        Shape("text", "entity", "Entity", required=True, picks="entity"),
        Shape("flag", "solicited", "Solicited", required=True),
        Shape("prose", "dates", "Fridays"),
    ),
)
_ENTRIES = Shape(
    "list",
    "entries",
    "Entities",
    "Write dates as 2027-03-19, with commas or spaces between them.",
    parts=(_ENTRY,),
)
_REASON = Shape("prose", "reason", "Reason for the change", "It is published.")


def show_calendar(request: PageRequest) -> Response:
    calendar = _named(request)
    years = {each.year for each in request.book.sovereign_calendars.list()}
    return request.show(
        "sovereign_calendar",
        calendar=calendar,
        years=sorted({*years, calendar.year, request.today.year, request.today.year + 1}),
        missing=[*map(request.book.subjects.get, calendar.missing)],
    )


def set_calendar(request: PageRequest) -> Response:
    calendar = _named(request)
    home, title = f"{HOME}/{calendar.year}", f"Set the sovereign calendar of {calendar.year}"
    rows = [dict(each) | {"dates": ", ".join(map(str, each.dates))} for each in calendar.entries]

    def send(data: dict[str, Any]) -> Response:
        entries = [
            row | {"dates": re.findall(r"[^\s,;]+", row.get("dates", ""))}
            for row in data.get("entries", ())
            if row
        ]
        request.book.sovereign_calendars.set(calendar.year, entries, reason=data.get("reason"))
        return go_to(home, done="step")

    return form_step(
        request,
        Shape("section", required=True, parts=(_ENTRIES, _REASON)[: 2 if calendar.set_on else 1]),
        send,
        {"entries": rows + [{"entity": id} for id in calendar.missing]},
        template="sovereign_calendar_form",
        draft=FormDraft(request, request.local_path, title),
        title=title,
        back=("The sovereign calendar", home),
        verb="Set the calendar",
    )


def _named(request: PageRequest) -> CalendarView:
    year = request.path.get("year", str(request.today.year))
    if not re.fullmatch(r"[0-9]{4}", year):
        raise NotFound(f"{year} is no year.", "Give one such as 2027.")
    return request.book.sovereign_calendars.get(int(year))


PAGES = [
    Page(HOME, show_calendar),
    Page(f"{HOME}/{{year}}", show_calendar),
    form_page(f"{HOME}/{{year}}/set", set_calendar, "supervise"),
]

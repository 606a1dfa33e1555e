"""Deadlines as an iCalendar file (RFC 5545): one all-day entry each."""

from collections.abc import Iterable
from datetime import UTC, datetime

from icalendar import Calendar, Event

from ratingbook.application.notifications.ports import Appointment
from ratingbook.domain.dates import ONE_DAY


def calendar_file(name: str, appointments: Iterable[Appointment], now: datetime) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//ratingbook//deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", name)
    for uid, summary, item in appointments:
        notes = {"Rating": item.symbol, "Analyst": item.analyst, "Cause": item.detail}
        entry = Event()
        entry.add("uid", uid)
        entry.add("dtstamp", now.astimezone(UTC))
        entry.add("dtstart", item.due_on)
        entry.add("dtend", item.due_on + ONE_DAY)
        entry.add("summary", summary)
        entry.add("description", "\n".join(f"{k}: {v}" for k, v in notes.items() if v))
        entry.add("categories", [item.kind])
        entry.add("class", "CONFIDENTIAL")
        entry.add("transp", "TRANSPARENT")
        calendar.add_component(entry)
    return bytes(calendar.to_ical())

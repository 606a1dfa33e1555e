"""`book.sovereign_calendars`: each year's announced dates for sovereign ratings."""

import builtins
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from pydantic import Field

from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import find_subject
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.committee.sovereign_calendar import (
    CalendarEntry,
    SovereignCalendar,
    missed_review,
)
from ratingbook.domain.errors import Fault, InvalidInput
from ratingbook.domain.ratings.lookups import entity
from ratingbook.domain.values import FIRST_DAY, LAST_DAY, Text, Value, parse


class CalendarRequest(Value):
    entries: tuple[CalendarEntry, ...] = Field(max_length=2000, description="The whole year's.")
    reason: Text | None = Field(None, description="Needed for a change, and then published.")


class CalendarLine(CalendarEntry):
    entity_name: str


class CalendarChange(Value):
    on: date
    reason: str
    entities: list[str] = Field(description="Those whose entries it changed.")


class CalendarView(Value):
    year: int
    set_on: date | None = Field(description="Null if this year's has not been set.")
    entries: list[CalendarLine]
    changes: list[CalendarChange]
    missing: list[str] = Field(default=[], description="Rated sovereigns that have no entry.")
    warnings: list[str] = Field(default=[], description="Reviews that its dates cannot meet.")


class _Year(Value):
    year: int = Field(ge=FIRST_DAY.year, lt=LAST_DAY.year)


class SovereignCalendars(Service):
    def set(
        self,
        year: int | str,
        entries: Sequence[CalendarEntry | Mapping[str, Any]],
        *,
        reason: str | None = None,
    ) -> CalendarView:
        """Set or replace a whole year's calendar."""
        request = parse(CalendarRequest, {"entries": entries, "reason": reason}, "The calendar")
        with self._context.writing("supervise") as uow:
            calendar = uow.load(SovereignCalendar, _key(year))
            calendar.set(_with_entity_ids(uow, request.entries), request.reason, uow.stamp)
            return _checked(uow, calendar, uow.stamp.today)

    def get(self, year: int | str) -> CalendarView:
        """A year that is not set has no entries, and lists the entities that it must cover."""
        with self._context.reading() as session:
            calendar = session.load(SovereignCalendar, _key(year))
            return _checked(session, calendar, self._context.today())

    def list(self) -> builtins.list[CalendarView]:
        """Every year that has been set, as it is published."""
        with self._context.reading() as session:
            return all_calendars(session)


def all_calendars(session: ReadSession) -> list[CalendarView]:
    years = session.db.events.keys(SovereignCalendar)
    return [_view(session, each) for each in session.load_each(SovereignCalendar, years)]


def _key(year: int | str) -> str:
    return str(parse(_Year, {"year": year}, "The calendar").year)


def _with_entity_ids(session: ReadSession, entries: Sequence[CalendarEntry]) -> list[CalendarEntry]:
    ids = [find_subject(session, entry.entity).key for entry in entries]
    if twice := [id for id, count in Counter(ids).items() if count > 1]:
        faults = [Fault("entries", f"names {id} more than once") for id in twice]
        raise InvalidInput("The calendar repeats an entity.", "Give each one entry.", faults)
    for id in ids:
        entity(id, session)
    return [e.model_copy(update={"entity": id}) for e, id in zip(entries, ids, strict=True)]


def _view(session: ReadSession, calendar: SovereignCalendar) -> CalendarView:
    editions = calendar.editions
    return CalendarView(
        year=int(calendar.key),
        set_on=editions[0].on if editions else None,
        entries=[
            CalendarLine(**dict(entry), entity_name=entity(id, session).name)
            for id, entry in calendar.entries.items()
        ],
        changes=[
            CalendarChange(
                on=new.on,
                reason=new.rationale or "",
                entities=sorted({entry.entity for entry in {*old.entries} ^ {*new.entries}}),
            )
            for old, new in pairwise(editions)
        ],
    )


def _checked(session: ReadSession, calendar: SovereignCalendar, today: date) -> CalendarView:
    rated = session.db.cases.sovereigns_rated_on(today, calendar.entries)
    found = {
        "missing": sorted({id for _, id in rated} - calendar.entries.keys()),
        "warnings": [*_warnings(session, calendar, rated, today)] if calendar.exists else [],
    }
    return _view(session, calendar).model_copy(update=found)


def _warnings(
    session: ReadSession, calendar: SovereignCalendar, rated: Sequence[tuple[str, str]], today: date
) -> Iterator[str]:
    """One for each entity: the first of its ratings' reviews that its dates cannot meet."""
    first: dict[str, tuple[date, str]] = {}
    for rating, id in rated:
        session.release_if_full()
        state, kind = session.state_on(rating, today), entity(id, session).kind
        if state and state.review_due:
            dates = calendar.dates_of(id)
            if missed := missed_review(int(calendar.key), dates, kind, state.review_due, today):
                first[id] = min((missed, rating), first.get(id, (missed, rating)))
    for id, (missed, rating) in first.items():
        yield f"The dates of {id} cannot meet the review of {rating} that would be due on {missed}."

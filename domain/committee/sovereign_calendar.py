"""One year's announced dates for sovereign ratings."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Annotated

from pydantic import AfterValidator, Field, StrictBool

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.committee.rules import CALENDAR_DATES, CALENDAR_REASON
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.errors import Refusal
from ratingbook.domain.time_limits import edition_on, limits_of, review_deadline
from ratingbook.domain.values import Day, Name, Value
from ratingbook.domain.vocabulary import EntityKind

SOVEREIGN_KINDS: tuple[EntityKind, ...] = ("sovereign", "regional")  # art. 3(1)(v)
MOST_UNSOLICITED_DATES = 3
_FRIDAY = 4


class CalendarEntry(Value):
    entity: Name
    solicited: StrictBool
    dates: Annotated[tuple[Day, ...], AfterValidator(lambda days: tuple(sorted(set(days))))] = (
        Field(max_length=366, description="Fridays of that year.")
    )


class CalendarSet(Event):
    TOPIC = "sovereign_calendar.set"
    entries: tuple[CalendarEntry, ...]


class SovereignCalendar(Aggregate):
    """Its key is the year."""

    PREFIX = "sovereign-calendar:"

    def begin(self) -> None:
        self.editions: list[CalendarSet] = []
        self.entries: dict[str, CalendarEntry] = {}

    def apply(self, event: Event) -> None:
        if isinstance(event, CalendarSet):
            self.editions.append(event)
            self.entries = {entry.entity: entry for entry in event.entries}

    def covers(self, entity: str, kind: EntityKind) -> bool:
        return kind in SOVEREIGN_KINDS or entity in self.entries

    def dates_of(self, entity: str) -> tuple[date, ...]:
        return self.entries[entity].dates if entity in self.entries else ()

    def set(self, entries: Sequence[CalendarEntry], reason: str | None, stamp: Stamp) -> None:
        if problems := [problem for entry in entries for problem in self._problems(entry)]:
            raise Refusal(
                CALENDAR_DATES,
                f"Cannot set the calendar of {self.key}: {'; '.join(problems)}.",
                f"Give Fridays of {self.key}, and at most three for an unsolicited entity.",
            )
        if self.exists and self.entries == {entry.entity: entry for entry in entries}:
            return
        if self.exists and not reason:
            raise Refusal(
                CALENDAR_REASON,
                f"Cannot change the calendar of {self.key} without a reason.",
                "Give a `reason`. It is published with the calendar.",
            )
        self._record(CalendarSet, stamp, entries=entries, rationale=reason)

    def _problems(self, entry: CalendarEntry) -> Iterable[str]:
        for day in entry.dates:
            if str(day.year) != self.key:
                yield f"{day}, for {entry.entity}, is in another year"
            elif day.weekday() != _FRIDAY:
                yield f"{day}, for {entry.entity}, is a {day:%A}"
        if not entry.solicited and len(entry.dates) > MOST_UNSOLICITED_DATES:
            yield f"{entry.entity} is unsolicited, and has {len(entry.dates)} dates"


def missed_review(
    year: int, dates: Sequence[date], kind: EntityKind, review_due: date, today: date
) -> date | None:
    """The first review deadline of that year that reviews on those dates cannot meet.

    A review that is due before the year begins is taken to happen on its last day.
    """

    def after_review(day: date) -> date:
        return review_deadline(limits_of(edition_on(day)), kind, day)

    deadline, first = review_due, today
    while deadline.year < year:
        deadline = after_review(max(deadline, today))
    while deadline.year == year:
        usable = [day for day in dates if first <= day <= deadline]
        if not usable:
            return deadline
        deadline, first = after_review(usable[-1]), usable[-1] + ONE_DAY
    return None

"""When a notice to a rated entity has run for a full working day.

Regulation (EC) 1060/2009, Annex I, Section D, Part I, point 3, asks for notice during the entity's
working hours, a full working day before publication. It defines neither, so the hours are policy.
"""

from collections.abc import Container
from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import NamedTuple

from ratingbook.domain.committee.policy import PolicyTerms
from ratingbook.domain.dates import ONE_DAY


class Workplace(NamedTuple):
    zone: tzinfo
    holidays: Container[date]

    def works_on(self, day: date) -> bool:
        return day.weekday() < 5 and day not in self.holidays

    def next_working_day(self, day: date) -> date:
        day += ONE_DAY
        while not self.works_on(day):
            day += ONE_DAY
        return day


def notice_starts(sent_at: datetime, place: Workplace, policy: PolicyTerms) -> datetime:
    """A notice outside working hours counts from the next opening."""
    local = sent_at.astimezone(place.zone)
    day = local.date()
    if not place.works_on(day) or local.time() >= policy.working_day_ends:
        day = place.next_working_day(day)
    elif local.time() >= policy.working_day_starts:
        return local
    return datetime.combine(day, policy.working_day_starts, place.zone)


def notice_ends(sent_at: datetime, place: Workplace, policy: PolicyTerms) -> datetime:
    """The same local time on the next working day, unless summer time makes that too short."""
    start = notice_starts(sent_at, place, policy)
    same_time = datetime.combine(place.next_working_day(start.date()), start.time(), place.zone)
    shortest = start.astimezone(UTC) + timedelta(hours=policy.notice_hours)
    return max(same_time.astimezone(UTC), shortest)

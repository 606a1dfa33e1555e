"""The invented agency, which runs scenarios in date order on a simulated clock.

A scenario is a generator: it yields how many days ago its next step is, and then takes that step.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import count

from stdnum import isin
from stdnum.iso7064 import mod_97_10

from ratingbook.application.book import Book
from ratingbook.domain.vocabulary import EntityKind, Role

Scenario = Iterator[int]

STAFF: dict[str, Role] = {
    "admin-1": "admin",
    "analyst-1": "analyst",
    "analyst-2": "analyst",
    "compliance-1": "compliance",
    "methodologist-1": "methodologist",
}

_OPENING_TIME = time(9)
_BETWEEN_STEPS = timedelta(minutes=23, seconds=7)


class SimulatedClock:
    """It shows the day of the current step, and advances a second each time it is read."""

    def __init__(self, today: date, timezone: tzinfo) -> None:
        self.today = today
        self._timezone = timezone
        self._now = datetime.combine(today, _OPENING_TIME, timezone)

    def __call__(self) -> datetime:
        self._now += timedelta(seconds=1)
        return self._now

    def move_to(self, days_ago: int) -> None:
        day = self.today - timedelta(days=days_ago)
        if day != self._now.date():
            self._now = datetime.combine(day, _OPENING_TIME, self._timezone)
        self._now += _BETWEEN_STEPS


class DemoAgency:
    """The one book, as each of the agency's users sees it."""

    def __init__(self, book: Book, clock: SimulatedClock) -> None:
        def user(name: str) -> Book:
            return book.acting_as(name, STAFF[name])

        self.holder = book
        self.admin = user("admin-1")
        self.financials_analyst = user("analyst-1")  # banks, insurers, lessors and institutions
        self.corporates_analyst = user("analyst-2")  # companies, regions and states
        self.compliance = user("compliance-1")
        self.methodologist = user("methodologist-1")
        self._clock = clock
        self._serial = count(1)

    def days_ago(self, days: int) -> date:
        return self._clock.today - timedelta(days=days)

    def register_entity(self, analyst: Book, id: str, name: str, kind: EntityKind) -> None:
        stem = f"DEMO00EXAMPLE{next(self._serial):05}"
        lei = stem + mod_97_10.calc_check_digits(stem)
        analyst.subjects.register_entity(id, name=name, kind=kind, lei=lei)

    def register_issue(
        self, analyst: Book, id: str, name: str, issuer: str, guarantor: str | None = None
    ) -> None:
        stem = f"XSDEMO{next(self._serial):05}"
        code = stem + isin.calc_check_digit(stem)
        analyst.subjects.register_issue(
            id, name=name, issuer=issuer, isin=code, guarantor=guarantor
        )

    def run(self, scenarios: Sequence[Callable[["DemoAgency"], Scenario]]) -> None:
        """The steps of one day are taken in the order of their scenarios."""
        running = [scenario(self) for scenario in scenarios]
        waiting = sorted((-next(steps), place) for place, steps in enumerate(running))
        while waiting:
            offset, place = heapq.heappop(waiting)
            self._clock.move_to(-offset)
            if (days_ago := next(running[place], None)) is not None:
                heapq.heappush(waiting, (-days_ago, place))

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
from ratingbook.application.committee.views import CaseView
from ratingbook.domain.vocabulary import EntityKind, Role

Scenario = Iterator[int]

# Each user's role and job title.
STAFF: dict[str, tuple[Role, str]] = {
    "admin-1": ("admin", "Systems Administrator"),
    "analyst-1": ("analyst", "Senior Analyst, Financial Institutions"),
    "analyst-2": ("analyst", "Senior Analyst, Companies and States"),
    "analyst-3": ("analyst", "Chief Credit Officer"),
    "compliance-1": ("compliance", "Compliance Officer"),
    "methodologist-1": ("methodologist", "Head of Methodology"),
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
            return book.acting_as(name, STAFF[name][0])

        self.holder = book
        self.admin = user("admin-1")
        self.financials_analyst = user("analyst-1")  # banks, insurers, lessors and institutions
        self.corporates_analyst = user("analyst-2")  # companies, regions and states
        self.chair = user("analyst-3")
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

    def submit(self, case: CaseView) -> None:
        """Every committee is the chair and both other analysts."""
        analysts = self._analysts()
        analysts[case.lead].cases.submit(case.id, chair=self.chair.actor.name, members=[*analysts])

    def approve(
        self, case: CaseView, minutes: str, summary: str | None = None, against: str | None = None
    ) -> None:
        """With `against`, the other analyst votes against it, for that reason."""
        for name, analyst in self._analysts().items():
            reason = None if name == case.lead else against
            analyst.cases.vote(case.id, "against" if reason else "for", reason=reason)
        self.chair.cases.vote(case.id, "for")
        self.chair.cases.close(case.id, minutes=minutes, minutes_summary=summary)

    def run(self, scenarios: Sequence[Callable[["DemoAgency"], Scenario]]) -> None:
        """The steps of one day are taken in the order of their scenarios."""
        running = [scenario(self) for scenario in scenarios]
        waiting = sorted((-next(steps), place) for place, steps in enumerate(running))
        while waiting:
            offset, place = heapq.heappop(waiting)
            self._clock.move_to(-offset)
            if (days_ago := next(running[place], None)) is not None:
                heapq.heappush(waiting, (-days_ago, place))

    def _analysts(self) -> dict[str, Book]:
        both = (self.financials_analyst, self.corporates_analyst)
        return {each.actor.name: each for each in both}

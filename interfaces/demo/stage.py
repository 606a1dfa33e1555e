"""Plays storylines side by side, on a clock that is wound through the past.

A storyline is a generator: it yields how many days ago its next scene is, then acts that scene.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import count

from stdnum import isin
from stdnum.iso7064 import mod_97_10

from ratingbook.application.book import Book
from ratingbook.domain.vocabulary import EntityKind, Role

Story = Iterator[int]

STAFF: dict[str, Role] = {
    "admin-1": "admin",
    "analyst-1": "analyst",
    "analyst-2": "analyst",
    "compliance-1": "compliance",
    "methodologist-1": "methodologist",
}

_OPENING_TIME = time(9)
_SCENE = timedelta(minutes=23, seconds=7)


class WoundClock:
    """It shows the day of the scene, and ticks a second at each reading."""

    def __init__(self, today: date, timezone: tzinfo) -> None:
        self.today = today
        self._timezone = timezone
        self._now = datetime.combine(today, _OPENING_TIME, timezone)

    def __call__(self) -> datetime:
        self._now += timedelta(seconds=1)
        return self._now

    def wind_to(self, days_ago: int) -> None:
        day = self.today - timedelta(days=days_ago)
        if day != self._now.date():
            self._now = datetime.combine(day, _OPENING_TIME, self._timezone)
        self._now += _SCENE


class Stage:
    """The one book, as each of the agency's users sees it."""

    def __init__(self, book: Book, clock: WoundClock) -> None:
        def user(name: str) -> Book:
            return book.acting_as(name, STAFF[name])

        self.holder = book
        self.admin = user("admin-1")
        self.financials = user("analyst-1")  # banks, insurers, lessors and institutions
        self.corporates = user("analyst-2")  # companies, regions and states
        self.compliance = user("compliance-1")
        self.methodologist = user("methodologist-1")
        self._clock = clock
        self._serial = count(1)

    def ago(self, days: int) -> date:
        return self._clock.today - timedelta(days=days)

    def entity(self, analyst: Book, id: str, name: str, kind: EntityKind) -> None:
        stem = f"DEMO00EXAMPLE{next(self._serial):05}"
        lei = stem + mod_97_10.calc_check_digits(stem)
        analyst.subjects.register_entity(id, name=name, kind=kind, lei=lei)

    def issue(
        self, analyst: Book, id: str, name: str, issuer: str, guarantor: str | None = None
    ) -> None:
        stem = f"XSDEMO{next(self._serial):05}"
        code = stem + isin.calc_check_digit(stem)
        analyst.subjects.register_issue(
            id, name=name, issuer=issuer, isin=code, guarantor=guarantor
        )

    def play(self, storylines: Sequence[Callable[["Stage"], Story]]) -> None:
        """The scenes of one day are played in the order of their storylines."""
        stories = [storyline(self) for storyline in storylines]
        waiting = sorted((-next(story), place) for place, story in enumerate(stories))
        while waiting:
            offset, place = heapq.heappop(waiting)
            self._clock.wind_to(-offset)
            if (days_ago := next(stories[place], None)) is not None:
                heapq.heappush(waiting, (-days_ago, place))

"""`book.site`: what the agency discloses on its website. `allow_list` decides what that is."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime

from ratingbook.application.committee.calendars import CalendarView, all_calendars
from ratingbook.application.common.context import Service
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.publication.releases import ReleaseView, all_releases
from ratingbook.application.publication.site_methodologies import (
    PublicMethodology,
    public_methodology,
)
from ratingbook.application.publication.site_ratings import RatedEntity, rated_entities
from ratingbook.application.reports.filters import CohortFilter
from ratingbook.application.reports.transitions import Transitions, transitions


class SiteContent:
    """Everything on the public site, read from one snapshot of the book."""

    def __init__(self, session: ReadSession, now: datetime) -> None:
        self._session, self._now = session, now
        self.today = now.date()
        self.agency = session.agency.name
        self.book_id = session.db.events.digest_at(1) or ""  # survives a restore

    def entities(self) -> Iterator[RatedEntity]:
        return rated_entities(self._session, self.today)

    def releases(self) -> Iterator[ReleaseView]:
        return all_releases(self._session)

    def calendars(self) -> list[CalendarView]:
        return sorted(all_calendars(self._session), key=lambda each: -each.year)

    def methodologies(self, in_use: Collection[str]) -> Iterator[PublicMethodology]:
        """A built-in one is left out unless it is `in_use`, or has something to disclose."""
        session, zone = self._session, self._now.tzinfo
        assert zone is not None
        for methodology in map(session.methodology, session.methodology_ids()):
            found = public_methodology(session, methodology, self.today, zone)
            discloses = len(found.versions) > 1 or found.deviations or found.errors
            if found.id in in_use or discloses or not methodology.charter.is_built_in:
                yield found

    def statistics(self) -> Iterator[tuple[str, Transitions]]:
        """Each scale's name, and its matrices for the last 1, 3 and 10 years."""
        session, when = self._session, When(self.today)
        for scale in map(session.scale, session.db.reports.scales_in_use(when)):
            if scale.grades:
                only = CohortFilter(scale=scale.id)
                yield scale.name, transitions(session, when, only, self._now)


class Site(Service):
    @contextmanager
    def content(self) -> Iterator[SiteContent]:
        """It is the same whoever asks. `write_site` makes pages of it."""
        now = self._context.clock().astimezone(self._context.config.timezone)
        with self._context.reading() as session:
            yield SiteContent(session, now)

"""The application API. The command line, HTTP and the console all call this, and only this."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, tzinfo
from typing import TYPE_CHECKING, Any, Self

from ratingbook.application.access.actor import ANY_READER, Actor
from ratingbook.application.common.context import Context
from ratingbook.application.common.lazy import lazy_part
from ratingbook.application.common.lookup import clean
from ratingbook.domain.vocabulary import Role

if TYPE_CHECKING:
    from ratingbook.application.access.sessions import Sessions
    from ratingbook.application.access.users import Users
    from ratingbook.application.agency.service import AgencyProfile
    from ratingbook.application.audit.backups import Backups
    from ratingbook.application.audit.record import Record
    from ratingbook.application.audit.signed_checkpoints import SignedCheckpoints
    from ratingbook.application.calculations.service import Calculations
    from ratingbook.application.committee.calendars import SovereignCalendars
    from ratingbook.application.committee.policy import Policies
    from ratingbook.application.committee.service import Cases
    from ratingbook.application.deadlines.service import Deadlines
    from ratingbook.application.drafts.service import Drafts
    from ratingbook.application.impact.service import Impact
    from ratingbook.application.importing.service import Imports
    from ratingbook.application.independence.service import Independence
    from ratingbook.application.methodologies.service import Methodologies
    from ratingbook.application.monitoring.service import Monitoring
    from ratingbook.application.notifications.service import Notifications
    from ratingbook.application.publication.releases import Releases
    from ratingbook.application.publication.site import Site
    from ratingbook.application.ratings.actions import Actions
    from ratingbook.application.ratings.queries import Ratings
    from ratingbook.application.reports.service import Reports
    from ratingbook.application.requests.service import Requests
    from ratingbook.application.subjects.service import Subjects


def _part(module: str, service: str) -> Any:
    return lazy_part(f"{__package__}.{module}", service, "_context")


class Book:
    """One agency's book, as one actor sees it. Safe to share between threads.

    Every method is one transaction: it does all that it says, or raises and writes nothing.
    """

    actions: "Actions" = _part("ratings.actions", "Actions")
    agency: "AgencyProfile" = _part("agency.service", "AgencyProfile")
    calculations: "Calculations" = _part("calculations.service", "Calculations")
    cases: "Cases" = _part("committee.service", "Cases")
    checkpoints: "SignedCheckpoints" = _part("audit.signed_checkpoints", "SignedCheckpoints")
    deadlines: "Deadlines" = _part("deadlines.service", "Deadlines")
    drafts: "Drafts" = _part("drafts.service", "Drafts")
    impact: "Impact" = _part("impact.service", "Impact")
    imports: "Imports" = _part("importing.service", "Imports")
    independence: "Independence" = _part("independence.service", "Independence")
    keeping: "Backups" = _part("audit.backups", "Backups")
    methodologies: "Methodologies" = _part("methodologies.service", "Methodologies")
    monitoring: "Monitoring" = _part("monitoring.service", "Monitoring")
    notifications: "Notifications" = _part("notifications.service", "Notifications")
    policy: "Policies" = _part("committee.policy", "Policies")
    ratings: "Ratings" = _part("ratings.queries", "Ratings")
    record: "Record" = _part("audit.record", "Record")
    releases: "Releases" = _part("publication.releases", "Releases")
    reports: "Reports" = _part("reports.service", "Reports")
    requests: "Requests" = _part("requests.service", "Requests")
    sessions: "Sessions" = _part("access.sessions", "Sessions")
    site: "Site" = _part("publication.site", "Site")
    sovereign_calendars: "SovereignCalendars" = _part("committee.calendars", "SovereignCalendars")
    subjects: "Subjects" = _part("subjects.service", "Subjects")
    users: "Users" = _part("access.users", "Users")

    def __init__(self, context: Context) -> None:
        self._context = context

    @property
    def actor(self) -> Actor:
        return self._context.actor

    @property
    def timezone(self) -> tzinfo:
        return self._context.config.timezone

    def acting_as(self, name: str, role: Role | Iterable[Role] | None = None) -> "Book":
        """The same book for another actor. With a role, or several, only what they allow."""
        name = clean(name, "The actor")
        actor = Actor.holder(name) if role is None else Actor.with_roles(name, role)
        return Book(replace(self._context, actor=actor))

    def acting_as_any_reader(self) -> "Book":
        """The same book, showing only what every user may know."""
        return Book(replace(self._context, actor=ANY_READER))

    def requiring_reasons(self) -> "Book":
        """The same book, but an exception that has no reason is refused, as in the console."""
        return Book(replace(self._context, require_reasons=True))

    def now(self) -> datetime:
        return self._context.clock().astimezone(self.timezone)

    def today(self) -> date:
        return self._context.today()

    def exists(self) -> bool:
        return self._context.store.exists()

    def create(self) -> None:
        """Make an empty book if there is none. The first registration or import does so too."""
        with self._context.writing("administer", create=True):
            pass

    def close(self) -> None:
        self._context.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

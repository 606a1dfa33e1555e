"""The application API. The command line, HTTP and the console all call this, and only this."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, tzinfo
from typing import Self

from ratingbook.application.access.actor import ANY_READER, Actor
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
from ratingbook.application.common.context import Context
from ratingbook.application.common.lookup import clean
from ratingbook.application.deadlines.service import Deadlines
from ratingbook.application.drafts.service import Drafts
from ratingbook.application.impact.service import Impact
from ratingbook.application.importing.service import Imports
from ratingbook.application.independence.service import Independence
from ratingbook.application.methodologies.service import Methodologies
from ratingbook.application.notifications.service import Notifications
from ratingbook.application.publication.releases import Releases
from ratingbook.application.publication.site import Site
from ratingbook.application.ratings.actions import Actions
from ratingbook.application.ratings.queries import Ratings
from ratingbook.application.reports.service import Reports
from ratingbook.application.requests.service import Requests
from ratingbook.application.subjects.service import Subjects
from ratingbook.domain.vocabulary import Role


class Book:
    """One agency's book, as one actor sees it. Safe to share between threads.

    Every method is one transaction: it does all that it says, or raises and writes nothing.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self.actions = Actions(context)
        self.agency = AgencyProfile(context)
        self.calculations = Calculations(context)
        self.cases = Cases(context)
        self.checkpoints = SignedCheckpoints(context)
        self.deadlines = Deadlines(context)
        self.drafts = Drafts(context)
        self.impact = Impact(context)
        self.imports = Imports(context)
        self.independence = Independence(context)
        self.keeping = Backups(context)
        self.methodologies = Methodologies(context)
        self.notifications = Notifications(context)
        self.policy = Policies(context)
        self.ratings = Ratings(context)
        self.record = Record(context)
        self.releases = Releases(context)
        self.reports = Reports(context)
        self.requests = Requests(context)
        self.sessions = Sessions(context)
        self.site = Site(context)
        self.sovereign_calendars = SovereignCalendars(context)
        self.subjects = Subjects(context)
        self.users = Users(context)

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

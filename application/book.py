"""The application API. The command line, HTTP and the console all call this, and only this."""

from dataclasses import replace
from datetime import date, datetime, tzinfo
from typing import Self

from ratingbook.application.actions import Actions
from ratingbook.application.agency import AgencyProfile
from ratingbook.application.calculations import Calculations
from ratingbook.application.context import Actor, Context
from ratingbook.application.deadlines import Deadlines
from ratingbook.application.impact.service import Impact
from ratingbook.application.importing.service import Imports
from ratingbook.application.keeping import Keeping
from ratingbook.application.methodologies import Methodologies
from ratingbook.application.naming import clean
from ratingbook.application.notifications.service import Notifications
from ratingbook.application.ratings import Ratings
from ratingbook.application.record import Record
from ratingbook.application.reports.service import Reports
from ratingbook.application.sessions import Sessions
from ratingbook.application.subjects import Subjects
from ratingbook.application.users import Users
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
        self.deadlines = Deadlines(context)
        self.impact = Impact(context)
        self.imports = Imports(context)
        self.keeping = Keeping(context)
        self.methodologies = Methodologies(context)
        self.notifications = Notifications(context)
        self.ratings = Ratings(context)
        self.record = Record(context)
        self.reports = Reports(context)
        self.sessions = Sessions(context)
        self.subjects = Subjects(context)
        self.users = Users(context)

    @property
    def actor(self) -> Actor:
        return self._context.actor

    @property
    def timezone(self) -> tzinfo:
        return self._context.policy.timezone

    def acting_as(self, name: str, role: Role | None = None) -> "Book":
        """The same book for another actor. With a role, only what that role allows."""
        return Book(replace(self._context, actor=Actor(clean(name, "The actor"), role)))

    def now(self) -> datetime:
        return self._context.clock().astimezone(self.timezone)

    def today(self) -> date:
        return self._context.today()

    def exists(self) -> bool:
        return self._context.store.exists()

    def create(self) -> None:
        """Make an empty book if there is none. The first registration or import does so too."""
        with self._context.writing(create=True):
            pass

    def close(self) -> None:
        self._context.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

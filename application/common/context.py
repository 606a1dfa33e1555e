"""Who is asking, under which settings, and how a use case gets at the book."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any, TypeVar

from ratingbook.application.access.actor import Actor
from ratingbook.application.common.ports import BackupStore, Store
from ratingbook.application.common.times import TimeFilter, When
from ratingbook.application.common.unit_of_work import Calendars, ReadSession, UnitOfWork
from ratingbook.application.importing.ports import Sorter
from ratingbook.application.notifications.ports import Channels
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.dates import effective_date
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.people.permissions import Permission
from ratingbook.domain.sources import LIFECYCLE
from ratingbook.domain.values import Value, parse

BACKDATING = Rule("backdating", LIFECYCLE)
Clock = Callable[[], datetime]
V = TypeVar("V", bound=Value)


@dataclass(frozen=True)
class Config:
    """What the rules leave to the agency."""

    timezone: tzinfo = UTC
    backdating_days: int = 5
    dependency_days: int = 30
    digest_hour: int = 7
    digest_days: int = 30


@dataclass(frozen=True)
class Context:
    store: Store
    clock: Clock
    config: Config
    actor: Actor
    calendars: Calendars
    sorter: Callable[[], AbstractContextManager[Sorter]]
    channels: Channels
    backups: BackupStore

    def today(self) -> date:
        return self.clock().astimezone(self.config.timezone).date()

    def when(self, times: Mapping[str, Any]) -> When:
        """Read `as_of` and `known_at` from a query's arguments."""
        given = parse(
            TimeFilter, {key: times.get(key) for key in TimeFilter.model_fields}, "The query"
        )
        known_at, zone = given.known_at, self.config.timezone
        if known_at is None:
            return When(given.as_of or self.today())
        if not isinstance(known_at, datetime):
            known_at = datetime.combine(known_at, time.max)
        known_at = known_at.astimezone(zone) if known_at.tzinfo else known_at.replace(tzinfo=zone)
        return When(given.as_of or known_at.date(), known_at.astimezone(UTC))

    def dated(self, on: date | None, stamp: Stamp) -> date:
        """The date of a new event, if this actor may give it."""
        day = effective_date(on, stamp.today)
        days = self.config.backdating_days
        earliest = stamp.today - timedelta(days=days)
        if day < earliest and not self.actor.may("backdate"):
            raise Refusal(
                BACKDATING,
                f"Cannot date this {day}: analysts may go {days} days back.",
                f"Date it {earliest} or later, or ask an admin to enter it.",
            )
        return day

    @contextmanager
    def reading(
        self, known_at: datetime | None = None, *, or_empty: bool = False
    ) -> Iterator[ReadSession]:
        self.actor.require("read")
        with self.store.reading(or_empty=or_empty) as snapshot:
            yield ReadSession(snapshot, self.actor, self.calendars, known_at)

    @contextmanager
    def writing(self, permission: Permission, create: bool = False) -> Iterator[UnitOfWork]:
        """The lock is taken first, so what is loaded inside cannot go stale."""
        self.actor.require(permission)
        with self.store.writing(create=create) as transaction:
            stamp = self.stamp(transaction.events.head().recorded_at)
            uow = UnitOfWork(transaction, self.actor, self.calendars, stamp)
            yield uow
            uow.flush()

    def stamp(self, last_recorded: datetime | None = None) -> Stamp:
        """The book's clock never runs backwards, even if a machine's does."""
        now = self.clock().astimezone(UTC)
        today = now.astimezone(self.config.timezone).date()
        return Stamp(self.actor.name, max(now, last_recorded or now), today)


def criteria(model: type[V], query: Mapping[str, Any]) -> V:
    """A query's arguments other than its two times, validated. None means not given."""
    given = {k: v for k, v in query.items() if v is not None and k not in TimeFilter.model_fields}
    return parse(model, given, "The query")


class Service:
    """One part of the application API."""

    def __init__(self, context: Context) -> None:
        self._context = context

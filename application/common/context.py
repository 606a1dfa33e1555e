"""Who is asking, under which settings, and how a use case gets at the book."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any, TypeVar

from ratingbook.application.access.actor import Actor
from ratingbook.application.calculations.ports import InputFiles
from ratingbook.application.common.clock import Clock as Clock
from ratingbook.application.common.clock import RecordClock
from ratingbook.application.common.ports import BackupStore, Store
from ratingbook.application.common.times import TimeFilter, When
from ratingbook.application.common.unit_of_work import Calendars, ReadSession, UnitOfWork
from ratingbook.application.importing.ports import Sorter
from ratingbook.application.notifications.ports import Channels
from ratingbook.application.publication.allow_list import FEED_TOPICS
from ratingbook.domain.aggregate import ClockCorrected, Stamp
from ratingbook.domain.dates import effective_date
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.people.permissions import Permission
from ratingbook.domain.sources import LIFECYCLE
from ratingbook.domain.values import FIRST_DAY, Value, parse

BACKDATING = Rule("backdating", LIFECYCLE)
_BEFORE_ANY_WRITE = datetime.combine(FIRST_DAY, time.max, UTC)
_REPORTED = FEED_TOPICS | {ClockCorrected.TOPIC}
V = TypeVar("V", bound=Value)


@dataclass(frozen=True)
class Config:
    """The settings that the rules read."""

    timezone: tzinfo = UTC
    backdating_days: int = 5
    dependency_days: int = 30
    digest_hour: int = 7
    digest_days: int = 30

    def days_of_entry(self, instant: datetime) -> tuple[date, date]:
        """The agency's date at that instant, and the earliest that an analyst could then give."""
        today = instant.astimezone(self.timezone).date()
        return today, today - timedelta(days=self.backdating_days)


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
    input_files: InputFiles
    record_clock: RecordClock = field(default_factory=RecordClock)
    require_reasons: bool = False  # whether an exception with no reason is refused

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

    def settled(self, times: Mapping[str, Any]) -> When:
        """As `when`, but with a `known_at` at which the answer can never change.

        A write is stamped when it begins, and seen when it ends. So while one is under way,
        nothing is settled after the write before it. The default is the last write that a report
        could show, so that it tells nothing of a confidential one; or the start of today if that
        is later, so that `known_at` alone gives the same `as_of`.
        """
        when, now = self.when(times), self.clock().astimezone(self.config.timezone)
        with self.reading() as session:
            db, wanted = session.db, when.known_at
            if wanted is None:
                midnight = datetime.combine(now, time.min, now.tzinfo)
                wanted = max(midnight, db.feed.last_time(_REPORTED) or midnight)
            last_write = db.events.head().recorded_at or _BEFORE_ANY_WRITE
            if wanted > last_write:
                wanted = max(min(wanted, now), last_write) if db.is_latest() else last_write
        known_at = wanted.astimezone(UTC)
        self.record_clock.remember_stated(known_at)
        return When(when.as_of, known_at)

    def dated(self, on: date | None, stamp: Stamp) -> date:
        """The date of a new event, if this actor may give it."""
        day = effective_date(on, stamp.today)
        days, earliest = self.config.backdating_days, stamp.earliest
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
        now = self.clock().astimezone(UTC)
        at = self.record_clock.time_of_write(now, last_recorded)
        return Stamp(self.actor.name, at, *self.config.days_of_entry(now))


def criteria(model: type[V], query: Mapping[str, Any]) -> V:
    """A query's arguments other than its two times, validated. None means not given."""
    given = {k: v for k, v in query.items() if v is not None and k not in TimeFilter.model_fields}
    return parse(model, given, "The query")


class Service:
    """One part of the application API."""

    def __init__(self, context: Context) -> None:
        self._context = context

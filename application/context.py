"""Who is asking, under which settings, and how a use case gets at the book."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any, NamedTuple, TypeVar

from ratingbook.application.criteria import TimeFilter, When
from ratingbook.application.notifications.ports import Channels
from ratingbook.application.ports import Backups, Sorter, Store
from ratingbook.application.work import Calendars, Change, Work
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.dates import effective_date
from ratingbook.domain.errors import Forbidden, Refusal, Rule
from ratingbook.domain.sources import LIFECYCLE
from ratingbook.domain.values import Value, parse
from ratingbook.domain.vocabulary import Role

BACKDATING = Rule("backdating", LIFECYCLE)
Clock = Callable[[], datetime]
V = TypeVar("V", bound=Value)


class Actor(NamedTuple):
    """Without a role it is whoever holds the database itself, who may do everything."""

    name: str
    role: Role | None = None

    def may(self, *roles: Role) -> bool:
        return self.role in (None, "admin", *roles)

    def require(self, *roles: Role) -> None:
        """An admin passes always, so with no roles given only an admin does."""
        if not self.may(*roles):
            raise Forbidden(
                f"{self.name} has the role {self.role}, which does not allow this.",
                f"Ask a user with the role {' or '.join([*roles, 'admin'])}.",
            )


@dataclass(frozen=True)
class Policy:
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
    policy: Policy
    actor: Actor
    calendars: Calendars
    sorter: Callable[[], AbstractContextManager[Sorter]]
    channels: Channels
    backups: Backups

    def today(self) -> date:
        return self.clock().astimezone(self.policy.timezone).date()

    def when(self, times: Mapping[str, Any]) -> When:
        """Read `as_of` and `known_at` from a query's arguments."""
        given = parse(
            TimeFilter, {key: times.get(key) for key in TimeFilter.model_fields}, "The query"
        )
        known_at, zone = given.known_at, self.policy.timezone
        if known_at is None:
            return When(given.as_of or self.today())
        if not isinstance(known_at, datetime):
            known_at = datetime.combine(known_at, time.max)
        known_at = known_at.astimezone(zone) if known_at.tzinfo else known_at.replace(tzinfo=zone)
        return When(given.as_of or known_at.date(), known_at.astimezone(UTC))

    def dated(self, on: date | None, stamp: Stamp) -> date:
        """The date of a new event, if this actor may give it."""
        day = effective_date(on, stamp.today)
        days = self.policy.backdating_days
        earliest = stamp.today - timedelta(days=days)
        if self.actor.role == "analyst" and day < earliest:
            raise Refusal(
                BACKDATING,
                f"Cannot date this {day}: analysts may go {days} days back.",
                f"Date it {earliest} or later, or ask an admin to enter it.",
            )
        return day

    @contextmanager
    def reading(
        self, known_at: datetime | None = None, *, or_empty: bool = False
    ) -> Iterator[Work]:
        with self.store.reading(or_empty=or_empty) as snapshot:
            yield Work(snapshot, self.calendars, known_at)

    @contextmanager
    def writing(self, *roles: Role, create: bool = False) -> Iterator[Change]:
        """The lock is taken first, so what is loaded inside cannot go stale."""
        self.actor.require(*roles)
        with self.store.writing(create=create) as transaction:
            stamp = self.stamp(transaction.events.head().recorded_at)
            change = Change(transaction, self.calendars, stamp)
            yield change
            change.flush()

    def stamp(self, last_recorded: datetime | None = None) -> Stamp:
        """The book's clock never runs backwards, even if a machine's does."""
        now = self.clock().astimezone(UTC)
        today = now.astimezone(self.policy.timezone).date()
        return Stamp(self.actor.name, max(now, last_recorded or now), today)


def criteria(model: type[V], query: Mapping[str, Any]) -> V:
    """A query's arguments other than its two times, validated. None means not given."""
    given = {k: v for k, v in query.items() if v is not None and k not in TimeFilter.model_fields}
    return parse(model, given, "The query")


class Service:
    """One part of the application API."""

    def __init__(self, context: Context) -> None:
        self._context = context

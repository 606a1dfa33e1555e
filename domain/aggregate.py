"""What every event and aggregate has in common.

Deciding may refuse. Applying an event never does, and reads no clock: it runs again on every
load, so a rule there would reject old history as soon as it was tightened.
"""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from eventsourcing.domain import BaseAggregate, CanMutateAggregate

from ratingbook.domain.people.permissions import Audience
from ratingbook.domain.time_limits import TimeLimits, edition_on, limits_of
from ratingbook.domain.values import Value

EVENT_TYPES: dict[str, type["Event"]] = {}


class Stamp(NamedTuple):
    """Who is writing, and the book's clock as that write began."""

    actor: str
    at: datetime
    today: date
    earliest: date = date.min  # the furthest back that an analyst may date an event
    exception: str | None = None  # the writer's reason, for a methodology's events


class Event(Value, CanMutateAggregate[str]):
    """`on` is when it took effect, `timestamp` when the book recorded it.

    `TOPIC` names the event in storage for ever. A field that is added later needs a default.
    """

    TOPIC: ClassVar[str]

    originator_id: str
    originator_version: int
    timestamp: datetime
    on: date
    actor: str
    rationale: str | None = None
    time_limits: date | None = None  # the edition that applies to it

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if (topic := vars(cls).get("TOPIC")) and EVENT_TYPES.setdefault(topic, cls) is not cls:
            raise TypeError(f"{cls.__name__} repeats the topic {topic}")

    @property
    def limits(self) -> TimeLimits:
        return limits_of(self.time_limits)

    def apply(self, aggregate: "Aggregate") -> None:
        aggregate.apply(self)


class ClockCorrected(Event):
    """The clock was fast: earlier events of this stream bear later times than this one, up to
    `stamped_until`. Their stored bytes stay, and they are read as recorded with this event."""

    TOPIC = "record.clock_corrected"
    stamped_until: datetime


def as_timed(events: Iterable[Event]) -> list[Event]:
    """One stream's events, with the times that its clock corrections give them."""
    timed: list[Event] = []
    for event in events:
        if type(event) is ClockCorrected:
            now = {"timestamp": event.timestamp}
            timed = [
                e.model_copy(update=now) if e.timestamp > event.timestamp else e for e in timed
            ]
        timed.append(event)
    return timed


E = TypeVar("E", bound=Event)


class Aggregate(BaseAggregate[str]):
    """Its `id` names its stream of events: the kind's `PREFIX`, then the `key` that users know."""

    PREFIX = ""

    @classmethod
    def replay(
        cls, key: str, events: Iterable[Event] = (), known_at: datetime | None = None
    ) -> Self:
        """The aggregate after these events. With none, it is blank and ready for its first."""
        aggregate = cls.__new__(cls)
        aggregate.__base_init__(cls.PREFIX + key, cls.INITIAL_VERSION - 1, datetime.min)  # noqa: DTZ901
        aggregate.begin()
        for event in as_timed(events):
            if known_at is not None and event.timestamp > known_at:
                break
            event.mutate(aggregate)
        return aggregate

    @property
    def key(self) -> str:
        return self.id.removeprefix(self.PREFIX)

    @property
    def exists(self) -> bool:
        return self.version >= self.INITIAL_VERSION

    @property
    def audience(self) -> Audience | None:
        """Who may know of it. None means every user."""
        return None

    def begin(self) -> None:
        """Set the state that precedes the first event."""

    def apply(self, event: Event) -> None:
        """Take one event into the state, and pass over a kind that is of no concern to it."""
        raise NotImplementedError

    def _draft(self, kind: type[E], stamp: Stamp, /, on: date | None = None, **fields: Any) -> E:
        """The next event, not yet recorded, so that the rules can look at it first."""
        fields["on"] = on or stamp.today
        return self._next(kind, stamp, fields)

    def _next(self, kind: type[E], stamp: Stamp, fields: dict[str, Any]) -> E:
        fields["originator_id"], fields["originator_version"] = self.id, self.version + 1
        fields["timestamp"], fields["actor"] = stamp.at, stamp.actor
        if edition := edition_on(fields["on"]):
            fields["time_limits"] = edition
        event: E = kind.__pydantic_validator__.validate_python(fields)
        return event

    def _commit(self, event: Event) -> None:
        event.mutate(self)
        self.pending_events.append(event)

    def _record(self, kind: type[Event], stamp: Stamp, /, **fields: Any) -> None:
        self._commit(self._draft(kind, stamp, **fields))

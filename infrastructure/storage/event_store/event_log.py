"""Aggregates in and out of the event store."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache
from itertools import groupby, starmap
from operator import itemgetter
from typing import TypeVar

from eventsourcing.domain import OriginatorIDError, OriginatorVersionError
from eventsourcing.persistence import EventStore
from sqlalchemy import Select, bindparam, select

from ratingbook.application.common.ports import Head, IntegrityFault
from ratingbook.application.common.progress import Progress
from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.infrastructure.storage.event_store import chain
from ratingbook.infrastructure.storage.event_store.chain_head import ChainHead, EncodedEvent
from ratingbook.infrastructure.storage.event_store.mapper import EventMapper, damaged, decode
from ratingbook.infrastructure.storage.prepared import Prepared
from ratingbook.infrastructure.storage.schema import events

A = TypeVar("A", bound=Aggregate)

_STREAMS_AT_ONCE = 300
_STREAM = Prepared(
    select(events.c.topic, events.c.state)
    .where(events.c.originator_id == bindparam("stream"))
    .order_by(events.c.originator_version)
)


@cache
def event_store() -> EventStore[str]:
    """For writing. The recorder's module says why it is imported late."""
    from ratingbook.infrastructure.storage.event_store.recorder import RECORDER

    return EventStore(EventMapper(), RECORDER)


class SqlEventLog:
    def __init__(self, chain: ChainHead) -> None:
        self._chain, self._connection = chain, chain.connection

    def load(self, kind: type[A], key: str, known_at: datetime | None = None) -> A:
        rows = _STREAM.run(self._connection, stream=kind.PREFIX + key)
        return _replay(kind, key, starmap(decode, rows), known_at)

    def append(self, new: Sequence[Event]) -> None:
        event_store().put(new, chain=self._chain, recorded_at=new[-1].timestamp)

    def append_encoded(self, new: Iterable[EncodedEvent], at: datetime) -> None:
        self._chain.extend(new, at)

    def keys(self, kind: type[Aggregate]) -> list[str]:
        streams = self._connection.scalars(_streams(kind, after=kind.PREFIX))
        return [stream.removeprefix(kind.PREFIX) for stream in streams]

    def all_of(self, kind: type[A]) -> Iterator[list[A]]:
        """Every aggregate of a kind, by key, a few at a time."""
        after = kind.PREFIX
        while streams := self._connection.scalars(
            _streams(kind, after).limit(_STREAMS_AT_ONCE)
        ).all():
            rows = self._connection.execute(
                select(events.c.originator_id, events.c.topic, events.c.state)
                .where(events.c.originator_id > after, events.c.originator_id <= streams[-1])
                .order_by(events.c.originator_id, events.c.originator_version)
            ).all()
            yield [
                _replay(kind, stream.removeprefix(kind.PREFIX), (decode(t, s) for _, t, s in group))
                for stream, group in groupby(rows, itemgetter(0))
            ]
            after = streams[-1]

    def first_position(self, stream: str) -> int | None:
        query = select(events.c.id).where(events.c.originator_id == stream)
        return self._connection.scalar(query.order_by(events.c.originator_version).limit(1))

    def head(self) -> Head:
        return self._chain.head

    def last_event_time(self) -> datetime | None:
        last = self.after(self.head().position - 1, 1)
        return last[0][1].timestamp if last else None

    def restore_head_time(self) -> None:
        self._chain.move(self.head()._replace(recorded_at=self.last_event_time()))

    def digest_at(self, position: int) -> str | None:
        digest = self._connection.scalar(select(events.c.digest).where(events.c.id == position))
        return chain.GENESIS.hex() if position == 0 else digest and digest.hex()

    def after(self, position: int, limit: int) -> list[tuple[int, Event]]:
        query = select(events.c.id, events.c.topic, events.c.state).where(events.c.id > position)
        rows = self._connection.execute(query.order_by(events.c.id).limit(limit))
        return [(id, decode(topic, state)) for id, topic, state in rows]

    def check_chain(self, progress: Progress) -> IntegrityFault | None:
        return chain.check(self._connection, self.head(), progress)


def _streams(kind: type[Aggregate], after: str) -> Select[tuple[str]]:
    past_prefix = kind.PREFIX[:-1] + chr(ord(kind.PREFIX[-1]) + 1)
    stream = events.c.originator_id
    return select(stream).distinct().where(stream > after, stream < past_prefix).order_by(stream)


def _replay(
    kind: type[A], key: str, stream: Iterable[Event], known_at: datetime | None = None
) -> A:
    try:
        return kind.replay(key, stream, known_at)
    except (OriginatorIDError, OriginatorVersionError) as error:
        raise damaged(f"the events of {kind.PREFIX}{key} are out of sequence") from error

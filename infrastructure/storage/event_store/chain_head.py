"""The row that says where the hash chain ends. On PostgreSQL it is also the write lock."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property

from sqlalchemy import Connection, select, update

from ratingbook.application.common.ports import Head
from ratingbook.infrastructure.storage.event_store.chain import NO_HEAD, link
from ratingbook.infrastructure.storage.event_store.mapper import damaged
from ratingbook.infrastructure.storage.prepared import Prepared, insert_rows
from ratingbook.infrastructure.storage.schema import chain_head, events, instant, micros

EncodedEvent = tuple[str, int, str, bytes]  # its stream, number, topic and bytes

_READ = Prepared(select(chain_head))
_LOCK = Prepared(select(chain_head).with_for_update())
_MOVE = Prepared(update(chain_head))


class ChainHead:
    """The head as one transaction sees it."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    @cached_property
    def head(self) -> Head:
        return self._read(_READ)

    def lock(self) -> None:
        """Wait until this is the book's only writer."""
        self.head = self._read(_LOCK)
        if self.head is NO_HEAD:
            raise damaged("the head of its hash chain is gone")

    def extend(self, new: Iterable[EncodedEvent], recorded_at: datetime) -> None:
        """Store the events, each with its link. It needs the lock."""
        position, digest, rows = self.head.position, bytes.fromhex(self.head.digest), []
        for stream, number, topic, state in new:
            position += 1
            digest = link(digest, position, stream, number, topic, state)
            rows.append((position, stream, number, topic, state, digest))
        insert_rows(self.connection, events, rows)
        self.move(Head(position, digest.hex(), recorded_at))

    def move(self, head: Head) -> None:
        _MOVE.run(
            self.connection,
            position=head.position,
            digest=bytes.fromhex(head.digest),
            recorded_at=head.recorded_at and micros(head.recorded_at),
        )
        self.head = head

    def _read(self, statement: Prepared) -> Head:
        match statement.run(self.connection):
            case [(int(position), bytes(digest), recorded_at)]:
                return Head(position, digest.hex(), _time(recorded_at))
        return NO_HEAD


def _time(stored: int) -> datetime | None:
    """An empty book has none. Nor has one where it is damaged, which verification reports."""
    try:
        return instant(stored)
    except (TypeError, OverflowError):
        return None

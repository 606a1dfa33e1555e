"""The adapter's recorder, extended so that each event is stored with its link in the chain."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import Any
from uuid import UUID

from eventsourcing.persistence import StoredEvent
from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
from eventsourcing_sqlalchemy.recorders import SQLAlchemyAggregateRecorder
from sqlalchemy import Connection, bindparam, select, text, update

from ratingbook.application.common.ports import Head
from ratingbook.infrastructure.storage.event_store.chain import NO_HEAD, link
from ratingbook.infrastructure.storage.event_store.mapper import damaged
from ratingbook.infrastructure.storage.prepared import Prepared, insert_rows
from ratingbook.infrastructure.storage.schema import (
    ChainedEventRecord,
    chain_head,
    events,
    instant,
    micros,
)

_STREAM = Prepared(
    select(events.c.originator_id, events.c.originator_version, events.c.topic, events.c.state)
    .where(events.c.originator_id == bindparam("stream"))
    .order_by(events.c.originator_version)
)
_BEGIN = Prepared(text("BEGIN IMMEDIATE"))
_HEAD = Prepared(select(chain_head))
_LOCK_HEAD = Prepared(select(chain_head).with_for_update())
_MOVE_HEAD = Prepared(update(chain_head))


class Datastore(SQLAlchemyDatastore):
    base_stored_event_record_cls = ChainedEventRecord


class ChainedRecorder(SQLAlchemyAggregateRecorder):
    """It works on one transaction's connection. The adapter's own transaction is one global for
    all stores, and its ORM session adds a sixth to the time of an action."""

    def __init__(self, datastore: Datastore, connection: Connection) -> None:
        super().__init__(datastore, events_table_name=events.name)
        self.connection = connection

    @cached_property
    def head(self) -> Head:
        return self._read_head(_HEAD)

    def lock(self) -> None:
        """Wait until this is the book's only writer."""
        if self.connection.dialect.name == "sqlite":
            _BEGIN.run(self.connection)
        self.lock_head()

    def lock_head(self) -> None:
        """The same, where SQLite's write transaction has begun already."""
        self.head = self._read_head(_LOCK_HEAD)
        if self.head is NO_HEAD:
            raise damaged("the head of its hash chain is gone")

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> None:
        """Needs the lock, and `recorded_at`: the time of the last of these events."""
        recorded_at: datetime = kwargs["recorded_at"]
        position, digest = self.head.position, bytes.fromhex(self.head.digest)
        rows = []
        for event in stored_events:
            position += 1
            stored = (
                position,
                str(event.originator_id),
                event.originator_version,
                event.topic,
                event.state,
            )
            digest = link(digest, *stored)
            rows.append((*stored, digest))
        insert_rows(self.connection, events, rows)
        _MOVE_HEAD.run(
            self.connection, position=position, digest=digest, recorded_at=micros(recorded_at)
        )
        self.head = Head(position, digest.hex(), recorded_at)

    def select_events(
        self,
        originator_id: UUID | str,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[StoredEvent]:
        if (gt, lte, desc, limit) != (None, None, False, None):
            return super().select_events(originator_id, gt, lte, desc, limit)
        return [StoredEvent(*row) for row in _STREAM.run(self.connection, stream=originator_id)]

    def _read_head(self, statement: Prepared) -> Head:
        rows = statement.run(self.connection)
        if len(rows) != 1 or not isinstance(rows[0][1], bytes):
            return NO_HEAD
        position, digest, recorded_at = rows[0]
        return Head(position, digest.hex(), None if recorded_at is None else instant(recorded_at))

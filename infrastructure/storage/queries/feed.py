"""The event log by position and topic, for those who follow it."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Select, select

from ratingbook.application.notifications.ports import LoggedEvent
from ratingbook.infrastructure.storage.event_store.mapper import decode
from ratingbook.infrastructure.storage.schema import events

_LOGGED = select(events.c.id, events.c.digest, events.c.topic, events.c.state)


class SqlFeedQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def between(
        self, after: int, last: int, topics: Collection[str], limit: int
    ) -> list[LoggedEvent]:
        query = _LOGGED.where(events.c.id > after, events.c.id <= last, events.c.topic.in_(topics))
        return self._read(query.order_by(events.c.id).limit(limit))

    def latest(self, last: int, topic: str) -> LoggedEvent:
        query = _LOGGED.where(events.c.id <= last, events.c.topic == topic)
        return self._read(query.order_by(events.c.id.desc()).limit(1))[0]

    def last_time(self, topics: Collection[str]) -> datetime | None:
        query = _LOGGED.where(events.c.topic.in_(topics)).order_by(events.c.id.desc())
        return next((each.event.timestamp for each in self._read(query.limit(1))), None)

    def stream(self, id: str) -> list[LoggedEvent]:
        query = _LOGGED.where(events.c.originator_id == id)
        return self._read(query.order_by(events.c.originator_version))

    def _read(self, query: Select[Any]) -> list[LoggedEvent]:
        return [
            LoggedEvent(position, digest.hex(), decode(topic, state))
            for position, digest, topic, state in self._connection.execute(query)
        ]

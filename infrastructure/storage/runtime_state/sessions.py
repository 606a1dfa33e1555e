"""The console's sessions. They are no part of the record."""

from datetime import datetime

from sqlalchemy import Connection, delete, insert, select

from ratingbook.application.access.ports import Purpose
from ratingbook.infrastructure.storage.schema import micros, sessions


class SqlSessionRecords:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add(self, digest: str, purpose: Purpose, token_digest: str, expires_at: datetime) -> None:
        row = (digest, purpose, token_digest, micros(expires_at))
        self._connection.execute(insert(sessions).values(row))

    def token_behind(self, digest: str, purpose: Purpose, now: datetime) -> str | None:
        query = select(sessions.c.token_digest).where(
            sessions.c.digest == digest,
            sessions.c.purpose == purpose,
            sessions.c.expires_at > micros(now),
        )
        token: str | None = self._connection.scalar(query)
        return token

    def remove(self, digest: str) -> None:
        self._connection.execute(delete(sessions).where(sessions.c.digest == digest))

    def remove_expired(self, now: datetime) -> None:
        self._connection.execute(delete(sessions).where(sessions.c.expires_at <= micros(now)))

"""What differs between SQLite and PostgreSQL: connecting, and beginning a transaction."""

from contextlib import AbstractContextManager
from typing import Protocol

from sqlalchemy import Connection, Engine

from ratingbook.infrastructure.storage.event_store.chain_head import ChainHead


class Database(Protocol):
    """Nothing is opened until the first transaction. The drivers begin none by themselves."""

    engine: Engine

    def begin_reading(self, connection: Connection) -> None:
        """Begin a transaction that sees one snapshot."""

    def writing(self, connection: Connection, wait: float) -> AbstractContextManager[ChainHead]:
        """Begin a durable transaction, and wait up to `wait` seconds for the write lock.

        The caller commits after the block.
        """

    def upgrading(self, connection: Connection) -> AbstractContextManager[None]:
        """The same for a change of format, when there may be no tables yet."""

    def require_suitable(self, connection: Connection) -> None:
        """Refuse a database that could not keep all that a book may hold."""

    def refresh_statistics(self, connection: Connection) -> None:
        """Called after a large write."""

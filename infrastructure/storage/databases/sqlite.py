"""A book in a SQLite file."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, NullPool, create_engine
from sqlalchemy.exc import OperationalError

from ratingbook.infrastructure.storage.event_store.chain_head import ChainHead
from ratingbook.infrastructure.storage.prepared import run_sql


class Sqlite:
    def __init__(self, path: Path, lock_timeout: float, *, read_only: bool = False) -> None:
        """A file that may not be written is opened read-only without being asked."""
        self._path, self._lock_timeout = path, lock_timeout
        self._read_only = read_only or _is_protected(path)
        # A read-only connection may not notice a later change to the file, so none is kept.
        pool: dict[str, Any] = (
            {"poolclass": NullPool}
            if self._read_only
            else {"pool_size": 10, "max_overflow": -1, "pool_use_lifo": True}
        )
        url = URL.create("sqlite", database=str(path))
        self.engine = create_engine(url, creator=self._connect, hide_parameters=True, **pool)

    def begin_reading(self, connection: Connection) -> None:
        run_sql(connection, "BEGIN")

    @contextmanager
    def writing(self, connection: Connection, wait: float) -> Iterator[ChainHead]:
        if wait == self._lock_timeout:
            run_sql(connection, "BEGIN IMMEDIATE")
        else:
            run_sql(connection, f"PRAGMA busy_timeout={int(wait * 1000)}")
            try:
                run_sql(connection, "BEGIN IMMEDIATE")
            finally:
                run_sql(connection, f"PRAGMA busy_timeout={int(self._lock_timeout * 1000)}")
        chain = ChainHead(connection)
        chain.lock()
        yield chain

    @contextmanager
    def upgrading(self, connection: Connection) -> Iterator[None]:
        for attempts_left in range(100, -1, -1):  # SQLite does not wait for this pragma's own lock
            try:
                run_sql(connection, "PRAGMA journal_mode=WAL")
                break
            except OperationalError as error:
                is_busy = getattr(error.orig, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY
                if not (attempts_left and is_busy):
                    raise
                time.sleep(0.05)
        run_sql(connection, "BEGIN IMMEDIATE")
        yield

    def require_suitable(self, connection: Connection) -> None:
        """SQLite holds any text."""

    def refresh_statistics(self, connection: Connection) -> None:
        """SQLite plans our queries well without any."""

    def _connect(self) -> sqlite3.Connection:
        uri = self._path.as_uri()
        if self._read_only:
            # The log lies beside a book that is in use, and holds its latest events. Without
            # `immutable`, SQLite would have to create one.
            in_use = os.access(f"{os.path.realpath(self._path)}-wal", os.F_OK)
            uri += "?mode=ro" if in_use else "?immutable=1"
        connection = sqlite3.connect(
            uri, self._lock_timeout, isolation_level=None, check_same_thread=False, uri=True
        )
        try:
            connection.execute("PRAGMA synchronous=FULL")
            connection.execute("PRAGMA cache_size=-32000")
        except sqlite3.Error:
            connection.close()
            raise
        return connection


def _is_protected(path: Path) -> bool:
    file = Path(os.path.realpath(path))
    writable = os.access(file, os.W_OK) and os.access(file.parent, os.W_OK)
    return os.access(file, os.F_OK) and not writable

"""The book's database. A write takes the lock first, then loads, decides, stores and commits.

What only some commands need is imported where it is used, which spares the others' start-up.
"""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import TypeVar

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.ports import Inspection, Snapshot
from ratingbook.application.common.progress import no_progress
from ratingbook.domain.errors import NotFound, Unavailable
from ratingbook.infrastructure.storage import migrations
from ratingbook.infrastructure.storage.databases import Database
from ratingbook.infrastructure.storage.databases.sqlite import Sqlite
from ratingbook.infrastructure.storage.errors import BUSY, explain
from ratingbook.infrastructure.storage.event_store.chain_head import ChainHead
from ratingbook.infrastructure.storage.event_store.event_log import event_store
from ratingbook.infrastructure.storage.location import Location
from ratingbook.infrastructure.storage.transaction import SqlSnapshot, SqlTransaction

T = TypeVar("T")

_MANY_EVENTS = 1000


@dataclass
class _SharedTransaction:
    """That of a `one_commit` block. It has a `connection` after the block's first write."""

    cleanup: ExitStack
    connection: Connection | None = None


_SHARED: ContextVar[tuple["SqlStore", _SharedTransaction] | None] = ContextVar(
    "shared_transaction", default=None
)


def commit_early() -> None:
    """Inside a `one_commit` block, commit what it has written so far, and let go of the lock."""
    if found := _SHARED.get():
        _, shared = found
        shared.connection = None
        shared.cleanup.close()


class SqlStore:
    def __init__(
        self,
        db: str | Path,
        lock_timeout: float = 30,
        silent_writer_timeout: float = 20,
        *,
        name: str | None = None,
        read_only: bool = False,
    ) -> None:
        """`name` is what errors call it, if not its path. `read_only` is for a file."""
        self.location = location = Location(db)
        self._name = name or location.name
        if location.path:
            self._database: Database = Sqlite(location.path, lock_timeout, read_only=read_only)
        else:
            from ratingbook.infrastructure.storage.databases.postgresql import Postgresql

            self._database = Postgresql(location.url, lock_timeout, silent_writer_timeout)
        self.engine = self._database.engine
        self._writer, self._lock_timeout = Lock(), lock_timeout
        self._is_ready = False

    def exists(self) -> bool:
        """Opening a book of an older format upgrades it."""
        if not self._is_ready and (found := self.stored_format()):
            if found != migrations.FORMATS[-1]:
                self._upgrade()
            self._is_ready = True
        return self._is_ready

    def stored_format(self) -> str | None:
        if not self.location.may_exist():
            return None
        with self._snapshot() as connection:
            return migrations.format_of(connection, self._name)

    @contextmanager
    def reading(self, *, or_empty: bool = False) -> Iterator[SqlSnapshot]:
        if or_empty and not self.exists():
            with (
                TemporaryDirectory() as folder,
                closing(SqlStore(Path(folder, "empty.db"))) as empty,
            ):
                empty._upgrade()
                with empty._snapshot() as connection:
                    yield SqlSnapshot(ChainHead(connection), stands_in_for=self.engine.dialect)
            return
        if not self.exists():
            raise self._no_book()
        shared = self._shared()
        joined = shared and shared.connection
        with self._savepoint(joined) if joined else self._snapshot() as connection:
            yield SqlSnapshot(ChainHead(connection))

    @contextmanager
    def inspecting(self) -> Iterator[Inspection]:
        from ratingbook.infrastructure.storage.inspection import SqlInspection

        if not self.location.may_exist():
            raise self._no_book()
        with self._snapshot() as connection:
            if (found := migrations.format_of(connection, self._name)) is None:
                raise self._no_book()
            yield SqlInspection(ChainHead(connection), found)

    @contextmanager
    def writing(
        self, *, create: bool = False, wait: float | None = None
    ) -> Iterator[SqlTransaction]:
        if not self.exists():
            if not create:
                raise self._no_book()
            self._upgrade()
        wait = self._lock_timeout if wait is None else wait
        shared = self._shared()
        if shared and shared.connection:
            with self._savepoint(shared.connection) as connection:
                yield SqlTransaction(ChainHead(connection))
            return
        with ExitStack() as transaction:
            chain = transaction.enter_context(self._locked(wait))
            yield SqlTransaction(chain)
            if shared:  # it stays open until the end of the `one_commit` block
                shared.connection = chain.connection
                shared.cleanup.push(transaction.pop_all())

    @contextmanager
    def one_commit(self) -> Iterator[None]:
        with ExitStack() as cleanup:
            token = _SHARED.set((self, _SharedTransaction(cleanup)))
            try:
                yield
            finally:
                _SHARED.reset(token)

    def reading_in_parallel(
        self, work: Callable[[Snapshot], Iterator[T]]
    ) -> AbstractContextManager[Iterator[T]]:
        from ratingbook.infrastructure.second_process import second_process

        db = self.location.path or self.location.url.render_as_string(hide_password=False)
        return second_process(partial(_read, db, work))

    def close(self) -> None:
        self.engine.dispose()

    def _shared(self) -> _SharedTransaction | None:
        found = _SHARED.get()
        return found[1] if found and found[0] is self else None

    @contextmanager
    def _snapshot(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                self._database.begin_reading(connection)
                yield connection
        except (SQLAlchemyError, sqlite3.Error) as error:
            raise explain(error, self._name) from error

    @contextmanager
    def _savepoint(self, connection: Connection) -> Iterator[Connection]:
        try:
            with connection.begin_nested():
                yield connection
        except (SQLAlchemyError, sqlite3.Error) as error:
            raise explain(error, self._name) from error

    @contextmanager
    def _locked(self, wait: float) -> Iterator[ChainHead]:
        event_store()  # its first use is slow, and must not hold up other writers
        # One process's writers queue here, where they hold no connection and need no polling.
        if not self._writer.acquire(timeout=wait):
            raise Unavailable(f"The book at {self._name} is locked.", BUSY)
        try:
            with self.engine.connect() as connection, connection.begin():
                self._database.require_suitable(connection)
                with self._database.writing(connection, wait) as chain:
                    before = chain.head.position
                    yield chain
                    end = (ChainHead(connection) if self._shared() else chain).head.position
                    if end - before >= max(_MANY_EVENTS, before // 10):
                        self._database.refresh_statistics(connection)
        except (SQLAlchemyError, sqlite3.Error) as error:
            raise explain(error, self._name) from error
        finally:
            self._writer.release()

    def _upgrade(self) -> None:
        """Make the book, or bring it to the current format: all of that, or nothing."""
        try:
            with (
                self.engine.connect() as connection,
                connection.begin(),
                self._database.upgrading(connection),
            ):
                found = migrations.format_of(connection, self._name)
                if found is None:
                    self._database.require_suitable(connection)
                    migrations.upgrade(connection)
                elif found != migrations.FORMATS[-1]:  # another process may have been first
                    migrations.upgrade(connection)
                    self._rebuild(connection)
        except (SQLAlchemyError, sqlite3.Error) as error:
            raise explain(error, self._name) from error
        self._is_ready = True

    @in_bulk()
    def _rebuild(self, connection: Connection) -> None:
        """Read models built from a broken chain would agree with the damage, and hide it."""
        chain = ChainHead(connection)
        chain.lock()
        transaction = SqlTransaction(chain)
        if fault := transaction.events.check_chain(no_progress):
            raise Unavailable(
                f"The book at {self._name} is damaged, so it was not upgraded. {fault.problem}",
                "Keep it as evidence, and restore a backup that `ratingbook verify` passes.",
            )
        transaction.rebuild_read_models(no_progress)
        self._database.refresh_statistics(connection)

    def _no_book(self) -> NotFound:
        return NotFound(
            f"There is no book at {self._name}.",
            "Name one with --db or RATINGBOOK_DB, or start one: import a history, register an "
            "entity, or try `ratingbook demo`.",
        )


def _read(db: str | Path, work: Callable[[Snapshot], Iterator[T]]) -> Iterator[T]:
    with in_bulk(), closing(SqlStore(db)) as store, store.reading(or_empty=True) as snapshot:
        yield from work(snapshot)

"""The book's database. A write takes the lock first, then loads, decides, stores and commits."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import sessionmaker

from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.progress import no_progress
from ratingbook.domain.errors import NotFound, Unavailable
from ratingbook.infrastructure.storage import migrations
from ratingbook.infrastructure.storage.event_store.recorder import ChainedRecorder, Datastore
from ratingbook.infrastructure.storage.location import Location
from ratingbook.infrastructure.storage.read_models.projection import READ_MODEL_TABLES
from ratingbook.infrastructure.storage.schema import events
from ratingbook.infrastructure.storage.transaction import SqlSnapshot, SqlTransaction

_MANY_EVENTS = 1000
_REMEDIES = {
    "full": "Nothing was written, and the book is intact. Free some disk space and try again.",
    "no space": "Nothing was written, and the book is intact. Free some disk space and try again.",
    "lock": "Another writer, such as a long import, holds the book. Try again when it ends.",
    "not a database": "Name a ratingbook file with --db or RATINGBOOK_DB.",
    "malformed": "The file is damaged. Restore a backup.",
    "unable to open": "Check that its folder exists and that you may write there.",
    "readonly": "Check that you may write to the file and to its folder.",
    "i/o error": "Check the disk and its free space, then try again.",
}


class SqlStore:
    def __init__(self, db: str | Path, lock_timeout: float = 30, name: str | None = None) -> None:
        """`name` is what errors call it, if not its path."""
        self.location = Location(db)
        self.location.name = name or self.location.name
        self.engine = self.location.connect(lock_timeout)
        self._datastore = Datastore(session_maker=sessionmaker(self.engine))
        self._writer, self._lock_timeout = Lock(), lock_timeout
        self._is_ready = False

    def exists(self) -> bool:
        """Opening a book of an older format migrates it."""
        if not self._is_ready and self.location.may_exist():
            self._prepare(create=False)
        return self._is_ready

    @contextmanager
    def reading(self, *, or_empty: bool = False) -> Iterator[SqlSnapshot]:
        if or_empty and not self.exists():
            with (
                TemporaryDirectory() as folder,
                closing(SqlStore(Path(folder, "empty.db"))) as empty,
            ):
                empty._prepare(create=True)
                with empty.reading() as snapshot:
                    yield snapshot
            return
        self._require()
        with self._snapshot() as snapshot:
            yield snapshot

    @contextmanager
    def inspecting(self) -> Iterator[tuple[SqlSnapshot, bool]]:
        """The book as it is stored, never migrated, and whether it has the current format."""
        if not self.location.may_exist():
            raise self._no_book()
        with self._snapshot() as snapshot:
            if (found := migrations.format_of(snapshot.connection, self.location.name)) is None:
                raise self._no_book()
            yield snapshot, found == migrations.FORMATS[-1]

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[SqlTransaction]:
        if create and not self.exists():
            self._prepare(create=True)
        self._require()
        # One process's writers queue here, where they hold no connection and need no polling.
        if not self._writer.acquire(timeout=self._lock_timeout):
            raise Unavailable(f"The book at {self.location.name} is locked.", _REMEDIES["lock"])
        try:
            with self._explained(), self.engine.connect() as connection, connection.begin():
                recorder = ChainedRecorder(self._datastore, connection)
                recorder.lock()
                before = recorder.head.position
                yield SqlTransaction(recorder)
                if recorder.head.position - before >= max(_MANY_EVENTS, before // 10):
                    _refresh_statistics(connection)
        finally:
            self._writer.release()

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _snapshot(self) -> Iterator[SqlSnapshot]:
        with self._explained(), self.engine.connect() as connection:
            connection.exec_driver_sql(
                "BEGIN" if self.location.path else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            )
            yield SqlSnapshot(ChainedRecorder(self._datastore, connection))

    def _prepare(self, *, create: bool) -> None:
        with self._explained():
            self._is_ready = migrations.prepare(
                self.engine, self.location.name, self._rebuild_after_upgrade, create=create
            )

    @in_bulk()
    def _rebuild_after_upgrade(self, connection: Connection) -> None:
        """Read models built from a broken chain would agree with the damage, and hide it."""
        recorder = ChainedRecorder(self._datastore, connection)
        recorder.lock_head()
        transaction = SqlTransaction(recorder)
        if fault := transaction.events.check_chain(no_progress):
            raise Unavailable(
                f"The book at {self.location.name} is damaged, so it was not upgraded. "
                + fault.problem,
                "Keep it as evidence, and restore a backup that `ratingbook verify` passes.",
            )
        transaction.rebuild_read_models(no_progress)
        _refresh_statistics(connection)

    def _require(self) -> None:
        if not self.exists():
            raise self._no_book()

    def _no_book(self) -> NotFound:
        return NotFound(
            f"There is no book at {self.location.name}.",
            "Name one with --db or RATINGBOOK_DB, or start one: import a history, register an "
            "entity, or try `ratingbook demo`.",
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (SQLAlchemyError, sqlite3.Error) as error:
            cause = str(getattr(error, "orig", None) or error).strip().partition("\n")[0]
            remedy = next(
                (remedy for sign, remedy in _REMEDIES.items() if sign in cause.lower()),
                "Check that the database is running and can be reached, then try again.",
            )
            problem = f"The book at {self.location.name} is unavailable: {cause.rstrip('.')}."
            raise Unavailable(problem, remedy) from error


def _refresh_statistics(connection: Connection) -> None:
    """After a large write PostgreSQL would scan whole tables, until autovacuum came round."""
    if connection.dialect.name == "postgresql":
        tables = [events, *READ_MODEL_TABLES]
        connection.exec_driver_sql(f"ANALYZE {', '.join(table.name for table in tables)}")

"""The book's database. A write takes the lock first, then loads, decides, stores and commits."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from eventsourcing.persistence import PersistenceError
from eventsourcing_sqlalchemy.datastore import transactions
from sqlalchemy import Engine
from sqlalchemy.exc import SQLAlchemyError

from ratingbook.domain.errors import NotFound, Unavailable
from ratingbook.infrastructure.storage import migrations
from ratingbook.infrastructure.storage.location import WAIT_FOR_WRITER, Location
from ratingbook.infrastructure.storage.recorder import ChainedRecorder
from ratingbook.infrastructure.storage.transaction import SqlSnapshot, SqlTransaction

_REMEDIES = {
    "full": "Nothing was written, and the book is intact. Free some disk space and try again.",
    "no space": "Nothing was written, and the book is intact. Free some disk space and try again.",
    "lock": WAIT_FOR_WRITER,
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
        self._datastore = self.location.connect(lock_timeout)
        assert isinstance(self._datastore.engine, Engine)
        self.engine = self._datastore.engine
        self._is_ready = False

    def exists(self) -> bool:
        """Opening a book of an older format migrates it."""
        if not self._is_ready and (self.location.path is None or self.location.path.exists()):
            with self._explained():
                self._is_ready = migrations.prepare(self.engine, self.location.name, create=False)
        return self._is_ready

    @contextmanager
    def reading(self, *, or_empty: bool = False) -> Iterator[SqlSnapshot]:
        if or_empty and not self.exists():
            with (
                TemporaryDirectory() as folder,
                closing(SqlStore(Path(folder, "empty.db"))) as empty,
            ):
                empty._create()
                with empty.reading() as snapshot:
                    yield snapshot
            return
        self._require()
        with self._explained(), self.engine.connect() as connection:
            connection.exec_driver_sql(
                "BEGIN" if self.location.path else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            )
            yield SqlSnapshot(ChainedRecorder(self._datastore, connection))

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[SqlTransaction]:
        if transactions.get(None) is not None:  # the adapter would join it, whatever its store
            raise RuntimeError("One write cannot begin inside another.")
        if create and not self.exists():
            self._create()
        self._require()
        with self._explained(), self._datastore.transaction(commit=True) as session:
            recorder = ChainedRecorder(self._datastore, session.connection())
            recorder.lock()
            yield SqlTransaction(recorder)

    def close(self) -> None:
        self.engine.dispose()

    def _create(self) -> None:
        with self._explained():
            self._is_ready = migrations.prepare(self.engine, self.location.name, create=True)

    def _require(self) -> None:
        if not self.exists():
            raise NotFound(
                f"There is no book at {self.location.name}.",
                "Name one with --db or RATINGBOOK_DB, or start one: import a history, register an "
                "entity, or try `ratingbook demo`.",
            )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (SQLAlchemyError, PersistenceError, sqlite3.Error) as error:
            wrapped = error.__cause__ if isinstance(error, PersistenceError) else error
            cause = (
                str(getattr(wrapped, "orig", None) or wrapped or error).strip().partition("\n")[0]
            )
            remedy = next(
                (remedy for sign, remedy in _REMEDIES.items() if sign in cause.lower()),
                "Check that the database is running and can be reached, then try again.",
            )
            problem = f"The book at {self.location.name} is unavailable: {cause.rstrip('.')}."
            raise Unavailable(problem, remedy) from error

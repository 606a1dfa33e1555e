"""The book's format, versioned with Alembic. Each file in `versions` is one format, by number."""

import sqlite3
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from threading import Lock

from sqlalchemy import Connection, Engine, delete, insert, inspect, select, text
from sqlalchemy.exc import OperationalError

from ratingbook.domain.errors import Unavailable
from ratingbook.infrastructure.storage.schema import book_release

_FOLDER = Path(__file__).parent
FORMATS = sorted(path.name[:4] for path in _FOLDER.glob("versions/[0-9]*.py"))
_MIGRATION_LOCK = 0x726174696E67  # any number that all processes agree on
_ALEMBIC = Lock()  # it keeps the running migration in module globals


def prepare(
    engine: Engine, name: str, rebuild: Callable[[Connection], None], *, create: bool
) -> bool:
    """Bring the book to the current format. Returns whether there is a book.

    A migration only changes tables. `rebuild` then fills an existing book's read models, in the
    same transaction, so if it raises the book stays as it was.
    """
    with engine.connect() as connection:
        found = format_of(connection, name)
        if found == FORMATS[-1] or (found is None and not create):
            return found is not None
        connection.rollback()
        _lock(connection)
        found = format_of(connection, name)  # another process may have been first
        if found != FORMATS[-1]:
            _upgrade(connection)
            if found is not None:
                rebuild(connection)
            connection.execute(delete(book_release))
            connection.execute(insert(book_release).values(release=version("ratingbook")))
        connection.commit()
    return True


def format_of(connection: Connection, name: str) -> str | None:
    tables = inspect(connection).get_table_names()
    if book_release.name not in tables:
        if "alembic_version" in tables or (tables and connection.dialect.name == "sqlite"):
            raise Unavailable(
                f"{name} is another program's database, not a book.",
                "Name a ratingbook database, or a new one, with --db or RATINGBOOK_DB.",
            )
        return None
    found = str(connection.scalar(text("SELECT version_num FROM alembic_version")))
    if found not in FORMATS:
        raise Unavailable(
            f"The book at {name} has format {found}, written by the newer ratingbook "
            f"{connection.scalar(select(book_release))}. This is ratingbook "
            f"{version('ratingbook')}, which reads formats up to {FORMATS[-1]}.",
            "Upgrade ratingbook. The book was not changed.",
        )
    return found


def _lock(connection: Connection) -> None:
    if connection.dialect.name == "postgresql":
        connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
        return
    for attempts_left in range(100, -1, -1):  # SQLite does not wait for this pragma's own lock
        try:
            connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            break
        except OperationalError as error:
            if (
                not attempts_left
                or getattr(error.orig, "sqlite_errorcode", 0) != sqlite3.SQLITE_BUSY
            ):
                raise
            time.sleep(0.05)
    connection.exec_driver_sql("BEGIN IMMEDIATE")


def _upgrade(connection: Connection) -> None:
    # Alembic is slow to import, and almost no command needs it.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, "head")

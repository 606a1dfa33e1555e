"""Where a book is, and how to connect to it durably."""

import sqlite3
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError

from ratingbook.domain.errors import InvalidInput, Unavailable

_HOW = "Give a file's path, sqlite:///PATH, or postgresql://USER@HOST/DATABASE."


class Location:
    """A file path or an SQLAlchemy URL. Its `name` never holds a password."""

    def __init__(self, db: str | Path) -> None:
        self.url = _url(str(db))
        on_sqlite = self.url.get_backend_name() == "sqlite"
        self.path = Path(self.url.database or "") if on_sqlite else None
        shown = self.url.set(query={}, drivername=self.url.get_backend_name())
        self.name = str(self.path) if self.path else shown.render_as_string(hide_password=True)

    def may_exist(self) -> bool:
        """Connecting to a SQLite file that is not there would create it."""
        return self.path is None or self.path.exists()

    def connect(self, lock_timeout: float) -> Engine:
        """Nothing is opened until the first transaction."""
        options: dict[str, Any] = {"pool_size": 10, "max_overflow": 10, "hide_parameters": True}
        if self.path:
            # With no isolation level the driver begins no transaction by itself.
            options["connect_args"] = {"timeout": lock_timeout, "isolation_level": None}
            options["max_overflow"] = -1
            settings = ["PRAGMA synchronous=FULL", "PRAGMA cache_size=-32000"]
        else:
            options["pool_pre_ping"] = True
            if "connect_timeout" not in self.url.query:
                options["connect_args"] = {"connect_timeout": 10}
            settings = [f"SET lock_timeout = {max(int(lock_timeout * 1000), 1)}"]
        try:
            engine = create_engine(self.url, **options)
        except ImportError:
            raise Unavailable(
                "PostgreSQL needs the psycopg driver, which is not installed.",
                "Install ratingbook with its `postgres` extra.",
            ) from None

        @event.listens_for(engine, "connect")
        def configure(connection: sqlite3.Connection, _: object) -> None:
            for setting in settings:
                connection.execute(setting)
            connection.commit()

        return engine


def _url(db: str) -> URL:
    if "://" not in db:
        url = URL.create("sqlite", database=db)
    else:
        try:
            url = make_url(db)
        except (ArgumentError, ValueError):
            raise InvalidInput("The book's URL cannot be read.", _HOW) from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite":
        raise InvalidInput(f"A book cannot be kept in {url.get_backend_name()}.", _HOW)
    if url.database in (None, "", ":memory:"):
        raise InvalidInput("A book of record needs a file, and none is named.", _HOW)
    return URL.create("sqlite", database=str(Path(url.database or "").expanduser().absolute()))

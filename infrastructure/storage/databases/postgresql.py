"""A book in PostgreSQL.

What we rely on is set in each transaction, and nothing in the session. So the server's defaults
do not matter, and a pooler may give each transaction another connection.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, text
from sqlalchemy.exc import DBAPIError

from ratingbook.domain.errors import Unavailable
from ratingbook.infrastructure.storage.databases.heartbeat import Heartbeat
from ratingbook.infrastructure.storage.event_store.chain_head import ChainHead
from ratingbook.infrastructure.storage.location import no_driver
from ratingbook.infrastructure.storage.prepared import run_sql
from ratingbook.infrastructure.storage.read_models.projection import READ_MODEL_TABLES
from ratingbook.infrastructure.storage.schema import events

# Unless the URL gives its own. A server that has vanished is noticed in half a minute.
_CONNECTION_DEFAULTS = {
    "connect_timeout": 10,
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}
_BEGIN_READING = """
    BEGIN ISOLATION LEVEL REPEATABLE READ;
    SET LOCAL statement_timeout = 0;
    SET LOCAL idle_in_transaction_session_timeout = 0;
    SET LOCAL lock_timeout = {wait}"""
# Under read committed, a writer sees what the one that it waited for has written. Any setting of
# `synchronous_commit` but `off` is durable, and is left as the operator chose it. Without
# standard strings, the driver would escape the bytes of a COPY twice.
_BEGIN_WRITING = """
    BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL statement_timeout = 0;
    SET LOCAL standard_conforming_strings = on;
    SET LOCAL idle_in_transaction_session_timeout = {silence};
    SET LOCAL lock_timeout = {wait};
    SELECT set_config('synchronous_commit', 'on', true)
    WHERE current_setting('synchronous_commit') = 'off'"""
# The server's own limit covers a writer's silence between statements, but not in the middle of one.
_END_STALLED_WRITER = text("""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity JOIN pg_locks USING (pid)
    WHERE datname = current_database() AND relation = 'chain_head'::regclass
    AND mode = 'RowShareLock' AND wait_event_type = 'Client'
    AND state_change < clock_timestamp() - make_interval(secs => :silence)""")
_LOCK_NOT_AVAILABLE = "55P03"
_UPGRADE_LOCK = 0x726174696E67  # any number that all processes agree on


class Postgresql:
    def __init__(self, url: URL, lock_timeout: float, silence: float) -> None:
        """A writer that is silent for `silence` seconds loses the lock, and writes nothing."""
        self._lock_timeout, self._silence = lock_timeout, silence
        self._heartbeat = Heartbeat(silence / 4)
        options = {
            key: value for key, value in _CONNECTION_DEFAULTS.items() if key not in url.query
        }
        try:
            self.engine = create_engine(
                url,
                connect_args=options | {"client_encoding": "utf8"},
                isolation_level="AUTOCOMMIT",
                use_native_hstore=False,
                pool_size=10,
                max_overflow=10,
                pool_use_lifo=True,
                pool_pre_ping=True,
                hide_parameters=True,
            )
        except ImportError:
            raise no_driver() from None
        event.listen(self.engine, "connect", _prepare_nothing_through_a_pooler, insert=True)

    def begin_reading(self, connection: Connection) -> None:
        run_sql(connection, _BEGIN_READING.format(wait=_milliseconds(self._lock_timeout)))

    @contextmanager
    def writing(self, connection: Connection, wait: float) -> Iterator[ChainHead]:
        self._begin_writing(connection, wait)
        chain = ChainHead(connection)
        try:
            chain.lock()
        except DBAPIError as error:
            if getattr(error.orig, "sqlstate", None) == _LOCK_NOT_AVAILABLE:
                with suppress(DBAPIError):  # another role's connection may not be ended
                    run_sql(connection, "ROLLBACK")
                    connection.execute(_END_STALLED_WRITER, {"silence": self._silence})
            raise
        with self._heartbeat.on(_driver(connection)):
            yield chain

    @contextmanager
    def upgrading(self, connection: Connection) -> Iterator[None]:
        self._begin_writing(connection, self._lock_timeout)
        run_sql(connection, f"SELECT pg_advisory_xact_lock({_UPGRADE_LOCK})")
        with self._heartbeat.on(_driver(connection)):
            yield

    def require_suitable(self, connection: Connection) -> None:
        encoding = _driver(connection).info.parameter_status("server_encoding")
        if encoding != "UTF8":
            raise Unavailable(
                f"The database's encoding is {encoding}, which cannot hold every name and text. "
                "Nothing was written.",
                "Make one with `createdb --encoding UTF8 --template template0`. To move a book "
                "there, use `ratingbook backup` and `ratingbook restore`.",
            )

    def refresh_statistics(self, connection: Connection) -> None:
        """Until autovacuum came round, PostgreSQL would scan whole tables."""
        tables = [events, *READ_MODEL_TABLES]
        run_sql(connection, f"ANALYZE {', '.join(table.name for table in tables)}")

    def _begin_writing(self, connection: Connection, wait: float) -> None:
        limits = {"wait": _milliseconds(wait), "silence": _milliseconds(self._silence)}
        run_sql(connection, _BEGIN_WRITING.format(**limits))


def _prepare_nothing_through_a_pooler(driver: Any, _: object) -> None:
    """A prepared statement stays on one server connection. A pooler, which changes connections,
    shows itself by announcing a process id of its own invention."""
    if driver.execute("SELECT pg_backend_pid()").fetchone()[0] != driver.info.backend_pid:
        driver.prepare_threshold = None
    driver.commit()


def _driver(connection: Connection) -> Any:
    return connection.connection.driver_connection


def _milliseconds(seconds: float) -> int:
    return max(int(seconds * 1000), 1)  # 0 would mean no limit

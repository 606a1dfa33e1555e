"""Checks of all that can change an answer: the tables, their indexes and their rows."""

from typing import Any

from sqlalchemy import Connection, NullPool, create_engine, inspect, select
from sqlalchemy.types import NullType, TypeEngine

from ratingbook.application.common.ports import IntegrityFault
from ratingbook.application.common.progress import Progress
from ratingbook.infrastructure.storage import migrations
from ratingbook.infrastructure.storage.event_store.chain_head import ChainHead
from ratingbook.infrastructure.storage.event_store.event_log import SqlEventLog
from ratingbook.infrastructure.storage.prepared import (
    UnreadableValue,
    as_stored,
    run_sql,
    stored_rows,
)
from ratingbook.infrastructure.storage.queries.deadlines import SqlDeadlineQueries
from ratingbook.infrastructure.storage.read_models.updater import ReadModels
from ratingbook.infrastructure.storage.schema import last_sweep, metadata, micros

# Tables that compare text in another way, hide rows, or change what is written to them.
_REDEFINED = {
    "sqlite": """
        SELECT tbl_name FROM sqlite_master
        WHERE sql LIKE '%COLLATE%' OR (type = 'trigger' AND tbl_name <> 'events')""",
    "postgresql": """
        SELECT relname FROM pg_class WHERE pg_table_is_visible(oid)
        AND (relrowsecurity OR relhasrules OR (relhastriggers AND relname <> 'events'
            AND EXISTS (SELECT FROM pg_trigger WHERE tgrelid = pg_class.oid)))""",
}


class SqlInspection:
    def __init__(self, chain: ChainHead, format: str) -> None:
        self.events = SqlEventLog(chain)
        self.has_current_format = format == migrations.FORMATS[-1]
        self._connection, self._format = chain.connection, format

    def check_tables(self) -> IntegrityFault | None:
        return _check_tables(self._connection, self._format)

    def check_read_models(self, progress: Progress) -> IntegrityFault | None:
        return (
            _check_indexes(self._connection)
            or ReadModels(self._connection, self.events).check(progress)
            or _check_sweep_cursor(self._connection, self.events.head().position)
        )


def _check_tables(connection: Connection, format: str) -> IntegrityFault | None:
    """The tables are those of the book's format."""
    found = _columns(connection)
    if format == migrations.FORMATS[-1]:
        expected = {
            table.name: {column.name: column.type.compile(connection.dialect) for column in table.c}
            for table in metadata.tables.values()
        }
    else:  # its types would have to be worked out for this kind of database, so only names count
        expected = {
            table: {name: found.get(table, {}).get(name, "") for name in columns}
            for table, columns in _columns_of_format(format).items()
        }
    redefined = {name for (name,) in run_sql(connection, _REDEFINED[connection.dialect.name])}
    for table, columns in expected.items():
        if table not in found:
            return IntegrityFault(None, f"The table `{table}` is missing. Restore a backup.")
        if found[table] != columns or table in redefined:
            return IntegrityFault(None, f"The table `{table}` was redefined. Restore a backup.")
    if later := sorted(found.keys() & metadata.tables.keys() - expected.keys()):
        return IntegrityFault(None, f"The table `{later[0]}` is no part of format {format}.")
    return None


def _check_indexes(connection: Connection) -> IntegrityFault | None:
    """A query reads an index where verification reads the table. Only SQLite can compare them."""
    if connection.dialect.name != "sqlite":
        return None
    [(found,)] = run_sql(connection, "PRAGMA integrity_check(1)")
    if found == "ok":
        return None
    return IntegrityFault(
        None, f"The file is damaged: {found}. Back the book up, and restore that into a new file."
    )


def _check_sweep_cursor(connection: Connection, events: int) -> IntegrityFault | None:
    """The cursor only saves work, so a sweep must find the same with it as without it."""
    deadlines = SqlDeadlineQueries(connection)
    try:
        stored, cursor = stored_rows(connection, select(last_sweep)), deadlines.last_sweep()
    except (UnreadableValue, ValueError, TypeError, OverflowError):
        sound = False
    else:
        sound = cursor is None or (
            stored == as_stored(connection, last_sweep, [(micros(cursor.at), *cursor[1:])])
            and isinstance(cursor.position, int)
            and 0 <= cursor.position <= events
            and {*deadlines.unflagged(cursor.today, None)}
            <= {*deadlines.unflagged(cursor.today, cursor)}
        )
    if sound:
        return None
    return IntegrityFault(
        None, "The table `last_sweep` does not match the events. `rebuild` repairs it."
    )


def _columns(connection: Connection) -> dict[str, dict[str, str]]:
    """Each table's columns, with their types."""
    return {
        table: {each["name"]: _type(each["type"], connection) for each in columns}
        for (_, table), columns in inspect(connection).get_multi_columns().items()
    }


def _type(kind: TypeEngine[Any], connection: Connection) -> str:
    return "" if isinstance(kind, NullType) else kind.compile(connection.dialect)


def _columns_of_format(format: str) -> dict[str, dict[str, str]]:
    with create_engine("sqlite://", poolclass=NullPool).begin() as blank:
        migrations.upgrade(blank, format)
        return _columns(blank)

"""Statements on the hot paths: built with SQLAlchemy, compiled once, and run on the driver.

SQLAlchemy's work for each call costs several times SQLite's own. These skip its type conversions
too, so SQLite returns dates as text and booleans as integers.
"""

import sqlite3
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, cast

from sqlalchemy import Boolean, ClauseElement, Connection, Date, Table, insert
from sqlalchemy.exc import DBAPIError
from sqlalchemy.sql.compiler import SQLCompiler

Row = tuple[Any, ...]

# The standard library's own default, which Python 3.12 deprecated.
sqlite3.register_adapter(date, date.isoformat)

_BULK = 50
_FOR_SQLITE: dict[type, Callable[[Any], object]] = {
    Date: lru_cache(maxsize=32_768)(lambda day: day and day.isoformat()),
    Boolean: {None: None, False: 0, True: 1}.__getitem__,
}


class Prepared:
    """Every value in the statement must be a `bindparam`, or a column that it sets."""

    def __init__(self, statement: ClauseElement, columns: Sequence[str] | None = None) -> None:
        self._statement, self._columns = statement, columns
        self._compiled: dict[str, tuple[str, list[str]]] = {}

    def run(self, connection: Connection, /, **values: Any) -> list[Row]:
        sql, names = self._compile(connection)
        return _on_driver(connection, sql, [[values[name] for name in names]])

    def run_many(self, connection: Connection, rows: Sequence[Row]) -> None:
        """Each row holds the values in the order that the statement names them."""
        _on_driver(connection, self._compile(connection)[0], rows)

    def _compile(self, connection: Connection) -> tuple[str, list[str]]:
        name = connection.dialect.name
        if name not in self._compiled:
            positional: Any = type(connection.dialect)
            dialect = positional(paramstyle="qmark" if name == "sqlite" else "format")
            compiled = self._statement.compile(dialect=dialect, column_keys=self._columns)
            self._compiled[name] = (compiled.string, cast(SQLCompiler, compiled).positiontup or [])
        return self._compiled[name]


def insert_rows(connection: Connection, table: Table, rows: Sequence[Row]) -> None:
    """Each row holds every column, in the table's order."""
    if len(rows) < _BULK:
        if rows:
            _insert(table, None).run_many(connection, rows)
    elif connection.dialect.name == "sqlite":
        _insert_plainly(connection, table, rows)
    else:
        _copy(connection, table, rows)


def _insert_plainly(connection: Connection, table: Table, rows: Sequence[Row]) -> None:
    """The driver takes longer to bind a null, a date or a boolean than SQLite takes to store it.
    So columns that are null throughout are left out, and the rest are text and integers."""
    names, columns = [], []
    for column, values in zip(table.c, zip(*rows, strict=True), strict=True):
        if values[0] is not None or values.count(None) < len(rows):
            plain = _FOR_SQLITE.get(type(column.type))
            names.append(column.name)
            columns.append(map(plain, values) if plain else iter(values))
    _insert(table, tuple(names)).run_many(connection, list(zip(*columns, strict=True)))


def _copy(connection: Connection, table: Table, rows: Sequence[Row]) -> None:
    names = map(connection.dialect.identifier_preparer.format_column, table.c)
    sql = f"COPY {table.name} ({', '.join(names)}) FROM STDIN"
    driver = connection.dialect.loaded_dbapi
    try:
        with connection.connection.cursor().copy(sql) as copy:
            for row in rows:
                copy.write_row(row)
    except driver.Error as error:
        raise DBAPIError.instance(sql, None, error, driver.Error) from error


@lru_cache(maxsize=256)
def _insert(table: Table, columns: tuple[str, ...] | None) -> Prepared:
    return Prepared(insert(table), columns)


def _on_driver(connection: Connection, sql: str, rows: Sequence[Sequence[Any]]) -> list[Row]:
    """The connection must be in a transaction already."""
    driver = connection.dialect.loaded_dbapi
    try:
        cursor = connection.connection.cursor()
        if len(rows) != 1:
            cursor.executemany(sql, rows)
            return []
        cursor.execute(sql, rows[0])
        return cast(list[Row], cursor.fetchall()) if cursor.description else []
    except driver.Error as error:
        raise DBAPIError.instance(sql, None, error, driver.Error) from error

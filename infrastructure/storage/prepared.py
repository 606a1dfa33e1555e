"""Statements on the hot paths: built with SQLAlchemy, compiled once, and run on the driver.

SQLAlchemy's work for each call costs several times SQLite's own. These skip its type conversions
too, so SQLite returns dates as text and booleans as integers.
"""

import sqlite3
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from datetime import date
from functools import lru_cache
from math import nan
from typing import Any, cast

from sqlalchemy import (
    Boolean,
    ClauseElement,
    Column,
    Connection,
    Date,
    Dialect,
    Select,
    Table,
    insert,
)
from sqlalchemy.exc import DBAPIError
from sqlalchemy.sql.compiler import SQLCompiler

Row = tuple[Any, ...]
Columns = dict[str, Sequence[Any]]  # each column's values, by its name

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


def run_sql(connection: Connection, sql: str) -> list[Row]:
    """For a statement that has no values."""
    return _on_driver(connection, sql, [()])


class UnreadableValue(Exception):
    """The driver cannot turn a stored value into one of Python's."""


def stored_rows(connection: Connection, query: Select[Any]) -> list[Row]:
    """The rows as the database holds them. SQLAlchemy would read `2026-W23-2` as a date, and 2 as
    true, though neither compares as one in a query."""
    driver = connection.dialect.loaded_dbapi
    try:
        with closing(connection.execute(query)) as result:
            return list(result.cursor.fetchall())
    except driver.Error as error:
        if isinstance(error, driver.DataError) or "decode" in str(error):
            raise UnreadableValue from error
        raise DBAPIError.instance(str(query), None, error, driver.Error) from error


def as_stored(connection: Connection, table: Table, rows: list[Row]) -> list[Row]:
    """What `stored_rows` gives for these rows, once they are inserted."""
    if connection.dialect.name != "sqlite" or not rows:
        return rows
    columns = zip(table.c, zip(*rows, strict=True), strict=True)
    return list(zip(*(_for_sqlite(*column) for column in columns), strict=True))


def insert_rows(connection: Connection, table: Table, rows: Sequence[Row]) -> None:
    """Each row holds every column, in the table's order."""
    if len(rows) >= _BULK:
        insert_columns(connection, table, as_columns(connection.dialect, table, rows))
    elif rows:
        _insert(table, None).run_many(connection, rows)


def as_columns(dialect: Dialect, table: Table, rows: Sequence[Row]) -> Columns:
    """The driver takes longer to bind a null, a date or a boolean than SQLite takes to store it.
    So columns that are null throughout are left out, and SQLite gets only text and numbers."""
    on_sqlite = dialect.name == "sqlite"
    return {
        column.name: _quick_to_bind(column, values) if on_sqlite else values
        for column, values in zip(table.c, zip(*rows, strict=True), strict=True)
        if values[0] is not None or values.count(None) < len(rows)
    }


def insert_columns(connection: Connection, table: Table, columns: Columns) -> None:
    """They are what `as_columns` gave."""
    rows = [*zip(*columns.values(), strict=True)]
    if connection.dialect.name == "sqlite":
        _insert(table, tuple(columns)).run_many(connection, rows)
    else:
        _copy(connection, table, columns, rows)


def _quick_to_bind(column: Column[Any], values: Row) -> Sequence[object]:
    """SQLite stores a NaN as null."""
    plain = _for_sqlite(column, values)
    return [nan if each is None else each for each in plain] if column.nullable else tuple(plain)


def _for_sqlite(column: Column[Any], values: Row) -> Iterable[object]:
    plain = _FOR_SQLITE.get(type(column.type))
    return map(plain, values) if plain else values


def _copy(
    connection: Connection, table: Table, columns: Iterable[str], rows: Sequence[Row]
) -> None:
    names = map(connection.dialect.identifier_preparer.quote, columns)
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

"""Statements that every write runs, compiled once.

SQLAlchemy's own cache still costs more per call than SQLite's work does. These skip its type
conversions, so SQLite returns dates as text and booleans as integers.
"""

import sqlite3
from collections.abc import Sequence
from datetime import date
from typing import Any, cast

from sqlalchemy import ClauseElement, Connection, CursorResult
from sqlalchemy.sql.compiler import SQLCompiler

# The standard library's own default, which Python 3.12 deprecated.
sqlite3.register_adapter(date, date.isoformat)


class Prepared:
    """Every value in the statement must be a `bindparam`, or a column of an insert."""

    def __init__(self, statement: ClauseElement) -> None:
        self._statement = statement
        self._compiled: dict[str, tuple[str, list[str]]] = {}

    def run(self, connection: Connection, /, **values: Any) -> CursorResult[Any]:
        sql, names = self._compile(connection)
        return connection.exec_driver_sql(sql, tuple(values[name] for name in names))

    def run_many(self, connection: Connection, rows: Sequence[tuple[Any, ...]]) -> None:
        """Each row holds the values in the order that the statement names them."""
        if rows:
            connection.exec_driver_sql(self._compile(connection)[0], list(rows))

    def _compile(self, connection: Connection) -> tuple[str, list[str]]:
        name = connection.dialect.name
        if name not in self._compiled:
            positional: Any = type(connection.dialect)
            dialect = positional(paramstyle="qmark" if name == "sqlite" else "format")
            compiled = cast(SQLCompiler, self._statement.compile(dialect=dialect))
            self._compiled[name] = (compiled.string, compiled.positiontup or [])
        return self._compiled[name]

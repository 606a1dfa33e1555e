"""Events and read-model rows that are made ready without the write lock, and stored under it."""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from datetime import datetime
from tempfile import TemporaryFile
from typing import Any, cast

from pydantic_core import to_json
from sqlalchemy import Connection, Dialect, Table

from ratingbook.application.importing.ports import Staged
from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.domain.errors import Unavailable
from ratingbook.infrastructure.storage.event_store.event_log import SqlEventLog
from ratingbook.infrastructure.storage.event_store.mapper import encode
from ratingbook.infrastructure.storage.prepared import Columns, as_columns, insert_columns
from ratingbook.infrastructure.storage.read_models.updater import ReadModels
from ratingbook.infrastructure.storage.schema import Micros, metadata, micros


class SqlStaging:
    def __init__(
        self, connection: Connection, log: SqlEventLog, read_models: ReadModels, dialect: Dialect
    ) -> None:
        """The rows are made ready for `dialect`, which need not be the connection's."""
        self._connection, self._log, self._read_models = connection, log, read_models
        self._dialect = dialect

    def begin(self, at: datetime) -> Staged:
        return _Spool(at)

    def add(self, staged: Staged, aggregates: Sequence[Aggregate]) -> None:
        assert isinstance(staged, _Spool)
        stale, rows = self._read_models.changes(aggregates)
        new = (cast(Event, event) for each in aggregates for event in each.collect_events())
        events = [(e.originator_id, e.originator_version, e.TOPIC, encode(e)) for e in new]
        tables = {t.name: as_columns(self._dialect, t, its) for t, its in rows.items() if its}
        staged.add((events, stale, tables))
        staged.events += len(events)

    def save(self, parts: Sequence[Staged], at: datetime) -> None:
        spools = cast(Sequence[_Spool], parts)
        doubles_the_book = sum(each.events for each in spools) > self._log.head().position
        with self._read_models.indexed_afterwards() if doubles_the_book else nullcontext():
            for spool in spools:
                self._save(spool, at)

    def _save(self, staged: "_Spool", at: datetime) -> None:
        """In JSON a quotation mark in a text is escaped, so only the field itself can match."""
        old, new = (b'"timestamp":' + to_json(each) for each in (staged.at, at))
        times = {micros(staged.at): micros(at)}
        for events, stale, tables in staged.batches():
            self._read_models.remove(stale)
            for name, columns in tables.items():
                table = metadata.tables[name]
                insert_columns(self._connection, table, _retimed(table, columns, times))
            stored = [(id, n, topic, state.replace(old, new)) for id, n, topic, state in events]
            self._log.append_encoded(stored, at)


class _Spool:
    """The file has no name, so nobody else can read or change what is unpickled from it."""

    def __init__(self, at: datetime) -> None:
        self.at, self.events, self._count = at, 0, 0
        self._file = TemporaryFile(buffering=0)  # noqa: SIM115

    def add(self, batch: object) -> None:
        try:
            pickle.dump(batch, self._file, pickle.HIGHEST_PROTOCOL)
        except OSError as error:
            raise Unavailable(
                f"The rows could not be prepared in the temporary folder: {error.strerror}.",
                "Nothing was written. Free some space there, or set TMPDIR to another folder.",
            ) from error
        self._count += 1

    def batches(self) -> Iterator[Any]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._count))

    def close(self) -> None:
        self._file.close()


def _retimed(table: Table, columns: Columns, times: dict[int, int]) -> Columns:
    return columns | {
        name: [*map(times.get, values, values)]
        for name, values in columns.items()
        if isinstance(table.c[name].type, Micros)
    }

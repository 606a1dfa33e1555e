"""Events and read-model rows that are made ready without the write lock, and stored under it."""

import pickle
from collections.abc import Iterator, Sequence
from datetime import datetime
from tempfile import TemporaryFile
from typing import Any, cast

from pydantic_core import to_json
from sqlalchemy import Table

from ratingbook.application.importing.ports import Staged
from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.domain.errors import Unavailable
from ratingbook.infrastructure.storage.event_store.event_log import SqlEventLog
from ratingbook.infrastructure.storage.event_store.mapper import EventMapper
from ratingbook.infrastructure.storage.prepared import Row
from ratingbook.infrastructure.storage.read_models.updater import Changes, ReadModels
from ratingbook.infrastructure.storage.schema import Micros, metadata, micros

_MAPPER = EventMapper()


class SqlStaging:
    def __init__(self, log: SqlEventLog, read_models: ReadModels) -> None:
        self._log, self._read_models = log, read_models

    def begin(self, at: datetime) -> Staged:
        return _Spool(self._read_models, at)

    def save(self, staged: Staged, at: datetime) -> None:
        """In JSON a quotation mark in a text is escaped, so only the field itself can match."""
        assert isinstance(staged, _Spool)
        old, new = (b'"timestamp":' + to_json(each) for each in (staged.at, at))
        times = {micros(staged.at): micros(at)}
        for events, stale, tables in staged.batches():
            rows = {
                (table := metadata.tables[name]): _retimed(table, columns, times)
                for name, columns in tables.items()
            }
            self._read_models.apply(Changes(stale, rows))
            stored = [(id, n, topic, state.replace(old, new)) for id, n, topic, state in events]
            self._log.append_encoded(stored, at)


class _Spool:
    """The file has no name, so nobody else can read or change what is unpickled from it."""

    def __init__(self, read_models: ReadModels, at: datetime) -> None:
        self.at, self._read_models, self._count = at, read_models, 0
        self._file = TemporaryFile(buffering=0)  # noqa: SIM115

    def add(self, aggregates: Sequence[Aggregate]) -> None:
        stale, rows = self._read_models.changes(aggregates)
        new = (cast(Event, event) for each in aggregates for event in each.collect_events())
        events = [
            (each.originator_id, each.originator_version, each.topic, each.state)
            for each in map(_MAPPER.to_stored_event, new)
        ]
        tables = {table.name: [*zip(*its, strict=True)] for table, its in rows.items() if its}
        try:
            pickle.dump((events, stale, tables), self._file, pickle.HIGHEST_PROTOCOL)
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


def _retimed(table: Table, columns: list[Row], times: dict[int, int]) -> list[Row]:
    retimed = (
        map(times.get, values, values) if isinstance(column.type, Micros) else values
        for column, values in zip(table.c, columns, strict=True)
    )
    return [*zip(*retimed, strict=True)]

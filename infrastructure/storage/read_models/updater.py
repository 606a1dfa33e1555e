"""Keeping the read models: with each write, from scratch, and checked against the events."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple, cast

from sqlalchemy import Connection, Select, Table, bindparam, delete, select

from ratingbook.application.common.ports import IntegrityFault
from ratingbook.application.common.progress import Progress
from ratingbook.domain.agency import Agency
from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.scales import BUILT_IN_SCALES, Scale
from ratingbook.infrastructure.storage.event_store.event_log import SqlEventLog
from ratingbook.infrastructure.storage.prepared import (
    Prepared,
    Row,
    UnreadableValue,
    as_stored,
    insert_rows,
    run_sql,
    stored_rows,
)
from ratingbook.infrastructure.storage.read_models.projection import (
    READ_MODEL_TABLES,
    READ_MODELS,
    Projection,
)
from ratingbook.infrastructure.storage.schema import last_sweep, periods

_DELETE = {
    table.name: Prepared(delete(table).where(table.c[0] == bindparam("key")))
    for table in READ_MODEL_TABLES
}
_DELETE_PERIODS = Prepared(
    delete(periods).where(periods.c.rating == bindparam("key"), periods.c.seq >= bindparam("first"))
)
_REVIEW_INDEX = "SELECT name, sql FROM sqlite_master WHERE name = 'periods_by_review_due'"

Stale = tuple[str, str, int | None]  # a table, a key and, for periods, the first to go


class Changes(NamedTuple):
    stale: list[Stale]
    rows: Mapping[Table, list[Row]]


class ReadModels:
    def __init__(self, connection: Connection, log: SqlEventLog) -> None:
        self._connection, self._log = connection, log

    def update(self, aggregates: Sequence[Aggregate]) -> None:
        """Bring their rows up to date with their pending events."""
        stale, rows = self.changes(aggregates)
        self.remove(stale)
        self._insert(rows)

    def changes(self, aggregates: Sequence[Aggregate]) -> Changes:
        projection = Projection(self._scale)
        stale: list[Stale] = []
        for aggregate in aggregates:
            new = cast(list[Event], aggregate.pending_events)
            was_stored = new[0].originator_version > aggregate.INITIAL_VERSION
            if isinstance(aggregate, Rating):
                changed_from, changed = aggregate.timeline.collect_changes()
                if was_stored:
                    stale.append((periods.name, aggregate.key, changed_from))
                projection.add_part(aggregate, new, changed)
            else:
                for table in READ_MODELS.get(type(aggregate), ()) if was_stored else ():
                    stale.append((table.name, aggregate.key, None))
                projection.add(aggregate)
        return Changes(stale, projection.rows)

    def remove(self, stale: Sequence[Stale]) -> None:
        for name, key, first in stale:
            statement = _DELETE[name] if first is None else _DELETE_PERIODS
            statement.run(self._connection, key=key, first=first)

    def _insert(self, rows: Mapping[Table, list[Row]]) -> None:
        for table, its_rows in rows.items():
            insert_rows(self._connection, table, its_rows)

    def rebuild(self, progress: Progress) -> None:
        for table in [*READ_MODEL_TABLES, last_sweep]:
            self._connection.execute(delete(table))
        with self.indexed_afterwards():
            for _, _, projection in self._projections("Rebuilding", progress):
                self._insert(projection.rows)
        self._log.restore_head_time()

    @contextmanager
    def indexed_afterwards(self) -> Iterator[None]:
        """For writing most of the periods. They enter the index of reviews in no order, which is
        slow once it outgrows SQLite's cache. On PostgreSQL, dropping it would block readers."""
        on_sqlite = self._connection.dialect.name == "sqlite"
        indexes = run_sql(self._connection, _REVIEW_INDEX) if on_sqlite else []
        for name, _ in indexes:
            run_sql(self._connection, f"DROP INDEX {name}")
        yield
        for _, definition in indexes:
            run_sql(self._connection, definition)

    def check(self, progress: Progress) -> IntegrityFault | None:
        after: dict[type[Aggregate], str] = {}
        for kind, last, projection in self._projections("Checking the read models", progress):
            for table in READ_MODELS[kind]:
                query = select(table)  # the ranges leave no gap, in which a stray row could hide
                if kind in after:
                    query = query.where(table.c[0] > after[kind])
                if last is not None:
                    query = query.where(table.c[0] <= last)
                if fault := self._compare(kind, table, query, projection.rows[table]):
                    return fault
            after[kind] = last or ""
        return None

    def _compare(
        self, kind: type[Aggregate], table: Table, query: Select[Any], rows: list[Row]
    ) -> IntegrityFault | None:
        try:
            stored = stored_rows(self._connection, query)
        except UnreadableValue:
            return _mismatch(table, None, "holds a value that cannot be read")
        if differing := set(stored) ^ set(as_stored(self._connection, table, rows)):
            key = min(str(row[0]) for row in differing).replace("\0", "")
            position = self._log.first_position(kind.PREFIX + key)
            return _mismatch(table, position, f"does not match the events of {key}")
        return _mismatch(table, None, "holds a row twice") if len(stored) > len(rows) else None

    def _projections(
        self, stage: str, progress: Progress
    ) -> Iterator[tuple[type[Aggregate], str | None, Projection]]:
        """Rows for successive ranges of keys, each with its last key; then the empty rest."""
        done, total = 0, self._log.head().position
        for kind in READ_MODELS:
            for aggregates in self._log.all_of(kind):
                projection = Projection(self._scale)
                for aggregate in aggregates:
                    projection.add(aggregate)
                    done += aggregate.version + 1 - kind.INITIAL_VERSION
                yield kind, aggregates[-1].key, projection
                progress(stage, done, total)
            yield kind, None, Projection(self._scale)
        progress(stage, total, total)

    def _scale(self, id: str) -> Scale:
        return BUILT_IN_SCALES.get(id) or self._agency.scale(id)

    @cached_property
    def _agency(self) -> Agency:
        return self._log.load(Agency, "")


def _mismatch(table: Table, position: int | None, what: str) -> IntegrityFault:
    return IntegrityFault(
        position,
        f"The read model `{table.name}` {what}. The chain is intact, so `rebuild` repairs it.",
    )

"""What the reports read. The rows are streamed, so a report's length costs no memory."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, Select, func, select, tuple_

from ratingbook.application.common.times import When
from ratingbook.application.reports.filters import ActionFilter, LateEntryFilter, PublicFilter
from ratingbook.application.reports.listing import Key, Keyed
from ratingbook.application.reports.ports import Entry, Step
from ratingbook.application.reports.views import ActionCount, ActionItem, PublicRating
from ratingbook.infrastructure.storage.queries import report_statements as statements
from ratingbook.infrastructure.storage.queries.times import (
    has_begun,
    issuer_name,
    known,
    with_subjects,
)
from ratingbook.infrastructure.storage.schema import (
    DEADLINE_COLUMNS,
    instant,
    micros,
    periods,
    ratings,
    subjects,
)

_ROWS_AT_ONCE = 2000


class SqlReportQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def actions(
        self, when: When, only: ActionFilter, after: Key | None, limit: int | None
    ) -> Keyed[ActionItem]:
        for fields in self._fields(statements.action_list(when, only, after, limit)):
            key = fields["on"], fields["rating"], fields.pop("seq")
            fields["recorded_at"] = fields["recorded_at"] and instant(fields["recorded_at"])
            yield key, ActionItem(**fields)

    def action_counts(
        self, when: When, only: ActionFilter, by: Sequence[str], after: Key | None
    ) -> Keyed[ActionCount]:
        for *key, count in self._rows(statements.action_counts(when, only, by, after)):
            named = {name: value or None for name, value in zip(by, key, strict=True)}
            yield tuple(key), ActionCount(actions=count, **named)

    def steps(self, when: When, subject: str | None, first: str) -> Iterator[Step]:
        p = periods.c
        query = select(p.rating, subjects.c.name, issuer_name(when.known_at))
        query = query.add_columns(p.effective_on, p.action, p.analyst)
        query = query.add_columns(*(p[name] for name in DEADLINE_COLUMNS.values()))
        query = query.select_from(with_subjects(when.known_at))
        query = query.where(has_begun(*when), p.rating >= first)
        if subject:
            query = query.where(ratings.c.subject == subject)
        rows = self._rows(query.order_by(p.rating, p.seq))
        for id, name, issuer, on, action, analyst, *days in rows:
            due = {kind: day for kind, day in zip(DEADLINE_COLUMNS, days, strict=True) if day}
            yield Step(id, name, issuer, on, action, analyst, due)

    def entries(
        self,
        known_at: datetime | None,
        only: LateEntryFilter,
        between: tuple[datetime, datetime],
        after: Key | None,
    ) -> Iterator[Entry]:
        entries = statements.entries(known_at, only)
        order, at = [*entries.c][:4], entries.c.recorded_at
        query = select(entries).where(at >= micros(between[0]), at < micros(between[1]))
        if known_at:
            query = query.where(at <= micros(known_at))
        if after:
            query = query.where(tuple_(*order) > (micros(after[0]), *after[1:]))
        for recorded_at, *rest in self._rows(query.order_by(*order)):
            yield Entry(instant(recorded_at), *rest)

    def public_ratings(
        self, when: When, only: PublicFilter, after: Key | None, limit: int | None
    ) -> Keyed[PublicRating]:
        for fields in self._fields(statements.public_list(when, only, after).limit(limit)):
            yield (fields["rating"],), PublicRating(**fields)

    def scales_in_use(self, when: When) -> list[str]:
        p = periods.c
        published = select(1).where(p.rating == ratings.c.id, has_begun(*when), p.public)
        query = select(ratings.c.scale).where(published.exists()).group_by(ratings.c.scale)
        return [*self._connection.scalars(query.order_by(func.count().desc(), ratings.c.scale))]

    def by_obligor(self, known_at: datetime | None) -> Iterator[tuple[str, str]]:
        s = subjects.c
        query = select(s.id, ratings.c.id).where(
            ratings.c.subject == s.id, known(subjects, known_at)
        )
        order = func.coalesce(s.issuer, s.id), s.issuer.is_not(None), s.id, ratings.c.id
        return ((subject, rating) for subject, rating in self._rows(query.order_by(*order)))

    def _rows(self, query: Select[Any]) -> Iterator[Row[Any]]:
        with self._connection.execute(query.execution_options(yield_per=_ROWS_AT_ONCE)) as rows:
            yield from rows

    def _fields(self, query: Select[Any]) -> Iterator[dict[str, Any]]:
        names = [*map(str, query.selected_columns.keys())]
        return (dict(zip(names, row, strict=True)) for row in self._rows(query))

"""Ratings' deadlines, from the periods that carry them.

Each kind is a column with an index of its own. A page takes the first few from each and merges
them, so its cost does not grow with the book.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Column, Connection, Select, and_, func, not_, select, tuple_

from ratingbook.application.common.times import When
from ratingbook.application.deadlines.filters import DueFilter
from ratingbook.application.deadlines.ports import SweepCursor
from ratingbook.application.deadlines.views import DueItem
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.vocabulary import DeadlineKind
from ratingbook.infrastructure.storage.queries.times import (
    Condition,
    has_begun,
    in_effect,
    issuer_name,
    known,
    lapsed,
    not_ended,
    symbol,
    with_subjects,
)
from ratingbook.infrastructure.storage.schema import (
    DEADLINE_COLUMNS,
    events,
    flags,
    instant,
    last_sweep,
    micros,
    periods,
    ratings,
    subjects,
)
from ratingbook.infrastructure.storage.search import matching_ratings


class SqlDeadlineQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def page(
        self, when: When, only: DueFilter, after: tuple[date, str, str] | None, limit: int | None
    ) -> list[DueItem]:
        found: list[DueItem] = []
        for kind, due, is_last, owed in _owed(when, only):
            query = select(
                due.label("due_on"),
                periods.c.rating,
                periods.c.analyst,
                ratings.c.subject,
                subjects.c.name.label("subject_name"),
                subjects.c.issuer,
                issuer_name(when.known_at).label("issuer_name"),
                symbol(periods).label("symbol"),
                _flag(kind, periods.c.rating, due, when).scalar_subquery().label("flagged_on"),
            )
            query = query.select_from(with_subjects(when.known_at)).where(owed)
            if after:
                query = query.where(_past(after, kind, due))
            # PostgreSQL reads the index in order only if its first column is named too.
            order = [periods.c.until, due] if is_last else [due]
            rows = self._connection.execute(query.order_by(*order, periods.c.rating).limit(limit))
            found += [
                DueItem(kind=kind, overdue=row["due_on"] < when.as_of, **row)
                for row in rows.mappings()
            ]
        return sorted(found, key=lambda item: (item.due_on, item.kind, item.target))[:limit]

    def count(self, when: When, only: DueFilter) -> dict[DeadlineKind, int]:
        counts: dict[DeadlineKind, int] = {}
        source = (
            periods.join(ratings, ratings.c.id == periods.c.rating) if only.subject else periods
        )
        for kind, _, _, owed in _owed(when, only):
            query = select(func.count()).select_from(source).where(owed)
            counts[kind] = counts.get(kind, 0) + (self._connection.scalar(query) or 0)
        return counts

    def flagged_on(self, item: DueItem, when: When) -> date | None:
        return self._connection.scalar(_flag(item.kind, item.target, item.due_on, when))

    def lapsed(self, today: date) -> list[str]:
        last = and_(periods.c.until.is_(None), known(periods, None))
        return sorted(self._connection.scalars(select(periods.c.rating).where(last, lapsed(today))))

    def unflagged(
        self, today: date, since: SweepCursor | None
    ) -> list[tuple[DeadlineKind, str, date]]:
        """After an earlier sweep, only what fell due or was written since then can be new."""
        found = set(self._overdue_among_written(today, since.position) if since else ())
        if since is None or since.today != today:
            found.update(self._overdue_and_unflagged(today, since))
        return sorted(found)

    def last_sweep(self) -> SweepCursor | None:
        row = self._connection.execute(select(last_sweep)).first()
        return SweepCursor(instant(row.swept_at), row.today, row.position) if row else None

    def _overdue_and_unflagged(
        self, today: date, since: SweepCursor | None
    ) -> Iterator[tuple[DeadlineKind, str, date]]:
        for kind, due, _, owed in _owed(When(today), DueFilter(overdue=True)):
            unflagged = not_(_flag(kind, periods.c.rating, due, When(date.max)).exists())
            query = select(periods.c.rating, due).where(owed, unflagged)
            if since is not None and since.today < today:
                query = query.where((due >= since.today) | (periods.c.effective_on > since.today))
            for id, day in self._connection.execute(query):
                yield kind, id, day

    def _overdue_among_written(
        self, today: date, position: int
    ) -> Iterator[tuple[DeadlineKind, str, date]]:
        """These may be flagged already, which the flag itself will tell."""
        stream, prefix = events.c.originator_id, Rating.PREFIX
        written = select(func.substr(stream, len(prefix) + 1)).where(
            events.c.id > position, events.c.topic.startswith("rating.")
        )
        query = select(periods.c.rating, *(periods.c[name] for name in DEADLINE_COLUMNS.values()))
        query = query.where(
            periods.c.rating.in_(written), in_effect(today, None), not_(lapsed(today))
        )
        for id, *days in self._connection.execute(query):
            for kind, day in zip(DEADLINE_COLUMNS, days, strict=True):
                if day and day < today:
                    yield kind, id, day


def _owed(
    when: When, only: DueFilter
) -> Iterator[tuple[DeadlineKind, Column[Any], bool, Condition]]:
    """For each kind and each way that a period can be running: the column, whether the periods
    are their ratings' last, and the condition."""
    horizon = when.as_of + timedelta(days=-1 if only.overdue else only.within)
    common = [has_begun(*when), not_(lapsed(when.as_of))]
    if only.subject:
        common.append(ratings.c.subject == only.subject)
    if only.search:
        common.append(periods.c.rating.in_(matching_ratings(only.search, when.known_at)))
    if only.analyst:
        common.append(periods.c.analyst == only.analyst)
    for kind, name in DEADLINE_COLUMNS.items():
        if only.kind in (None, kind):
            for index, running in enumerate(not_ended(*when)):
                due = periods.c[name]
                yield kind, due, index == 0, and_(running, due <= horizon, *common)


def _past(cursor: tuple[date, str, str], kind: str, due: Column[Any]) -> Condition:
    day, cursor_kind, rating = cursor
    if kind == cursor_kind:
        return tuple_(due, periods.c.rating) > (day, rating)
    return due >= day if kind > cursor_kind else due > day


def _flag(kind: str, target: object, due: object, when: When) -> Select[tuple[date]]:
    query = select(flags.c.flagged_on).where(
        flags.c.target == target,
        flags.c.kind == kind,
        flags.c.due_on == due,
        flags.c.flagged_on <= when.as_of,
    )
    return query.where(flags.c.recorded_at <= micros(when.known_at)) if when.known_at else query

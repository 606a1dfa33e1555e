"""What became of the ratings of one day, for the transition matrices."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, Select, and_, case, func, not_, or_, select

from ratingbook.application.reports.cohorts import Exit, Migration, TypeChange
from ratingbook.infrastructure.storage.queries.times import (
    has_begun,
    in_effect,
    known,
    lapsed,
    not_ended,
)
from ratingbook.infrastructure.storage.schema import periods, ratings, subjects

p = periods.c
_EXITS: tuple[Exit | None, ...] = (None, "withdrawn", "paid_off", "default")


class SqlCohortQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def migrations(self, start: date, end: date, known_at: datetime | None) -> list[Migration]:
        rows = self._connection.execute(_migrations(start, end, known_at))
        return [
            Migration(scale, bool(expected), first, _EXITS[exit], last, count)
            for scale, expected, first, exit, last, count in rows
        ]

    def members(
        self, scale: str, start: date, end: date, known_at: datetime | None
    ) -> list[tuple[str, str, Migration]]:
        each = ratings.c.id, subjects.c.name
        query = _migrations(start, end, known_at).add_columns(*each).group_by(*each)
        query = query.join(subjects, subjects.c.id == ratings.c.subject).order_by(ratings.c.id)
        rows = self._connection.execute(
            query.where(ratings.c.scale == scale, known(subjects, known_at))
        )
        return [
            (id, name, Migration(scale, False, first, _EXITS[exit], last, count))
            for _, expected, first, exit, last, count, id, name in rows
            if not expected
        ]

    def type_changes(self, start: date, end: date, known_at: datetime | None) -> list[TypeChange]:
        rows = self._connection.execute(_type_changes(start, end, known_at))
        return [TypeChange(*row) for row in rows]


def _migrations(start: date, end: date, known_at: datetime | None) -> Select[Any]:
    """One pass over the periods that touch the window. An exit is numbered as in `_EXITS`.

    SQLite tests conditions in the order written, and most periods ended before the start.
    """
    exit = case(
        (p.effective_on <= start, 0),
        (or_(p.action == "default", p.withdrawal_reason == "defaulted"), 3),
        (p.withdrawal_reason == "repaid", 2),
        (or_(p.status == "withdrawn", and_(lapsed(end), in_effect(p.expires_on, known_at))), 1),
        else_=0,
    )
    first = case(
        (and_(p.effective_on <= start, p.status != "withdrawn", not_(lapsed(start))), p.grade)
    )
    expected = case((and_(p.effective_on <= start, p.status == "expected"), 1), else_=0)
    last = case((or_(*not_ended(end, known_at)), p.grade))
    outcomes = {"expected": expected, "first": first, "exit": exit, "last": last}
    each = (
        select(*(func.max(value).label(name) for name, value in outcomes.items()))
        .add_columns(p.rating)
        .where(or_(*not_ended(start, known_at)), has_begun(end, known_at), p.public)
        .group_by(p.rating)
        .subquery()
    )
    outcome = ratings.c.scale, each.c.expected, each.c.first, each.c.exit, each.c.last
    return (
        select(*outcome, func.count())
        .join_from(each, ratings, ratings.c.id == each.c.rating)
        .where(each.c.first.is_not(None))
        .group_by(*outcome)
    )


def _type_changes(start: date, end: date, known_at: datetime | None) -> Select[Any]:
    """Only ratings that have a debt class are looked at, and most books have none."""
    other, began = ratings.alias(), periods.alias()
    r, o, b = ratings.c, other.c, began.c
    is_sibling = and_(
        o.subject == r.subject, o.scale == r.scale, o.currency == r.currency, o.id != r.id
    )
    after = select(b.grade).where(is_sibling, b.rating == o.id, b.effective_on == p.effective_on)
    after = after.where(b.action == "assign", known(began, known_at), b.public)
    classed = select(r.id).where(r.debt_class.is_not(None))
    each = (
        select(r.scale, p.grade, after.order_by(o.id).limit(1).scalar_subquery().label("after"))
        .join_from(periods, ratings, r.id == p.rating)
        .where(p.rating.in_(classed.correlate(None)), p.action == "withdraw", p.public)
        .where(p.effective_on > start, has_begun(end, known_at), p.grade.is_not(None))
        .subquery()
    )
    return select(each, func.count()).where(each.c.after.is_not(None)).group_by(*each.c)

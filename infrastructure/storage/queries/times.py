"""What several queries share: the two times as conditions, and a few derived columns."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import ColumnElement, FromClause, and_, case, or_, select

from ratingbook.infrastructure.storage.schema import micros, periods, ratings, subjects

Condition = ColumnElement[bool]
_OWN_ISSUER = subjects.alias("own_issuer")


def known(table: FromClause, at: datetime | None) -> Condition:
    """The rows of `periods` or `subjects` that the book believed at that instant, or now."""
    if at is None:
        return table.c.known_to.is_(None)
    return and_(
        table.c.known_from <= micros(at),
        or_(table.c.known_to.is_(None), table.c.known_to > micros(at)),
    )


def in_effect(as_of: date | ColumnElement[Any], known_at: datetime | None) -> Condition:
    """The one period of each rating that was in effect at the end of that day."""
    return and_(or_(*not_ended(as_of, known_at)), has_begun(as_of, known_at))


def has_begun(as_of: date | ColumnElement[Any], known_at: datetime | None) -> Condition:
    return and_(periods.c.effective_on <= as_of, known(periods, known_at))


def not_ended(as_of: date | ColumnElement[Any], known_at: datetime | None) -> list[Condition]:
    """The ways that a period can still be running. They exclude each other, and the first two
    can use an index."""
    ways = [periods.c.until.is_(None), periods.c.until > as_of]
    if known_at is not None:
        ways.append(and_(periods.c.until <= as_of, periods.c.until_known > micros(known_at)))
    return ways


def lapsed(as_of: date) -> Condition:
    """An expected rating past its last day is withdrawn, whether or not that is on record."""
    return and_(periods.c.expires_on.is_not(None), periods.c.expires_on < as_of)


def with_subjects(known_at: datetime | None) -> FromClause:
    """Periods, each beside its rating and its subject as then known."""
    return periods.join(ratings, ratings.c.id == periods.c.rating).join(
        subjects, and_(subjects.c.id == ratings.c.subject, known(subjects, known_at))
    )


def issuer_name(known_at: datetime | None) -> ColumnElement[str]:
    """Beside a row of `subjects`: its issuer's name, or null for an entity."""
    issuers = _OWN_ISSUER
    its_own = and_(issuers.c.id == subjects.c.issuer, known(issuers, known_at))
    return select(issuers.c.name).where(its_own).correlate(subjects).scalar_subquery()


def symbol(table: FromClause) -> ColumnElement[str]:
    """A period's grade as it is published: with the e, if expected."""
    return case((table.c.marked_e, "e" + table.c.grade), else_=table.c.grade)

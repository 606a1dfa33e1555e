"""Cases, from their read model."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from typing import Any

from sqlalchemy import Column, Connection, and_, func, or_, select

from ratingbook.application.committee.ports import CaseKey, CaseSearch
from ratingbook.domain.committee.sovereign_calendar import SOVEREIGN_KINDS
from ratingbook.infrastructure.storage.queries.times import (
    Condition,
    in_effect,
    known,
    lapsed,
    with_subjects,
)
from ratingbook.infrastructure.storage.schema import (
    case_links,
    cases,
    instant,
    micros,
    periods,
    subjects,
)

_ENTITIES = subjects.alias("entities")


class SqlCaseQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def find(
        self, only: CaseSearch, after: CaseKey | None = None, limit: int | None = None
    ) -> list[CaseKey]:
        return self._newest_first(cases.c.opened_at, only, after, limit)

    def releases(
        self, only: CaseSearch, after: CaseKey | None = None, limit: int | None = None
    ) -> list[CaseKey]:
        return self._newest_first(cases.c.released_at, only, after, limit)

    def scheduled_by(self, instant: datetime) -> list[str]:
        due = and_(cases.c.status == "scheduled", cases.c.scheduled_for <= micros(instant))
        order = (cases.c.scheduled_for, cases.c.opened_at, cases.c.id)
        return [*self._connection.scalars(select(cases.c.id).where(due).order_by(*order))]

    def sovereigns_rated_on(
        self, day: date, also: Collection[str], known_at: datetime | None = None
    ) -> list[tuple[str, str]]:
        entity = func.coalesce(subjects.c.issuer, subjects.c.id)
        covered = select(_ENTITIES.c.id).where(
            known(_ENTITIES, known_at),
            or_(_ENTITIES.c.kind.in_(SOVEREIGN_KINDS), _ENTITIES.c.id.in_([*also])),
        )
        query = (
            select(periods.c.rating, entity)
            .select_from(with_subjects(known_at))
            .where(or_(subjects.c.id.in_(covered), subjects.c.issuer.in_(covered)))
            .where(in_effect(day, known_at), periods.c.status != "withdrawn", ~lapsed(day))
            .where(periods.c.public)
            .order_by(periods.c.rating)
        )
        return [(rating, id) for rating, id in self._connection.execute(query)]

    def _newest_first(
        self, time: Column[Any], only: CaseSearch, after: CaseKey | None, limit: int | None
    ) -> list[CaseKey]:
        query = select(time, cases.c.id).where(time.is_not(None), *_conditions(only))
        if after:
            at = micros(after.at)
            query = query.where(or_(time < at, and_(time == at, cases.c.id < after.id)))
        rows = self._connection.execute(query.order_by(time.desc(), cases.c.id.desc()).limit(limit))
        return [CaseKey(instant(at), id) for at, id in rows]


def _conditions(only: CaseSearch) -> Iterator[Condition]:
    if only.reader is not None:
        yield or_(cases.c.status == "published", _linked("reader", only.reader))
    if only.statuses:
        yield cases.c.status.in_([*only.statuses])
    if only.rating:
        yield _linked("rating", only.rating)
    if only.entity:
        yield _linked("entity", only.entity)
    if only.open_on:
        yield or_(cases.c.ended_on.is_(None), cases.c.ended_on >= only.open_on)


def _linked(kind: str, name: str) -> Condition:
    return cases.c.id.in_(select(case_links.c.case_id).filter_by(kind=kind, name=name))

"""Subjects, from their read model."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Select, and_, func, or_, select

from ratingbook.application.common.ordering import Order
from ratingbook.application.subjects.filters import SubjectFilter
from ratingbook.application.subjects.views import SubjectView
from ratingbook.infrastructure.storage.queries.ordering import subjects_order
from ratingbook.infrastructure.storage.queries.times import known
from ratingbook.infrastructure.storage.schema import subjects
from ratingbook.infrastructure.storage.search import matches

_CANDIDATES = 2000
_ISSUERS = subjects.alias("issuers")
_COLUMNS = [subjects.c[name] for name in SubjectView.model_fields]


class SqlSubjectQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def page(
        self, known_at: datetime | None, only: SubjectFilter, after: str | None, limit: int | None
    ) -> list[SubjectView]:
        query = _filtered(select(*_COLUMNS), known_at, only).where(subjects.c.id > (after or ""))
        return self._views(query.order_by(subjects.c.id).limit(limit))

    def in_order(
        self, known_at: datetime | None, only: SubjectFilter, order: Order
    ) -> list[SubjectView]:
        query = _filtered(select(*_COLUMNS), known_at, only).offset(order.offset).limit(order.limit)
        return self._views(query.order_by(*subjects_order(order, _ISSUERS)))

    def count(self, known_at: datetime | None, only: SubjectFilter) -> int:
        return self._connection.scalar(_filtered(select(func.count()), known_at, only)) or 0

    def with_code(self, code: str) -> list[str]:
        coded = or_(subjects.c.lei == code, subjects.c.isin == code)
        return sorted(
            self._connection.scalars(select(subjects.c.id).where(coded, known(subjects, None)))
        )

    def resembling(self, name: str) -> list[str]:
        """Its neighbours in the alphabet, and those with its ending, in case its start is wrong."""
        ids, id = select(subjects.c.id).limit(_CANDIDATES // 4), subjects.c.id
        searches = (
            ids.where(id >= name).order_by(id),
            ids.where(id < name).order_by(id.desc()),
            ids.where(func.lower(id).endswith(name[-5:].lower(), autoescape=True)),
            ids.where(matches(name, subjects)),
        )
        return sorted({found for query in searches for found in self._connection.scalars(query)})

    def _views(self, query: Select[Any]) -> list[SubjectView]:
        return [SubjectView(**row) for row in self._connection.execute(query).mappings()]


def _filtered(query: Select[Any], known_at: datetime | None, only: SubjectFilter) -> Select[Any]:
    its_issuer = and_(_ISSUERS.c.id == subjects.c.issuer, known(_ISSUERS, known_at))
    query = query.select_from(subjects.outerjoin(_ISSUERS, its_issuer))
    query = query.where(known(subjects, known_at))
    if only.search:
        query = query.where(matches(only.search, subjects))
    if only.kind:
        query = query.where(subjects.c.kind == only.kind)
    if only.issuer:
        query = query.where(subjects.c.issuer == only.issuer)
    if only.issues is not None:
        query = query.where(subjects.c.type == ("issue" if only.issues else "entity"))
    return query

"""Subjects, from their read model."""

from datetime import datetime

from sqlalchemy import Connection, FromClause, func, or_, select

from ratingbook.application.subjects.filters import SubjectFilter
from ratingbook.application.subjects.views import SubjectView
from ratingbook.infrastructure.storage.queries.times import Condition, known
from ratingbook.infrastructure.storage.schema import subjects

_CANDIDATES = 2000


def mentions(text: str, table: FromClause = subjects) -> Condition:
    return table.c.search_text.contains(text.casefold(), autoescape=True)


class SqlSubjectQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def page(
        self, known_at: datetime | None, only: SubjectFilter, after: str | None, limit: int | None
    ) -> list[SubjectView]:
        query = select(*(subjects.c[name] for name in SubjectView.model_fields))
        query = query.where(known(subjects, known_at), subjects.c.id > (after or ""))
        if only.search:
            query = query.where(mentions(only.search))
        if only.kind:
            query = query.where(subjects.c.kind == only.kind)
        if only.issuer:
            query = query.where(subjects.c.issuer == only.issuer)
        if only.issues is not None:
            query = query.where(subjects.c.type == ("issue" if only.issues else "entity"))
        rows = self._connection.execute(query.order_by(subjects.c.id).limit(limit))
        return [SubjectView(**row) for row in rows.mappings()]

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
            ids.where(mentions(name)),
        )
        return sorted({found for query in searches for found in self._connection.scalars(query)})

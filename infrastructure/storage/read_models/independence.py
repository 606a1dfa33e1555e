"""Indexes for the rules on independence, which then read the aggregates themselves."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import Connection, bindparam, select

from ratingbook.domain.people.conflicts import Conflict
from ratingbook.domain.people.rotation import tenure_history
from ratingbook.domain.people.service_record import ServiceRecord
from ratingbook.infrastructure.storage.prepared import Prepared
from ratingbook.infrastructure.storage.read_models.rows import NamedRow, ReadModel
from ratingbook.infrastructure.storage.schema import conflicts, rotation_limits

_CONFLICTS_WITH = Prepared(
    select(conflicts.c.id).where(conflicts.c.entity == bindparam("entity")).order_by(conflicts.c.id)
)


def _conflict_rows(conflict: Conflict) -> Iterator[NamedRow]:
    yield conflicts, {"id": conflict.key, "entity": conflict.interest.entity}


def _limit_rows(record: ServiceRecord) -> Iterator[NamedRow]:
    histories = map(tenure_history, record.involvements().values())
    for day in sorted({tenure.limit for history in histories for tenure in history}):
        yield rotation_limits, {"entity": record.key, "last_day": day}


CONFLICTS = ReadModel((conflicts,), _conflict_rows)
ROTATION_LIMITS = ReadModel((rotation_limits,), _limit_rows)


class SqlIndependenceQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def conflicts_with(self, entity: str) -> list[str]:
        return [str(id) for (id,) in _CONFLICTS_WITH.run(self._connection, entity=entity)]

    def entities_with_limit(self, first: date, last: date) -> list[str]:
        query = select(rotation_limits.c.entity).distinct()
        within = rotation_limits.c.last_day.between(first, last)
        return [*self._connection.scalars(query.where(within))]

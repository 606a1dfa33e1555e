"""Every read model, and the rows that some aggregates give them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter

from sqlalchemy import Table

from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.domain.committee.case import Case
from ratingbook.domain.flags import Flag
from ratingbook.domain.people.conflicts import Conflict
from ratingbook.domain.people.service_record import ServiceRecord
from ratingbook.domain.people.user import User
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Period
from ratingbook.domain.scales import Scale
from ratingbook.domain.subjects.subject import Subject
from ratingbook.infrastructure.storage.prepared import Row
from ratingbook.infrastructure.storage.read_models import (
    cases,
    flags,
    independence,
    ratings,
    subjects,
    users,
)
from ratingbook.infrastructure.storage.read_models.rows import NamedRow, ReadModel

# Each write replaces all the rows of these aggregates. A rating's are many, so it writes only
# those that changed.
_WHOLE: dict[type[Aggregate], ReadModel] = {
    Subject: subjects.READ_MODEL,
    Case: cases.READ_MODEL,
    Flag: flags.READ_MODEL,
    User: users.READ_MODEL,
    Conflict: independence.CONFLICTS,
    ServiceRecord: independence.ROTATION_LIMITS,
}
READ_MODELS = {Rating: ratings.TABLES} | {kind: model.tables for kind, model in _WHOLE.items()}
READ_MODEL_TABLES = [table for tables in READ_MODELS.values() for table in tables]
_IN_COLUMN_ORDER = {table: itemgetter(*table.c.keys()) for table in READ_MODEL_TABLES}


class Projection:
    def __init__(self, scale_of: Callable[[str], Scale]) -> None:
        self.rows: defaultdict[Table, list[Row]] = defaultdict(list)
        self._scale_of = scale_of

    def add(self, aggregate: Aggregate) -> None:
        """All its rows."""
        if isinstance(aggregate, Rating):
            self.add_part(aggregate, aggregate.events, aggregate.timeline.periods)
        elif model := _WHOLE.get(type(aggregate)):
            self._add(model.rows(aggregate))

    def add_part(self, rating: Rating, events: Sequence[Event], periods: Sequence[Period]) -> None:
        """The rows of some of a rating's events and periods."""
        self._add(ratings.rows(rating, events, periods, self._scale_of(rating.identity.scale)))

    def _add(self, rows: Iterable[NamedRow]) -> None:
        for table, values in rows:
            self.rows[table].append(_IN_COLUMN_ORDER[table](values))

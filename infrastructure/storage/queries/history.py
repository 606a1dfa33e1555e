"""A rating's history from its periods, which spares an export the replay of every rating."""

from datetime import date
from functools import lru_cache, partial
from typing import cast

from sqlalchemy import Connection, Date, and_, bindparam, or_, select

from ratingbook.application.common.times import When
from ratingbook.application.publication.history_ports import Step
from ratingbook.domain.ratings.events import Corrected, Imported
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.rating import Rating
from ratingbook.infrastructure.storage.event_store.mapper import decode
from ratingbook.infrastructure.storage.prepared import Prepared
from ratingbook.infrastructure.storage.schema import events, micros, periods

p = periods.c
_NOW = 2**62
_ITS_ROW = and_(
    p.imported,
    events.c.originator_id == bindparam("stream"),
    events.c.originator_version == p.event,
)
_STEPS = Prepared(
    select(p.effective_on, p.expires_on, p.watch_due, events.c.topic, events.c.state)
    .add_columns(p.solicited, p.issuer_paid, p.public, p.marked_e, p.action, p.change, p.status)
    .add_columns(p.grade, p.outlook, p.watch, p.withdrawal_reason)
    .select_from(periods.outerjoin(events, _ITS_ROW))
    .where(p.rating == bindparam("rating"), p.effective_on <= bindparam("as_of", type_=Date))
    .where(p.known_from <= bindparam("at"), or_(p.known_to.is_(None), p.known_to > bindparam("at")))
    .order_by(p.seq)
)
_FLAGS = {None: None, 0: False, 1: True}
_as_step = partial(tuple.__new__, Step)


class SqlHistoryQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def steps(self, rating: Identity, when: When) -> list[Step]:
        id, at = rating.id, micros(when.known_at) if when.known_at else _NOW
        rows = _STEPS.run(
            self._connection, rating=id, stream=Rating.PREFIX + id, as_of=when.as_of, at=at
        )
        return [
            _as_step(
                (
                    *(_day(on), expires_on and _day(expires_on), due and _day(due)),
                    *(topic and _row(topic, state), _FLAGS[solicited], _FLAGS[paid], *rest),
                )
            )
            for on, expires_on, due, topic, state, solicited, paid, *rest in rows
        ]


@lru_cache(maxsize=32_768)
def _day(stored: date | str) -> date:
    return date.fromisoformat(stored) if isinstance(stored, str) else stored


def _row(topic: str, state: bytes) -> Imported:
    event = decode(topic, state)
    return cast(Imported, event.replacement if type(event) is Corrected else event)

"""Ratings, from their read models."""

import json
from collections.abc import Sequence
from datetime import date, datetime
from functools import cache
from typing import Any

from sqlalchemy import (
    Connection,
    Date,
    FromClause,
    Select,
    and_,
    bindparam,
    func,
    not_,
    or_,
    select,
)

from ratingbook.application.common.ordering import Order
from ratingbook.application.common.times import When
from ratingbook.application.ratings.filters import RatingFilter
from ratingbook.application.ratings.ports import PARTIES, KeyUse
from ratingbook.application.ratings.views import RatingView
from ratingbook.domain.governance.obligations import KnownDeviation, Moment, Usage
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.scales import Scale
from ratingbook.infrastructure.storage.prepared import Prepared
from ratingbook.infrastructure.storage.queries.ordering import ratings_order
from ratingbook.infrastructure.storage.queries.times import (
    Condition,
    in_effect,
    known,
    lapsed,
    not_ended,
    with_subjects,
)
from ratingbook.infrastructure.storage.schema import (
    corrections,
    dependencies,
    instant,
    periods,
    ratings,
    receipts,
    subjects,
)
from ratingbook.infrastructure.storage.search import matches

_ISSUERS = subjects.alias("issuers")


def _with_issuers(known_at: datetime | None) -> FromClause:
    its_own = and_(_ISSUERS.c.id == subjects.c.issuer, known(_ISSUERS, known_at))
    return with_subjects(known_at).outerjoin(_ISSUERS, its_own)


_AS_STORED = [
    periods.c.rating.label("id"),
    subjects.c.name.label("subject_name"),
    subjects.c.issuer,
    ratings.c.term,
    _ISSUERS.c.name.label("issuer_name"),
    *(ratings.c[name] for name in Identity._fields),
    *(column for column in periods.c if column.name in RatingView.model_fields),
]
_NAMES = [column.name for column in _AS_STORED]
_COLUMNS = [*_AS_STORED, periods.c.marked_e, periods.c.watch_due, periods.c.observation_due]
_LAPSED = {
    "status": "withdrawn",
    "withdrawal_reason": "expired",
    "outlook": None,
    "watch": None,
    "expires_on": None,
    "under_observation": False,
}

_ONE_AS_KNOWN_NOW = Prepared(
    select(*_COLUMNS)
    .select_from(_with_issuers(None))
    .where(periods.c.rating == bindparam("id"), in_effect(bindparam("as_of", type_=Date), None))
)
_OF_SUBJECT = Prepared(
    select(*(ratings.c[name] for name in Identity._fields))
    .where(ratings.c.subject == bindparam("subject"))
    .order_by(ratings.c.id)
)
_RESTING_ON = Prepared(
    select(dependencies.c.rating)
    .distinct()
    .where(dependencies.c.source == bindparam("source"))
    .order_by(dependencies.c.rating)
)
_RECEIPTED = Prepared(
    select(receipts.c.digest, receipts.c.rating, receipts.c.event)
    .where(receipts.c.key == bindparam("key"), receipts.c.actor == bindparam("actor"))
    .order_by(receipts.c.item)
)


@cache
def _of_issues(roles: tuple[str, ...]) -> Prepared:
    names = or_(*(subjects.c[role] == bindparam("party") for role in roles))
    issues = select(subjects.c.id).where(names, known(subjects, None))
    query = select(ratings.c.id, ratings.c.scale).where(ratings.c.subject.in_(issues))
    return Prepared(query.order_by(ratings.c.id))


class SqlRatingQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def one(self, id: str, when: When) -> RatingView | None:
        if when.known_at is None:
            rows: Sequence[Sequence[Any]] = _ONE_AS_KNOWN_NOW.run(
                self._connection, id=id, as_of=when.as_of
            )
        else:
            query = _selected(select(*_COLUMNS), when, RatingFilter())
            rows = self._connection.execute(query.where(periods.c.rating == id)).all()
        return _view(rows[0], when.as_of) if rows else None

    def page(
        self, when: When, only: RatingFilter, after: str | None, limit: int | None
    ) -> list[RatingView]:
        query = _selected(select(*_COLUMNS), when, only)
        if after is not None:
            query = query.where(periods.c.rating > after)
        rows = self._connection.execute(query.order_by(periods.c.rating).limit(limit))
        return [_view(row, when.as_of) for row in rows]

    def in_order(
        self, when: When, only: RatingFilter, order: Order, scales: Sequence[Scale]
    ) -> list[RatingView]:
        query = _selected(select(*_COLUMNS), when, only).offset(order.offset).limit(order.limit)
        rows = self._connection.execute(query.order_by(*ratings_order(order, _ISSUERS, scales)))
        return [_view(row, when.as_of) for row in rows]

    def count(self, when: When, only: RatingFilter) -> int:
        return self._connection.scalar(_selected(select(func.count()), when, only)) or 0

    def of_subject(self, subject: str) -> list[Identity]:
        return [Identity(*row) for row in _OF_SUBJECT.run(self._connection, subject=subject)]

    def of_issues(
        self, party: str, scale: str | None = None, roles: Sequence[str] = PARTIES
    ) -> list[str]:
        return [
            id
            for id, its_scale in _of_issues(tuple(roles)).run(self._connection, party=party)
            if scale in (None, its_scale)
        ]

    def covered_by(self, analyst: str, day: date) -> list[str]:
        return self._ids(periods.c.analyst == analyst, in_effect(day, None))

    def not_public(self, when: When) -> list[str]:
        return self._ids(not_(periods.c.public), in_effect(*when))

    def has_acted(self, name: str) -> bool:
        theirs = select(1).where(or_(periods.c.actor == name, periods.c.analyst == name))
        return bool(self._connection.scalar(select(theirs.exists())))

    def analysts(self) -> list[str]:
        names = select(periods.c.analyst).distinct().where(periods.c.analyst.is_not(None))
        return sorted(self._connection.scalars(names))

    def with_exceptions(self, first: str, subject: str | None) -> list[str]:
        marked = select(periods.c.rating).where(periods.c.may_have_exceptions.is_not(None))
        either = marked.union(select(corrections.c.rating))
        query = select(ratings.c.id).where(ratings.c.id.in_(either), ratings.c.id >= first)
        if subject:
            query = query.where(ratings.c.subject == subject)
        return [*self._connection.scalars(query.order_by(ratings.c.id))]

    def ever_resting_on(self, rating: str) -> list[str]:
        return [id for (id,) in _RESTING_ON.run(self._connection, source=rating)]

    def ever_under(self, methodology: str) -> list[str]:
        return self._ids(periods.c.methodology == methodology)

    def ever_deviating(self, methodology: str) -> list[str]:
        return self._ids(periods.c.deviated_from == methodology)

    def live_under(self, methodology: str, day: date) -> list[str]:
        return self._ids(
            periods.c.methodology == methodology,
            known(periods, None),
            or_(*not_ended(day, None)),
            periods.c.status != "withdrawn",
            not_(lapsed(day)),
        )

    def usage(self, methodology: str, known_at: datetime | None) -> Usage:
        actions = select(periods.c.effective_on, periods.c.recorded_at).where(
            periods.c.methodology == methodology, known(periods, known_at)
        )
        in_order = actions.order_by(periods.c.effective_on, periods.c.recorded_at)
        first = self._connection.execute(in_order.limit(1)).first()
        if first is None:
            return Usage(None, ())
        p = periods.c
        query = select(p.effective_on, p.known_from, p.known_to)
        rows = self._connection.execute(query.where(p.deviated_from == methodology))
        deviations = [
            KnownDeviation(on, instant(since), until and instant(until))
            for on, since, until in rows
        ]
        if known_at is not None:
            deviations = [each for each in deviations if each.known_from <= known_at]
        return Usage(Moment(first[0], instant(first[1])), deviations)

    def uses_of_key(self, actor: str, key: str) -> list[KeyUse]:
        return [KeyUse(*row) for row in _RECEIPTED.run(self._connection, actor=actor, key=key)]

    def _ids(self, *conditions: Condition) -> list[str]:
        query = select(periods.c.rating).distinct().where(*conditions)
        return sorted(self._connection.scalars(query))


def _selected(query: Select[Any], when: When, only: RatingFilter) -> Select[Any]:
    query = query.select_from(_with_issuers(when.known_at)).where(in_effect(*when))
    gone = lapsed(when.as_of)
    equal = {
        ratings.c.subject: only.subject,
        subjects.c.issuer: only.issuer,
        ratings.c.scale: only.scale,
        periods.c.grade: only.grade,
        periods.c.methodology: only.methodology,
        periods.c.estimate: only.estimate,
        periods.c.analyst: only.analyst,
    }
    query = query.where(*(column == value for column, value in equal.items() if value is not None))
    if only.search:
        query = query.where(matches(only.search, subjects, _ISSUERS))
    if only.status == "withdrawn":
        query = query.where(or_(periods.c.status == "withdrawn", gone))
    elif only.status:
        query = query.where(periods.c.status == only.status, not_(gone))
    for wanted, column in (
        (only.on_watch, periods.c.watch),
        (only.under_observation, periods.c.observation_due),
    ):
        if wanted is not None:
            holds = and_(column.is_not(None), not_(gone))
            query = query.where(holds if wanted else not_(holds))
    return query


def _view(row: Sequence[Any], as_of: date) -> RatingView:
    fields = dict(zip(_NAMES, row, strict=False))
    marked_e, watch_due, observation_due = row[-3:]
    fields["warnings"] = json.loads(fields["warnings"] or "[]")
    fields["symbol"] = f"e{fields['grade']}" if marked_e else fields["grade"]
    fields["under_observation"] = observation_due is not None
    if direction := fields["watch"]:
        fields["watch"] = {"direction": direction, "decision_by": watch_due}
    if fields["expires_on"] and str(fields["expires_on"]) < str(as_of):
        fields |= _LAPSED
    return RatingView.model_validate(fields)

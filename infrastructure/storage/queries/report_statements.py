"""The reports' SQL. It runs unchanged on SQLite and PostgreSQL."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Date,
    FromClause,
    Select,
    Subquery,
    and_,
    case,
    cast,
    false,
    func,
    literal,
    not_,
    null,
    or_,
    select,
    tuple_,
    union_all,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement

from ratingbook.application.common.times import When
from ratingbook.application.reports.filters import ActionFilter, LateEntryFilter, PublicFilter
from ratingbook.application.reports.listing import Key
from ratingbook.infrastructure.storage import schema
from ratingbook.infrastructure.storage.queries.times import (
    Condition,
    has_begun,
    in_effect,
    issuer_name,
    known,
    lapsed,
    symbol,
    with_subjects,
)
from ratingbook.infrastructure.storage.schema import corrections, periods, ratings, subjects

p = periods.c
_DECISIONS = ("assign", "finalize", "revise", "affirm", "default")
_IS_REPLACEMENT = (
    select(1).where(corrections.c.rating == p.rating, corrections.c.event == p.event).exists()
)
# An expiry is derived from the dates and its record passed over, so the sweep changes no report.
_WAS_DONE = and_(p.action.is_not(None), p.action != "expire")


class _DayAfter(FunctionElement[date]):
    type = Date()
    inherit_cache = True


@compiles(_DayAfter)
def _day_after(element: _DayAfter, compiler: SQLCompiler, **options: Any) -> str:
    day = compiler.process(element.clauses, **options)
    return f"date({day}, '+1 day')" if compiler.dialect.name == "sqlite" else f"({day} + 1)"


def _expired_by(day: date, known_at: datetime | None) -> Condition:
    """The periods in which an expected rating ran out."""
    return and_(lapsed(day), in_effect(p.expires_on, known_at))


def _labelled(columns: dict[str, Any]) -> Select[Any]:
    return select(*(column.label(name) for name, column in columns.items()))


def _named(table: FromClause, known_at: datetime | None) -> FromClause:
    return table.join(ratings, ratings.c.id == table.c.rating).join(
        subjects, and_(subjects.c.id == ratings.c.subject, known(subjects, known_at))
    )


def _actions(when: When, only: ActionFilter) -> Subquery:
    own = ("change", "outlook", "watch", "event", "recorded_at", "deviation", "rationale")
    done: dict[str, Any] = {
        **{name: p[name] for name in ("rating", "seq", "action", "withdrawal_reason", *own)},
        **{name: p[name] for name in ("methodology", "estimate", "imported")},
        "on": p.effective_on,
        "symbol": symbol(periods),
        "actor": case((_IS_REPLACEMENT, func.coalesce(p.analyst, p.actor)), else_=p.actor),
        "corrected": _IS_REPLACEMENT,
    }
    expiry = done | {name: cast(null(), p[name].type) for name in (*own, "actor")}
    expiry |= {"on": _DayAfter(p.expires_on), "imported": false(), "corrected": false()}
    expiry |= {"action": literal("expire"), "withdrawal_reason": literal("expired")}

    def narrowed(columns: dict[str, Any], *conditions: Condition) -> Select[Any]:
        query = _labelled(columns).where(*conditions)
        if only.since:
            query = query.where(columns["on"] >= only.since)
        if only.kind:
            query = query.where(or_(columns["action"] == only.kind, columns["change"] == only.kind))
        if only.actor:
            query = query.where(columns["actor"] == only.actor)
        if only.methodology:
            query = query.where(p.methodology == only.methodology)
        if only.subject:
            its = select(ratings.c.id).where(ratings.c.subject == only.subject)
            query = query.where(p.rating.in_(its))
        return query

    last_day = min(only.until or when.as_of, when.as_of)
    return union_all(
        narrowed(done, _WAS_DONE, has_begun(last_day, when.known_at)),
        narrowed(expiry, _expired_by(last_day, when.known_at)),
    ).subquery()


def action_list(
    when: When, only: ActionFilter, after: Key | None, limit: int | None
) -> Select[Any]:
    """The page is cut first, so that only its rows are joined."""
    every = _actions(when, only)
    order = every.c.on, every.c.rating, every.c.seq
    query = select(every).where(tuple_(*order) > after) if after else select(every)
    page = (query.order_by(*order).limit(limit) if limit else query).subquery()
    earlier = periods.alias()
    e = earlier.c
    was_live = and_(e.status != "withdrawn", or_(e.expires_on.is_(None), e.expires_on >= page.c.on))
    before = (
        select(case((was_live, symbol(earlier))))
        .where(e.rating == page.c.rating, e.seq < page.c.seq, known(earlier, when.known_at))
        .order_by(e.seq.desc())
        .limit(1)
    )
    previous = case((page.c.action == "expire", page.c.symbol), else_=before.scalar_subquery())
    return (
        select(page, ratings.c.subject, subjects.c.name.label("subject_name"))
        .add_columns(previous.label("previous"), issuer_name(when.known_at).label("issuer_name"))
        .select_from(_named(page, when.known_at))
        .order_by(page.c.on, page.c.rating, page.c.seq)
    )


def action_counts(
    when: When, only: ActionFilter, by: Sequence[str], after: Key | None
) -> Select[Any]:
    every = _actions(when, only)
    columns: dict[str, Any] = {
        **every.c,
        "subject": ratings.c.subject,
        "subject_name": subjects.c.name,
    }
    columns["issuer_name"] = issuer_name(when.known_at)
    keys = _labelled({name: cast(func.coalesce(columns[name], ""), schema.Key) for name in by})
    keyed = keys.select_from(_named(every, when.known_at) if "subject" in by else every).subquery()
    query = select(keyed, func.count()).group_by(*keyed.c).order_by(*keyed.c)
    return query.where(tuple_(*keyed.c) > after) if after else query


def entries(known_at: datetime | None, only: LateEntryFilter) -> Subquery:
    """In the order of `Entry`'s fields. An action is taken from the first period that it made."""

    def of(kind: str, at: Any, target: Any, event: Any, source: FromClause) -> Select[Any]:
        columns = {"recorded_at": at, "kind": literal(kind), "target": target, "event": event}
        columns |= {"subject": subjects.c.id, "subject_name": subjects.c.name}
        for column in (p.action, p.effective_on, p.actor, p.rationale):
            columns[column.name] = column if kind == "late" else cast(null(), column.type)
        columns["issuer_name"] = issuer_name(known_at)
        query = _labelled(columns).select_from(source)
        query = query.where(subjects.c.id == only.subject) if only.subject else query
        return query if only.kind in (None, kind) else query.where(false())

    earlier = periods.alias()
    e, c, s = earlier.c, corrections.c, subjects.c
    made_before = select(1).where(e.rating == p.rating, e.seq < p.seq, e.event == p.event).exists()
    acted = of("late", p.recorded_at, p.rating, p.event, with_subjects(known_at))
    acted = acted if only.imports else acted.where(not_(p.imported))
    return union_all(
        acted.where(_WAS_DONE, not_(_IS_REPLACEMENT), not_(made_before)),
        of("correction", c.recorded_at, c.rating, c.event, _named(corrections, known_at)),
        of("subject_correction", s.known_from, s.id, s.event, subjects).where(_is_later_edition()),
    ).subquery()


def _is_later_edition() -> Condition:
    first = subjects.alias()
    return select(1).where(first.c.id == subjects.c.id, first.c.event < subjects.c.event).exists()


def public_list(when: When, only: PublicFilter, after: Key | None) -> Select[Any]:
    """Each rating's last published period: one that lives on as an estimate stays withdrawn."""
    other = periods.alias()
    o = other.c
    published = o.rating == ratings.c.id, o.effective_on <= when.as_of, o.public

    def latest(column: ColumnElement[Any], *conditions: Condition) -> ColumnElement[Any]:
        query = select(column).where(*published, known(other, when.known_at), *conditions)
        return query.order_by(o.seq.desc()).limit(1).scalar_subquery()

    gone = lapsed(when.as_of)
    status = case((gone, "withdrawn"), else_=p.status)
    columns = {
        "rating": ratings.c.id,
        "subject_name": subjects.c.name,
        "issuer_name": issuer_name(when.known_at),
        **{name: subjects.c[name] for name in ("lei", "isin")},
        **{name: ratings.c[name] for name in ("scale", "currency", "debt_class")},
        **{name: p[name] for name in ("methodology", "solicited")},
        "last_action_on": latest(o.effective_on, o.action.not_in(("assess", "expire"))),
        **{name: case((not_(gone), p[name])) for name in ("outlook", "watch")},
        "status": status,
        "symbol": symbol(periods),
        "withdrawn_on": case(
            (gone, _DayAfter(p.expires_on)), (p.status == "withdrawn", p.effective_on)
        ),
        "withdrawal_reason": case((gone, "expired"), else_=p.withdrawal_reason),
        "deviation": latest(o.deviation, o.action.in_(_DECISIONS)),
    }
    query = _labelled(columns).select_from(with_subjects(when.known_at))
    query = query.where(p.seq == latest(o.seq), ratings.c.id > (after[0] if after else ""))
    if only.scale:
        query = query.where(ratings.c.scale == only.scale)
    if only.status:
        query = query.where(status == only.status)
    return query.order_by(ratings.c.id)

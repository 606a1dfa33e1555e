"""The ORDER BY clauses of sorted lists. They give the same order on both databases."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import ColumnElement, FromClause, case, cast, func

from ratingbook.application.common.ordering import Order
from ratingbook.domain.scales import Scale
from ratingbook.infrastructure.storage.schema import Key, periods, ratings, subjects

Columns = Sequence[ColumnElement[Any]]


def ratings_order(order: Order, issuers: FromClause, scales: Iterable[Scale]) -> Columns:
    """By name, a bond follows its issuer. By grade, each scale is kept together."""
    choices: dict[str, Columns] = {
        "name": [*_by_name(issuers)],
        "grade": [_by_code_point(ratings.c.scale), _rank(scales)],
        "outlook": [periods.c.outlook],
        "status": [periods.c.status, periods.c.watch],
        "scale": [_by_code_point(ratings.c.scale)],
        "methodology": [periods.c.methodology],
        "last_action": [periods.c.last_action_on],
        "due": [func.coalesce(periods.c.review_due, periods.c.expires_on)],
    }
    return [*_directed(choices[order.by], order), periods.c.rating]


def subjects_order(order: Order, issuers: FromClause) -> Columns:
    choices: dict[str, Columns] = {
        "name": [_by_code_point(subjects.c.search_text)],
        "id": [subjects.c.id],
        "kind": [func.coalesce(subjects.c.kind, subjects.c.type)],
        "issuer": [_by_code_point(issuers.c.search_text)],
        "code": [func.coalesce(subjects.c.lei, subjects.c.isin)],
    }
    return [*_directed(choices[order.by], order), subjects.c.id]


def _directed(columns: Columns, order: Order) -> Columns:
    return [(each.desc() if order.descending else each.asc()).nulls_last() for each in columns]


def _by_name(issuers: FromClause) -> Columns:
    """`search_text` starts with the name in lower case. SQLite can only lower the case of ASCII."""
    own = subjects.c.search_text
    group = func.coalesce(issuers.c.search_text, own)
    return [_by_code_point(group), subjects.c.type, _by_code_point(own)]


def _by_code_point(text: ColumnElement[Any]) -> ColumnElement[Any]:
    return cast(text, Key)


def _rank(scales: Iterable[Scale]) -> ColumnElement[Any]:
    """The grade's place in its scale. Null for a symbol that is off the scale."""
    ranks = {
        scale.id: case(
            {grade: n for n, grade in enumerate(scale.all_grades)}, value=periods.c.grade
        )
        for scale in scales
        if scale.all_grades
    }
    return case(ranks, value=ratings.c.scale)

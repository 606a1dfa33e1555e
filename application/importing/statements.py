"""What a row says of its rating, in the one form in which a file and the book are compared."""

from datetime import date
from functools import partial
from typing import Any, NamedTuple

from pydantic_core import to_jsonable_python

from ratingbook.application.importing.rows import Details, HistoryRow
from ratingbook.domain.ratings.events import Imported
from ratingbook.domain.scales import Scale, is_withdrawal
from ratingbook.domain.vocabulary import ClaimedAction, Outlook, WatchDirection, WithdrawalReason


class Statement(NamedTuple):
    """The fields of an imported event that come from its row. No grade means withdrawn."""

    on: date
    grade: str | None
    expected: bool | None
    claimed: ClaimedAction | None
    outlook: Outlook | None
    watch: WatchDirection | None
    decision_by: date | None
    reason: WithdrawalReason | None
    solicited: bool | None
    issuer_paid: bool | None
    details: Details | None

    def as_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = to_jsonable_python(self._asdict())
        return fields


_as_statement = partial(tuple.__new__, Statement)
_MAY_BE_LEFT_OUT = ("claimed", "outlook", "decision_by", "reason", "solicited", "issuer_paid")


def said_by_row(row: HistoryRow, scale: Scale) -> Statement:
    grade: str | None = row.grade
    expected = reason = None
    if row.grade in scale.all_grades:
        pass
    elif is_withdrawal(row.grade):
        grade, reason = None, row.withdrawal_reason
    elif symbol := scale.find(row.grade):
        grade, expected = symbol.grade, symbol.expected or None
    return _as_statement(
        (
            *(row.on, grade, expected, row.action, row.outlook, row.watch, row.decision_by),
            *(reason, row.solicited, row.issuer_paid, row.details or None),
        )
    )


def said_by_event(event: Imported) -> Statement:
    return Statement._make(getattr(event, name) for name in Statement._fields)


def differences(held: Statement, read: Statement) -> list[str]:
    """The fields in which the file contradicts the book, or adds something that has an effect."""
    return [
        field
        for field, old, new in zip(Statement._fields, held, read, strict=True)
        if old != new and not _adds_nothing(field, old, new)
    ]


def _adds_nothing(field: str, old: Any, new: Any) -> bool:
    if field == "details":
        return {*(new or ())} <= {*(old or ())}
    if new is None:
        return field in _MAY_BE_LEFT_OUT
    if field == "claimed" and old is None:
        return new not in ("outlook", "watch")  # the grades say the rest
    return field == "reason" and (old, new) == (None, "other")

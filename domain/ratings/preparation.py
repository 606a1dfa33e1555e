"""From a request to the content of its event: grades are read, and the calculator is run."""

from datetime import date
from typing import Any

from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings import requests as r
from ratingbook.domain.ratings.appraisal import appraise
from ratingbook.domain.ratings.defaults import date_of_default
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import RatingLookups, entity_behind
from ratingbook.domain.ratings.rules import DEFAULT_GRADE, EXPECTED_FOR_ISSUES, ONE_ASSESSMENT
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import SCA, Scale

E_MARK = Rule("e-marks-expected", EXPECTED_FOR_ISSUES.source)

EVENT_FOR: dict[str, type[e.AnalystAction]] = {
    "assign": e.Assigned,
    "finalize": e.Finalized,
    "revise": e.Revised,
    "affirm": e.Affirmed,
    "outlook": e.OutlookChanged,
    "watch": e.PlacedOnWatch,
    "default": e.Defaulted,
    "withdraw": e.Withdrawn,
    "assess": e.Assessed,
}
_TAKEN_AS_SENT = {
    action: tuple((event.model_fields.keys() & r.REQUESTS[action].model_fields.keys()) - {"on"})
    for action, event in EVENT_FOR.items()
}


def event_fields(
    request: r.AnyAction, rating: Identity, before: State | None, on: date, book: RatingLookups
) -> dict[str, Any]:
    """The fields that an event shares with its request are copied; the rest are worked out."""
    fields = {name: getattr(request, name) for name in _TAKEN_AS_SENT[request.action]}
    match request:
        case r.Assign() | r.Finalize() | r.Revise() | r.Affirm():
            fields |= _decision(request, rating, before, on, book)
        case r.Default():
            fields |= _default(request, rating, before, on, book)
        case r.Assess():
            assert before is not None
            charter = book.methodology(before.observations[0].mark.methodology).charter
            if charter.assessment is None:
                raise Refusal(
                    ONE_ASSESSMENT,
                    f"Cannot assess {rating.id}: {charter.id} has no assessment step.",
                    "Re-rate it with a revise or an affirm.",
                )
            fields["restarts_period"] = charter.assessment == "restarts_period"
    return fields


def _decision(
    request: r.Assign | r.Finalize | r.Revise | r.Affirm,
    rating: Identity,
    before: State | None,
    on: date,
    book: RatingLookups,
) -> dict[str, Any]:
    scale = book.scale(rating.scale)
    fields: dict[str, Any] = {}
    if isinstance(request, r.Assign):
        symbol = scale.read(request.grade)
        fields |= {"grade": symbol.grade, "expected": request.expected or symbol.expected}
    elif not isinstance(request, r.Affirm) and request.grade:
        stays_expected = request.action == "revise" and bool(before and before.marked_e)
        fields["grade"] = _grade(request.grade, scale, may_be_expected=stays_expected)
    if not isinstance(request, r.Finalize) and request.sca:
        fields["sca"] = _grade(request.sca, SCA)
    grade = fields.get("grade") or (before.grade if before else None)
    fields["basis"] = appraise(
        rating,
        before,
        on,
        book,
        methodology=request.methodology,
        inputs=request.inputs,
        stays_in_default=grade is not None and scale.is_default(grade),
    )
    return fields


def _default(
    request: r.Default, rating: Identity, before: State | None, on: date, book: RatingLookups
) -> dict[str, Any]:
    scale = book.scale(rating.scale)
    if not scale.default_grades and (scale.grades or not request.grade):
        raise Refusal(
            DEFAULT_GRADE,
            f"Cannot record a default of {rating.id}: the {scale.id} scale has no default grade.",
            "Withdraw it with the reason `defaulted`.",
        )
    name = before.methodology if before else None
    strict = name is not None and book.methodology(name).charter.defines_default
    counts_days = request.cause == "missed_payment"
    calendar = book.calendar(entity_behind(rating.subject, book).country if counts_days else None)
    return {
        "grade": _grade(request.grade, scale) if request.grade else scale.default_grades[-1],
        "defaulted_on": date_of_default(request, on, calendar, strict),
        "calendar": calendar.name if counts_days else None,
    }


def _grade(text: str, scale: Scale, may_be_expected: bool = False) -> str:
    symbol = scale.read(text)
    if symbol.expected and not may_be_expected:
        raise Refusal(
            E_MARK,
            f"Cannot use {text} here: the e marks a rating that is, and stays, expected.",
            f"Give {symbol.grade}.",
        )
    return symbol.grade

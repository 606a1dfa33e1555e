"""From a request to the content of its event: grades are read, and the calculator is run."""

from datetime import date
from typing import Annotated, Any

from pydantic import Field

from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings import requests as r
from ratingbook.domain.ratings.appraisal import appraise, last_run
from ratingbook.domain.ratings.defaults import date_of_default
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import RatingLookups, entity_behind
from ratingbook.domain.ratings.rules import DEFAULT_GRADE, EXPECTED_FOR_ISSUES, ONE_ASSESSMENT
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import SCA, Scale
from ratingbook.domain.time_limits import edition_on
from ratingbook.domain.values import Value

E_MARK = Rule("e-marks-expected", EXPECTED_FOR_ISSUES.source)

_Decision = r.Assign | r.Finalize | r.Revise | r.Affirm


class PreparedAction(Value):
    """An action that has passed the rules and has its calculation, but is not recorded yet.

    `seen_version` is the rating's version before it, and before the others of its batch.
    """

    identity: Identity
    seen_version: int
    event: Annotated[e.AnalystAction, Field(discriminator="action")]


# The fields that each action's event shares with its request.
SHARED_FIELDS = {
    action: tuple((event.model_fields.keys() & r.REQUESTS[action].model_fields.keys()) - {"on"})
    for action, event in e.EVENT_FOR.items()
}


def event_fields(
    request: r.AnyAction,
    rating: Identity,
    before: State | None,
    on: date,
    book: RatingLookups,
    original_action: e.AnalystAction | None = None,
) -> dict[str, Any]:
    """The fields that an event shares with its request are copied; the rest are worked out.

    A correction that leaves the facts alone passes the `original_action`, whose results stand.
    """
    fields = {name: getattr(request, name) for name in SHARED_FIELDS[request.action]}
    match request:
        case r.Assign() | r.Finalize() | r.Revise() | r.Affirm():
            fields |= _grades(request, before, book.scale(rating.scale))
            if isinstance(original_action, e.Decision):
                fields |= {
                    "basis": original_action.basis,
                    "previous_methodology": original_action.previous_methodology,
                }
            else:
                fields |= _appraisal(request, fields.get("grade"), rating, before, on, book)
            fields |= _calculated_sca(fields, original_action)
        case r.Default():
            fields["grade"] = _default_grade(request, rating, book.scale(rating.scale))
            if isinstance(original_action, e.Defaulted):
                fields |= {
                    "defaulted_on": original_action.defaulted_on,
                    "calendar": original_action.calendar,
                }
            else:
                fields |= _default_date(request, rating, before, on, book)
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


def redated(
    action: e.AnalystAction, on: date, rating: Identity, before: State | None, book: RatingLookups
) -> dict[str, Any]:
    """What changes when a prepared action takes effect on a later day."""
    fields: dict[str, Any] = {"on": on, "time_limits": edition_on(on)}
    if isinstance(action, e.PlacedOnWatch):
        fields["decision_by"] = action.decision_by + (on - action.on)
    elif isinstance(action, e.Defaulted) and action.cause != "missed_payment":
        request = r.Default.model_construct(
            rationale=action.rationale or "", cause=action.cause, since=action.since
        )
        fields |= _default_date(request, rating, before, on, book)
    return fields


def _grades(request: _Decision, before: State | None, scale: Scale) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if isinstance(request, r.Assign):
        symbol = scale.read(request.grade)
        fields |= {"grade": symbol.grade, "expected": request.expected or symbol.expected}
    elif not isinstance(request, r.Affirm) and request.grade:
        stays_expected = request.action == "revise" and bool(before and before.marked_e)
        fields["grade"] = _grade(request.grade, scale, may_be_expected=stays_expected)
    if not isinstance(request, r.Finalize) and request.sca:
        fields["sca"] = _grade(request.sca, SCA)
    return fields


def _appraisal(
    request: _Decision,
    grade: str | None,
    rating: Identity,
    before: State | None,
    on: date,
    book: RatingLookups,
) -> dict[str, Any]:
    grade = grade or (before.grade if before else None)
    in_default = grade is not None and book.scale(rating.scale).is_default(grade)
    basis = appraise(
        rating,
        before,
        on,
        book,
        methodology=request.methodology,
        inputs=request.inputs,
        sources={
            path: e.InputSource(**dict(each)) for path, each in (request.sources or {}).items()
        },
        stays_in_default=in_default,
    )
    if before and before.last_calculation and basis and basis.inputs is None and not in_default:
        return {"basis": basis, "previous_methodology": last_run(rating, before, on, book)}
    return {"basis": basis}


def _calculated_sca(
    fields: dict[str, Any], original_action: e.AnalystAction | None
) -> dict[str, Any]:
    """A decision that gives no SCA stores its calculator's (ACRA IFI Methodology §3, §4)."""
    basis: e.Basis | None = fields["basis"]
    stored_none = isinstance(original_action, e.Decision) and not original_action.sca
    if fields.get("sca") or stored_none or basis is None or basis.calculation is None:
        return {}
    sca = basis.calculation.figures.get("sca")
    return {"sca": sca, "sca_calculated": True} if sca else {}


def _default_grade(request: r.Default, rating: Identity, scale: Scale) -> str:
    if not scale.default_grades and (scale.grades or not request.grade):
        raise Refusal(
            DEFAULT_GRADE,
            f"Cannot record a default of {rating.id}: the {scale.id} scale has no default grade.",
            "Withdraw it with the reason `defaulted`.",
        )
    return _grade(request.grade, scale) if request.grade else scale.default_grades[-1]


def _default_date(
    request: r.Default, rating: Identity, before: State | None, on: date, book: RatingLookups
) -> dict[str, Any]:
    name = before.methodology if before else None
    strict = name is not None and book.methodology(name).charter.defines_default
    counts_days = request.cause == "missed_payment"
    calendar = book.calendar(entity_behind(rating.subject, book).country if counts_days else None)
    return {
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

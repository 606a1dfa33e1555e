"""Steps that several scenarios share."""

from collections.abc import Mapping
from typing import Any, Unpack

from ratingbook.application.book import Book
from ratingbook.application.ratings.actions import AssignOptions

OWN_METHODOLOGY = "issuers"
COMMITTEE = "Rating committee"

SENIOR = {"instrument": {"class": "senior_unsecured"}}
SECURED = {"instrument": {"class": "secured"}}
SUBORDINATED = {"instrument": {"class": "subordinated"}}
ONLY_SENIOR = {"issuer": {"only_senior_unsecured_debt": True}, **SENIOR}


def assign(
    analyst: Book, subject: str, grade: str, rationale: str, **options: Unpack[AssignOptions]
) -> None:
    """Unless it says otherwise: solicited, paid for, and under the agency's own methodology."""
    usual: AssignOptions = {
        "methodology": OWN_METHODOLOGY,
        "approver": COMMITTEE,
        "solicited": True,
        "issuer_paid": True,
    }
    analyst.actions.assign(subject, grade, rationale=rationale, **(usual | options))


def assign_bond(
    analyst: Book,
    issue: str,
    grade: str,
    rationale: str,
    inputs: Mapping[str, Any],
    exception: str | None = None,
) -> None:
    own: AssignOptions = {"methodology": "acra-issue", "inputs": inputs, "exception": exception}
    assign(analyst, issue, grade, rationale, **own)


def revise(analyst: Book, rationale: str, grades: Mapping[str, str]) -> None:
    """One committee's decision on several ratings."""
    action = {"action": "revise", "rationale": rationale, "approver": COMMITTEE}
    analyst.actions.batch([(rating, action | {"grade": grade}) for rating, grade in grades.items()])


def affirm(analyst: Book, rationale: str, *ratings: str, **fields: object) -> None:
    action = {"action": "affirm", "rationale": rationale, "approver": COMMITTEE, **fields}
    analyst.actions.batch([(rating, action) for rating in ratings])


def up_to_date(analyst: Book, inputs: Any) -> Any:
    """The same inputs, with each series of years moved so that it ends last year."""
    if not (inputs and isinstance(inputs, dict)):
        return inputs
    if all(key.isdecimal() for key in inputs):
        shift = analyst.today().year - 1 - max(map(int, inputs))
        return {str(int(year) + shift): value for year, value in inputs.items()}
    return {key: up_to_date(analyst, value) for key, value in inputs.items()}

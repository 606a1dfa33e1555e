"""What several storylines do alike."""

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
    analyst: Book, issue: str, grade: str, rationale: str, inputs: Mapping[str, Any]
) -> None:
    assign(analyst, issue, grade, rationale, methodology="acra-issue", inputs=inputs)


def revise(analyst: Book, rationale: str, grades: Mapping[str, str]) -> None:
    """One committee's decision on several ratings."""
    action = {"action": "revise", "rationale": rationale, "approver": COMMITTEE}
    analyst.actions.batch([(rating, action | {"grade": grade}) for rating, grade in grades.items()])


def affirm(analyst: Book, rationale: str, *ratings: str) -> None:
    action = {"action": "affirm", "rationale": rationale, "approver": COMMITTEE}
    analyst.actions.batch([(rating, action) for rating in ratings])

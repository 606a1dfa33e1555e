"""What queries return about ratings."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import Field

from ratingbook.application.deadlines.views import DueItem
from ratingbook.domain.aggregate import Event
from ratingbook.domain.committee.published import CaseRecord
from ratingbook.domain.exceptions import RuleException
from ratingbook.domain.ratings.events import Basis, MarkKind, Source
from ratingbook.domain.ratings.evolution import warnings_of
from ratingbook.domain.ratings.moves import GradeChange
from ratingbook.domain.ratings.state import OnWatch
from ratingbook.domain.scales import Term
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import (
    Currency,
    Move,
    Outlook,
    Status,
    WatchDirection,
    WithdrawalReason,
)


class WatchView(Value):
    direction: WatchDirection
    decision_by: date | None

    @classmethod
    def of(cls, watch: OnWatch | None) -> "WatchView | None":
        return watch and cls(direction=watch.direction, decision_by=watch.decision_by)


class RatingView(Value):
    """A rating at the end of one day. A field that does not apply is null."""

    id: str
    subject: str
    subject_name: str
    issuer: str | None = Field(description="If the subject is an issue.")
    issuer_name: str | None
    scale: str
    term: Term = "long"
    currency: Currency
    debt_class: str | None
    estimate: bool
    methodology: str | None
    methodology_version: str | None
    status: Status
    grade: str | None = Field(description="Without the e. A withdrawn rating keeps its last.")
    symbol: str | None = Field(description="As published: with the e, if expected.")
    sca: str | None
    outlook: Outlook | None
    watch: WatchView | None
    last_action_on: date | None
    review_due: date | None
    expires_on: date | None = Field(description="An expected rating's last valid day.")
    under_observation: bool
    withdrawal_reason: WithdrawalReason | None
    solicited: bool | None
    issuer_paid: bool | None
    analyst: str | None = Field(description="Who answers for it: by default, whoever last acted.")
    version: int = Field(description="Send it as `expected_version` to act on what you saw.")
    warnings: list[str] = Field(default=[], description="About its last action, or this write.")


def as_answer(view: RatingView, write: Event) -> RatingView:
    """With the warnings of that write, which may not be the last of its day."""
    return view.model_copy(update={"warnings": [*warnings_of(write)]})


class HistoryItem(Value):
    """An action or a correction. The grade and the rest are as the action left them."""

    event: int
    action: Move | Literal["correct"]
    on: date
    recorded_at: datetime
    actor: str
    rationale: str | None = None
    approver: str | None = None
    case: str | None = Field(None, description="The committee's case that decided it.")
    standing: Literal["in_force", "voided", "replaced", "superseded"] = "in_force"
    change: GradeChange | None = None
    status: Status | None = None
    grade: str | None = None
    symbol: str | None = None
    sca: str | None = None
    outlook: Outlook | None = None
    watch: WatchView | None = None
    withdrawal_reason: WithdrawalReason | None = None
    methodology: str | None = None
    methodology_version: str | None = None
    indicated: str | None = None
    inputs_reused: bool | None = None
    deviation: str | None = Field(None, description="Its reason, if the grade is one.")
    exceptions: list[RuleException] = Field(default=[], description="Those that it made.")
    exception: str | None = Field(None, description="The reason for them.")
    days_late: int | None = Field(None, description="If it ended an overdue review.")
    imported_from: str | None = None
    details: dict[str, Any] = Field(default={}, description="What only this kind of action has.")
    corrects: int | None = None
    corrected_by: int | None = None
    replacement: "HistoryItem | None" = None


class ActionPreview(Value):
    """What one action would do."""

    rating: str
    subject: str
    subject_name: str
    issuer: str | None
    issuer_name: str | None
    scale: str
    currency: Currency
    debt_class: str | None
    estimate: bool
    solicited: bool | None
    issuer_paid: bool | None
    symbol_before: str | None = Field(description="Null if the rating is not live before it.")
    outlook_before: Outlook | None
    watch_before: WatchView | None
    after: HistoryItem = Field(description="As the history would show it.")
    notches: int | None = Field(description="How far the grade moves; up is positive.")
    ends_watch: bool
    follow_ups: list[str] = Field(description="The ratings that it leaves with a dependency item.")
    warnings: list[str]
    basis: Basis | None


class Explanation(Value):
    """A decision and the calculation that was stored with it. Nothing is run again."""

    rating: str
    decision: HistoryItem
    basis: Basis | None
    committee: CaseRecord | None = Field(None, description="Its case, and who sat.")


class MarkView(Value):
    """A methodology change, a dependency or an error that reached the rating."""

    kind: MarkKind
    on: date
    due_on: date
    reason: str


class Dependent(Value):
    """A live rating that rests on another, and what its calculator would say now."""

    rating: RatingView
    due_on: date | None = Field(description="Its open dependency deadline, if any.")
    causes: list[str]
    indicated: str | None = None
    best: str | None = None
    worst: str | None = None
    suggested: str | None = Field(
        None, description="With no calculator: its grade, moved as many notches as the other moved."
    )
    problem: str | None = Field(None, description="Why the calculator gives no grade.")


class Situation(Value):
    """What someone who is about to act on a rating needs to see."""

    rating: RatingView
    possible_actions: list[str]
    deadlines: list[DueItem]
    marks: list[MarkView]
    rests_on: list[Source]
    dependents: list[Dependent]
    inputs: dict[str, Any] | None = Field(description="The last ones, less what the book fills in.")

"""The items of the reports that are lists. Each field is a column, in this order."""

from datetime import date, datetime

from pydantic import Field

from ratingbook.application.reports.filters import EntryKind, Outcome
from ratingbook.domain.ratings.moves import GradeChange
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import (
    Currency,
    DeadlineKind,
    ExceptionKind,
    Move,
    Outlook,
    Status,
    WatchDirection,
    WithdrawalReason,
)


class ActionItem(Value):
    """An action as it now stands. An expiry has no event and no actor: time alone does it."""

    on: date
    rating: str
    subject: str
    subject_name: str
    action: Move
    change: GradeChange | None
    previous: str | None = Field(description="The symbol before it, if the rating was live.")
    symbol: str | None
    outlook: Outlook | None
    watch: WatchDirection | None
    withdrawal_reason: WithdrawalReason | None
    methodology: str | None
    actor: str | None
    event: int | None
    recorded_at: datetime | None
    estimate: bool
    imported: bool
    corrected: bool
    deviation: str | None
    rationale: str | None
    issuer_name: str | None = None


class ActionCount(Value):
    """Only the fields that were counted by are filled in."""

    action: Move | None = None
    change: GradeChange | None = None
    actor: str | None = None
    subject: str | None = None
    subject_name: str | None = None
    methodology: str | None = None
    actions: int
    issuer_name: str | None = None


class Deadline(Value):
    """One deadline and what became of it. It names either a `rating` or a `methodology`."""

    kind: DeadlineKind
    rating: str | None = None
    subject_name: str | None = None
    methodology: str | None = None
    opened_on: date
    due_on: date
    outcome: Outcome
    closed_on: date | None = None
    closed_by: Move | None = Field(None, description="The action that met, moved or ended it.")
    days_late: int | None = None
    days_to_spare: int | None = Field(None, description="If it was met, or is open.")
    analyst: str | None = None
    detail: str | None = None
    issuer_name: str | None = None


class DeadlineCount(Value):
    """How the deadlines of one kind turned out."""

    kind: DeadlineKind
    deadlines: int
    met: int
    late: int
    open: int
    overdue: int
    replaced: int
    ended: int
    expired: int
    most_days_late: int | None


class LateEntry(Value):
    """An action or a methodology's event that was entered after its date, or a correction."""

    recorded_at: datetime
    kind: EntryKind
    subject: str | None = None
    subject_name: str | None = None
    rating: str | None = None
    event: int
    action: str | None = Field(description="What was entered, or what was corrected.")
    on: date = Field(description="When that took effect.")
    days_after: int | None = Field(description="From `on` to the day of this entry, if known.")
    actor: str
    detail: str | None = Field(description="What a correction changed.")
    rationale: str | None
    issuer_name: str | None = None
    methodology: str | None = None


class ExceptionItem(Value):
    """One exception. It names either a `rating` or a `methodology`."""

    kind: ExceptionKind
    on: date
    rating: str | None = None
    subject_name: str | None = None
    issuer_name: str | None = None
    methodology: str | None = None
    event: int
    action: str
    actor: str
    reason: str | None = Field(description="Null if none was given.")
    detail: str
    case: str | None = None
    recorded_at: datetime


class PublicRating(Value):
    rating: str
    subject_name: str
    lei: str | None
    isin: str | None
    scale: str
    currency: Currency
    debt_class: str | None
    status: Status
    symbol: str | None = Field(description="A withdrawn rating keeps its last.")
    outlook: Outlook | None
    watch: WatchDirection | None
    last_action_on: date | None
    withdrawn_on: date | None
    withdrawal_reason: WithdrawalReason | None
    methodology: str | None
    solicited: bool | None
    deviation: str | None = Field(description="The reason, if its last decision was one.")
    issuer_name: str | None = None

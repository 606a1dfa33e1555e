"""What can happen to a rating. An event's `originator_version` is its number in the history."""

from datetime import date
from typing import Annotated, Any, ClassVar, Literal, get_args

from pydantic import Field

from ratingbook.domain.aggregate import Event
from ratingbook.domain.exceptions import MarkedEvent
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import (
    ChosenWithdrawalReason,
    ClaimedAction,
    Currency,
    DefaultCause,
    EntityKind,
    Outlook,
    WatchDirection,
    WithdrawalReason,
)


class IdempotencyTag(Value):
    """Ties an event to the idempotency key, the request and the place in a batch that made it."""

    key: str
    digest: str
    item: int = 0


class Source(Value):
    """Another rating that a calculation read, as it stood that day."""

    rating: str
    role: str
    grade: str
    sca: str | None = None


class InputSource(Value):
    """Where one input came from."""

    source: str
    date: str | None = None
    note: str | None = None


class Basis(Value):
    """The methodology version behind a decision and, if its calculator ran, the calculation."""

    methodology: str
    version: str
    inputs: dict[str, Any] | None = None
    inputs_reused: bool = False
    from_book: tuple[str, ...] = ()  # paths in `inputs` that the book filled in
    by_hand: tuple[str, ...] = ()  # paths of grades that the book did not know
    rests_on: tuple[Source, ...] = ()
    sources: dict[str, InputSource] | None = None  # by path in `inputs`
    calculation: Calculation | None = None
    objection: str | None = None  # in place of a calculation, when the issuer is in default


class RatingOpened(Event):
    """Number 0: says which rating this is. It has no standing until its first action."""

    TOPIC = "rating.opened"
    subject: str
    scale: str
    currency: Currency
    debt_class: str | None = None
    is_issue: bool
    kind: EntityKind  # the entity's or the issuer's, which sets the review period


class RatingReclassified(Event):
    """The subject's kind was corrected, and with it every review period."""

    TOPIC = "rating.reclassified"
    kind: EntityKind


class Action(MarkedEvent):
    """A field that its request also has is copied from it. One that `State` also has is carried
    forward until another action gives it. The history shows every field."""

    case: str | None = None  # the committee's case that decided it
    decided_as: int | None = None  # for a replacement that decides nothing anew: the original
    approver: str | None = None
    solicited: bool | None = None
    issuer_paid: bool | None = None
    receipt: IdempotencyTag | None = None


class Decision(Action):
    basis: Basis | None = None
    deviation: str | None = None
    outlook: Outlook | None = None
    sca: str | None = None
    sca_calculated: bool | None = None
    previous_methodology: Basis | None = None  # the last run of a calculator that it leaves


class Assigned(Decision):
    TOPIC = "rating.assigned"
    action: Literal["assign"] = "assign"
    grade: str
    expected: bool = False
    estimate: bool = False
    other_scales: tuple[str, ...] | None = None  # those that would have fitted, if none was named


class Finalized(Decision):
    TOPIC = "rating.finalized"
    action: Literal["finalize"] = "finalize"
    documents: tuple[str, ...]
    grade: str | None = None


class Revised(Decision):
    TOPIC = "rating.revised"
    action: Literal["revise"] = "revise"
    grade: str


class Affirmed(Decision):
    """It names no grade, so it follows a correction of the grade that it affirmed."""

    TOPIC = "rating.affirmed"
    action: Literal["affirm"] = "affirm"


class OutlookChanged(Action):
    TOPIC = "rating.outlook_changed"
    action: Literal["outlook"] = "outlook"
    outlook: Outlook


class PlacedOnWatch(Action):
    TOPIC = "rating.placed_on_watch"
    action: Literal["watch"] = "watch"
    direction: WatchDirection
    decision_by: date
    justification: str | None = None


class Defaulted(Action):
    TOPIC = "rating.defaulted"
    action: Literal["default"] = "default"
    grade: str
    cause: DefaultCause | None = None
    since: date | None = None
    defaulted_on: date
    calendar: str | None = None  # whose business days were counted


class Withdrawn(Action):
    TOPIC = "rating.withdrawn"
    action: Literal["withdraw"] = "withdraw"
    reason: ChosenWithdrawalReason


class Assessed(Action):
    TOPIC = "rating.assessed"
    action: Literal["assess"] = "assess"
    needs_review: bool
    restarts_period: bool  # as the methodology said at the time


AnalystAction = (
    Assigned
    | Finalized
    | Revised
    | Affirmed
    | OutlookChanged
    | PlacedOnWatch
    | Defaulted
    | Withdrawn
    | Assessed
)


class Expired(Event):
    """Dated day 181. It only records what the dates already say."""

    TOPIC = "rating.expired"


class Imported(MarkedEvent):
    """A row of a history file: a fact, whatever the rules say. No grade means withdrawn."""

    TOPIC = "rating.imported"
    grade: str | None = None
    expected: bool | None = None
    claimed: ClaimedAction | None = None
    outlook: Outlook | None = None
    watch: WatchDirection | None = None
    decision_by: date | None = None
    reason: WithdrawalReason | None = None
    solicited: bool | None = None
    issuer_paid: bool | None = None
    basis: Basis | None = None
    details: tuple[tuple[str, str], ...] | None = None
    file: str
    line: int
    column: str | None = None  # the grade's; release 0.1.0 kept none


class Corrected(MarkedEvent):
    """Voids event number `corrects`, or replaces it. A replacement bears this event's number."""

    TOPIC = "rating.corrected"
    corrects: int
    replacement: Annotated[AnalystAction, Field(discriminator="action")] | Imported | None = None
    receipt: IdempotencyTag | None = None


MarkKind = Literal["methodology_change", "dependency", "error"]  # the deadline that a mark opens


class PutUnderObservation(Event):
    TOPIC = "rating.put_under_observation"
    KIND: ClassVar[MarkKind] = "methodology_change"
    methodology: str
    version: str
    due_on: date


class ItemOpened(Event):
    """A review is owed by `due_on`, because of an event in another stream."""

    KIND: ClassVar[MarkKind]
    source: str  # the stream of a rating, a subject or a methodology
    source_event: int
    due_on: date


class DependencyOpened(ItemOpened):
    """Something that the rating rests on has changed."""

    TOPIC = "rating.dependency_opened"
    KIND = "dependency"


class ErrorOpened(ItemOpened):
    """An error in its methodology affected it."""

    TOPIC = "rating.error_opened"
    KIND = "error"


class Reassigned(Event):
    """Another analyst answers for it from now on. This is no rating action."""

    TOPIC = "rating.reassigned"
    analyst: str


Mark = PutUnderObservation | DependencyOpened | ErrorOpened
Entry = AnalystAction | Expired | Imported | Mark | Reassigned

EVENT_FOR: dict[str, type[AnalystAction]] = {
    kind.model_fields["action"].default: kind for kind in get_args(AnalystAction)
}

"""A rating's standing at one point of its history."""

from datetime import date
from typing import NamedTuple

from ratingbook.domain.ratings.events import (
    Basis,
    DependencyOpened,
    ErrorOpened,
    ItemOpened,
    PutUnderObservation,
)
from ratingbook.domain.vocabulary import (
    Outlook,
    RatingDeadlineKind,
    Status,
    WatchDirection,
    WithdrawalReason,
)


class OnWatch(NamedTuple):
    direction: WatchDirection
    since: date
    decision_by: date | None  # an imported watch may have none


class Observation(NamedTuple):
    """One methodology change that the rating has yet to catch up with."""

    mark: PutUnderObservation
    due_on: date
    assessed: bool = False


class State(NamedTuple):
    status: Status
    grade: str | None = None  # None only for a history of nothing but withdrawals
    marked_e: bool = False
    estimate: bool = False
    sca: str | None = None
    outlook: Outlook | None = None
    watch: OnWatch | None = None
    live_since: date | None = None
    last_action_on: date | None = None
    review_due: date | None = None
    expires_on: date | None = None
    withdrawal_reason: WithdrawalReason | None = None
    basis: Basis | None = None  # of the last decision
    last_calculation: Basis | None = None  # of the last decision with inputs under that methodology
    observations: tuple[Observation, ...] = ()
    open_dependencies: tuple[ItemOpened, ...] = ()
    solicited: bool | None = None
    issuer_paid: bool | None = None
    analyst: str | None = None  # who answers for its deadlines: by default, whoever last acted
    analyst_assigned: bool = False
    warnings: tuple[str, ...] = ()  # about the last action

    @property
    def is_live(self) -> bool:
        return self.status != "withdrawn"

    @property
    def symbol(self) -> str | None:
        return f"e{self.grade}" if self.marked_e else self.grade

    @property
    def methodology(self) -> str | None:
        return self.basis.methodology if self.basis else None

    @property
    def observation_due(self) -> date | None:
        return min(each.due_on for each in self.observations) if self.observations else None

    @property
    def dependency_due(self) -> date | None:
        return self._first_due(DependencyOpened)

    @property
    def error_due(self) -> date | None:
        return self._first_due(ErrorOpened)

    def _first_due(self, kind: type[ItemOpened]) -> date | None:
        marks = self.open_dependencies
        return min((m.due_on for m in marks if type(m) is kind), default=None) if marks else None

    @property
    def deadlines(self) -> dict[RatingDeadlineKind, date]:
        dates: dict[RatingDeadlineKind, date | None] = {
            "review": self.review_due,
            "expiry": self.expires_on,
            "watch": self.watch.decision_by if self.watch else None,
            "methodology_change": self.observation_due,
            "dependency": self.dependency_due,
            "error": self.error_due,
        }
        return {kind: due_on for kind, due_on in dates.items() if due_on}

    def at(self, day: date) -> "State":
        """This state as time alone leaves it: an expected rating lapses, swept or not."""
        if self.expires_on is not None and day > self.expires_on:
            return self.withdrawn("expired")
        return self

    def withdrawn(self, reason: WithdrawalReason) -> "State":
        return self._replace(
            status="withdrawn",
            withdrawal_reason=reason,
            outlook=None,
            watch=None,
            review_due=None,
            expires_on=None,
            observations=(),
            open_dependencies=(),
        )

"""What the export of rating histories needs from storage."""

from datetime import date
from typing import NamedTuple, Protocol

from ratingbook.application.common.times import When
from ratingbook.domain.ratings.events import Imported
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.moves import GradeChange
from ratingbook.domain.vocabulary import Move, Outlook, Status, WatchDirection, WithdrawalReason


class Step(NamedTuple):
    """One entry in a rating's history as corrected, and the state that it left."""

    on: date
    expires_on: date | None
    decision_by: date | None
    row: Imported | None  # if it was imported
    solicited: bool | None
    issuer_paid: bool | None
    public: bool
    marked_e: bool
    move: Move | None
    change: GradeChange | None
    status: Status
    grade: str | None
    outlook: Outlook | None
    watch: WatchDirection | None
    withdrawal_reason: WithdrawalReason | None


class HistoryQueries(Protocol):
    def steps(self, rating: Identity, when: When) -> list[Step]:
        """In order, up to `as_of`."""

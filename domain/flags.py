"""The sweep's record that a deadline was seen overdue. One deadline has one stream, so it can
be flagged only once."""

from datetime import date

from ratingbook.domain.aggregate import Aggregate, ClockCorrected, Event, Stamp
from ratingbook.domain.vocabulary import DeadlineKind


class DeadlineFlagged(Event):
    TOPIC = "deadline.flagged"
    kind: DeadlineKind
    target: str  # a rating, a methodology, or a methodology's notice
    due_on: date


class Flag(Aggregate):
    PREFIX = "flag:"

    @staticmethod
    def key_for(kind: DeadlineKind, target: str, due_on: date) -> str:
        return f"{target}:{kind}:{due_on}"

    def begin(self) -> None:
        self.flagged: DeadlineFlagged | None = None

    def apply(self, event: Event) -> None:
        if isinstance(event, DeadlineFlagged):
            self.flagged = event
        elif isinstance(event, ClockCorrected) and self.flagged and self.flagged.on > event.on:
            self.flagged = None  # a fast clock raised it, so the real day can raise it again

    def raise_once(self, kind: DeadlineKind, target: str, due_on: date, stamp: Stamp) -> bool:
        """Whether it was newly raised."""
        if self.flagged:
            return False
        rationale = f"The {kind.replace('_', ' ')} deadline of {due_on} has passed."
        self._record(
            DeadlineFlagged, stamp, kind=kind, target=target, due_on=due_on, rationale=rationale
        )
        return True

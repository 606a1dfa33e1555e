"""What compliance concludes about a rating whose independence is in question."""

from collections.abc import Collection

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.errors import Forbidden, Refusal, Rule
from ratingbook.domain.people.vocabulary import Outcome

FINDING_IS_OWED = Rule("finding-is-owed", "ratingbook's rules on independence")


class FindingRecorded(Event):
    """Its `rationale` stays with compliance. Its `disclosure` is for the public."""

    TOPIC = "independence.finding_recorded"
    rating: str
    rating_version: int  # so that the actions that came after it can be told from those before
    outcome: Outcome
    disclosure: str | None = None


class Inquiry(Aggregate):
    """A matter that puts some ratings in question, each until it has a finding."""

    def begin(self) -> None:
        self.findings: dict[str, FindingRecorded] = {}

    def apply(self, event: Event) -> None:
        if isinstance(event, FindingRecorded):
            self.findings[event.rating] = event

    @property
    def person(self) -> str | None:
        """Whose independence it is about."""
        raise NotImplementedError

    def record_finding(
        self,
        rating: str,
        rating_version: int,
        in_question: Collection[str],
        stamp: Stamp,
        *,
        outcome: Outcome,
        reason: str,
        disclosure: str | None,
    ) -> None:
        self._require_someone_else(stamp)
        owed = [each for each in in_question if each not in self.findings]
        if rating not in owed:
            why = "has its finding already" if rating in self.findings else "is not in question"
            raise Refusal(
                FINDING_IS_OWED,
                f"Cannot record the finding: {rating} {why}.",
                f"Findings are owed for {', '.join(owed[:20])}." if owed else "None is owed here.",
            )
        self._record(
            FindingRecorded,
            stamp,
            rating=rating,
            rating_version=rating_version,
            outcome=outcome,
            disclosure=disclosure,
            rationale=reason,
        )

    def _require_someone_else(self, stamp: Stamp) -> None:
        if stamp.actor == self.person:
            raise Forbidden(
                f"{stamp.actor} cannot decide a matter that is about them.",
                "Ask another user with the role compliance.",
            )

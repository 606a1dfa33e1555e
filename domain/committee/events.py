"""What can happen to a case. All of it is inside information, and none of it leaves the book.

Where a rule measures time from an event, the event keeps the clock's own reading as `at`. Its
`timestamp` can lie a little later, since the record's times never run backwards.
"""

from datetime import datetime

from ratingbook.domain.aggregate import Event
from ratingbook.domain.committee.requests import Draft, ReplyOutcome, VoteKind
from ratingbook.domain.ratings.preparation import PreparedAction
from ratingbook.domain.values import Value


class Scope(Value):
    """What a case is about. For a draft: as far as its items name things that exist."""

    ratings: tuple[str, ...]
    subjects: dict[str, str]  # each with its entity: itself, or its issuer
    backers: dict[str, tuple[str, ...]]  # the guarantor and parent of an issue that has any

    @property
    def entities(self) -> list[str]:
        return [*dict.fromkeys(self.subjects.values())]

    @property
    def bonds(self) -> list[str]:
        return [subject for subject, entity in self.subjects.items() if subject != entity]

    @property
    def parties(self) -> list[str]:
        """The entities, and the issues' guarantors and parents."""
        return [*dict.fromkeys(p for subject in self.subjects for p in self.parties_of(subject))]

    def parties_of(self, subject: str) -> list[str]:
        return [*dict.fromkeys([self.subjects[subject], *self.backers.get(subject, ())])]


class CaseOpened(Event):
    TOPIC = "case.opened"
    draft: Draft
    scope: Scope


class CaseEdited(Event):
    TOPIC = "case.edited"
    draft: Draft
    scope: Scope


class CaseSubmitted(Event):
    """It opens a round, and freezes what the committee decides on."""

    TOPIC = "case.submitted"
    chair: str
    members: tuple[str, ...]  # without the chair
    actions: tuple[PreparedAction, ...]
    scope: Scope
    estimates: bool


class VoteCast(Event):
    """By casting it, the member declares that they have no conflict of interest."""

    TOPIC = "case.vote_cast"
    vote: VoteKind


class VoteClosed(Event):
    TOPIC = "case.vote_closed"
    at: datetime
    approved: bool
    minutes: str
    minutes_summary: str | None = None
    attestation: str | None = None  # the words that the chair attested to


class EntityNotified(Event):
    TOPIC = "case.entity_notified"
    at: datetime
    entity: str
    grounds: str
    recipients: tuple[str, ...]
    mailed: bool = False


class EntityReplied(Event):
    TOPIC = "case.entity_replied"
    at: datetime
    entity: str
    outcome: ReplyOutcome


class CaseAppealed(Event):
    TOPIC = "case.appealed"


class BondAnnounced(Event):
    TOPIC = "case.bond_announced"


class CaseScheduled(Event):
    TOPIC = "case.scheduled"
    at: datetime
    calendar_deviation: str | None = None


class CaseHeld(Event):
    """It could not be published at its scheduled time. The rationale says why."""

    TOPIC = "case.held"
    rule: str | None = None


class CasePublished(Event):
    TOPIC = "case.published"
    at: datetime
    earliest: datetime


class CaseAbandoned(Event):
    TOPIC = "case.abandoned"


class CaseHandedOver(Event):
    TOPIC = "case.handed_over"
    lead: str


class CaseSeen(Event):
    """A compliance user looked at it for the first time."""

    TOPIC = "case.seen"

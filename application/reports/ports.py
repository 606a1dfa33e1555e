"""What the reports need from the read models. Long results are fetched as they are read."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple, Protocol

from ratingbook.application.common.times import When
from ratingbook.application.reports.filters import ActionFilter, LateEntryFilter, PublicFilter
from ratingbook.application.reports.listing import Key, Keyed
from ratingbook.application.reports.views import ActionCount, ActionItem, PublicRating
from ratingbook.domain.vocabulary import Move, RatingDeadlineKind


class Step(NamedTuple):
    """Something that happened to a rating, and the deadlines that it left."""

    rating: str
    subject_name: str
    issuer_name: str | None
    on: date
    action: Move | None  # None for a methodology change or a dependency that reached it
    analyst: str | None
    deadlines: dict[RatingDeadlineKind, date]


class Entry(NamedTuple):
    """An action or a correction as it was recorded. Only an action has `action` to `rationale`."""

    recorded_at: datetime
    kind: Literal["late", "correction", "subject_correction"]
    target: str  # the rating, or for a subject's correction the subject
    event: int
    subject: str
    subject_name: str
    action: Move | None
    on: date | None
    actor: str | None
    rationale: str | None
    issuer_name: str | None


class ReportQueries(Protocol):
    def actions(
        self, when: When, only: ActionFilter, after: Key | None, limit: int | None
    ) -> Keyed[ActionItem]:
        """By date, rating and place in the rating's history, which are the key."""

    def action_counts(
        self, when: When, only: ActionFilter, by: Sequence[str], after: Key | None
    ) -> Keyed[ActionCount]:
        """`by` names fields of `ActionCount`. The key is their values, with "" for None."""

    def steps(self, when: When, subject: str | None, first: str) -> Iterator[Step]:
        """Each rating's, in order, by rating from the id `first` on."""

    def entries(
        self,
        known_at: datetime | None,
        only: LateEntryFilter,
        between: tuple[datetime, datetime],
        after: Key | None,
    ) -> Iterator[Entry]:
        """What was recorded from the first instant until before the second, by its first four
        fields. Every action is among them, since only the agency's time zone tells the late."""

    def public_ratings(
        self, when: When, only: PublicFilter, after: Key | None, limit: int | None
    ) -> Keyed[PublicRating]: ...

    def scales_in_use(self, when: When) -> list[str]:
        """The scales with a published rating, the one with the most first."""

    def by_obligor(self, known_at: datetime | None) -> Iterator[tuple[str, str]]:
        """Each rating's subject and id: an entity's own ratings, and then its issues'."""

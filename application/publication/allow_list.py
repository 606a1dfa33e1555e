"""The one list of what may leave the book: by the feed, a webhook, an export, a public report, a
notice or the public site. Whatever is not named here is private, a new kind of event too."""

from collections.abc import Iterable, Sequence
from datetime import tzinfo
from typing import Protocol, TypeVar

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.aggregate import Event
from ratingbook.domain.governance.events import CommentRecorded, OpensNotices

# What a webhook is told, and only about a rating that is public.
PUBLIC_TOPICS = frozenset(
    {
        "rating.assigned",
        "rating.finalized",
        "rating.revised",
        "rating.affirmed",
        "rating.outlook_changed",
        "rating.placed_on_watch",
        "rating.defaulted",
        "rating.withdrawn",
        "rating.assessed",
        "rating.expired",
        "rating.imported",
        "rating.corrected",
        "rating.put_under_observation",
        "rating.dependency_opened",
        "deadline.flagged",
        "release.published",
        "release.corrected",
    }
)

# What the feed gives to the agency's own users, who may see estimates.
FEED_TOPICS = PUBLIC_TOPICS | {
    "agency.named",
    "agency.scale_added",
    "methodology.registered",
    "methodology.version_proposed",
    "methodology.comment_recorded",
    "methodology.version_adopted",
    "methodology.version_abandoned",
    "methodology.review_requested",
    "methodology.reviewed",
    "methodology.error_reported",
    "methodology.notice_sent",
    "rating.error_opened",
    "rating.reassigned",
    "rating.reclassified",
    "subject.registered",
    "subject.corrected",
    "subject.debt_structure_changed",
}


class RatingFact(Protocol):
    """A rating's state, or a view of it."""

    @property
    def estimate(self) -> bool: ...


F = TypeVar("F", bound=RatingFact)


def is_public(rating: RatingFact) -> bool:
    """Whether a rating, in this state, may be shown outside the agency.

    The read models store the answer as `periods.public`, for the queries that run in SQL.
    """
    return not rating.estimate


def only_public(ratings: Iterable[F]) -> list[F]:
    return [each for each in ratings if is_public(each)]


def has_public_text(event: Event) -> bool:
    """Whether its rationale, and a comment's author, may leave the book."""
    return not (isinstance(event, CommentRecorded) and event.confidential)


def public_ratings_in(session: ReadSession, cause: OpensNotices, zone: tzinfo) -> Sequence[str]:
    """Of the ratings that a notice lists: those that were public on its date and when entered."""
    days = {cause.on, cause.timestamp.astimezone(zone).date()}
    if not cause.ratings:
        return []
    queries = session.db.ratings
    private = {id for day in days for id in queries.not_public(When(day, session.known_at))}
    return [id for id in cause.ratings if id not in private]

"""Going through many ratings with flat memory."""

from collections.abc import Iterator, Sequence
from typing import Any

from ratingbook.application.common.progress import Progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.ratings.lookups import entity_behind
from ratingbook.domain.ratings.rating import Rating


def each_rating(
    session: ReadSession, ids: Sequence[str], stage: str, progress: Progress
) -> Iterator[Rating]:
    """Those that the book held at the session's `known_at`."""
    for done, id in enumerate(ids):
        progress(stage, done, len(ids))
        session.release_if_full()
        if (rating := session.load(Rating, id)).exists:
            yield rating
    progress(stage, len(ids), len(ids))


def names_of(session: ReadSession, rating: Rating) -> dict[str, Any]:
    """Its `subject_name` and, for an issue, its `issuer_name`."""
    subject = rating.identity.subject
    return {
        "subject_name": session.subject(subject).particulars.name,
        "issuer_name": entity_behind(subject, session).name if rating.is_issue else None,
    }

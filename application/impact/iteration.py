"""Going through many ratings with flat memory."""

from collections.abc import Iterator, Sequence

from ratingbook.application.common.progress import Progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.ratings.rating import Rating


def each_rating(
    session: ReadSession, ids: Sequence[str], stage: str, progress: Progress
) -> Iterator[Rating]:
    """Those that the book held at the work's `known_at`."""
    for done, id in enumerate(ids):
        progress(stage, done, len(ids))
        session.release_if_full()
        if (rating := session.load(Rating, id)).exists:
            yield rating
    progress(stage, len(ids), len(ids))


def subject_name(session: ReadSession, rating: Rating) -> str:
    return session.subject(rating.identity.subject).particulars.name

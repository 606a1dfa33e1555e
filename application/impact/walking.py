"""Going through many ratings with flat memory."""

from collections.abc import Iterator, Sequence

from ratingbook.application.ports import Progress
from ratingbook.application.work import Work
from ratingbook.domain.ratings.rating import Rating


def each_rating(work: Work, ids: Sequence[str], stage: str, progress: Progress) -> Iterator[Rating]:
    """Those that the book held at the work's `known_at`."""
    for done, id in enumerate(ids):
        progress(stage, done, len(ids))
        work.release_if_full()
        if (rating := work.load(Rating, id)).exists:
            yield rating
    progress(stage, len(ids), len(ids))


def subject_name(work: Work, rating: Rating) -> str:
    return work.subject(rating.identity.subject).particulars.name

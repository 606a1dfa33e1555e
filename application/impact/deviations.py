"""The register of decisions that lie outside their methodology's range."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from ratingbook.application.common.progress import Progress
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.iteration import each_rating, names_of
from ratingbook.application.impact.views import Deviation, DeviationQuarter
from ratingbook.application.publication.allow_list import is_public
from ratingbook.domain.dates import quarter_of
from ratingbook.domain.governance.obligations import DEVIATIONS_THAT_FORCE_REVIEW
from ratingbook.domain.ratings.moves import deviated_from, deviation_of, move_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Transition


def quarters_of(
    session: ReadSession, methodology: str, as_of: date, progress: Progress
) -> Iterator[DeviationQuarter]:
    """Those with a deviation, oldest first. Of an estimate's, nothing is kept but the count."""
    counts: Counter[str] = Counter()
    published: defaultdict[str, list[Deviation]] = defaultdict(list)
    ids = session.db.ratings.ever_deviating(methodology)
    for rating in each_rating(session, ids, "Reading", progress):
        scale = session.scale(rating.identity.scale)
        for transition in (period.transition for period in rating.timeline.current):
            on, basis = transition.event.on, deviated_from(transition, scale)
            reason = deviation_of(transition, scale)
            if reason and basis and on <= as_of and basis.methodology == methodology:
                counts[quarter_of(on)] += 1
                if is_public(transition.after):
                    published[quarter_of(on)].append(_entry(session, rating, transition, reason))
    for quarter, count in sorted(counts.items()):
        yield DeviationQuarter(
            methodology=methodology,
            quarter=quarter,
            count=count,
            unpublished=count - len(published[quarter]),
            forces_review=count >= DEVIATIONS_THAT_FORCE_REVIEW,
            deviations=sorted(published[quarter], key=lambda each: each.on),
        )


def _entry(session: ReadSession, rating: Rating, transition: Transition, reason: str) -> Deviation:
    scale = session.scale(rating.identity.scale)
    basis, action = deviated_from(transition, scale), move_of(transition, scale)
    assert basis is not None
    assert action is not None
    result = basis.calculation
    return Deviation(
        on=transition.event.on,
        rating=rating.key,
        **names_of(session, rating),
        action=action,
        symbol=transition.after.symbol,
        version=basis.version,
        indicated=result.indicated if result else None,
        best=result.best if result else None,
        worst=result.worst if result else None,
        reason=reason,
    )

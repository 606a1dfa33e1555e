"""A release never changes. When one of its actions is corrected, it gains a notice."""

from collections.abc import Iterable

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.publication.allow_list import is_public
from ratingbook.application.publication.release_summaries import summary_of
from ratingbook.domain.aggregate import Event, Stamp
from ratingbook.domain.committee.published import CorrectionNotice, Release
from ratingbook.domain.ratings.events import Action, Corrected
from ratingbook.domain.ratings.rating import Rating


def add_correction_notices(
    session: ReadSession, rating: Rating, new: Iterable[Event], stamp: Stamp
) -> None:
    for correction in (event for event in new if isinstance(event, Corrected)):
        original: Event = correction
        while isinstance(original, Corrected):
            original = rating.events[original.corrects]
        if not (isinstance(original, Action) and original.case):
            continue
        if (release := session.load(Release, original.case)).exists:
            name = session.subject(rating.identity.subject).particulars.name
            notice = CorrectionNotice(
                release=release.key,
                rating=rating.key,
                on=correction.on,
                text=f"The action on {name} {_outcome(session, rating, original)}",
                reason=correction.rationale or "",
            )
            release.add_notice(notice, stamp)


def _outcome(session: ReadSession, rating: Rating, original: Action) -> str:
    standing = (period.transition for period in rating.timeline.current)
    now = next((each for each in standing if each.place == original.originator_version), None)
    if now is None or not is_public(now.after):
        return "was voided."
    verb = "stands again" if now.event.originator_version == now.place else "was corrected"
    summary = summary_of(now, session.scale(rating.identity.scale))
    return f"{verb}. Dated {now.event.on}, it reads: {summary}"

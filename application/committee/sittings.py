"""Who sat on the committee that decided an action."""

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.views import HistoryItem
from ratingbook.domain.committee.published import CaseRecord, PublishedCase


def committee_of(session: ReadSession, item: HistoryItem) -> CaseRecord | None:
    """None for an action that was taken directly."""
    published = session.load_each(PublishedCase, [item.case] if item.case else [])
    return next((each.record for each in published), None)

"""What a correction would do, described before it is recorded."""

from datetime import date

from pydantic import Field

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.history import history_of
from ratingbook.application.ratings.views import HistoryItem, WatchView
from ratingbook.domain.committee.published import Release
from ratingbook.domain.ratings.events import Corrected
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import Outlook, Status


class Standing(Value):
    """Where a rating stands today."""

    status: Status
    symbol: str | None
    estimate: bool
    outlook: Outlook | None
    watch: WatchView | None
    review_due: date | None
    expires_on: date | None


class CorrectionPreview(Value):
    rating: str
    subject_name: str
    correction: HistoryItem = Field(description="As the history would show it.")
    before: Standing | None = Field(description="Null if its every action is voided.")
    after: Standing | None = Field(description="Null if its every action would be voided.")
    follow_ups: list[str] = Field(description="The ratings that it leaves with a dependency item.")
    release: str | None = Field(description="The case whose release would gain a notice.")


def describe_correction(
    trial: ReadSession, rating: Rating, correction: Corrected, before: State | None, today: date
) -> CorrectionPreview:
    """`trial` is a scratch copy of the book, on which only this correction was recorded."""
    history = history_of(rating, trial.scale(rating.identity.scale))
    others = (each for each in trial.loaded(Rating) if each is not rating)
    return CorrectionPreview(
        rating=rating.key,
        subject_name=trial.subject(rating.identity.subject).particulars.name,
        correction=next(each for each in history if each.event == correction.originator_version),
        before=_standing(before),
        after=_standing(rating.timeline.state_on(today)),
        follow_ups=sorted(each.key for each in others if each.pending_events),
        release=next((each.key for each in trial.loaded(Release) if each.pending_events), None),
    )


def _standing(state: State | None) -> Standing | None:
    if state is None:
        return None
    return Standing(
        status=state.status,
        symbol=state.symbol,
        estimate=state.estimate,
        outlook=state.outlook,
        watch=WatchView.of(state.watch),
        review_due=state.review_due,
        expires_on=state.expires_on,
    )

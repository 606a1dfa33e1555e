"""What each event meant for its rating at the time, which later events do not change."""

from functools import lru_cache
from typing import NamedTuple

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.notifications.ports import LoggedEvent
from ratingbook.application.notifications.views import Deadline, Facts, RatingAfter
from ratingbook.application.ratings.views import WatchView
from ratingbook.domain.aggregate import Event, as_timed
from ratingbook.domain.committee.published import ReleaseCorrected, ReleasePublished
from ratingbook.domain.flags import DeadlineFlagged
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.moves import change_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Transition


def event_id(logged: LoggedEvent) -> str:
    """From the chain's link, so it survives a restore and no other book has it."""
    return f"evt_{logged.digest[:32]}"


def rating_of(event: Event) -> str | None:
    if isinstance(event, DeadlineFlagged):
        return None if event.kind in ("methodology_review", "notice") else event.target
    stream = event.originator_id
    return stream.removeprefix(Rating.PREFIX) if stream.startswith(Rating.PREFIX) else None


def release_facts(event: Event) -> Facts | None:
    if isinstance(event, ReleasePublished):
        return Facts(on=event.on, release=event.document)
    return Facts(on=event.on, notice=event.notice) if isinstance(event, ReleaseCorrected) else None


class Moment(NamedTuple):
    """Just after an event. `own` is its own transition, if it is an entry that had an effect."""

    own: Transition | None
    last: Transition | None


class ReplayedRating:
    """One rating, replayed event by event."""

    def __init__(self, key: str, stream: list[LoggedEvent]) -> None:
        self.stream = stream  # an event's number is its index
        self.rating = Rating.replay(key)
        self.moments: list[Moment] = []
        for number, event in enumerate(as_timed(logged.event for logged in stream)):
            event.mutate(self.rating)
            periods = self.rating.timeline.current
            latest_first = (period.transition for period in reversed(periods))
            own = next((t for t in latest_first if t.event.originator_version == number), None)
            self.moments.append(Moment(own, periods[-1].transition if periods else None))

    def in_force_after(self, number: int) -> list[Transition]:
        then = Rating.replay(self.rating.key, self.rating.events[: number + 1])
        return [period.transition for period in then.timeline.current]

    def shown_by(self, logged: LoggedEvent) -> Transition | None:
        """An entry shows the state that it made, even if backdated. The rest show the latest."""
        number = sum(each.position <= logged.position for each in self.stream) - 1
        own, last = self.moments[number]
        return own if isinstance(logged.event, e.Entry) else last


class PayloadBuilder:
    def __init__(self, session: ReadSession) -> None:
        self._session = session
        self.replayed = lru_cache(maxsize=100)(self._replay)

    def facts(self, logged: LoggedEvent) -> Facts:
        key = rating_of(logged.event)
        return self.facts_showing(logged, self.replayed(key).shown_by(logged) if key else None)

    def facts_showing(self, logged: LoggedEvent, shown: Transition | None) -> Facts:
        event = logged.event
        if (key := rating_of(event)) is None:
            return release_facts(event) or Facts(on=event.on, deadline=_deadline(event))
        replayed = self.replayed(key)
        scale = self._session.scale(replayed.rating.identity.scale)
        corrected = replayed.stream[event.corrects] if isinstance(event, e.Corrected) else None
        return Facts(
            on=event.on,
            rating=self._rating(replayed.rating, shown.after, event) if shown else None,
            change=change_of(shown, scale) if shown and isinstance(event, e.Entry) else None,
            deadline=_deadline(event),
            corrects=event_id(corrected) if corrected else None,
        )

    def _replay(self, key: str) -> ReplayedRating:
        return ReplayedRating(key, self._session.db.feed.stream(Rating.PREFIX + key))

    def _rating(self, rating: Rating, state: State, event: Event) -> RatingAfter:
        editions = self._session.subject(rating.identity.subject).editions
        known = [edition for edition in editions if edition.timestamp <= event.timestamp]
        return RatingAfter(
            id=rating.key,
            **rating.identity._asdict(),
            subject_name=known[-1].particulars.name,
            estimate=state.estimate,
            methodology=state.methodology,
            status=state.status,
            grade=state.grade,
            symbol=state.symbol,
            sca=state.sca,
            outlook=state.outlook,
            watch=WatchView.of(state.watch),
            review_due=state.review_due,
            expires_on=state.expires_on,
            under_observation=bool(state.observations),
            withdrawal_reason=state.withdrawal_reason,
        )


def _deadline(event: Event) -> Deadline | None:
    match event:
        case DeadlineFlagged():
            return Deadline(kind=event.kind, due_on=event.due_on)
        case e.PutUnderObservation() | e.ItemOpened():
            return Deadline(kind=event.KIND, due_on=event.due_on)
    return None

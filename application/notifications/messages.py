"""The messages that webhooks get, of what the allow-list lets out. An import is one message."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import tzinfo

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.notifications.payloads import (
    PayloadBuilder,
    ReplayedRating,
    event_id,
    rating_of,
    release_facts,
)
from ratingbook.application.notifications.ports import LoggedEvent
from ratingbook.application.notifications.views import Facts, Message
from ratingbook.application.publication.allow_list import PUBLIC_TOPICS, is_public
from ratingbook.domain.aggregate import Event
from ratingbook.domain.flags import DeadlineFlagged
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Transition

HISTORY_IMPORTED = "history.imported"
_ONE_BY_ONE = PUBLIC_TOPICS - {e.Imported.TOPIC}
_AT_ONCE = 20


def next_message(session: ReadSession, position: int, zone: tzinfo) -> Message | None:
    """The first message past that position of the log."""
    payloads = PayloadBuilder(session)
    for logged in _candidates(session, position):
        event, facts = logged.event, _public_facts(payloads, logged, zone)
        if facts:
            return Message(
                id=event_id(logged),
                position=logged.position,
                type=HISTORY_IMPORTED if isinstance(event, e.Imported) else event.TOPIC,
                timestamp=event.timestamp,
                data=facts,
            )
        session.release_if_full()
    return None


def _candidates(session: ReadSession, position: int) -> Iterator[LoggedEvent]:
    """Of an import's rows only the last, and the others are never decoded."""
    feed, end = session.db.feed, session.db.events.head().position
    while found := feed.between(position, end, PUBLIC_TOPICS, _AT_ONCE):
        for logged in found:
            if isinstance(logged.event, e.Imported):
                last = feed.latest(_end_of_write(session, logged), e.Imported.TOPIC)
                while among := feed.between(position, last.position, _ONE_BY_ONE, _AT_ONCE):
                    yield from among
                    position = among[-1].position
                yield last
                return  # it is always a message
            yield logged
            position = logged.position


def _end_of_write(session: ReadSession, first: LoggedEvent) -> int:
    """The events of one write share a timestamp, and timestamps never run backwards."""
    log = session.db.events
    later = range(first.position, log.head().position)
    return first.position + bisect_right(
        later, first.event.timestamp, key=lambda before: log.after(before, 1)[0][1].timestamp
    )


def _public_facts(payloads: PayloadBuilder, logged: LoggedEvent, zone: tzinfo) -> Facts | None:
    event = logged.event
    if isinstance(event, e.Imported):
        return Facts(on=event.timestamp.astimezone(zone).date())
    if (key := rating_of(event)) is None:
        return release_facts(event)
    replayed = payloads.replayed(key)
    if isinstance(event, e.Corrected):
        return _public_correction(payloads, replayed, logged)
    shown = replayed.shown_by(logged)
    if shown is None or not _stays_public(replayed, shown):
        return None
    if any(_was_ever_private(payloads, cause.source) for cause in _causes(event, shown.after)):
        return None
    return payloads.facts_showing(logged, shown)


def _public_correction(
    payloads: PayloadBuilder, replayed: ReplayedRating, logged: LoggedEvent
) -> Facts | None:
    """It is told as if the rating's days as an estimate had never been."""
    number = logged.event.originator_version
    before, after = (
        [each for each in replayed.in_force_after(n) if is_public(each.after)]
        for n in (number - 1, number)
    )
    if [each.event for each in before] == [each.event for each in after]:
        return None
    shown = next((each for each in reversed(after) if _stays_public(replayed, each)), None)
    return payloads.facts_showing(logged, shown)


def _stays_public(replayed: ReplayedRating, transition: Transition) -> bool:
    """It was no estimate when it was entered, and no correction has made it one since."""
    timeline = replayed.rating.timeline
    now = next(
        (p.transition for p in timeline.current if p.transition.place == transition.place), None
    )
    state = now.after if now else timeline.state_on(transition.event.on)
    return is_public(transition.after) and (state is None or is_public(state))


def _causes(event: Event, state: State) -> tuple[e.ItemOpened, ...]:
    if isinstance(event, DeadlineFlagged) and event.kind == "dependency":
        return state.open_dependencies
    return (event,) if isinstance(event, e.DependencyOpened) else ()


def _was_ever_private(payloads: PayloadBuilder, stream: str) -> bool:
    if not stream.startswith(Rating.PREFIX):
        return False
    moments = payloads.replayed(stream.removeprefix(Rating.PREFIX)).moments
    return any(own and not is_public(own.after) for own, _ in moments)

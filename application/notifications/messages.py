"""Which events go to webhooks. Nothing about an estimate does, and an import is one message."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import tzinfo
from typing import get_args

from ratingbook.application.notifications.ports import Logged
from ratingbook.application.notifications.retelling import Narrator, Story, event_id, rating_of
from ratingbook.application.notifications.views import Facts, Message
from ratingbook.application.work import Work
from ratingbook.domain.aggregate import Event
from ratingbook.domain.flags import DeadlineFlagged
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Transition

HISTORY_IMPORTED = "history.imported"
# A new kind of event goes to no webhook until it is named here.
TOPICS = frozenset(
    kind.TOPIC
    for kind in get_args(e.AnalystAction | e.Expired | e.Mark | e.Corrected | DeadlineFlagged)
)
_AT_ONCE = 20


def next_message(work: Work, position: int, zone: tzinfo) -> Message | None:
    """The first message past that position of the log."""
    narrator = Narrator(work)
    for logged in _candidates(work, position):
        event, facts = logged.event, _public_facts(narrator, logged, zone)
        if facts:
            return Message(
                id=event_id(logged),
                position=logged.position,
                type=HISTORY_IMPORTED if isinstance(event, e.Imported) else event.TOPIC,
                timestamp=event.timestamp,
                data=facts,
            )
        work.release_if_full()
    return None


def _candidates(work: Work, position: int) -> Iterator[Logged]:
    """Of an import's rows only the last, and the others are never decoded."""
    feed, end = work.db.feed, work.db.events.head().position
    while found := feed.between(position, end, TOPICS | {e.Imported.TOPIC}, _AT_ONCE):
        for logged in found:
            if isinstance(logged.event, e.Imported):
                last = feed.latest(_end_of_write(work, logged), e.Imported.TOPIC)
                while among := feed.between(position, last.position, TOPICS, _AT_ONCE):
                    yield from among
                    position = among[-1].position
                yield last
                return  # it is always a message
            yield logged
            position = logged.position


def _end_of_write(work: Work, first: Logged) -> int:
    """The events of one write share a timestamp, and timestamps never run backwards."""
    log = work.db.events
    later = range(first.position, log.head().position)
    return first.position + bisect_right(
        later, first.event.timestamp, key=lambda before: log.after(before, 1)[0][1].timestamp
    )


def _public_facts(narrator: Narrator, logged: Logged, zone: tzinfo) -> Facts | None:
    event = logged.event
    if isinstance(event, e.Imported):
        return Facts(on=event.timestamp.astimezone(zone).date())
    if (key := rating_of(event)) is None:
        return None
    story = narrator.story(key)
    if isinstance(event, e.Corrected):
        return _public_correction(narrator, story, logged)
    shown = story.shown_by(logged)
    if shown is None or not _is_public(story, shown):
        return None
    if any(_was_ever_estimate(narrator, cause.source) for cause in _causes(event, shown.after)):
        return None
    return narrator.facts_showing(logged, shown)


def _public_correction(narrator: Narrator, story: Story, logged: Logged) -> Facts | None:
    """It is told as if the rating's days as an estimate had never been."""
    number = logged.event.originator_version
    before, after = (
        [each for each in story.in_force_after(n) if not each.after.estimate]
        for n in (number - 1, number)
    )
    if [each.event for each in before] == [each.event for each in after]:
        return None
    shown = next((each for each in reversed(after) if _is_public(story, each)), None)
    return narrator.facts_showing(logged, shown)


def _is_public(story: Story, transition: Transition) -> bool:
    """It was no estimate when it was entered, and no correction has made it one since."""
    timeline = story.rating.timeline
    now = next(
        (p.transition for p in timeline.current if p.transition.place == transition.place), None
    )
    state = now.after if now else timeline.state_on(transition.event.on)
    return not transition.after.estimate and not (state and state.estimate)


def _causes(event: Event, state: State) -> tuple[e.DependencyOpened, ...]:
    if isinstance(event, DeadlineFlagged) and event.kind == "dependency":
        return state.causes
    return (event,) if isinstance(event, e.DependencyOpened) else ()


def _was_ever_estimate(narrator: Narrator, stream: str) -> bool:
    if not stream.startswith(Rating.PREFIX):
        return False
    moments = narrator.story(stream.removeprefix(Rating.PREFIX)).moments
    return any(own and own.after.estimate for own, _ in moments)

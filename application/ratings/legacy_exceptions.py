"""Release 0.1.0 marked no exceptions on its events. The same checks find them on reading."""

from collections.abc import Iterator

from ratingbook.application.common.context import Config
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.history import history_of
from ratingbook.application.ratings.views import HistoryItem
from ratingbook.domain.exceptions import RuleException, backdated
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings import exceptions
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Transition


def marked_history(session: ReadSession, rating: Rating, config: Config) -> list[HistoryItem]:
    """The rating's history with every exception, whenever its events were stored."""
    transitions = rating.timeline.transitions()

    def marked(item: HistoryItem) -> HistoryItem:
        if item.replacement:
            return item.model_copy(update={"replacement": marked(item.replacement)})
        if (transition := transitions.get(item.event)) is None:
            return item
        found = [*_found_now(session, rating, transition, config)]
        return item.model_copy(update={"exceptions": found}) if found else item

    return [*map(marked, history_of(rating, session.scale(rating.identity.scale)))]


def _found_now(
    session: ReadSession, rating: Rating, transition: Transition, config: Config
) -> Iterator[RuleException]:
    event = transition.event
    if isinstance(event, e.Imported) and event.exceptions is None:
        yield from exceptions.imported_while_live(event.on, rating.first_action_on)
    if not isinstance(event, e.Action) or event.exceptions is not None:
        return
    yield from exceptions.of_decision(transition, rating.timeline, session, rating.identity.scale)
    original = rating.events[transition.place]
    entry = original if original.on == event.on else event
    if isinstance(entry, e.Action) and not session.agency.was_retimed(entry.timestamp):
        yield from backdated(entry.on, *config.days_of_entry(entry.timestamp))
    if isinstance(event, e.Decision | e.Defaulted) and rating.timeline.kind == "sovereign":
        then = session.as_known_at(event.timestamp)
        yield from exceptions.foreign_above_national(rating.identity, event.on, then)

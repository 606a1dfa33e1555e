"""Every exception, with its reason: the methodologies' and then the ratings', each by event."""

from collections.abc import Iterator

from ratingbook.application.common.context import Config
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.impact.iteration import names_of
from ratingbook.application.methodologies.views import governance_history
from ratingbook.application.ratings.legacy_exceptions import marked_history
from ratingbook.application.reports.filters import ExceptionFilter
from ratingbook.application.reports.listing import Key, Keyed, Serial
from ratingbook.application.reports.views import ExceptionItem
from ratingbook.domain.ratings.rating import Rating

KEY_TYPES = (str, str, Serial, str)  # "methodology" or "rating", its id, the event and the kind
NOTES = (
    "Actions are as corrected. The late entries list what was voided or replaced.",
    "An exception that was made outside a case or the console may have no reason.",
)


def exceptions(
    session: ReadSession, when: When, only: ExceptionFilter, config: Config, after: Key | None
) -> Keyed[ExceptionItem]:
    for owner, found in _by_owner(session, only, config, after):
        for item in sorted(found, key=lambda item: (item.event, item.kind)):
            key = (*owner, item.event, item.kind)
            wanted = only.kind in (None, item.kind) and only.actor in (None, item.actor)
            in_period = item.on <= when.as_of and only.covers(item.on)
            if wanted and in_period and (after is None or key > after):
                yield key, item


def _by_owner(
    session: ReadSession, only: ExceptionFilter, config: Config, after: Key | None
) -> Iterator[tuple[tuple[str, str], Iterator[ExceptionItem]]]:
    for id in () if only.subject else sorted(session.methodology_ids()):
        yield ("methodology", id), _of_methodology(session, id, config)
    first = after[1] if after and after[0] == "rating" else ""
    ids = session.db.ratings.with_exceptions(first, only.subject)
    for rating in session.load_each(Rating, ids):
        yield ("rating", rating.key), _of_rating(session, rating, config)
        session.release_if_full()


def _of_methodology(session: ReadSession, id: str, config: Config) -> Iterator[ExceptionItem]:
    for entry in governance_history(session.methodology(id), config):
        shown = entry.model_dump(include={"event", "on", "actor", "recorded_at"})
        for each in entry.exceptions:
            yield ExceptionItem(
                **dict(each), **shown, methodology=id, action=entry.what, reason=entry.exception
            )


def _of_rating(session: ReadSession, rating: Rating, config: Config) -> Iterator[ExceptionItem]:
    names = names_of(session, rating)
    for item in marked_history(session, rating, config):
        made = [item] if item.action == "correct" else []  # what a correction did stays done
        if item.standing == "in_force" and (item.replacement or not made):
            made.append(item.replacement or item)
        for action in made:
            shown = {"event", "on", "action", "actor", "recorded_at", "case"}
            for each in action.exceptions:
                yield ExceptionItem(
                    **dict(each),
                    **names,
                    **action.model_dump(include=shown),
                    rating=rating.key,
                    reason=action.exception,
                )

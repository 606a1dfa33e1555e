"""The read models' rows. Each is a pure function of one aggregate's events."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import zip_longest

from sqlalchemy import Table

from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.domain.flags import Flag
from ratingbook.domain.people.user import User
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.moves import change_of, days_late, deviation_of, move_of
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Period
from ratingbook.domain.scales import Scale
from ratingbook.domain.subjects.subject import Subject
from ratingbook.infrastructure.storage import schema
from ratingbook.infrastructure.storage.prepared import Row
from ratingbook.infrastructure.storage.schema import micros
from ratingbook.infrastructure.storage.search import search_text

READ_MODELS: dict[type[Aggregate], tuple[Table, ...]] = {
    Subject: (schema.subjects,),
    Rating: (
        schema.ratings,
        schema.periods,
        schema.dependencies,
        schema.corrections,
        schema.receipts,
    ),
    Flag: (schema.flags,),
    User: (schema.tokens,),
}
READ_MODEL_TABLES = [table for tables in READ_MODELS.values() for table in tables]
_PARTICULARS = ("type", "name", "kind", "lei", "country", "issuer", "isin", "guarantor", "parent")


class Projection:
    def __init__(self, scale_of: Callable[[str], Scale]) -> None:
        self.rows: defaultdict[Table, list[Row]] = defaultdict(list)
        self._scale_of = scale_of

    def add(self, aggregate: Aggregate) -> None:
        """All its rows."""
        match aggregate:
            case Rating():
                self.add_part(aggregate, aggregate.events, aggregate.timeline.periods)
            case Subject():
                self._subject(aggregate)
            case Flag(flagged=event):
                deadline = (event.target, event.kind, event.due_on)
                self.rows[schema.flags].append(
                    (aggregate.key, *deadline, event.on, micros(event.timestamp))
                )
            case User():
                self.rows[schema.tokens] += [
                    (aggregate.key, id, token.digest, aggregate.role)
                    for id, token in aggregate.tokens.items()
                ]

    def add_part(self, rating: Rating, events: Sequence[Event], periods: Sequence[Period]) -> None:
        """The rows of some of a rating's events and periods."""
        id, scale = rating.key, self._scale_of(rating.identity.scale)
        self.rows[schema.periods] += [_period(id, period, scale) for period in periods]
        for event in events:
            if type(event) is not e.Imported:
                self._event(id, rating, event)

    def _event(self, id: str, rating: Rating, event: Event) -> None:
        number = event.originator_version
        if isinstance(event, e.RatingOpened):
            self.rows[schema.ratings].append((id, *rating.identity))
        if isinstance(event, e.Action | e.Corrected) and (receipt := event.receipt):
            self.rows[schema.receipts].append(
                (id, number, event.actor, receipt.key, receipt.item, receipt.digest)
            )
        if isinstance(event, e.Corrected):
            self.rows[schema.corrections].append(
                (id, number, event.corrects, micros(event.timestamp))
            )
        action = event.replacement if isinstance(event, e.Corrected) else event
        if isinstance(action, e.Decision) and action.basis:
            sources = {source.rating for source in action.basis.rests_on}
            self.rows[schema.dependencies] += [(id, number, source) for source in sources]

    def _subject(self, subject: Subject) -> None:
        for edition, later in zip_longest(subject.editions, subject.editions[1:]):
            details = vars(edition.particulars)
            names = (details["name"], subject.key, details.get("lei"), details.get("isin"))
            self.rows[schema.subjects].append(
                (
                    subject.key,
                    edition.originator_version,
                    micros(edition.timestamp),
                    later and micros(later.timestamp),
                    *map(details.get, _PARTICULARS),
                    search_text(names),
                )
            )


def _period(id: str, period: Period, scale: Scale) -> Row:
    transition = period.transition
    _, event, _, state = transition
    watch, basis = state.watch, state.basis
    return (
        id,
        period.index,
        event.on,
        period.until,
        period.until_known and micros(period.until_known),
        micros(period.known_from),
        period.known_to and micros(period.known_to),
        period.version,
        event.originator_version,
        micros(event.timestamp),
        event.actor,
        move_of(transition, scale),
        change_of(transition, scale),
        type(event) is e.Imported,
        days_late(transition),
        state.status,
        state.grade,
        state.marked_e,
        state.estimate,
        state.sca,
        state.outlook,
        watch and watch.direction,
        state.last_action_on,
        state.review_due,
        state.expires_on,
        watch and watch.decision_by,
        state.observation_due,
        state.dependency_due,
        state.withdrawal_reason,
        basis and basis.methodology,
        basis and basis.version,
        state.solicited,
        state.issuer_paid,
        state.analyst,
        deviation_of(transition, scale),
        event.rationale,
    )

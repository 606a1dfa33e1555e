"""A rating's rows: its identity, its periods, and what some of its events refer to."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from ratingbook.application.publication.allow_list import is_public
from ratingbook.domain.aggregate import Event
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.moves import (
    change_of,
    days_late,
    deviated_from,
    deviation_of,
    move_of,
)
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Period
from ratingbook.domain.scales import Scale
from ratingbook.infrastructure.storage import schema
from ratingbook.infrastructure.storage.read_models.rows import NamedRow
from ratingbook.infrastructure.storage.schema import micros

TABLES = (schema.ratings, schema.periods, schema.dependencies, schema.corrections, schema.receipts)


def rows(
    rating: Rating, events: Sequence[Event], periods: Sequence[Period], scale: Scale
) -> Iterator[NamedRow]:
    for period in periods:
        yield schema.periods, _period(rating.key, period, scale)
    for event in events:
        if type(event) is not e.Imported:
            yield from _of_event(rating, event, scale)


def _of_event(rating: Rating, event: Event, scale: Scale) -> Iterator[NamedRow]:
    place = {"rating": rating.key, "event": event.originator_version}
    if isinstance(event, e.RatingOpened):
        yield schema.ratings, {"id": rating.key, "term": scale.term, **rating.identity._asdict()}
    if isinstance(event, e.Action | e.Corrected) and event.receipt:
        yield schema.receipts, {**place, "actor": event.actor, **vars(event.receipt)}
    if isinstance(event, e.Corrected):
        own = {"corrects": event.corrects, "recorded_at": micros(event.timestamp)}
        yield schema.corrections, place | own
    action = event.replacement if isinstance(event, e.Corrected) else event
    if isinstance(action, e.Decision) and action.basis:
        for source in {each.rating for each in action.basis.rests_on}:
            yield schema.dependencies, {**place, "source": source}


def _period(id: str, period: Period, scale: Scale) -> dict[str, Any]:
    """A column that is named after a field of `State` is filled from it."""
    transition = period.transition
    _, event, _, state = transition
    watch, basis, imported = state.watch, state.basis, type(event) is e.Imported
    deviation = None if imported else deviated_from(transition, scale)
    marks = getattr(event, "exceptions", ())
    return {
        **state._asdict(),
        "rating": id,
        "seq": period.index,
        "effective_on": event.on,
        "until": period.until,
        "until_known": period.until_known and micros(period.until_known),
        "known_from": micros(period.known_from),
        "known_to": period.known_to and micros(period.known_to),
        "version": period.version,
        "event": event.originator_version,
        "recorded_at": micros(event.timestamp),
        "actor": event.actor,
        "rationale": event.rationale,
        "action": move_of(transition, scale),
        "change": change_of(transition, scale),
        "imported": imported,
        "days_late": days_late(transition),
        "watch": watch and watch.direction,
        "watch_due": watch and watch.decision_by,
        "observation_due": state.observation_due,
        "dependency_due": state.dependency_due,
        "error_due": state.error_due,
        "methodology": basis and basis.methodology,
        "methodology_version": basis and basis.version,
        "deviation": deviation and deviation_of(transition, scale),
        "deviated_from": deviation and deviation.methodology,
        "public": is_public(state),
        "warnings": json.dumps(state.warnings) if state.warnings else None,
        "may_have_exceptions": True if marks or (marks is None and not imported) else None,
    }

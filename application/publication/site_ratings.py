"""The public site's ratings: each entity with its own ratings, its issues' and their histories."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import groupby, zip_longest
from operator import itemgetter
from typing import Literal, NamedTuple

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.publication.allow_list import is_public
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.lookups import entity
from ratingbook.domain.ratings.moves import (
    GradeChange,
    change_of,
    deviation_of,
    is_assignment,
    move_of,
)
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale
from ratingbook.domain.subjects.subject import Entity, Issue
from ratingbook.domain.vocabulary import (
    Currency,
    Move,
    Outlook,
    Status,
    WatchDirection,
    WithdrawalReason,
)

# `start` is where an imported history takes up a rating that may be older.
PublicMove = Move | GradeChange | Literal["start"]


class PublicAction(NamedTuple):
    """An action as corrected, and the rating as it left it."""

    on: date
    action: PublicMove
    status: Status
    symbol: str | None
    outlook: Outlook | None
    watch: WatchDirection | None
    withdrawal_reason: WithdrawalReason | None
    recorded_at: datetime | None = None  # None for an expiry, which time alone brings
    deviation: str | None = None
    case: str | None = None


class RatingHistory(NamedTuple):
    id: str
    subject_name: str
    is_issue: bool
    isin: str | None
    scale: str
    scale_name: str
    currency: Currency
    debt_class: str | None
    methodology: str | None
    solicited: bool | None
    under_observation: bool
    actions: list[PublicAction]  # oldest first, and never empty

    @property
    def latest(self) -> PublicAction:
        return self.actions[-1]


class RatedEntity(NamedTuple):
    id: str
    particulars: Entity
    ratings: list[RatingHistory]  # its own, and then its issues'


def rated_entities(session: ReadSession, today: date) -> Iterator[RatedEntity]:
    """Each entity that has had a public rating, or has an issue that has had one."""
    for id, found in groupby(_histories(session, today), itemgetter(0)):
        yield RatedEntity(id, entity(id, session), [history for _, history in found])


def _histories(session: ReadSession, today: date) -> Iterator[tuple[str, RatingHistory]]:
    for subject_id, rating_id in session.db.reports.by_obligor(None):
        session.release_if_full()
        rating = session.load(Rating, rating_id)
        past = [p.transition for p in rating.timeline.current if p.transition.event.on <= today]
        if not (public := [each for each in past if is_public(each.after)]):
            continue
        subject, scale = session.subject(subject_id).particulars, session.scale(rating.identity[1])
        state = public[-1].after.at(today)
        history = RatingHistory(
            id=rating_id,
            subject_name=subject.name,
            is_issue=isinstance(subject, Issue),
            isin=subject.isin if isinstance(subject, Issue) else None,
            scale=scale.id,
            scale_name=scale.name,
            currency=rating.identity.currency,
            debt_class=rating.identity.debt_class,
            methodology=state.methodology,
            solicited=state.solicited,
            under_observation=bool(state.observations),
            actions=[*_actions(past, scale, today)],
        )
        if history.actions:
            yield subject.issuer if isinstance(subject, Issue) else subject_id, history


def _actions(past: list[Transition], scale: Scale, today: date) -> Iterator[PublicAction]:
    """An expiry is listed on its day, whether or not the sweep has recorded it."""
    for transition, following in zip_longest(past, past[1:]):
        _, event, before, state = transition
        if not is_public(state):
            continue
        move = move_of(transition, scale)
        if move is not None and move != "assess" and not _has_lapsed(before, event.on, move):
            # The public never saw an estimate, so it is told of no change from one.
            is_new = before is not None and before.is_live and not is_public(before)
            action: PublicMove = "assign" if is_new else change_of(transition, scale) or move
            if before is None and action == "assign" and not is_assignment(event):
                action = "start"
            yield _leaving(state, event.on, move if move == "default" else action)._replace(
                recorded_at=None if move == "expire" else event.timestamp,
                deviation=deviation_of(transition, scale),
                case=event.case if isinstance(event, e.Action) else None,
            )
        if state.expires_on and state.expires_on < (following.event.on if following else today):
            day = state.expires_on + ONE_DAY
            yield _leaving(state.at(day), day, "expire")


def _has_lapsed(before: State | None, on: date, move: Move) -> bool:
    """Whether this only records an expiry that is listed already."""
    return move == "expire" and before is not None and not before.at(on).is_live


def _leaving(state: State, on: date, action: PublicMove) -> PublicAction:
    watch = state.watch.direction if state.watch else None
    return PublicAction(
        on, action, state.status, state.symbol, state.outlook, watch, state.withdrawal_reason
    )

"""The one path by which actions reach ratings: they are prepared, and then recorded.

Taken directly, both happen in one transaction. A committee's case prepares them when it is
submitted, and records them when it is published.
"""

from collections.abc import Collection, Sequence
from datetime import date

from ratingbook.application.committee.direct_actions import require_allowed_directly
from ratingbook.application.common.context import Context
from ratingbook.application.common.idempotency import IdempotencyKeys
from ratingbook.application.common.lookup import find_rating, find_subject
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.checks import require_may_act
from ratingbook.application.ratings.batches import (
    BatchItem,
    NamedRequest,
    naming_the_item,
    read_batch,
)
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.application.ratings.views import RatingView, as_answer
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.errors import NotFound
from ratingbook.domain.exceptions import NO_REASON_REQUIRED, require_reason, with_exceptions
from ratingbook.domain.ratings.events import AnalystAction, Decision, Defaulted
from ratingbook.domain.ratings.exceptions import foreign_above_national
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.preparation import PreparedAction
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.requests import Assign
from ratingbook.domain.vocabulary import ExceptionKind

Recorded = tuple[Rating, AnalystAction]


def execute_actions(
    context: Context, items: Sequence[BatchItem], key: str | None
) -> list[RatingView]:
    """Take actions directly, with no committee."""
    context.actor.require("rate")
    requests = read_batch(items)
    keys = IdempotencyKeys(key, requests)
    with context.writing("rate") as uow:
        if answer := keys.first_answer(uow):
            return [view for view in answer if view]
        require_allowed_directly(uow, requests)
        prepared = prepare_actions(context, uow, requests, uow.stamp)
        require_may_act(uow, prepared, uow.stamp.today)
        if context.require_reasons:
            require_reasons(prepared)
        done = record_actions(context, uow, prepared, uow.stamp, uow.stamp.actor, keys=keys)
        uow.flush()
        return _views(uow, done)


def prepare_actions(
    context: Context, session: ReadSession, requests: Sequence[NamedRequest], stamp: Stamp
) -> list[PreparedAction]:
    """Try the actions in order, each seeing those before it, or refuse. Nothing is recorded."""
    trial, prepared = session.scratch(), []
    for index, (name, request) in enumerate(requests):
        with naming_the_item(index, len(requests)):
            context.dated(request.on, stamp)
            fitting: tuple[str, ...] = ()
            if isinstance(request, Assign):
                identity, fitting = identify(trial, request)
                rating = trial.open_rating(identity, stamp)
            else:
                rating = find_rating(trial, name)
            event = rating.prepare(request, trial, stamp)
            if len(fitting) > 1:
                event = event.model_copy(update={"other_scales": fitting})
            rating.record(event, trial, stamp, analyst=stamp.actor, on=event.on)
        stored = session.load(Rating, rating.key)
        seen = stored.timeline.version if stored.exists else 0
        prepared.append(PreparedAction(identity=rating.identity, seen_version=seen, event=event))
    _judge_currencies(trial, prepared, stamp.today)
    return prepared


def require_reasons(
    prepared: Sequence[PreparedAction], excused: Collection[ExceptionKind] = NO_REASON_REQUIRED
) -> None:
    for index, each in enumerate(prepared):
        with naming_the_item(index, len(prepared)):
            require_reason(each.event, excused)


def record_actions(
    context: Context,
    session: ReadSession,
    prepared: Sequence[PreparedAction],
    stamp: Stamp,
    analyst: str,
    *,
    on: date | None = None,
    keys: IdempotencyKeys | None = None,
    **provenance: str,
) -> list[Recorded]:
    """Record them as that analyst's, with all that follows for other ratings.

    `on` moves them to another day, and `provenance` gives their `approver` and `case`.
    """
    consequences, done = Consequences(session, stamp, context.config.dependency_days), []
    for index, each in enumerate(prepared):
        with naming_the_item(index, len(prepared)):
            rating = session.open_rating(each.identity, stamp)
            since, tag = rating.version, keys.for_item(index) if keys else None
            day = on or each.event.on
            event = rating.record(
                each.event, session, stamp, analyst=analyst, on=day, receipt=tag, **provenance
            )
            consequences.of_new_events(rating, since)
        done.append((rating, event))
    return done


def identify(session: ReadSession, request: Assign) -> tuple[Identity, tuple[str, ...]]:
    """Which rating an assignment is about, whether or not it exists yet. If the scale had to be
    guessed, also the scales that fitted as well, with the chosen one first."""
    subject = find_subject(session, request.subject).key
    known = session.ratings_of(subject)
    scale, fitting = request.scale, list[str]()
    if scale is None and request.methodology:
        scale = session.methodology(request.methodology).charter.scale
    if scale is None:
        in_use = {each.scale for each in known}
        scale = session.agency.scale_for(request.grade, in_use).id
        fitting = [id for id, each in session.agency.scales.items() if each.find(request.grade)]
        fitting = [id for id in fitting if (id in in_use) == (scale in in_use)]
    identity = Identity(subject, session.scale(scale).id, request.currency, request.debt_class)
    if not session.scale(scale).grades and identity.id not in (each.id for each in known):
        raise NotFound(
            "Only imported ratings are unranked.", "Add the agency's scale, and name it."
        )
    return identity, tuple(dict.fromkeys([scale, *fitting]))


def _judge_currencies(trial: ReadSession, prepared: list[PreparedAction], today: date) -> None:
    """A sovereign's two ratings are compared after the last action. One action bears the
    exception: the one that gives a reason, or else the last in foreign currency."""
    pairs: dict[Identity, list[int]] = {}
    for index, each in enumerate(prepared):
        if isinstance(each.event, Decision | Defaulted):
            pairs.setdefault(each.identity._replace(currency="foreign"), []).append(index)
    for foreign, indexes in pairs.items():
        on = max(prepared[index].event.on for index in indexes)
        days = dict.fromkeys((on, today))  # a backdated action also meets what came after it
        if found := [each for day in days for each in foreign_above_national(foreign, day, trial)][
            :1
        ]:
            *_, index = max(
                (bool(prepared[i].event.exception), prepared[i].identity == foreign, i)
                for i in indexes
            )
            marked = with_exceptions(prepared[index].event, found)
            prepared[index] = prepared[index].model_copy(update={"event": marked})


def _views(session: ReadSession, done: Sequence[Recorded]) -> list[RatingView]:
    """Each rating at the end of its action's day, with that action's warnings."""
    days = {(rating.key, event.on) for rating, event in done}
    views = {(id, on): session.db.ratings.one(id, When(on)) for id, on in days}
    return [
        as_answer(view, event) for rating, event in done if (view := views[rating.key, event.on])
    ]

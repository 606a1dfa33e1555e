"""The one path by which any action, alone or in a batch, reaches a rating."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from ratingbook.application.common.context import Context
from ratingbook.application.common.idempotency import IdempotencyKeys
from ratingbook.application.common.lookup import find_rating, find_subject
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.application.ratings.views import RatingView
from ratingbook.domain.errors import BookError, Fault, InvalidInput, NotFound
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.requests import AnyAction, Assign, LaterAction, read_action

LARGEST_BATCH = 10_000

# An assignment, a rating's name with an action, or a mapping with `action` and `rating` keys.
BatchItem = Assign | tuple[str, LaterAction | Mapping[str, Any]] | Mapping[str, Any]


def execute_actions(
    context: Context, items: Sequence[BatchItem], key: str | None
) -> list[RatingView]:
    if not 0 < len(items) <= LARGEST_BATCH:
        raise InvalidInput(
            f"The batch has {len(items):,} actions.", f"Send 1 to {LARGEST_BATCH:,} at a time."
        )
    context.actor.require("rate")
    requests = []
    for index, item in enumerate(items):
        with _naming_the_item(index, len(items)):
            requests.append(_read(item))
    keys = IdempotencyKeys(key, requests)
    with context.writing("rate") as uow:
        if answer := keys.first_answer(uow):
            return [view for view in answer if view]
        consequences = Consequences(uow, uow.stamp, context.config.dependency_days)
        done = []
        for index, (name, request) in enumerate(requests):
            with _naming_the_item(index, len(items)):
                context.dated(request.on, uow.stamp)
                if isinstance(request, Assign):
                    identity = identify(uow, request)
                    if not (rating := uow.load(Rating, identity.id)).exists:
                        rating.open(identity, uow, uow.stamp)
                else:
                    rating = find_rating(uow, name)
                since = rating.version
                event = rating.act(request, uow, uow.stamp, keys.for_item(index))
                consequences.of_new_events(rating, since)
            uow.flush()
            done.append((rating.key, When(event.on)))
        return [view for id, when in done if (view := uow.db.ratings.one(id, when))]


def identify(session: ReadSession, request: Assign) -> Identity:
    """Which rating an assignment is about, whether or not it exists yet."""
    subject = find_subject(session, request.subject).key
    scale = request.scale
    if scale is None and request.methodology:
        scale = session.methodology(request.methodology).charter.scale
    known = session.db.ratings.of_subject(subject)
    if scale is None:
        scale = session.agency.scale_for(request.grade, {each.scale for each in known}).id
    identity = Identity(subject, session.scale(scale).id, request.currency, request.debt_class)
    if not session.scale(scale).grades and identity.id not in (each.id for each in known):
        raise NotFound(
            "Only imported ratings are unranked.", "Add the agency's scale, and name it."
        )
    return identity


def _read(item: BatchItem) -> tuple[str, AnyAction]:
    name: object = None
    if isinstance(item, tuple):
        name, request = item[0], read_action(item[1])
    elif isinstance(item, Mapping):
        item = {key: _id_as_text(key, value) for key, value in item.items()}
        name = item.get("rating")
        request = read_action({key: value for key, value in item.items() if key != "rating"})
    elif isinstance(item, Assign):
        request = item
    else:
        raise InvalidInput("That is no action.", "Give a mapping with an `action` key.")
    if isinstance(request, Assign) and name is None:
        return request.subject, request
    if isinstance(request, Assign) or not isinstance(name, str):
        fault = Fault("rating", "is needed by every action except assign, which has a `subject`")
        raise InvalidInput(f"The {request.action} action has 1 problem.", faults=[fault])
    return name, request


def _id_as_text(key: str, value: object) -> object:
    """YAML reads `subject: 528` as a number."""
    return str(value) if key in ("rating", "subject") and type(value) is int else value


@contextmanager
def _naming_the_item(index: int, count: int) -> Iterator[None]:
    try:
        yield
    except BookError as error:
        if count > 1:
            error.problem = f"Action {index + 1} of {count}: {error.problem}"
            error.remedy = f"{error.remedy} Nothing in the batch was recorded.".lstrip()
        raise

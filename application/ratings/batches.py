"""Reading a batch: each item is an action, and the name of the rating that it is for."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from ratingbook.domain.errors import BookError, Fault, InvalidInput
from ratingbook.domain.ratings.requests import AnyAction, Assign, LaterAction, read_action

LARGEST_BATCH = 10_000

# An assignment, a rating's name with an action, or a mapping with `action` and `rating` keys.
BatchItem = Assign | tuple[str, LaterAction | Mapping[str, Any]] | Mapping[str, Any]
NamedRequest = tuple[str, AnyAction]


def read_batch(items: Sequence[BatchItem]) -> list[NamedRequest]:
    if not 0 < len(items) <= LARGEST_BATCH:
        raise InvalidInput(
            f"The batch has {len(items):,} actions.", f"Send 1 to {LARGEST_BATCH:,} at a time."
        )
    requests = []
    for index, item in enumerate(items):
        with naming_the_item(index, len(items)):
            requests.append(_read(item))
    return requests


@contextmanager
def naming_the_item(index: int, count: int) -> Iterator[None]:
    """Make an error say which action of the batch it is about."""
    try:
        yield
    except BookError as error:
        if count > 1:
            error.problem = f"Action {index + 1} of {count}: {error.problem}"
            error.remedy = f"{error.remedy} Nothing in the batch was recorded.".lstrip()
        raise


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

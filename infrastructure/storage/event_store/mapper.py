"""Events to and from the JSON bytes that are stored and hashed."""

from functools import cache
from importlib import import_module
from pkgutil import walk_packages

from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import Mapper, StoredEvent
from pydantic import ValidationError

from ratingbook import domain
from ratingbook.domain.aggregate import EVENT_TYPES, Event
from ratingbook.domain.errors import Unavailable


class EventMapper(Mapper[str]):
    """The library's own mapper skips validation, which leaves nested values half built.

    Stored bytes are never rewritten. If an event's shape must change in a way that a default
    cannot cover, the new shape takes a new topic, and `decode` upcasts the old one.
    """

    def __init__(self) -> None:
        """Pydantic is the transcoder."""

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> StoredEvent:
        assert isinstance(domain_event, Event)
        event = domain_event
        return StoredEvent(
            event.originator_id, event.originator_version, event.TOPIC, encode(event)
        )

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        return decode(stored_event.topic, stored_event.state)


def encode(event: Event) -> bytes:
    return event.__pydantic_serializer__.to_json(event, exclude_none=True)


def decode(topic: str, state: bytes) -> Event:
    try:
        kind = EVENT_TYPES.get(topic) or all_event_types()[topic]
        event: Event = kind.__pydantic_validator__.validate_json(state)
        return event
    except (KeyError, ValidationError) as error:
        raise damaged(f"a stored {topic} event cannot be read") from error


@cache
def all_event_types() -> dict[str, type[Event]]:
    """A kind of event is known once its module is imported, and a command imports only a few."""
    for module in walk_packages(domain.__path__, f"{domain.__name__}."):
        import_module(module.name)
    return EVENT_TYPES


def damaged(cause: str) -> Unavailable:
    return Unavailable(
        f"The book is damaged: {cause}.",
        "Run `ratingbook verify` to find the first bad event, and restore a backup.",
    )

"""The hash chain. Each link covers an event's stored bytes, its place, and the link before."""

from hashlib import sha256

from sqlalchemy import Connection, bindparam, select

from ratingbook.application.common.ports import Head, IntegrityFault
from ratingbook.application.common.progress import Progress
from ratingbook.infrastructure.storage.prepared import Prepared
from ratingbook.infrastructure.storage.schema import events

GENESIS = bytes(32)
NO_HEAD = Head(0, "", None)  # what a book has whose `chain_head` was tampered with
_CHUNK = 2000
_FROM = Prepared(
    select(events)
    .where(events.c.id > bindparam("after"))
    .order_by(events.c.id)
    .suffix_with(f"LIMIT {_CHUNK}")
)


def link(
    previous: bytes, position: int, stream: str, version: int, topic: str, state: bytes
) -> bytes:
    return sha256(
        previous + f"{position}\n{stream}\n{version}\n{topic}\n".encode() + state
    ).digest()


def check(connection: Connection, head: Head, progress: Progress) -> IntegrityFault | None:
    """The first event that is not what, or where, it was when it was recorded."""
    if head is NO_HEAD:
        return IntegrityFault(
            None, "The head of the chain, which says where the record ends, is gone."
        )
    previous, position, after = GENESIS, 0, -(2**62)
    while rows := _FROM.run(connection, after=after):
        for id, stream, version, topic, state, digest in rows:
            position += 1
            if id > position:
                return IntegrityFault(position, f"Event {position} is missing.")
            if id < position or position > head.position:
                return IntegrityFault(
                    id, f"Event {id} ({stream}) was inserted: the book never recorded it."
                )
            intact = type(state) is bytes and digest == link(
                previous, id, stream, version, topic, state
            )
            if not intact:
                return IntegrityFault(id, f"Event {id} ({stream}) was changed, moved or inserted.")
            previous = digest
        after = position
        progress("Checking the chain", position, head.position)
    if position < head.position:
        return IntegrityFault(
            position + 1, f"Event {position + 1} is missing: the book was cut short."
        )
    if previous.hex() != head.digest:
        return IntegrityFault(
            position, f"Event {position} is not the last event that the book recorded."
        )
    return None

"""Checking a book against itself, and against checkpoints."""

import re
from collections.abc import Iterator, Sequence

from pydantic import Field

from ratingbook.application.common.ports import EventLog, Head, Inspection, IntegrityFault
from ratingbook.application.common.progress import Progress
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.values import Value


class Verification(Value):
    ok: bool
    events: int
    digest: str
    first_bad_event: int | None = Field(None, description="Its position in the chain.")
    problem: str | None = None
    older_format: bool = Field(
        False, description="Then its read models are not checked, since opening it replaces them."
    )


def verify(
    book: Inspection, checkpoints: Sequence[tuple[int, str]], chain_only: bool, progress: Progress
) -> Verification:
    head = Head(0, "", None)
    if not (fault := book.check_tables()):
        head = book.events.head()
        fault = next(filter(None, _checks(book, checkpoints, chain_only, progress)), None)
    return Verification(
        ok=fault is None,
        events=head.position,
        digest=head.digest,
        first_bad_event=fault.position if fault else None,
        problem=fault.problem if fault else None,
        older_format=not book.has_current_format,
    )


def read_checkpoint(text: str) -> tuple[int, str]:
    if not (match := re.fullmatch(r"([0-9]{1,15}):([0-9a-f]{64})", text.strip().lower())):
        raise InvalidInput(
            "That is not a checkpoint.",
            "Give it as it was printed: a count, a colon and 64 digits.",
        )
    return int(match[1]), match[2]


def _checks(
    book: Inspection, checkpoints: Sequence[tuple[int, str]], chain_only: bool, progress: Progress
) -> Iterator[IntegrityFault | None]:
    """Each may rely on those before it."""
    yield book.events.check_chain(progress)
    for position, digest in sorted(checkpoints):
        yield _against_checkpoint(book.events, position, digest)
    if book.events.head().recorded_at != book.events.last_event_time():
        yield IntegrityFault(
            None,
            "The time in the head of the chain is not that of the last event. "
            "The chain is intact, so `rebuild` repairs it.",
        )
    if book.has_current_format and not chain_only:
        yield book.check_read_models(progress)


def _against_checkpoint(log: EventLog, position: int, digest: str) -> IntegrityFault | None:
    found, length = log.digest_at(position), log.head().position
    if found is None:
        return IntegrityFault(
            length + 1, f"The book was cut short: it has {length} events of {position}."
        )
    if found != digest:
        return IntegrityFault(
            None, f"The book was rewritten at or before event {position}, or is another."
        )
    return None

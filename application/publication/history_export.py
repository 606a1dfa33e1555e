"""The rows of an export. Another process reads a large book while the caller writes the file.

That is only a shortcut. Whatever the other process does not deliver, this one reads itself.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

from ratingbook.application.access.actor import Actor
from ratingbook.application.common.context import Context
from ratingbook.application.common.ports import Head, Snapshot
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import Calendars, ReadSession
from ratingbook.application.importing.rows import HistoryRow, as_row
from ratingbook.application.publication.history import subject_histories

_EVENTS_FOR_TWO = 50_000  # fewer do not repay the start of a second process
_SUBJECTS_AT_ONCE = 50

_Batch = list[list[tuple[Any, ...]]]  # of subjects, with each one's rows


def public_history(context: Context, when: When) -> Iterator[HistoryRow]:
    """By obligor and subject, and then by date."""
    with context.reading(when.known_at) as session:
        head, done = session.db.events.head(), 0
        if head.position >= _EVENTS_FOR_TWO:
            work = partial(_read, head, when, context.actor, context.calendars)
            with context.store.reading_in_parallel(work) as batches:
                for batch in batches:
                    done += len(batch)
                    yield from map(as_row, chain.from_iterable(batch))
        yield from chain.from_iterable(subject_histories(session, when, skip=done))


def _read(
    head: Head, when: When, actor: Actor, calendars: Calendars, db: Snapshot
) -> Iterator[_Batch]:
    """Nothing, if the book has changed since the export began."""
    if db.events.head() != head:
        return
    histories = subject_histories(ReadSession(db, actor, calendars, when.known_at), when)
    while batch := [[*map(tuple, rows)] for rows in islice(histories, _SUBJECTS_AT_ONCE)]:
        yield batch

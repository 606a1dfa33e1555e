"""A very large import has the later half of its subjects decided by another process.

That is only a shortcut. If either half bears on the other, or the other process saw another book
or came to nothing, this one decides the later half too, with the same result.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ratingbook.application.access.actor import Actor
from ratingbook.application.common.context import Context
from ratingbook.application.common.ports import Snapshot
from ratingbook.application.common.unit_of_work import Calendars, ReadSession
from ratingbook.application.importing.findings import Findings
from ratingbook.application.importing.ports import Sorter
from ratingbook.application.importing.second_pass import Plan, SecondPass
from ratingbook.application.importing.staging import Decided, NeedsTheLock, StagingSession
from ratingbook.application.importing.survey import first_key_like
from ratingbook.domain.aggregate import Stamp


class _Half(NamedTuple):
    decided: Decided
    findings: Findings
    imported: int
    duplicates: int
    ratings: int


def take_in_halves(
    context: Context,
    session: StagingSession,
    own: SecondPass,
    plan: Plan,
    sorter: Sorter,
    progress: Callable[[int], None],
) -> None:
    middle = first_key_like(sorter.middle_key())
    work = partial(_decide, plan, sorter, middle, session.stamp, context.actor, context.calendars)
    other = session.cleanup.enter_context(context.store.reading_in_parallel(work))
    own.take(sorter.groups(stop=middle), lambda done: progress(2 * done))
    half = None if own.registrar.has_waiting else next(other, None)
    if half and session.adopt(half.decided):
        own.loader.findings.extend(half.findings)
        own.loader.imported += half.imported
        own.loader.duplicates += half.duplicates
        own.loader.ratings += half.ratings
    else:
        own.take(sorter.groups(start=middle), progress)


def _decide(
    plan: Plan,
    sorter: Sorter,
    start: str,
    stamp: Stamp,
    actor: Actor,
    calendars: Calendars,
    db: Snapshot,
) -> Iterator[_Half]:
    session = StagingSession(ReadSession(db, actor, calendars), stamp)
    later = SecondPass(plan, session, stamp, Findings())
    session.leave_to_other(session.agency)  # both halves name the book after the file's agency
    try:
        later.take(sorter.groups(start=start))
    except NeedsTheLock:
        return
    if later.registrar.has_waiting:
        return
    loader = later.loader
    yield _Half(
        session.decided(), loader.findings, loader.imported, loader.duplicates, loader.ratings
    )

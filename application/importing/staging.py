"""A large import decides on a snapshot, and takes the write lock only to store what it decided.

If another write touches what it read in the meantime, it decides again under the lock.
"""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import NamedTuple, TypeVar, cast

from ratingbook.application.common.ports import Head
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.importing.ports import Staged
from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.ratings.events import RatingOpened
from ratingbook.domain.subjects.subject import Issue, Subject, SubjectCorrected, SubjectRegistered

A = TypeVar("A", bound=Aggregate)

_EVENTS_AT_ONCE = 1000


class NeedsTheLock(Exception):
    """The import must read what it has decided, and a snapshot does not have that."""


class Decided(NamedTuple):
    """What a session has staged, and on what."""

    head: Head
    is_staged: dict[str, bool]
    staged: list[Staged]


class StagingSession(ReadSession):
    def __init__(self, snapshot: ReadSession, stamp: Stamp) -> None:
        super().__init__(snapshot.db, snapshot.actor, snapshot._calendars)
        self.stamp, self._head = stamp, snapshot.db.events.head()
        self.cleanup = ExitStack()
        self._staged = [self.cleanup.enter_context(closing(snapshot.db.staging.begin(stamp.at)))]
        self._is_staged: dict[str, bool] = {}  # for each stream that was read
        self._last_released: dict[tuple[type[Aggregate], str], Aggregate] = {}

    def flush(self) -> None:
        raise NeedsTheLock

    def release(self) -> None:
        if changed := [held for held in self._cache.values() if held.pending_events]:
            self._is_staged |= dict.fromkeys((each.id for each in changed), True)
            self.db.staging.add(self._staged[-1], changed)
        self._last_released = self._cache  # an issuer may be needed for its next issue
        self._clear_cache()

    def leave_to_other(self, aggregate: Aggregate) -> None:
        """The session that adopts this one's work has read it too, and recorded the same."""
        aggregate.collect_events()
        del self._is_staged[aggregate.id]

    def decided(self) -> Decided:
        self.release()
        return Decided(self._head, self._is_staged, self._staged)

    def adopt(self, other: Decided) -> bool:
        """Take on another session's work, unless it saw another book, or either has changed
        what the other has read."""
        own, theirs = self._is_staged, other.is_staged
        pending = {held.id for held in self._cache.values() if held.pending_events}
        shared = own.keys() & theirs.keys()
        if other.head != self._head or any(own[s] or theirs[s] or s in pending for s in shared):
            return False
        self.release()
        self._is_staged |= theirs
        self._staged += other.staged
        return True

    def save_in(self, uow: UnitOfWork) -> bool:
        """Store it all, unless the book has changed in a way that bears on it."""
        then, now, last = self.stamp, uow.stamp, self._head.recorded_at
        can_be_retimed = now.at == then.at or (now.at > then.at and (not last or last < then.at))
        if not can_be_retimed or now.today != then.today:
            return False
        if any(each in self._is_staged for event in self._since(uow) for each in _bears_on(event)):
            return False
        uow.db.staging.save(self._staged, now.at)
        return True

    def close(self) -> None:
        self.cleanup.close()

    def _fetch(self, kind: type[A], key: str) -> A:
        if (kind, key) in self._last_released:
            return cast(A, self._last_released[kind, key])
        if self._is_staged.setdefault(kind.PREFIX + key, False):
            raise NeedsTheLock
        return super()._fetch(kind, key) if self._head.position else kind.replay(key)

    def _since(self, uow: UnitOfWork) -> Iterator[Event]:
        position = self._head.position
        while found := uow.db.events.after(position, _EVENTS_AT_ONCE):
            yield from (event for _, event in found)
            position = found[-1][0]


def _bears_on(event: Event) -> list[str]:
    """Its own stream, and the subjects for which it changes what the import's queries answer."""
    subjects: list[str | None] = []
    if isinstance(event, RatingOpened):
        subjects = [event.subject]
    elif isinstance(event, SubjectRegistered | SubjectCorrected):
        issue = event.particulars
        subjects = [issue.isin, issue.issuer] if isinstance(issue, Issue) else []
    return [event.originator_id, *(Subject.PREFIX + id for id in subjects if id)]

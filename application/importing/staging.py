"""A large import decides on a snapshot, and takes the write lock only to store what it decided.

If another write touches what it read in the meantime, it decides again under the lock.
"""

from collections.abc import Iterator
from typing import TypeVar, cast

from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.ratings.events import RatingOpened
from ratingbook.domain.subjects.subject import Issue, Subject, SubjectCorrected, SubjectRegistered

A = TypeVar("A", bound=Aggregate)

_EVENTS_AT_ONCE = 1000


class NeedsTheLock(Exception):
    """The import must read what it has decided, and a snapshot does not have that."""


class StagingSession(ReadSession):
    def __init__(self, snapshot: ReadSession, stamp: Stamp) -> None:
        super().__init__(snapshot.db, snapshot.actor, snapshot._calendars)
        self.stamp, self._head = stamp, snapshot.db.events.head()
        self._staged = snapshot.db.staging.begin(stamp.at)
        self._is_staged: dict[str, bool] = {}  # for each stream that was read
        self._last_released: dict[tuple[type[Aggregate], str], Aggregate] = {}

    def flush(self) -> None:
        raise NeedsTheLock

    def release(self) -> None:
        if changed := [held for held in self._cache.values() if held.pending_events]:
            self._is_staged |= dict.fromkeys((each.id for each in changed), True)
            self._staged.add(changed)
        self._last_released = self._cache  # an issuer may be needed for its next issue
        self._clear_cache()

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
        self._staged.close()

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

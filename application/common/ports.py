"""What the application needs from storage. `infrastructure` provides it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

from ratingbook.domain.aggregate import Aggregate, Event

if TYPE_CHECKING:
    from ratingbook.application.access.ports import Bearer, SessionRecords
    from ratingbook.application.committee.ports import CaseQueries
    from ratingbook.application.common.progress import Progress
    from ratingbook.application.deadlines.ports import DeadlineQueries, SweepCursor
    from ratingbook.application.drafts.ports import DraftRecords
    from ratingbook.application.importing.ports import Staging
    from ratingbook.application.independence.ports import IndependenceQueries
    from ratingbook.application.notifications.ports import DeliveryRecords, FeedQueries
    from ratingbook.application.publication.history_ports import HistoryQueries
    from ratingbook.application.ratings.ports import RatingQueries
    from ratingbook.application.reports.cohorts import CohortQueries
    from ratingbook.application.reports.ports import ReportQueries
    from ratingbook.application.requests.ports import StoredAnswers
    from ratingbook.application.subjects.ports import SubjectQueries

A = TypeVar("A", bound=Aggregate)
T = TypeVar("T")


class Head(NamedTuple):
    """The end of the hash chain. Positions count from 1 without gaps."""

    position: int
    digest: str
    recorded_at: datetime | None


class IntegrityFault(NamedTuple):
    """The first thing that verification found wrong, and the position of the event, if any."""

    position: int | None
    problem: str


class EventLog(Protocol):
    def load(self, kind: type[A], key: str, known_at: datetime | None = None) -> A:
        """Blank, and so not `exists`, if it has no events."""

    def append(self, new: Sequence[Event]) -> None:
        """Store events that belong to no loaded aggregate. The read models do not follow."""

    def keys(self, kind: type[Aggregate]) -> list[str]: ...

    def head(self) -> Head: ...

    def last_event_time(self) -> datetime | None: ...

    def digest_at(self, position: int) -> str | None: ...

    def after(self, position: int, limit: int) -> list[tuple[int, Event]]:
        """The next events in the order that they were recorded, with their positions."""

    def check_chain(self, progress: Progress) -> IntegrityFault | None: ...


class Snapshot(Protocol):
    """The book at one moment, whatever is committed meanwhile."""

    @property
    def events(self) -> EventLog: ...
    @property
    def subjects(self) -> SubjectQueries: ...
    @property
    def ratings(self) -> RatingQueries: ...
    @property
    def deadlines(self) -> DeadlineQueries: ...
    @property
    def cases(self) -> CaseQueries: ...
    @property
    def reports(self) -> ReportQueries: ...
    @property
    def cohorts(self) -> CohortQueries: ...
    @property
    def history(self) -> HistoryQueries: ...
    @property
    def staging(self) -> Staging: ...
    @property
    def independence(self) -> IndependenceQueries: ...
    @property
    def sessions(self) -> SessionRecords: ...
    @property
    def drafts(self) -> DraftRecords: ...
    @property
    def deliveries(self) -> DeliveryRecords: ...
    @property
    def answers(self) -> StoredAnswers: ...
    @property
    def feed(self) -> FeedQueries: ...

    def bearer_of(self, token_digest: str) -> Bearer | None: ...

    def is_latest(self) -> bool:
        """Whether no write is under way, and none has ended since this snapshot began."""


class Inspection(Protocol):
    """The book as it is stored, never upgraded, for verification."""

    @property
    def events(self) -> EventLog: ...
    @property
    def has_current_format(self) -> bool: ...

    def check_tables(self) -> IntegrityFault | None: ...

    def check_read_models(self, progress: Progress) -> IntegrityFault | None: ...


class Transaction(Snapshot, Protocol):
    """Holds the book's write lock. Everything saved in it commits together, or not at all."""

    def save(self, aggregates: Sequence[Aggregate]) -> None:
        """Store their new events, with the chain's links and the read models' rows."""

    def copy_events(self, source: Snapshot, progress: Progress) -> None:
        """Into an empty book: another's events and links, byte for byte, without read models."""

    def save_sweep_cursor(self, cursor: SweepCursor) -> None: ...

    def rebuild_read_models(self, progress: Progress) -> None: ...


class Store(Protocol):
    """Both kinds of access raise `NotFound` if there is no book, unless told otherwise."""

    def exists(self) -> bool: ...

    def reading(self, *, or_empty: bool = False) -> AbstractContextManager[Snapshot]: ...

    def inspecting(self) -> AbstractContextManager[Inspection]: ...

    def writing(
        self, *, create: bool = False, wait: float | None = None
    ) -> AbstractContextManager[Transaction]:
        """`wait` is the seconds to wait for the lock, if not the setting's."""

    def one_commit(self) -> AbstractContextManager[None]:
        """The block's writes commit together at its end, and its later reads see them."""

    def reading_in_parallel(
        self, work: Callable[[Snapshot], Iterator[T]]
    ) -> AbstractContextManager[Iterator[T]]:
        """Start the work in another process, on a snapshot of its own. The block gets its results
        as they come. They may end early, and then the caller must do the rest itself."""

    def close(self) -> None: ...


class BackupStore(Protocol):
    def writing(self, file: str | Path) -> AbstractContextManager[Transaction]:
        """An empty book that becomes that file, which must be new, if the block ends well."""

    def reading(self, file: str | Path) -> AbstractContextManager[Snapshot]: ...

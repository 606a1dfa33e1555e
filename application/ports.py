"""What the application needs from storage. `infrastructure` provides it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from ratingbook.application.criteria import DueFilter, RatingFilter, SubjectFilter, When
from ratingbook.application.history_rows import HistoryRow
from ratingbook.application.notifications.ports import DeliveryRecords, FeedQueries
from ratingbook.application.reports.ports import ReportQueries
from ratingbook.application.session_ports import SessionRecords
from ratingbook.application.views import DueItem, RatingView, SubjectView
from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.domain.governance.obligations import Usage
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.vocabulary import DeadlineKind, Role

A = TypeVar("A", bound=Aggregate)
Progress = Callable[[str, int, int | None], None]  # the stage, how many are done, and of how many


def no_progress(stage: str, done: int, total: int | None) -> None:
    """The default: tell nobody."""


class Head(NamedTuple):
    """The end of the hash chain. Positions count from 1 without gaps."""

    position: int
    digest: str
    recorded_at: datetime | None


class Flaw(NamedTuple):
    """The first thing that verification found wrong, and the position of the event, if any."""

    position: int | None
    problem: str


class Receipted(NamedTuple):
    digest: str
    rating: str
    event: int


class Bearer(NamedTuple):
    user: str
    role: Role
    token_id: str


class Sweeping(NamedTuple):
    """How far the last sweep got. It only saves work: without it a sweep looks at everything."""

    at: datetime
    today: date
    position: int


class EventLog(Protocol):
    def load(self, kind: type[A], key: str, known_at: datetime | None = None) -> A:
        """Blank, and so not `exists`, if it has no events."""

    def keys(self, kind: type[Aggregate]) -> list[str]: ...

    def head(self) -> Head: ...

    def digest_at(self, position: int) -> str | None: ...

    def after(self, position: int, limit: int) -> list[tuple[int, Event]]:
        """The next events in the order that they were recorded, with their positions."""

    def check_chain(self, progress: Progress) -> Flaw | None: ...


class SubjectQueries(Protocol):
    def page(
        self, known_at: datetime | None, only: SubjectFilter, after: str | None, limit: int | None
    ) -> list[SubjectView]: ...

    def with_code(self, code: str) -> list[str]:
        """The ids of the subjects whose LEI or ISIN this is."""

    def resembling(self, name: str) -> list[str]:
        """Ids that someone who typed `name` may have meant."""


class RatingQueries(Protocol):
    def one(self, id: str, when: When) -> RatingView | None: ...

    def page(
        self, when: When, only: RatingFilter, after: str | None, limit: int | None
    ) -> list[RatingView]: ...

    def count(self, when: When, only: RatingFilter) -> int: ...

    def of_subject(self, subject: str) -> list[Identity]: ...

    def of_issues(self, party: str) -> list[str]:
        """The ratings of the issues that name this entity as issuer, guarantor or parent."""

    def ever_resting_on(self, rating: str) -> list[str]: ...

    def ever_under(self, methodology: str) -> list[str]:
        """By any decision, even one that was corrected later."""

    def ever_deviating(self, methodology: str) -> list[str]: ...

    def live_under(self, methodology: str, day: date) -> list[str]:
        """Those that their last action left live under it, and that had not lapsed by that day."""

    def usage(self, methodology: str, known_at: datetime | None) -> Usage: ...

    def receipted(self, actor: str, key: str) -> list[Receipted]: ...


class DeadlineQueries(Protocol):
    def page(
        self, when: When, only: DueFilter, after: tuple[date, str, str] | None, limit: int | None
    ) -> list[DueItem]:
        """Ratings' deadlines, by date, kind and rating."""

    def count(self, when: When, only: DueFilter) -> dict[DeadlineKind, int]: ...

    def flagged_on(self, item: DueItem, when: When) -> date | None: ...

    def lapsed(self, today: date) -> list[str]:
        """Expected ratings whose expiry is not on record yet."""

    def unflagged(
        self, today: date, since: Sweeping | None
    ) -> list[tuple[DeadlineKind, str, date]]:
        """Ratings' overdue deadlines without a flag: kind, rating and date."""

    def last_sweep(self) -> Sweeping | None: ...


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
    def reports(self) -> ReportQueries: ...
    @property
    def sessions(self) -> SessionRecords: ...
    @property
    def deliveries(self) -> DeliveryRecords: ...
    @property
    def feed(self) -> FeedQueries: ...

    def bearer_of(self, token_digest: str) -> Bearer | None: ...

    def check_read_models(self, progress: Progress) -> Flaw | None: ...


class Transaction(Snapshot, Protocol):
    """Holds the book's write lock. Everything saved in it commits together, or not at all."""

    def save(self, aggregates: Sequence[Aggregate]) -> None:
        """Store their new events, with the chain's links and the read models' rows."""

    def copy_events(self, source: Snapshot, progress: Progress) -> None:
        """Into an empty book: another's events and links, byte for byte, without read models."""

    def note_sweep(self, sweeping: Sweeping) -> None: ...

    def rebuild_read_models(self, progress: Progress) -> None: ...


class Store(Protocol):
    """Both kinds of access raise `NotFound` if there is no book, unless told otherwise."""

    def exists(self) -> bool: ...

    def reading(self, *, or_empty: bool = False) -> AbstractContextManager[Snapshot]: ...

    def writing(self, *, create: bool = False) -> AbstractContextManager[Transaction]: ...

    def close(self) -> None: ...


class Backups(Protocol):
    def writing(self, file: str | Path) -> AbstractContextManager[Transaction]:
        """An empty book that becomes that file, which must be new, if the block ends well."""

    def reading(self, file: str | Path) -> AbstractContextManager[Snapshot]: ...


class Sorter(Protocol):
    """Sorts more rows than fits in memory."""

    def add(self, rows: Iterable[tuple[str, HistoryRow]]) -> None: ...

    def groups(self) -> Iterator[list[HistoryRow]]:
        """The rows of each key in the order that they were added, by key."""

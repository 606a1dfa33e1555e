"""One transaction's access to the book: the application's `Snapshot` and `Transaction`."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from sqlalchemy import Dialect, Executable, bindparam, delete, false, insert, select, update
from sqlalchemy.exc import DBAPIError

from ratingbook.application.access.ports import Bearer
from ratingbook.application.common.lazy import lazy_part
from ratingbook.application.common.ports import Snapshot
from ratingbook.application.common.progress import Progress
from ratingbook.application.deadlines.ports import SweepCursor
from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.infrastructure.storage.event_store.chain_head import ChainHead
from ratingbook.infrastructure.storage.event_store.event_log import SqlEventLog
from ratingbook.infrastructure.storage.prepared import Prepared, insert_rows
from ratingbook.infrastructure.storage.schema import chain_head, events, last_sweep, micros, tokens

if TYPE_CHECKING:
    from ratingbook.infrastructure.storage.queries.cases import SqlCaseQueries
    from ratingbook.infrastructure.storage.queries.cohorts import SqlCohortQueries
    from ratingbook.infrastructure.storage.queries.deadlines import SqlDeadlineQueries
    from ratingbook.infrastructure.storage.queries.feed import SqlFeedQueries
    from ratingbook.infrastructure.storage.queries.history import SqlHistoryQueries
    from ratingbook.infrastructure.storage.queries.ratings import SqlRatingQueries
    from ratingbook.infrastructure.storage.queries.reports import SqlReportQueries
    from ratingbook.infrastructure.storage.queries.subjects import SqlSubjectQueries
    from ratingbook.infrastructure.storage.read_models.independence import SqlIndependenceQueries
    from ratingbook.infrastructure.storage.read_models.updater import ReadModels
    from ratingbook.infrastructure.storage.runtime_state.answers import SqlStoredAnswers
    from ratingbook.infrastructure.storage.runtime_state.deliveries import SqlDeliveryRecords
    from ratingbook.infrastructure.storage.runtime_state.drafts import SqlDraftRecords
    from ratingbook.infrastructure.storage.runtime_state.sessions import SqlSessionRecords
    from ratingbook.infrastructure.storage.staging import SqlStaging

_BEARER = Prepared(
    select(tokens.c.user_name, tokens.c.role, tokens.c.id).where(
        tokens.c.digest == bindparam("digest")
    )
)
_COPIED_AT_ONCE = 2000


def _part(module: str, name: str) -> Any:
    return lazy_part(f"{__package__}.{module}", name, "connection")


class SqlSnapshot:
    answers: "SqlStoredAnswers" = _part("runtime_state.answers", "SqlStoredAnswers")
    cases: "SqlCaseQueries" = _part("queries.cases", "SqlCaseQueries")
    cohorts: "SqlCohortQueries" = _part("queries.cohorts", "SqlCohortQueries")
    deadlines: "SqlDeadlineQueries" = _part("queries.deadlines", "SqlDeadlineQueries")
    deliveries: "SqlDeliveryRecords" = _part("runtime_state.deliveries", "SqlDeliveryRecords")
    drafts: "SqlDraftRecords" = _part("runtime_state.drafts", "SqlDraftRecords")
    feed: "SqlFeedQueries" = _part("queries.feed", "SqlFeedQueries")
    history: "SqlHistoryQueries" = _part("queries.history", "SqlHistoryQueries")
    independence: "SqlIndependenceQueries" = _part(
        "read_models.independence", "SqlIndependenceQueries"
    )
    ratings: "SqlRatingQueries" = _part("queries.ratings", "SqlRatingQueries")
    reports: "SqlReportQueries" = _part("queries.reports", "SqlReportQueries")
    sessions: "SqlSessionRecords" = _part("runtime_state.sessions", "SqlSessionRecords")
    subjects: "SqlSubjectQueries" = _part("queries.subjects", "SqlSubjectQueries")

    def __init__(self, chain: ChainHead, *, stands_in_for: Dialect | None = None) -> None:
        """An empty SQLite book stands in for one that is yet to be made, on either database."""
        self.connection = chain.connection
        self.events = SqlEventLog(chain)
        self._chain, self._dialect = chain, stands_in_for or chain.connection.dialect

    @cached_property
    def staging(self) -> "SqlStaging":
        from ratingbook.infrastructure.storage.staging import SqlStaging

        return SqlStaging(self.connection, self.events, self._read_models, self._dialect)

    @cached_property
    def _read_models(self) -> "ReadModels":
        from ratingbook.infrastructure.storage.read_models.updater import ReadModels

        return ReadModels(self.connection, self.events)

    def bearer_of(self, token_digest: str) -> Bearer | None:
        rows = _BEARER.run(self.connection, digest=token_digest)
        return Bearer(*rows[0]) if rows else None

    def is_latest(self) -> bool:
        """It asks for the write lock without waiting, and holds it until the snapshot ends."""
        probe: Executable = select(chain_head).with_for_update(nowait=True)
        if self.connection.dialect.name == "sqlite":  # a reader that turns writer never waits
            probe = update(chain_head).values(position=0).where(false())
        try:
            self.connection.execute(probe)
        except DBAPIError:
            return False
        return True


class SqlTransaction(SqlSnapshot):
    def save(self, aggregates: Sequence[Aggregate]) -> None:
        self._read_models.update(aggregates)
        new = [event for aggregate in aggregates for event in aggregate.collect_events()]
        self.events.append(cast(list[Event], new))

    def copy_events(self, source: Snapshot, progress: Progress) -> None:
        assert isinstance(source, SqlSnapshot)
        head = source.events.head()
        for done in range(0, head.position, _COPIED_AT_ONCE):
            last = min(done + _COPIED_AT_ONCE, head.position)
            rows = source.connection.execute(
                select(events).where(events.c.id.between(done + 1, last))
            )
            insert_rows(self.connection, events, [tuple(row) for row in rows])
            progress("Copying", last, head.position)
        self._chain.move(head)

    def save_sweep_cursor(self, cursor: SweepCursor) -> None:
        at, today, position = cursor
        self.connection.execute(delete(last_sweep))
        self.connection.execute(insert(last_sweep).values((micros(at), today, position)))

    def rebuild_read_models(self, progress: Progress) -> None:
        self._read_models.rebuild(progress)

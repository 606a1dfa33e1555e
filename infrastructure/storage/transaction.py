"""One transaction's access to the book: the application's `Snapshot` and `Transaction`."""

from collections.abc import Sequence
from typing import cast

from sqlalchemy import bindparam, delete, insert, select, update

from ratingbook.application.ports import Bearer, Flaw, Progress, Snapshot, Sweeping
from ratingbook.domain.aggregate import Aggregate, Event
from ratingbook.infrastructure.storage.deadline_queries import SqlDeadlineQueries
from ratingbook.infrastructure.storage.delivery_records import SqlDeliveryRecords
from ratingbook.infrastructure.storage.event_log import SqlEventLog
from ratingbook.infrastructure.storage.feed_queries import SqlFeedQueries
from ratingbook.infrastructure.storage.prepared import Prepared, insert_rows
from ratingbook.infrastructure.storage.rating_queries import SqlRatingQueries
from ratingbook.infrastructure.storage.read_models import ReadModels
from ratingbook.infrastructure.storage.recorder import ChainedRecorder
from ratingbook.infrastructure.storage.report_queries import SqlReportQueries
from ratingbook.infrastructure.storage.schema import chain_head, events, last_sweep, micros, tokens
from ratingbook.infrastructure.storage.session_records import SqlSessionRecords
from ratingbook.infrastructure.storage.subject_queries import SqlSubjectQueries

_BEARER = Prepared(
    select(tokens.c.user_name, tokens.c.role, tokens.c.id).where(
        tokens.c.digest == bindparam("digest")
    )
)
_COPIED_AT_ONCE = 2000


class SqlSnapshot:
    def __init__(self, recorder: ChainedRecorder) -> None:
        self.connection = connection = recorder.connection
        self.events = SqlEventLog(recorder)
        self.subjects = SqlSubjectQueries(connection)
        self.ratings = SqlRatingQueries(connection)
        self.deadlines = SqlDeadlineQueries(connection)
        self.reports = SqlReportQueries(connection)
        self.sessions = SqlSessionRecords(connection)
        self.deliveries = SqlDeliveryRecords(connection)
        self.feed = SqlFeedQueries(connection)
        self._recorder = recorder
        self._read_models = ReadModels(connection, self.events)

    def bearer_of(self, token_digest: str) -> Bearer | None:
        rows = _BEARER.run(self.connection, digest=token_digest)
        return Bearer(*rows[0]) if rows else None

    def check_read_models(self, progress: Progress) -> Flaw | None:
        return self._read_models.check(progress)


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
        end = source.connection.execute(select(chain_head)).one()
        self.connection.execute(update(chain_head).values(end._asdict()))
        self._recorder.head = head

    def note_sweep(self, sweeping: Sweeping) -> None:
        at, today, position = sweeping
        self.connection.execute(delete(last_sweep))
        self.connection.execute(insert(last_sweep).values((micros(at), today, position)))

    def rebuild_read_models(self, progress: Progress) -> None:
        self._read_models.rebuild(progress)

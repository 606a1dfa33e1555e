"""`book.imports`."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import islice

from pydantic import Field, StrictInt

from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Service
from ratingbook.application.common.paging import (
    Page,
    bad_cursor,
    one_more,
    page_in,
    page_of,
    read_cursor,
)
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.importing import record, restatements
from ratingbook.application.importing.rows import HistorySource
from ratingbook.application.importing.run import ImportRun
from ratingbook.application.importing.staging import NeedsTheLock, StagingSession
from ratingbook.application.importing.views import (
    Accepted,
    ImportReport,
    RecordedFinding,
    RecordedImport,
)
from ratingbook.application.ratings.consequences import Consequences
from ratingbook.domain.errors import NotFound
from ratingbook.domain.imports import FindingKind
from ratingbook.domain.values import Text, Value, parse

_MANY_ROWS = 5000  # fewer are decided under the write lock, within a second


class Acceptance(Value):
    reason: Text
    findings: list[StrictInt] | None = Field(
        None, min_length=1, description="Their numbers; by default, all that are open."
    )


class _OfKind(Value):
    kind: FindingKind | None


class Imports(Service):
    @in_bulk()
    def load(
        self,
        source: HistorySource,
        *,
        agency: str | None = None,
        scale: str | None = None,
        methodology: str | None = None,
        skip_bad_rows: bool = False,
        dry_run: bool = False,
        progress: Progress = no_progress,
    ) -> ImportReport:
        """Add a history's new rows to the book, all or none. Only an admin may.

        `scale` settles symbols that several scales share. `methodology` names the one that the
        ratings in its scope were decided under, so that a change to it reaches them.
        """
        self._context.actor.require("administer")
        with self._context.sorter() as sorter, ExitStack() as cleanup:
            run = ImportRun(
                self._context,
                source,
                sorter,
                agency,
                scale,
                methodology,
                skip_bad_rows,
                dry_run,
                progress,
            )
            rows = run.read()
            if dry_run:
                with self._context.reading(or_empty=True) as session:
                    return run.decide(session, self._context.stamp())
            staging, report = self._staged(run, cleanup) if rows >= _MANY_ROWS else (None, None)
            with self._context.writing("administer", create=True) as uow:
                if not (staging and report and staging.save_in(uow)):
                    report = run.decide(uow, uow.stamp)
                    uow.flush()
                return replace(report, id=record.record(uow, source.name, report))

    def list(self, *, limit: int | None = None, cursor: str | None = None) -> Page[RecordedImport]:
        """The imports that added or restated rows, newest first."""
        with self._context.reading() as session:
            numbers = page_in(record.import_numbers(session)[::-1], limit, cursor, str)
            items = [record.recorded_import(session, number) for number in numbers.items]
        return Page(items=items, next=numbers.next)

    def get(self, id: int) -> RecordedImport:
        with self._context.reading() as session:
            return record.recorded_import(session, id)

    def findings(
        self,
        id: int,
        *,
        kind: FindingKind | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Page[RecordedFinding]:
        """What an import found, in the order that it found them."""
        parse(_OfKind, {"kind": kind}, "The query")
        [after] = read_cursor(cursor, 1) or ["0"]
        if not after.isdecimal() or len(after) > 12:
            raise bad_cursor()
        with self._context.reading() as session:
            record.recorded_import(session, id)
            stored = record.recorded_findings(session, id, int(after))
            wanted = (each for each in stored if kind in (None, each[1].kind))
            items = []
            for number, finding in islice(wanted, one_more(limit)):
                is_open = restatements.is_open(session, finding)
                items.append(RecordedFinding(number=number, open=is_open, **finding._asdict()))
                session.release_if_full()
        return page_of(items, limit, lambda item: [str(item.number)])

    @in_bulk()
    def accept(self, id: int, *, reason: str, findings: Sequence[int] | None = None) -> Accepted:
        """Correct the book to an import's reading of its restated rows, all or none.

        `findings` picks some by number. The earlier readings stay in each rating's history.
        """
        asked = parse(Acceptance, {"reason": reason, "findings": findings}, "The acceptance")
        chosen, accepted = {*(asked.findings or ())}, set[int]()
        with self._context.writing("correct") as uow:
            record.recorded_import(uow, id)
            consequences = Consequences(uow, uow.stamp, self._context.config.dependency_days)
            for number, finding in record.recorded_findings(uow, id, 0):
                if (not chosen or number in chosen) and restatements.is_open(uow, finding):
                    restatements.accept(uow, finding, asked.reason, consequences)
                    accepted.add(number)
                    uow.release_if_full()
            if missing := chosen - accepted:
                raise NotFound(
                    f"Finding {min(missing)} of import {id} is no restated row that is still open.",
                    "The import's findings say which are. Nothing was accepted.",
                )
        return Accepted(accepted=len(accepted))

    def _staged(
        self, run: ImportRun, cleanup: ExitStack
    ) -> tuple[StagingSession, ImportReport | None]:
        """No report, if it cannot be decided on a snapshot."""
        with self._context.reading(or_empty=True) as snapshot:
            stamp = self._context.stamp(snapshot.db.events.head().recorded_at)
            staging = cleanup.enter_context(closing(StagingSession(snapshot, stamp)))
            try:
                report = run.decide(staging, stamp)
            except NeedsTheLock:
                return staging, None
            staging.release()
            return staging, report
